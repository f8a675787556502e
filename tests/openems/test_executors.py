"""Interrupted and concurrent commands, as real processes on real openEMS."""

import os
import signal
import time
from contextlib import suppress

import psutil
import pytest

pytestmark = pytest.mark.solver


def test_after_ctrl_c_or_a_kill_only_what_is_missing_runs(lab):
    lab.hold_from(2)
    first = lab.characterize("a", "--jobs", "1")
    lab.until(lambda: len(lab.starts()) == 2)
    os.killpg(first.pid, signal.SIGINT)  # as a terminal does
    assert first.wait(60) == 130
    assert not lab.living_solvers()
    assert "Traceback" not in lab.log("a")
    assert not list(lab.folder.glob("a/tmp/arrayproof-run-*"))

    lab.hold_from(4)
    second = lab.characterize("a", "--jobs", "1")
    lab.until(lambda: len(lab.starts()) == 4)
    second.kill()
    lab.until(lambda: not lab.living_solvers(), 30)

    lab.release()
    assert lab.solver_runs(lab.characterize("a")) == 1
    assert len(lab.starts()) == 5


def test_two_commands_with_one_cache_split_the_ports(lab):
    lab.hold_from(1)
    commands = [lab.characterize("a", "--jobs", "1") for _ in range(2)]
    lab.until(lambda: len(lab.starts()) == 2)
    assert {parent for _, parent in lab.starts()} == {command.pid for command in commands}
    lab.release()
    assert sorted(map(lab.solver_runs, commands)) == [1, 2]
    assert len(lab.starts()) == 3
    assert not list(lab.folder.glob("a/tmp/*"))
    assert {path.suffix for path in lab.folder.glob("a/cache/*") if path.is_file()} == {".npz"}


def test_two_jobs_are_two_solvers_of_one_thread_and_dumps_are_kept_if_asked(lab):
    lab.hold_from(1)
    command = lab.characterize("a", "--jobs", "2", "--keep-dumps", "raw")
    lab.until(lambda: len(lab.starts()) == 2)
    lab.release()
    together, threads = set(), set()
    while command.poll() is None:
        time.sleep(0.05)
        with suppress(psutil.NoSuchProcess):
            solvers = [solver for solver in lab.living_solvers() if solver.name() == "openEMS"]
            threads |= {solver.num_threads() for solver in solvers}
            together.add(len(solvers))
    assert (max(together), threads) == (2, {1})
    assert lab.solver_runs(command) == 3
    for port in (1, 2, 3):
        kept = {path.name for path in (lab.folder / f"raw/port-{port}").iterdir()}
        assert {"model.xml", "openEMS.log"} <= kept
        assert any(name.endswith(".h5") for name in kept)
    assert not list(lab.folder.glob("a/tmp/*"))
