"""One row of the table of published examples."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Example:
    problem: str
    case: str  # the shipped case that poses the problem, with method = "auto"
    printed: str  # the paper's figure; empty where it prints none
    paper_method: str | None  # the paper's optimizer, by its name in [synthesis]
    reach_db: float | None = None  # the sidelobe level that "auto" must reach
    printed_case: str | None = None  # a shipped case that holds the printed weights or positions
