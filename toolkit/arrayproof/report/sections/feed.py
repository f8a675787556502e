"""What a feed network gives each patch, and what it costs."""

from functools import partial

import numpy as np

from arrayproof.core.wording import number
from arrayproof.plots.excitation import plot_excitations
from arrayproof.report.blocks import Gallery, Paragraph, Section, Table
from arrayproof.report.pictures import picture
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    if (feed := result.feed) is None:
        return None
    on_purpose = (
        " The repair departs from the weights where the goal needs it." if result.compensation else ""
    )
    summary = Paragraph(
        "Each patch's excitation is its voltage near the far radiating edge, in the full-wave run. They "
        f"differ from the weights by {number(feed.error_db, 'dB')}, in power over all the patches. The lines "
        f"dissipate {number(feed.loss_db, 'dB', 2)}; what they radiate is part of the pattern."
        f"{on_purpose}"
    )
    plot = partial(plot_excitations, feed.elements + 1, feed.intended, feed.achieved)
    pictures = [
        picture(partial(plot, show="amplitude"), "Amplitudes, from the largest weight."),
        picture(partial(plot, show="phase"), "Each patch's phase, less the intended one."),
    ]
    rows = [
        (
            str(row + 1),
            *(number(abs(each), digits=3) for each in pair),
            *(number(float(np.angle(each, deg=True)) if each else None, "°") for each in pair),
        )
        for row, *pair in zip(feed.elements, feed.intended, feed.achieved, strict=True)
    ]
    header = ("Element", "Intended amplitude", "Achieved", "Intended phase", "Achieved")
    return Section(
        "Feed network", [summary, Gallery(pictures), Table(header, rows, "At each patch" * (len(rows) > 8))]
    )
