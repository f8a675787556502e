"""The convergence study of docs/accuracy.md: `python verify/convergence.py`. It takes about an hour."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from convergence_designs import (
    EXTREMES,
    HELD_OUT,
    PHI,
    STUDIED,
    SUBSTRATES,
    THETA,
    Problem,
    error_db,
    grid,
    levels,
    on_substrate,
)
from doc_tables import markdown_table, write_block

from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.openems.error_laws import ERRORS, REFERENCE_ERROR, error_factor, widened
from arrayproof.openems.mesh.absorber import THICK, THIN
from arrayproof.openems.mesh.quality import REFERENCE, RESOLUTIONS

STANDARD = RESOLUTIONS["standard"]
VARIED = {
    "`standard`": STANDARD,
    "7 cells along the patch, not 12": replace(
        RESOLUTIONS["draft"], absorber=STANDARD.absorber, ring_time=STANDARD.ring_time
    ),
    "5 absorbing shells, not 8": replace(STANDARD, absorber=THIN),
    "11 absorbing shells": replace(STANDARD, absorber=THICK),
    "Ring-down of 1 time constant, not 2.2": replace(STANDARD, ring_time=1),
    "Ring-down of 4 time constants": replace(STANDARD, ring_time=4),
    "`draft`": RESOLUTIONS["draft"],
    "`fine`": RESOLUTIONS["fine"],
}
FRONT = THETA[:, 0] <= np.pi / 2


def differences(problem, resolution):
    run, reference = problem.run(resolution).array, problem.run(REFERENCE).array
    shift = 100 * (run.resonance / reference.resonance - 1)
    return f"{error_db(run.pattern, reference.pattern):.0f} dB, {shift:+.2f} %"


def over_estimate(problem, quality, truth):
    """The true difference over its estimate, at each sample of the front hemisphere."""
    level, true = (
        levels(problem.run(each).array.pattern, THETA, PHI) for each in (RESOLUTIONS[quality], truth)
    )
    moved = problem.run(RESOLUTIONS[quality]).record.largest_snap_m
    law = widened(ERRORS[quality], problem.board, problem.frequency, problem.lowest_beam_deg, moved)
    return (np.abs(level - true) / law.at(level, THETA, problem.weights, problem.factor_peak))[FRONT]


def coverage(problem, quality, truth):
    ratio = over_estimate(problem, quality, truth)
    return f"{100 * np.mean(ratio <= 1):.1f} %, {ratio.max():.2f}"


def substrate_row(permittivity, thickness, frequency):
    problem = Problem.of(on_substrate(permittivity, thickness, frequency))
    substrate = problem.board.substrate
    cells = (
        f"{differences(problem, each)}, {over_estimate(problem, quality, REFERENCE).max():.2f}"
        for quality, each in RESOLUTIONS.items()
    )
    height = f"{thickness} at {frequency}: {substrate.thickness * problem.frequency / LIGHT_SPEED:.3f} λ"
    return permittivity, height, f"{error_factor(substrate, problem.frequency):g}", *cells


if __name__ == "__main__":
    studied, extremes, held_out = (
        {name: Problem.of(each) for name, each in group.items()} for group in (STUDIED, EXTREMES, HELD_OUT)
    )
    jobs = [(problem, each) for problem in studied.values() for each in (REFERENCE, *VARIED.values())]
    jobs += [(problem, each) for problem in extremes.values() for each in (REFERENCE, *RESOLUTIONS.values())]
    jobs += [(problem, each) for problem in held_out.values() for each in RESOLUTIONS.values()]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda job: job[0].run(job[1]), jobs))
        rows = list(pool.map(lambda each: substrate_row(*each), SUBSTRATES))
    header = ("Permittivity", "Thickness", "Factor", *(f"`{name}`" for name in RESOLUTIONS))
    write_block("accuracy.md", "substrates", markdown_table(header, rows))

    rows = [
        (name, *(differences(each, varied) for each in studied.values())) for name, varied in VARIED.items()
    ]
    write_block("accuracy.md", "convergence", markdown_table(("Run", *studied), rows))
    large = Problem.of(grid([9, 9]))
    rows = [("9x9", *(differences(large, each) for each in RESOLUTIONS.values()))]
    write_block(
        "accuracy.md", "large", markdown_table(("Array", *(f"`{name}`" for name in RESOLUTIONS)), rows)
    )
    rows = [(f"`{quality}`", law.relative, law.scattered) for quality, law in ERRORS.items()]
    rows.append(("reference", REFERENCE_ERROR.relative, REFERENCE_ERROR.scattered))
    write_block("accuracy.md", "laws", markdown_table(("Quality", "a", "b"), rows))
    rows = [
        (name, "yes", *(coverage(each, q, REFERENCE) for q in ERRORS))
        for name, each in (studied | extremes).items()
    ]
    rows += [
        (name, "no", *(coverage(each, q, RESOLUTIONS["fine"]) for q in ("draft", "standard")), "–")
        for name, each in held_out.items()
    ]
    header = ("Design", "Set the law", "`draft`", "`standard`", "`fine`")
    write_block("accuracy.md", "coverage", markdown_table(header, rows))
