"""Real commands in the background, and a record of the solvers that they start."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from arrayproof.openems.launch.install import find_executable

DESIGN = """frequency = "2.4 GHz"
layout = { kind = "table", file = "table.csv" }
element = { use = "thesis-patch" }
simulation = { quality = "draft" }
"""


class Lab:
    """A folder with a design of three patches. No symmetry relates them, so each port needs a run."""

    def __init__(self, folder):
        self.folder, self._processes = folder, []
        (folder / "design.toml").write_text(DESIGN)
        (folder / "table.csv").write_text("x_mm,y_mm\n0,0\n40,4\n83,0\n")
        (folder / "starts").touch()
        # The real solver, which signs in first. It can be held, so that no test races with it.
        solver, found = folder / "solver", find_executable()
        self.real_solver = found.program if found else "openEMS-is-missing"
        solver.write_text(
            f'#!/bin/sh\necho "$$ $PPID" >> "{folder}/starts"\nturn=$(wc -l < "{folder}/starts")\n'
            f'while [ "$turn" -ge "$(cat "{folder}/hold")" ]; do echo; sleep 0.1; done\n'
            f'exec "{self.real_solver}" "$@"\n'
        )
        solver.chmod(0o755)
        self.release()

    def hold_from(self, turn):
        """The solver of this number, from 1, and later ones stay alive until released."""
        (self.folder / "next").write_text(str(turn))
        (self.folder / "next").replace(self.folder / "hold")

    def release(self):
        self.hold_from(1000)

    def start(self, name, *arguments, **environment):
        """A Python process with a scratch folder and a cache under `name`."""
        (self.folder / name / "tmp").mkdir(parents=True, exist_ok=True)
        own = {
            "TMPDIR": str(self.folder / name / "tmp"),
            "ARRAYPROOF_CACHE": str(self.folder / name / "cache"),
            "ARRAYPROOF_OPENEMS": str(self.folder / "solver"),
        }
        with (self.folder / name / "log").open("ab") as log:
            process = subprocess.Popen(
                [sys.executable, *arguments],
                cwd=self.folder,
                env=os.environ | own | environment,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,
            )
        self._processes.append(process)
        return process

    def characterize(self, name, *options, **environment):
        command = ("-m", "arrayproof", "characterize", "design.toml", "--json")
        return self.start(name, *command, *options, **environment)

    def log(self, name):
        return (self.folder / name / "log").read_text()

    def solver_runs(self, process):
        output = process.communicate(timeout=300)[0]
        assert process.returncode == 0
        return json.loads(output)["solver_runs"]

    def starts(self):
        """(solver, parent) by process id."""
        return [tuple(map(int, line.split())) for line in (self.folder / "starts").read_text().splitlines()]

    def living_solvers(self):
        living = []
        for pid, _ in self.starts():
            with suppress(psutil.NoSuchProcess):
                if (process := psutil.Process(pid)).status() != psutil.STATUS_ZOMBIE:
                    living.append(process)
        return living

    def until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.05)

    def close(self):
        for process in self._processes:
            process.kill()
            process.wait()
            process.stdout.close()


@pytest.fixture
def lab(tmp_path):
    made = Lab(tmp_path)
    yield made
    made.close()
