import os
import sys

import psutil
import pytest

from arrayproof.core import cores
from arrayproof.core.cores import forking, on_two_cores

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "usable_cores", lambda: 2)


@pytest.mark.parametrize(("jobs", "processes"), [(None, 2), (1, 1)])
def test_answers_keep_their_order_and_jobs_bounds_the_processes(jobs, processes):
    with forking(jobs):
        squares, workers = zip(*on_two_cores(lambda n: (n * n, os.getpid()), range(5)), strict=True)
    assert squares == (0, 1, 4, 9, 16)
    assert len(set(workers)) == processes


def test_a_library_call_does_not_fork():
    assert on_two_cores(lambda _: os.getpid(), range(2)) == [os.getpid()] * 2


def test_the_work_of_a_fork_that_dies_is_done_here():
    parent = os.getpid()
    with forking(None):
        assert on_two_cores(lambda n: n if os.getpid() == parent else os._exit(1), range(3)) == [0, 1, 2]


@pytest.mark.parametrize("items", [(0, 1), (1, 0)])
def test_a_fault_in_either_process_is_raised_and_leaves_no_fork(items):
    before = psutil.Process().children()
    with forking(None), pytest.raises(ZeroDivisionError):
        on_two_cores(lambda n: 1 / n, items)
    assert set(psutil.Process().children()) <= set(before)
