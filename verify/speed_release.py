"""Today's commands beside the first release's, for speed.py. It needs the project's git history."""

import shutil
import sys
import time
from statistics import median

import numpy as np
from convergence_designs import PHI, THETA, Problem, levels
from doc_tables import markdown_table
from speed_runs import IRREGULAR, STEERED, square, using_cache

import arrayproof
from arrayproof.openems.mesh.quality import REFERENCE, RESOLUTIONS

REPEATS = 7  # of what takes a few seconds; the median counts
FINE = RESOLUTIONS["fine"]
# The command, the design, the quality, the run that errors are measured against, and the number of turns.
JOBS = (
    ("verify", square(9), "standard", REFERENCE, 1),
    ("verify", STEERED, "standard", FINE, 1),
    ("verify", IRREGULAR, "standard", FINE, 1),
    ("verify", square(5), "draft", REFERENCE, 3),
    ("verify", square(9), "draft", REFERENCE, 3),
    ("characterize", square(9), "draft", REFERENCE, 1),
    ("verify", square(20), "draft", None, 1),
)
# Runs in either release, on the cache of the timed command.
_SAVE_FIELD = """
import sys, numpy, arrayproof
design, quality, file = sys.argv[1:]
pattern = arrayproof.verify(design, quality=quality).full_wave.pattern
with numpy.load(file) as angles:
    numpy.savez(file, field=pattern.field(angles["theta"], angles["phi"]))
"""


def _error_db(runs, run, quality, truth, released):
    file = run.design.with_name("field.npz")
    np.savez(file, theta=THETA, phi=PHI)
    with using_cache(run.cache):
        runs.python("-c", _SAVE_FIELD, run.design, quality, file, released=released)
    field = np.linalg.norm(np.load(file)["field"], axis=-1)
    true = levels(Problem.of(run.design).run(truth, jobs=None).array.pattern)
    return f"{20 * np.log10(np.abs(field / field.max() - true).max()):.1f}"


def _row(runs, verb, case, quality, truth, turns):
    made = [
        [runs.command(verb, case, quality, turn=turn + 1, released=released) for released in (True, False)]
        for turn in range(turns)
    ]
    old, new = (
        sorted(each, key=lambda run: run.timing.seconds)[turns // 2] for each in zip(*made, strict=True)
    )
    usual = errors = "–"
    if case in (square(5), square(9)):
        recipe_runs = case.size**2 if verb == "characterize" else 1
        usual = f"{recipe_runs * runs.baseline(case.size).timing.seconds / new.timing.seconds:.0f}x"
    if truth:
        errors = " → ".join(_error_db(runs, run, quality, truth, run is old) for run in (old, new)) + " dB"
    return (
        f"`{verb}` {case.name}, `{quality}`",
        f"{old.timing.seconds:.1f} → {new.timing.seconds:.1f} s",
        f"{new.timing.seconds / old.timing.seconds:.2f}",
        usual,
        errors,
        f"{old.timing.process_gigabytes:.2f} → {new.timing.process_gigabytes:.2f} GB",
        f"{new.timing.estimated_seconds} s",
    )


def release_part(runs, _options):
    """Whole commands from an empty cache."""
    header = ("Command", "Time", "Ratio", "Over the baseline", "Pattern error", "Largest process", "Estimate")
    return markdown_table(header, [_row(runs, *job) for job in JOBS])


def _in_turns(runs, name, arguments):
    seconds = [
        [
            runs.python("-m", "arrayproof", *arguments(released), released=released).seconds
            for released in (True, False)
        ]
        for _ in range(REPEATS)
    ]
    old, new = np.median(seconds, axis=0)
    return name, f"{old:.2f} → {new:.2f} s", f"{new / old:.2f}"


def _reweight_seconds(design):
    """With a goal, so that the verdict and its error are part of the time."""
    with_goal = arrayproof.load_design(design).replace(goal={"sidelobe_db": -20})
    board, random, seconds = arrayproof.characterize(with_goal, quality="draft"), np.random.default_rng(1), []
    for _ in range(REPEATS):
        window = np.kaiser(9, random.uniform(2, 4))
        weights = np.outer(window, window).ravel() * np.exp(0.1j * random.normal(size=81))
        began = time.perf_counter()
        print(arrayproof.reweight(board, weights).verdict, file=sys.stderr)
        seconds.append(time.perf_counter() - began)
    return median(seconds)


def cached_part(runs, _options):
    """What starts no solver."""
    old, new = (runs.command("verify", square(9), "draft", released=released) for released in (True, False))
    both = new.cache.with_name("both-caches")
    for run in (old, new):
        shutil.copytree(run.cache, both, dirs_exist_ok=True)

    def repeat(released):
        return "verify", new.design, "--quality", "draft", "-o", both.with_name(f"out-{released}")

    with using_cache(both):
        rows = [
            _in_turns(runs, "`arrayproof --help`", lambda _: ["--help"]),
            _in_turns(runs, "A cached 9x9 `verify`, with its report", repeat),
        ]
    characterized = runs.command("characterize", square(9), "draft")
    with using_cache(characterized.cache):
        quick = _reweight_seconds(characterized.design)
    return (
        f"{markdown_table(('Command', 'Time', 'Ratio'), rows)}\n\n`reweight` on a characterized 9x9 takes "
        f"{quick:.2f} s. A `draft` run takes {new.timing.seconds / quick:.0f} times as long, and the first "
        f"release's {old.timing.seconds / quick:.0f} times."
    )
