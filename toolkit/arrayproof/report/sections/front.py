"""The Pareto front, and which of its designs the rest of the page is about."""

from functools import partial

from arrayproof.core import wording
from arrayproof.plots.search import plot_front
from arrayproof.report.blocks import Gallery, Paragraph, Section, Table
from arrayproof.report.pictures import picture
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    front, goal = result.synthesized.front if result.synthesized else None, result.design.goal
    if front is None or goal is None:
        return None
    scan = "" if goal.scan_deg is None else ", each at its worst over the scan range"
    rows = [
        (
            f"{index + 1}{' (picked)' * (index == front.picked)}",
            *(wording.number(level, "dB") for level in levels),
            "yes" if front.meets_goal[index] else "no",
        )
        for index, levels in enumerate(front.levels_db)
    ]
    return Section(
        "Pareto front",
        [
            Paragraph(
                f"This page is about design {front.picked + 1} of {len(rows)}: {front.rule}. "
                "front.csv names the element table of each design."
            ),
            Gallery([picture(partial(plot_front, front, goal), f"Sidelobes against the null bands{scan}.")]),
            Table(("Design", "Sidelobes", "Null bands", "Meets the goal"), rows, "Each design"),
        ],
    )
