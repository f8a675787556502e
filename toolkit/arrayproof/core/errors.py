"""The two ways in which a job can fail."""

from arrayproof.core.printable import printable


class ArrayproofError(Exception):
    """A failure whose message names the place, the cause and the cure."""

    def __str__(self) -> str:
        # Messages quote users' names, keys and cells.
        return printable(super().__str__())


class InputError(ArrayproofError, ValueError):
    """The design, a table or an argument cannot be used. Exit status 2."""


class SolverError(ArrayproofError, RuntimeError):
    """openEMS is missing, failed, or gave a result that failed a check. Exit status 3."""
