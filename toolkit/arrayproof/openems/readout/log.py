"""Judging a run by its log: openEMS exits with 0 after most of its faults."""

import re

from arrayproof.core.errors import SolverError

_COMPLAINT = re.compile(
    r"warning|error|unused primitive|skipping|abort|can't|cannot|failed|invalid|disabl(ed|ing)\s*!|\bnan\b",
    re.IGNORECASE,
)
# What the model asks for on purpose: its own time step, and a fixed number of them.
_EXPECTED = re.compile(
    r"forced timestep|max\. number of timesteps|timestep seems to be very small|(Deprecation|Future)Warning",
    re.IGNORECASE,
)
_NO_FILE = " It keeps two files open for each port: raise the limit on open files, or use fewer ports."


def check_log(log: str, steps: int) -> None:
    """Raises SolverError on any complaint, or on fewer time steps than `steps`."""
    for line in log.splitlines():
        if _COMPLAINT.search(line) and not _EXPECTED.search(line):
            cure = _NO_FILE if "can't open file" in line.lower() else ""
            raise SolverError(f'openEMS reported "{line.strip()[:300]}".{cure}')
    done = re.search(r"Time for (\d+) iterations", log)
    if done is None:
        raise SolverError("openEMS ended without simulating anything.")
    if int(done[1]) < steps:
        raise SolverError(f"openEMS stopped after {done[1]} of {steps} time steps.")
