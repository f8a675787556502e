"""Today's code beside the first release, in turns, and `reweight` beside a run. Use an idle machine.

It needs the project's git history, and regenerates its block of docs/performance.md.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np
from doc_tables import markdown_table, write_block
from speed_runs import Runs, arrayproof_command, using_cache

import arrayproof

RELEASE = "e2dec75"
ROOT = Path(__file__).parents[1]
SIZE, REPEATS = 9, 7


def unpacked_release(folder):
    """Its PYTHONPATH, with the one library that it needs here and today's code does not."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    source = folder / "toolkit"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--quiet", "--target", source, "resvg-py"], check=True
    )
    return source


def in_turns(sources, arguments):
    """The median seconds of a command with each source. A first turn compiles, and fills the cache."""
    seconds = {source: [] for source in sources}
    for _ in range(1 + REPEATS):
        for index, source in enumerate(sources):
            with patch.dict(os.environ, {"PYTHONPATH": str(source)}):
                seconds[source].append(arrayproof_command(*arguments(index)).seconds)
    return [median(each[1:]) for each in seconds.values()]


def reweight_seconds(design):
    """With a goal, so that the verdict and its error are part of the time."""
    board = arrayproof.characterize(
        arrayproof.load_design(design).replace(goal={"sidelobe_db": -20}), quality="draft"
    )
    random, seconds = np.random.default_rng(1), []
    for _ in range(REPEATS):
        window = np.kaiser(SIZE, random.uniform(2, 4))
        weights = np.outer(window, window).ravel() * np.exp(0.1j * random.normal(size=SIZE**2))
        began = time.perf_counter()
        print(arrayproof.reweight(board, weights).verdict, end=" ", file=sys.stderr)
        seconds.append(time.perf_counter() - began)
    return median(seconds)


def main():
    with tempfile.TemporaryDirectory(prefix="arrayproof-speed-") as folder:
        scratch = Path(folder)
        sources = unpacked_release(scratch / "release"), ROOT / "toolkit"
        draft = Runs(scratch, None).command("verify", SIZE, "draft")
        with using_cache(draft.cache):
            times = {
                "`arrayproof --help`": in_turns(sources, lambda _: ["--help"]),
                f"A cached {SIZE}x{SIZE} `verify`, with its report": in_turns(
                    sources,
                    lambda index: [
                        "verify",
                        draft.design,
                        "--quality",
                        "draft",
                        "-o",
                        scratch / f"out-{index}",
                    ],
                ),
            }
        rows = [
            (name, f"{old:.2f} s", f"{new:.2f} s", f"{new / old:.2f}") for name, (old, new) in times.items()
        ]
        run, quick = draft.timing.seconds, reweight_seconds(draft.design)
    sentence = (
        f"`reweight` on a characterized {SIZE}x{SIZE} takes {quick:.2f} s, and a `draft` run {run:.1f} s: "
        f"{run / quick:.0f} times as long."
    )
    table = markdown_table(("Command", "First release", "Today", "Ratio"), rows)
    write_block("performance.md", "release", f"{table}\n\n{sentence}")


if __name__ == "__main__":
    main()
