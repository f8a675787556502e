"""`arrayproof synthesize`."""

import arrayproof
from arrayproof.cli.options import DesignArgument, FrequencyOption, JsonOption, OutputOption


def synthesize(
    design: DesignArgument,
    output: OutputOption = None,
    frequency: FrequencyOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find the weights and their ideal pattern, with no solver.

    With no [synthesis] in the design, evaluates the weights as given. The verdict leaves out coupling and
    the board's edges: run `arrayproof verify` on the output folder for those.

    \b
    Example:
      arrayproof synthesize demo -o out/weights
    """
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.cli.summary import conclude

    with TerminalProgress() as progress:
        result = arrayproof.synthesize(design, output, frequency=frequency, progress=progress)
    conclude(result, output, as_json=as_json)
