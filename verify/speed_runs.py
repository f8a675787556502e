"""Timed runs of the baseline and of the arrayproof command, for speed.py."""

import os
import re
import shutil
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil

from arrayproof.openems.launch.cache import CACHE_VARIABLE
from arrayproof.openems.launch.install import find_solver

_POLL_SECONDS = 0.1
_DESIGN = """frequency = "2.4 GHz"
layout = {{ kind = "grid", count = [{size}, {size}], spacing = "0.5 lambda" }}
element = {{ use = "thesis-patch" }}
"""


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float  # the peak of the resident memory, summed over the process tree
    log: str

    @property
    def estimated_seconds(self):
        """What arrayproof printed before it started the solver."""
        found = re.search(r"steps: about (\d+) (s|min)\b", self.log)
        if found is None:
            raise SystemExit(f"The command printed no estimate:\n{self.log}")
        return int(found[1]) * {"s": 1, "min": 60}[found[2]]


def _tree_bytes(root):
    total = 0
    with suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total


def timed(*command):
    peaks, ended = [0], threading.Event()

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
    return Timing(seconds, max(peaks) / 1e9, log)


def arrayproof_command(*arguments):
    return timed(sys.executable, "-m", "arrayproof", *arguments)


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

    def baseline(self, size, port=None):
        name = f"baseline-{size}x{size}-port-{port or 'all'}"
        if name not in self._made:
            folder, script = self._scratch / name, Path(__file__).with_name("baseline.py")
            only = ("--port", port) if port else ()
            timing = timed(find_solver("bindings").program, script, size, folder, *only)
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

    def command(self, verb, size, quality, *options, turn=1):
        """From an empty cache, with its report. Each `turn` is a run of its own."""
        name = "-".join(
            [verb, f"{size}x{size}", quality, *(option.lstrip("-") for option in options), str(turn)]
        )
        if name not in self._made:
            folder = self._scratch / name
            folder.mkdir()
            design, cache = folder / "design.toml", folder / "cache"
            design.write_text(_DESIGN.format(size=size), encoding="utf-8")
            with using_cache(cache):
                timing = arrayproof_command(
                    verb, design, "-o", folder / "out", "--quality", quality, *options
                )
            if self._keep:
                shutil.copytree(cache, self._keep, dirs_exist_ok=True)
            self._note(name, CommandRun(timing, design, cache))
        return self._made[name]

    def _note(self, name, run):
        self._made[name] = run
        print(f"{name}: {run.timing.seconds:.1f} s, {run.timing.gigabytes:.2f} GB", file=sys.stderr)
