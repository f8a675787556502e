"""arrayproof's time, memory and error beside the baseline's. Each part regenerates its block of
docs/performance.md, and the parts of one invocation share their runs. Use an idle machine.
"""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import mean, median

import numpy as np
from convergence_designs import Problem, error_db, grid, levels
from doc_tables import markdown_table, write_block
from speed_runs import Runs, using_cache
from speed_transform import far_field

import arrayproof
from arrayproof.openems.mesh.quality import REFERENCE
from arrayproof.patterns.network.driven import DrivenArray

FREQUENCY = 2.4e9
# Least speed-up, largest pattern error in dB, largest resonance error in percent.
TARGETS = {"draft": (6, -30, None), "standard": (2, -40, 0.4), "fine": (None, -50, 0.2)}
TRANSFORM_RATIO, TRANSFORM_DB, CHARACTERIZE_RATIO, ESTIMATE_FACTOR = 15, -50, 15, 2
LARGE_SIZE, LARGE_S, LARGE_GB = 20, 600, 4
AREA_ALLOWANCE = 1.25  # by which a cost may outgrow the board's area, for the noise in a time
TURNS = 3  # of each large board; the median counts
REPEATS = 5  # of what takes a few seconds or less; the median counts


def judged(figure, target, met):
    return f"{figure} ({target}: {'met' if met else '**missed**'})"


def speed_up(ratio, least):
    return judged(f"{ratio:.1f}x", f"{least}x", ratio >= least) if least else f"{ratio:.2f}x"


def decibels(level, most):
    return judged(f"{level:.1f} dB", f"{most} dB", level <= most) if most else f"{level:.1f} dB"


def detuning(resonance, reference, most):
    percent = 100 * (resonance / reference.resonance - 1)
    return judged(f"{percent:+.2f} %", f"{most} %", abs(percent) <= most) if most else f"{percent:+.2f} %"


def under(value, limit, unit):
    return judged(f"{value:.3g} {unit}", f"{limit} {unit}", value < limit)


def cost(timing):
    return [f"{timing.seconds:.1f} s", f"{timing.gigabytes:.2f} GB"]


def estimate(timing):
    ratio = timing.estimated_seconds / timing.seconds
    within = max(ratio, 1 / ratio) <= ESTIMATE_FACTOR
    return judged(f"{timing.estimated_seconds} s", f"within {ESTIMATE_FACTOR}x", within)


def baseline_errors(saved, reference):
    field = np.linalg.norm(saved["field"], axis=-1)
    error = np.abs(field / field.max() - levels(reference.pattern, saved["theta"][:, None], saved["phi"]))
    waves = DrivenArray(FREQUENCY, None, None, saved["band"], saved["incident"], saved["reflected"])
    return [decibels(20 * np.log10(error.max()), None), detuning(waves.resonance, reference, None)]


def verify_part(runs, options):
    """The whole `arrayproof verify` command against the baseline."""
    rows = []
    for size in options.sizes:
        name, baseline = f"{size}x{size}", runs.baseline(size)
        reference = Problem.of(grid([size, size])).run(REFERENCE).array
        errors = baseline_errors(baseline.saved, reference)
        rows.append([name, "baseline", *cost(baseline.timing), "", *errors, ""])
        for quality in options.qualities:
            run, (ratio, level, percent) = runs.command("verify", size, quality), TARGETS[quality]
            with using_cache(run.cache):
                driven = arrayproof.verify(run.design, quality=quality).full_wave.driven
            figures = [
                speed_up(baseline.timing.seconds / run.timing.seconds, ratio),
                decibels(error_db(driven.pattern, reference.pattern), level),
                detuning(driven.resonance, reference, percent),
                estimate(run.timing),
            ]
            rows.append([name, f"`{quality}`", *cost(run.timing), *figures])
    header = ["Array", "Run", "Time", "Memory", "Speed-up", "Pattern error", "Resonance error", "Estimate"]
    return markdown_table(header, rows)


