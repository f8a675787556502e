"""Exit statuses."""

from enum import IntEnum


class ExitStatus(IntEnum):
    """What a command ends with. docs/commands.md lists them."""

    PASSED = 0
    NOT_PASSED = 1
    BAD_INPUT = 2
    SOLVER_FAILED = 3
    INTERNAL_ERROR = 4
