"""The patch and its match before and after tuning, and in each run."""

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.sky import decibels
from arrayproof.report.blocks import Gallery, Paragraph, Picture, Section, Table
from arrayproof.report.figures.colors import BLUE, GRAY, ORANGE, Pen
from arrayproof.report.figures.curves import axis_around, curves_figure
from arrayproof.report.figures.plot import Axis
from arrayproof.results.result import Result
from arrayproof.results.tuning import Tuning, TuningRun


def section(result: Result) -> Section | None:
    tuning = result.tuning
    if tuning is None:
        return None
    about = "the array with the new patch" + ("" if result.full_wave else ", which was not simulated")
    standing = "Tuned" if tuning.tuned else "Not tuned"
    summary = Paragraph(f"{standing}. {tuning.reason} The rest of this page is about {about}.")
    what = "The lone patch's reflection" if tuning.single else "Total active reflection"
    picture = Picture(_figure(tuning), f"{what} in each run.")
    return Section("Tuning", [summary, runs_table(tuning), Gallery([picture])])


def runs_table(tuning: Tuning) -> Table:
    rows = []
    for number, run in enumerate(tuning.runs, 1):
        roles = [role for role, held in (("before", tuning.before), ("after", tuning.after)) if held is run]
        rows.append((" ".join([str(number), ", ".join(roles)]).strip(), *run_cells(run)))
    return Table(("Run", "Length", "Feed offset", "Resonance", "Impedance", "Reflection"), rows)


def run_cells(run: TuningRun) -> tuple[str, ...]:
    return (
        wording.number(run.patch.length * 1e3, "mm", 3),
        wording.number(run.patch.feed_offset * 1e3, "mm", 3),
        wording.frequency(run.resonance_hz) if run.resonance_hz else "out of band",
        wording.impedance(run.impedance),
        wording.number(run.reflection_db, "dB"),
    )


def _figure(tuning: Tuning) -> bytes:
    band = tuning.after.driven.band

    def levels(*runs: TuningRun) -> np.ndarray:
        each = [np.interp(band, run.driven.band, run.driven.total_reflection) for run in runs]
        return decibels(np.column_stack(each) ** 2)

    others = [run for run in tuning.runs if run not in (tuning.before, tuning.after)]
    curves = {"Other runs": (levels(*others), Pen(GRAY, 0.8))} if others else {}
    curves["Before"] = (levels(tuning.before), Pen(ORANGE, 1.6, "5 3"))
    curves["After"] = (levels(tuning.after), Pen(BLUE, 2.4))
    y = axis_around("Reflection (dB)", np.append(levels(*tuning.runs), (-20, 0)), 5, -50, 0)
    return curves_figure(band / 1e9, Axis("Frequency (GHz)", band[0] / 1e9, band[-1] / 1e9), y, curves)