def transform_part(runs, options):
    """Our far-field transform against nf2ff."""
    size, times = options.transform_size, []
    baseline = runs.baseline(size)
    stock, stock_s = baseline.saved["field"], float(baseline.saved["transform_s"])
    for _ in range(REPEATS):
        began = time.perf_counter()
        ours = far_field(baseline.folder, FREQUENCY, baseline.saved["theta"], baseline.saved["phi"])
        times.append(time.perf_counter() - began)
    difference = np.linalg.norm(ours - stock, axis=-1).max() / np.linalg.norm(stock, axis=-1).max()
    row = [
        f"{size}x{size}",
        f"{stock_s:.1f} s",
        f"{median(times):.2f} s",
        speed_up(stock_s / median(times), TRANSFORM_RATIO),
        decibels(20 * np.log10(difference), TRANSFORM_DB),
    ]
    return markdown_table(["Array", "`nf2ff`", "arrayproof", "Speed-up", "Largest difference"], [row])


def characterize_part(runs, options):
    """`arrayproof characterize` against the baseline run once for each port."""
    rows = []
    for size in options.sizes:
        # From the first corner to the center: symmetry repeats the rest.
        ports = np.unique(np.linspace(1, (size**2 + 1) // 2, options.ports).round().astype(int))
        each = mean(runs.baseline(size, int(port)).timing.seconds for port in ports)
        timing = runs.command("characterize", size, "draft", "--jobs", "2").timing
        baseline = [f"{each:.1f} s (mean of {len(ports)})", f"{each * size**2:.0f} s"]
        ratio = speed_up(each * size**2 / timing.seconds, CHARACTERIZE_RATIO)
        rows.append([f"{size}x{size}", *baseline, *cost(timing), ratio, estimate(timing)])
    header = ["Array", "Baseline, one port", "Baseline, all ports", "Time", "Memory", "Speed-up", "Estimate"]
    return markdown_table(header, rows)


def growth_with_area(runs, sizes):
    rows, before, sizes = [], None, sorted(sizes)
    # In turns, since a virtual machine's speed drifts from one minute to the next.
    turns = [
        [runs.command("verify", size, "draft", turn=turn + 1) for size in sizes] for turn in range(TURNS)
    ]
    for size, repeats in zip(sizes, zip(*turns, strict=True), strict=True):
        timing = sorted((run.timing for run in repeats), key=lambda each: each.seconds)[TURNS // 2]
        area = np.ptp(Problem.of(grid([size, size])).board.outline, axis=0).prod()
        now, growth, spent = np.array([area, timing.seconds, timing.gigabytes]), [""] * 3, cost(timing)
        if before is not None:
            wider, *costlier = now / before
            most = AREA_ALLOWANCE * wider
            growth = [f"{wider:.1f}x", *(judged(f"{x:.1f}x", f"{most:.1f}x", x <= most) for x in costlier)]
        if size == LARGE_SIZE:
            spent = [under(timing.seconds, LARGE_S, "s"), under(timing.gigabytes, LARGE_GB, "GB")]
        rows.append([f"{size}x{size}", f"{area:.3f} m²", *spent, *growth, estimate(timing)])
        before = now
    growths = ["Area growth", "Time growth", "Memory growth"]
    return markdown_table(["Array", "Board", "Time", "Memory", *growths, "Estimate"], rows)


def scale_part(runs, options):
    """Large boards."""
    return growth_with_area(runs, options.scale_sizes)


PARTS = {
    "verify": verify_part,
    "transform": transform_part,
    "characterize": characterize_part,
    "scale": scale_part,
}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    add = parser.add_argument
    add("parts", nargs="+", choices=PARTS)
    add("--sizes", nargs="+", type=int, default=[5, 9], help="patches on a side, for verify and characterize")
    add("--qualities", nargs="+", choices=TARGETS, default=list(TARGETS), help="for verify")
    add("--transform-size", type=int, default=5, help="patches on a side, for transform")
    add("--ports", type=int, default=2, help="how many ports of the baseline to time, for characterize")
    add(
        "--scale-sizes", nargs="+", type=int, default=[5, 10, LARGE_SIZE], help="patches on a side, for scale"
    )
    add("--keep-cache", type=Path, metavar="FOLDER", help="copy the timed commands' runs to this cache")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="arrayproof-speed-") as scratch:
        runs = Runs(Path(scratch), options.keep_cache)
        for part in options.parts:
            write_block("performance.md", part, PARTS[part](runs, options))


if __name__ == "__main__":
    main()
