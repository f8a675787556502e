"""`--scheduler` on a real dask scheduler and worker processes, all on loopback."""

import re
import signal
import socket
import sys

import numpy as np
import pytest

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.formats.characterization_file import read_characterization
from arrayproof.openems.launch import cluster

pytestmark = pytest.mark.solver

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
NO_SOLVER = dict.fromkeys(("PATH", "ARRAYPROOF_OPENEMS", "ARRAYPROOF_OPENEMS_PYTHON"), "")


def start_scheduler(lab):
    process = lab.start("scheduler", "-m", "distributed.cli.dask_scheduler", *LOOPBACK, "--port", "0")
    pattern = re.compile(r"Scheduler at:\s+(\S+)\n")
    lab.until(lambda: pattern.search(lab.log("scheduler")))
    return process, pattern.search(lab.log("scheduler"))[1]


def start_worker(lab, name, address, **environment):
    options = (address, *LOOPBACK, "--nthreads", "1", "--no-nanny")
    process = lab.start(name, "-m", "distributed.cli.dask_worker", *options, **environment)
    lab.until(lambda: "Registered to" in lab.log(name))
    return process


def test_a_worker_killed_mid_job_changes_nothing(lab, monkeypatch):
    _, address = start_scheduler(lab)
    workers = [start_worker(lab, name, address) for name in ("one", "two")]
    lab.hold_from(1)
    # The client needs no solver of its own.
    client = lab.characterize("client", "--scheduler", address, "-o", "out", **NO_SOLVER)
    lab.until(lambda: len(lab.starts()) == 2)
    assert {parent for _, parent in lab.starts()} == {worker.pid for worker in workers}
    workers[0].kill()
    lab.until(lambda: len(lab.living_solvers()) == 1, 30)
    lab.release()
    assert lab.solver_runs(client) == 3
    assert len(lab.starts()) == 4
    assert len(list(lab.folder.glob("client/cache/*.npz"))) == 3
    assert not list(lab.folder.glob("two/tmp/arrayproof-*"))

    monkeypatch.setenv("ARRAYPROOF_CACHE", str(lab.folder / "local"))
    local = arrayproof.characterize(lab.folder / "design.toml")
    remote = read_characterization(lab.folder / "out/characterization.h5").array
    assert local.solver_runs == 3
    np.testing.assert_allclose(remote.scattering, local.network.s, atol=1e-6)
    expected = local.characterized.embedded.coefficients
    np.testing.assert_allclose(remote.embedded.coefficients, expected, atol=1e-6)


def test_workers_stop_with_the_client_and_failures_are_exit_3(lab):
    scheduler, address = start_scheduler(lab)
    worker = start_worker(lab, "worker", address)
    lab.hold_from(1)
    for turn, number in enumerate((signal.SIGINT, signal.SIGKILL), 1):
        client = lab.characterize("client", "--scheduler", address)
        lab.until(lambda turn=turn: len(lab.starts()) == turn)
        client.send_signal(number)
        assert client.wait(60) in (130, -signal.SIGKILL)
        lab.until(lambda: not lab.living_solvers(), 15)
    assert len(lab.starts()) == 2
    lab.until(lambda: not list(lab.folder.glob("worker/tmp/arrayproof-*")), 15)

    worker.kill()
    bare = start_worker(lab, "bare", address, **NO_SOLVER)
    assert lab.characterize("client", "--scheduler", address).wait(120) == 3
    assert re.search("Error: A worker on .*: openEMS is not installed", lab.log("client"))

    bare.kill()
    bare.wait()
    client = lab.characterize("client", "--scheduler", address)
    lab.until(lambda: "Waiting for a worker" in lab.log("client"))
    scheduler.kill()
    assert client.wait(120) == 3
    assert "Traceback" not in lab.log("client")


@pytest.fixture
def closed_address(lab, monkeypatch):
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(lab.folder / "cache"))
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.5)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def test_an_address_with_no_scheduler_is_bad_input(lab, closed_address):
    for address in (closed_address, closed_address.replace("tcp", "http"), " "):
        with pytest.raises(InputError, match=r"scheduler: .* `dask scheduler` printed"):
            arrayproof.characterize(lab.folder / "design.toml", scheduler=address)


def test_without_dask_the_error_names_the_extra(lab, closed_address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r'pip install "\.\[cluster\]"'):
        arrayproof.characterize(lab.folder / "design.toml", scheduler=closed_address)
