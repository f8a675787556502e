"""Measures the error of each quality on printed boards, against the reference mesh.

It prints the least constants for `PRINTED` in openems/error_law.py, and regenerates the table in
docs/accuracy.md from those in use. From an empty cache it takes about half an hour.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from doc_tables import markdown_table, write_block

import arrayproof
from arrayproof.core.cores import usable_cores
from arrayproof.design.spec import Simulation
from arrayproof.openems.error_law import PRINTED, printed_law
from arrayproof.openems.mesh.quality import REFERENCE, RESOLUTIONS
from arrayproof.openems.simulate import DrivenRun
from arrayproof.workflows.steps.error_range import beam_field

RO4003C = {"permittivity": 3.55, "loss_tangent": 0.0027, "thickness": "0.813 mm", "metal": "copper"}
PTFE = {"permittivity": 2.2, "loss_tangent": 0.0009, "thickness": "0.787 mm", "metal": "copper"}
CERAMIC = {"permittivity": 6.15, "loss_tangent": 0.002, "thickness": "1.27 mm", "metal": "copper"}
INSET = {"feed": None, "element": {"feed": "inset"}}
# Even steps in cos(theta) give each sample the same share of the front hemisphere.
THETA, PHI = np.arccos(np.linspace(1, 0, 40)), np.radians(np.arange(0, 360, 3.0))


def corporate(count, spacing, frequency="2.4 GHz", board=None, **excitation):
    layout = {
        "kind": "grid" if isinstance(count, list) else "linear",
        "count": count,
        "spacing": f"{spacing} lambda",
    }
    tables = {"layout": layout, "board": board or {}, "excitation": excitation, "feed": {"kind": "corporate"}}
    return {"frequency": frequency, **tables}


BOARDS = {
    "Two in a column on RO4003C, 5.8 GHz": corporate([1, 2], 0.6, "5.8 GHz", RO4003C),
    "1x4 on FR4, Chebyshev": corporate(4, 0.5, taper={"kind": "chebyshev", "sidelobe_db": -20}),
    "1x3 on FR4, steered 25°": corporate(3, 0.4, steer={"theta": 25}),
    "1x2 on PTFE, 10 GHz, unequal": corporate(2, 0.55, "10 GHz", PTFE, weights=[1, "0.6+0.3j"]),
    "1x2 on FR4, a port for each": corporate(2, 0.45) | INSET,
    "2x2 on FR4": corporate([2, 2], 0.65),
    "Two in a column on thin FR4, 5.8 GHz": corporate([1, 2], 0.65, "5.8 GHz", {"thickness": "0.8 mm"}),
    "1x3 on RO4003C, 5.8 GHz": corporate(3, 0.55, "5.8 GHz", RO4003C),
    "1x2 on thick RO4003C, 3.5 GHz, steered": corporate(
        2, 0.5, "3.5 GHz", RO4003C | {"thickness": "1.524 mm"}, steer={"theta": 15}
    ),
    "1x2 on permittivity 6.15, 5 GHz": corporate(2, 0.5, "5 GHz", CERAMIC),
    "1x2 on PTFE, 10 GHz, a port for each": corporate(2, 0.5, "10 GHz", PTFE, steer={"theta": 20}) | INSET,
}


def levels(planned, quality, resolution):
    """Over the front hemisphere, and the total reflection."""
    design, board = planned.design, planned.board
    job = board, board.port_waves(planned.array.weights), design.frequency, Simulation(quality=quality)
    driven = DrivenRun(*job, resolution).complete(jobs=1).array
    field = np.linalg.norm(driven.pattern.on_grid(THETA, PHI), axis=-1)
    return field / field.max(), (driven.reflected / np.linalg.norm(driven.incident, axis=1, keepdims=True))[
        driven.design_index
    ]


def errors(design):
    """For each quality: the pattern's and the reflection's, and each over the law's at its tightest."""
    planned = arrayproof.synthesize(design)
    weights, found = planned.array.weights, {}
    runs = {quality: levels(planned, quality, each) for quality, each in RESOLUTIONS.items()}
    true_level, true_reflection = levels(planned, "fine", REFERENCE)
    for quality, (level, reflection) in runs.items():
        law, error = printed_law(quality, planned.board), np.abs(level - true_level)
        missed = np.linalg.norm(reflection - true_reflection)
        share = np.max(error / law.at(level, weights, beam_field(planned, weights)))
        found[quality] = error.max(), missed, share, missed / law.reflection
    return found


def main():
    with ThreadPoolExecutor(usable_cores()) as pool:
        found = dict(zip(BOARDS, pool.map(errors, BOARDS.values()), strict=True))
    for quality, constants in PRINTED.items():
        print(
            quality,
            "needs at least",
            np.max([each[quality][2:] for each in found.values()], axis=0) * constants,
        )

    def table(cell):
        rows = [(name, *(cell(*each) for each in by_quality.values())) for name, by_quality in found.items()]
        return markdown_table(("Board", *(f"`{each}`" for each in RESOLUTIONS)), rows)

    def levels(pattern, reflection, *_shares):
        return f"{20 * np.log10(pattern):.0f} dB, {reflection:.3f}"

    print("The larger share of its estimate that either error reaches:")
    print(table(lambda _pattern, _reflection, *shares: f"{max(shares):.0%}"))
    write_block("accuracy.md", "printed", table(levels))


if __name__ == "__main__":
    main()
