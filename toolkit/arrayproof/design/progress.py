"""How long jobs tell their caller what they are doing."""


class Progress:
    """Silent by default; a terminal or a page overrides what it shows."""

    def note(self, message: str) -> None:
        """One line of information, such as a run's estimated time."""

    def advance(self, task: str, fraction: float) -> None:
        """`task` is now `fraction` (0 to 1) done."""

    def improve(self, objective_db: float) -> None:
        """A search has reached a new best value."""


SILENT = Progress()
