"""The patch and its match before and after tuning, and in each run."""

from functools import partial

from arrayproof.plots.match import plot_tuning
from arrayproof.report.blocks import Gallery, Paragraph, Section
from arrayproof.report.pictures import picture
from arrayproof.report.tables import runs_table
from arrayproof.results.result import Result


def section(result: Result) -> Section | None:
    tuning = result.tuning
    if tuning is None:
        return None
    about = "the array with the new patch" + ("" if result.full_wave else ", which was not simulated")
    standing = "Tuned" if tuning.tuned else "Not tuned"
    summary = Paragraph(f"{standing}. {tuning.reason} The rest of this page is about {about}.")
    what = "The lone patch's reflection" if tuning.single else "Total active reflection"
    others = [run.driven for run in tuning.runs if run not in (tuning.before, tuning.after)]
    runs = picture(
        partial(plot_tuning, tuning.before.driven, tuning.after.driven, others), f"{what} in each run."
    )
    return Section("Tuning", [summary, runs_table(tuning), Gallery([runs])])
