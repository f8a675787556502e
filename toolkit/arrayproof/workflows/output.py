"""Which files a job leaves in its output folder."""

from pathlib import Path

from arrayproof.design.dump import design_toml
from arrayproof.design.errors import InputError
from arrayproof.design.spec import Design
from arrayproof.formats.cuts_table import cuts_csv
from arrayproof.formats.element_table import element_table_csv
from arrayproof.formats.front_table import FRONT, front_files
from arrayproof.formats.output_folder import check_folder, write_folder
from arrayproof.formats.result_json import result_json
from arrayproof.report.outcome import Outcome
from arrayproof.workflows.result import Result

REPORT = "report.html"
_NAMES = ("design.toml", "elements.csv", "cuts.csv", REPORT, "result.json")


class Output:
    """An output folder, checked before the work starts. With no folder, nothing is written."""

    def __init__(self, folder: str | Path | None, design: Design) -> None:
        self._folder = None if folder is None else Path(folder).expanduser()
        self._table: dict[str, bytes] = {}
        if self._folder is not None:
            # Copied now: the folder must hold the table that was run, even if it is edited meanwhile.
            self._table = _table_copy(design.layout.file)
            pareto = design.synthesis is not None and design.synthesis.objective == "pareto"
            check_folder(self._folder, [*self._table, *_NAMES, *([FRONT] if pareto else [])])

    def write(self, result: Result) -> None:
        if self._folder is None:
            return
        texts = {"design.toml": design_toml(result.design, table_file=next(iter(self._table), None))}
        texts |= _tables_and_report(result)
        if result.second is not None:
            texts |= {f"second-{name}": text for name, text in _tables_and_report(result.second).items()}
        texts["result.json"] = result_json(result.to_dict())
        write_folder(self._folder, self._table | {name: text.encode() for name, text in texts.items()})


def _tables_and_report(outcome: Outcome) -> dict[str, str]:
    from arrayproof.report.page import report_html

    cuts = outcome.cuts
    return {
        "elements.csv": element_table_csv(outcome.array),
        "cuts.csv": cuts_csv(cuts.phi_deg, cuts.theta_deg, cuts.levels_db),
        REPORT: report_html(outcome),
    } | (front_files(outcome.found.front) if outcome.found and outcome.found.front else {})


def _table_copy(table: Path | None) -> dict[str, bytes]:
    if table is None:
        return {}
    try:
        return {f"input-table{table.suffix.lower()}": table.read_bytes()}
    except OSError as error:
        raise InputError(f"{table}: cannot read this element table ({error.strerror}).") from error
