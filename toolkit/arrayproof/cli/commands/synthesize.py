"""`arrayproof synthesize`."""

import arrayproof
from arrayproof.cli import options
from arrayproof.cli.run import run


def synthesize(
    design: options.DesignArgument,
    output: options.OutputOption = None,
    frequency: options.FrequencyOption = None,
    as_json: options.JsonOption = False,
) -> None:
    """Find the weights and their ideal pattern, with no solver.

    With no [synthesis] in the design, evaluates the weights as given. The verdict leaves out coupling and
    the board's edges: run `arrayproof verify` on the output folder for those.

    \b
    Example:
      arrayproof synthesize demo -o out/weights
    """
    run(arrayproof.synthesize, design, output, as_json, frequency=frequency)
