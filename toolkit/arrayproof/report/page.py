"""`report.html`: one page that needs no other file and no network."""

from base64 import b64encode

from jinja2 import Environment, PackageLoader, StrictUndefined

from arrayproof.report import wording
from arrayproof.report.outcome import Outcome
from arrayproof.report.sections import SECTIONS


def report_html(outcome: Outcome) -> str:
    environment = Environment(
        loader=PackageLoader("arrayproof.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda content: b64encode(content).decode()
    sections = [section for build in SECTIONS if (section := build(outcome))]
    return environment.get_template("page.html").render(
        title=outcome.design.title or "Array report",
        subject=wording.subject(outcome),
        verdict=outcome.verdict,
        reason=wording.reason(outcome),
        warnings=outcome.warnings,
        sections=sections,
        version=outcome.versions["arrayproof"],
    )
