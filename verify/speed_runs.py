"""Timed runs of the baseline and of the arrayproof command, today's and the first release's, for speed.py."""

import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from arrayproof.openems.launch.cache import CACHE_VARIABLE
from arrayproof.openems.launch.install import find_solver

_POLL_SECONDS = 0.1
_ROOT, _RELEASE = Path(__file__).parents[1], "e2dec75"
_COMMON = 'frequency = "2.4 GHz"\nelement = { use = "thesis-patch" }\n'


@dataclass(frozen=True)
class Case:
    name: str
    keys: str  # of its design file
    size: int = 0  # patches on a side
    table: str = ""


def square(size):
    return Case(
        f"{size}x{size}",
        f'layout = {{ kind = "grid", count = [{size}, {size}], spacing = "0.5 lambda" }}',
        size,
    )


def _scattered(columns, rows):
    """A grid at 0.55 wavelengths, with each patch moved by up to a tenth of one."""
    moves = np.random.default_rng(40).uniform(-12.5, 12.5, (columns * rows, 2))
    positions = 68.7 * np.argwhere(np.ones((columns, rows))) + moves
    return "x_mm,y_mm\n" + "".join(f"{x:.2f},{y:.2f}\n" for x, y in positions)


STEERED = Case(
    "9x9 steered to 30°, 40°", square(9).keys + "\nexcitation = { steer = { theta = 30, phi = 40 } }"
)
IRREGULAR = Case("40 irregular", 'layout = { kind = "table", file = "table.csv" }', table=_scattered(8, 5))


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float  # the peak of the resident memory, summed over the process tree
    process_gigabytes: float  # the same of the largest process
    log: str

    @property
    def estimated_seconds(self):
        """What arrayproof printed before it started the solver."""
        found = re.search(r"steps: about (\d+) (s|min)\b", self.log)
        if found is None:
            raise SystemExit(f"The command printed no estimate:\n{self.log}")
        return int(found[1]) * {"s": 1, "min": 60}[found[2]]


def _tree_bytes(root):
    """Of the whole tree, and of its largest process."""
    sizes = [0]
    with suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                sizes.append(process.memory_info().rss)
    return sum(sizes), max(sizes)


def timed(*command):
    peaks, ended = [(0, 0)], threading.Event()

    def watch(root):
        while not ended.wait(_POLL_SECONDS):
            peaks.append(_tree_bytes(root))

    command = list(map(str, command))
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        threading.Thread(target=watch, args=(psutil.Process(process.pid),), daemon=True).start()
        log = process.communicate()[0]
    seconds = time.perf_counter() - began
    ended.set()
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} ended with status {process.returncode}:\n{log}")
    return Timing(seconds, *np.max(peaks, axis=0) / 1e9, log)


@dataclass(frozen=True)
class BaselineRun:
    timing: Timing
    folder: Path
    saved: dict  # the arrays of baseline.npz


@dataclass(frozen=True)
class CommandRun:
    timing: Timing
    design: Path
    cache: Path


@contextmanager
def using_cache(folder):
    with patch.dict(os.environ, {CACHE_VARIABLE: str(folder)}):
        yield


class Runs:
    """Makes each run once, in `scratch`. Copies what the commands cache to `keep`, if that is a folder."""

    def __init__(self, scratch, keep):
        self._scratch, self._keep, self._made = scratch, keep, {}

    def baseline(self, size):
        name = f"baseline-{size}x{size}"
        if name not in self._made:
            folder, script = self._scratch / name, Path(__file__).with_name("baseline.py")
            timing = timed(find_solver("bindings").program, script, size, folder)
            if "Unused primitive" in timing.log:
                raise SystemExit(f"openEMS left out a part of the baseline:\n{timing.log}")
            with np.load(folder / "baseline.npz") as saved:
                reflected, incident = (
                    np.linalg.norm(saved[key], axis=1) for key in ("reflected", "incident")
                )
                if np.argmin(reflected / incident) in (0, len(incident) - 1):
                    raise SystemExit("The baseline has no resonance within its band: its mesh is wrong.")
                self._note(name, BaselineRun(timing, folder, dict(saved)))
        return self._made[name]

    @cached_property
    def _sources(self):
        """Today's package and the release's, compiled, the latter with a library that only it needs."""
        archive = subprocess.run(["git", "archive", _RELEASE], cwd=_ROOT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(self._scratch / "release", filter="data")
        sources = _ROOT / "toolkit", self._scratch / "release" / "toolkit"
        timed(sys.executable, "-m", "pip", "install", "--target", sources[1], "resvg-py")
        timed(sys.executable, "-m", "compileall", *sources)
        return sources

    def python(self, *arguments, released=False):
        with patch.dict(os.environ, {"PYTHONPATH": str(self._sources[released])}):
            return timed(sys.executable, *arguments)

    def command(self, verb, case, quality, *options, turn=1, released=False):
        """From an empty cache, with its report. Each `turn` is a run of its own."""
        name = " ".join([_RELEASE if released else "today", verb, case.name, quality, *options, str(turn)])
        if name not in self._made:
            folder = self._scratch / f"command-{len(self._made)}"
            folder.mkdir()
            design, cache = folder / "design.toml", folder / "cache"
            design.write_text(_COMMON + case.keys, encoding="utf-8")
            (folder / "table.csv").write_text(case.table, encoding="utf-8")
            arguments = verb, design, "-o", folder / "out", "--quality", quality, *options
            with using_cache(cache):
                timing = self.python("-m", "arrayproof", *arguments, released=released)
            if self._keep and not released:
                shutil.copytree(cache, self._keep, dirs_exist_ok=True)
            self._note(name, CommandRun(timing, design, cache))
        return self._made[name]

    def _note(self, name, run):
        self._made[name] = run
        print(f"{name}: {run.timing.seconds:.1f} s, {run.timing.gigabytes:.2f} GB", file=sys.stderr)
