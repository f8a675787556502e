"""`report.html`: one page that needs no other file and no network."""

from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from arrayproof.design.printable import printable
from arrayproof.report import wording
from arrayproof.report.blocks import Section
from arrayproof.report.outcome import Outcome
from arrayproof.report.sections import SECTIONS


def sections_of(outcome: Outcome) -> list[Section]:
    return [section for build in SECTIONS if (section := build(outcome))]


def report_html(outcome: Outcome, sections: Sequence[Section] | None = None) -> str:
    """`sections` saves drawing them again, where the caller has them."""
    environment = Environment(
        loader=PackageLoader("arrayproof.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda content: b64encode(content).decode()
    script = (files("arrayproof.report") / "templates/page.js").read_text(encoding="utf-8")
    page = environment.get_template("page.html").render(
        title=outcome.design.title or "Array report",
        subject=wording.subject(outcome),
        verdict=outcome.verdict,
        reason=wording.reason(outcome),
        warnings=outcome.warnings,
        sections=sections or sections_of(outcome),
        script=script,
        script_hash=sha256(script.encode()).digest(),
        version=outcome.versions["arrayproof"],
    )
    return printable(page)  # warnings and tables name users' files
