"""What a run will cost, and whether this machine can bear it."""

import shutil
import sys
import tempfile
from dataclasses import dataclass
from math import ceil, prod

import psutil

from arrayproof.core.errors import InputError
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.domain import Domain, parts_of

MAX_CELLS = 400_000_000
MAX_STEPS = 10_000_000
MAX_PORTS = 5000
MAX_CHARACTERIZED_PORTS = 1024
# openEMS keeps two streams open for each port. The C runtime allows 512, and three are standard.
MAX_WINDOWS_PORTS = (512 - 3) // 2
_CURE = "Use a lower quality or a smaller board, and check the units of the spacing and the margin."
# Fitted to whole commands with one solver thread; `python verify/speed.py` compares them with real runs.
_SECONDS_PER_UPDATE = 7e-9
_SET_UP_SECONDS_PER_CELL = 1.5e-5  # with reading and transforming the fields afterward
_OVERHEAD_SECONDS = 2
_RUNS_IF_CORRECTED = 1.7  # one to three
_FEWEST_CELLS_A_THREAD = 100_000  # with fewer, the threads mostly wait for each other
_BYTES_PER_CELL = 190
_BASE_BYTES = 250e6


@dataclass(frozen=True)
class Cost:
    """Of one run, foreseen."""

    cells: int
    steps: int
    seconds: float
    memory_bytes: float
    disk_bytes: float

    def describe(self, runs: int = 1, jobs: int = 1) -> str:
        seconds = self.seconds * ceil(runs / jobs)
        time = f"{max(1, seconds):.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"
        count = "1 openEMS run" if runs == 1 else f"{runs} openEMS runs"
        return (
            f"{count} of {self.cells:,} cells and {self.steps:,} steps: "
            f"about {time} and {self.memory_bytes * min(runs, jobs) / 1e9:.1f} GB."
        )


def _cells_of(part: Model) -> int:
    return len(Domain.of(part).x_lines) * len(part.mesh.y.lines) * len(part.mesh.z.lines)


def threads_for(part: Model, cores: int) -> int:
    """How many of `cores` pay for one process."""
    return max(1, min(cores, _cells_of(part) // _FEWEST_CELLS_A_THREAD))


def estimate(model: Model, cores: int = 1) -> Cost:
    """Of one run that has `cores` to itself. It is right within a factor of about two."""
    mesh, parts = model.mesh, parts_of(model)
    at_once, cells = min(cores, len(parts)), _cells_of(parts[0])
    x, y, z = (axis.box[1] - axis.box[0] + 1 for axis in mesh.axes)
    dumped = 4 * (x * y + y * z + z * x) + prod(axis.board[1] - axis.board[0] + 1 for axis in mesh.axes)
    work = cells * (_SET_UP_SECONDS_PER_CELL + model.steps * _SECONDS_PER_UPDATE)
    seconds = _OVERHEAD_SECONDS + work * ceil(len(parts) / at_once)
    return Cost(
        cells * len(parts),
        model.steps,
        seconds=seconds * (_RUNS_IF_CORRECTED if model.may_need_correction else 1),
        memory_bytes=_BASE_BYTES + at_once * cells * _BYTES_PER_CELL,
        disk_bytes=12.0 * dumped * model.samples,
    )


def check_ports(count: int, *, each_port: bool) -> None:
    """`each_port` says that the job takes a run for each."""
    if each_port and count > MAX_CHARACTERIZED_PORTS:
        raise InputError(
            f"layout: {count:,} ports are over the limit of {MAX_CHARACTERIZED_PORTS:,} for a "
            "characterization, which takes a run for each. Use fewer, or work with driven runs: "
            "`arrayproof verify` and `arrayproof compensate --way residual`."
        )
    if count > MAX_PORTS:
        raise InputError(
            f"layout: {count:,} patches are over the limit of {MAX_PORTS:,} for a simulation. "
            "Use fewer; `arrayproof synthesize` gives the ideal pattern of a larger array."
        )


def check_ports_here(count: int) -> None:
    """For a run on this machine."""
    if sys.platform == "win32" and count > MAX_WINDOWS_PORTS:
        raise InputError(
            f"layout: {count:,} ports are over the limit of {MAX_WINDOWS_PORTS} for openEMS on Windows, "
            "which cannot keep more files open. Use fewer, or run arrayproof on Linux, such as under WSL."
        )


def check_size(cost: Cost) -> None:
    if cost.cells > MAX_CELLS:
        raise InputError(
            f"The mesh needs at least {cost.cells:,} cells, over the limit of {MAX_CELLS:,}. {_CURE}"
        )
    if cost.steps > MAX_STEPS:
        raise InputError(
            f"The run needs at least {cost.steps:,} time steps, over the limit of {MAX_STEPS:,}. "
            "A thin substrate of low loss takes the most: check board.thickness, or use a lower quality."
        )


def check_memory(cost: Cost) -> None:
    memory = psutil.virtual_memory().total
    if cost.memory_bytes > memory:
        raise InputError(
            f"The run needs {cost.memory_bytes / 1e9:.1f} GB of memory or more, over this machine's limit of "
            f"{memory / 1e9:.1f} GB. {_CURE}"
        )


def check_affordable(cost: Cost) -> None:
    """Refuse a run that is over the limits, or over this machine's memory or disk."""
    check_size(cost)
    check_memory(cost)
    scratch = tempfile.gettempdir()
    if cost.disk_bytes > (free := shutil.disk_usage(scratch).free):
        raise InputError(
            f"The run needs about {cost.disk_bytes / 1e9:.2f} GB in {scratch}, which has {free / 1e9:.2f} GB "
            "free. Make room, or set TMPDIR to another folder."
        )


def fits_in_memory(cost: Cost, jobs: int) -> bool:
    return jobs * cost.memory_bytes <= psutil.virtual_memory().available


def jobs_that_fit(cost: Cost, wanted: int) -> int:
    """How many runs, of `wanted` and at least one, fit in the free memory and disk at once."""
    by_memory = psutil.virtual_memory().available / cost.memory_bytes
    by_disk = shutil.disk_usage(tempfile.gettempdir()).free / cost.disk_bytes
    return max(1, int(min(wanted, by_memory, by_disk)))
