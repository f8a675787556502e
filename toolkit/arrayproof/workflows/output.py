"""Which files a job leaves in its output folder."""

from pathlib import Path

from arrayproof.design.dump import design_toml
from arrayproof.design.errors import InputError
from arrayproof.design.load import changed
from arrayproof.design.spec import Design
from arrayproof.formats.characterization_file import CHARACTERIZATION, Characterization, characterization_h5
from arrayproof.formats.cuts_table import cuts_csv
from arrayproof.formats.element_table import element_table_csv
from arrayproof.formats.front_table import FRONT, front_files
from arrayproof.formats.output_folder import check_folder, write_folder
from arrayproof.formats.result_json import result_json
from arrayproof.formats.touchstone import touchstone_name, touchstone_text
from arrayproof.report.outcome import Outcome
from arrayproof.workflows.result import Result

REPORT = "report.html"
_ELEMENTS = "elements.csv"
_NAMES = ("design.toml", _ELEMENTS, "cuts.csv", REPORT, "result.json")


class Output:
    """An output folder, checked before the work starts. With no folder, nothing is written."""

    def __init__(self, folder: str | Path | None, design: Design, *, characterizing: int = 0) -> None:
        """`characterizing` is the number of ports, where the job makes a characterization."""
        self._folder = None if folder is None else Path(folder).expanduser()
        self._table: dict[str, bytes] = {}
        self._stored: dict[str, bytes] = {}
        if self._folder is None:
            return
        # Copied now: the folder must hold the files that were run, even if they are edited meanwhile.
        if table := design.layout.file:
            self._table = {f"input-table{table.suffix.lower()}": _content(table)}
        if stored := design.simulation.characterization:
            self._stored = {CHARACTERIZATION: _content(stored)}
        names = [*self._table, *self._stored, *_NAMES]
        if design.synthesis is not None and design.synthesis.objective == "pareto":
            names.append(FRONT)
        if characterizing:
            names += [CHARACTERIZATION, touchstone_name(characterizing)]
        check_folder(self._folder, names)

    def write(self, result: Result, made: Characterization | None = None) -> None:
        if self._folder is None:
            return
        design, table, stored = result.design, next(iter(self._table), None), self._stored
        texts = _tables_and_report(result)
        if result.second is not None:
            texts |= {f"second-{name}": text for name, text in _tables_and_report(result.second).items()}
        if made is not None:
            stored = {CHARACTERIZATION: characterization_h5(made)}
            texts[touchstone_name(len(made.array.positions))] = touchstone_text(made.array)
        if result.compensation is not None:
            design, table = _with_final_weights(design), _ELEMENTS
        texts["design.toml"] = design_toml(
            design, table_file=table, characterization=next(iter(stored), None)
        )
        texts["result.json"] = result_json(result.to_dict())
        # A characterization is costly: the folder keeps an earlier one while results still rest on one.
        spared = (
            [CHARACTERIZATION, touchstone_name(len(result.board.placements))] if result.characterized else []
        )
        files = self._table | stored | {name: text.encode() for name, text in texts.items()}
        write_folder(self._folder, files, spared)


def _with_final_weights(design: Design) -> Design:
    """The design that verifies corrected weights, rather than synthesizing them again."""
    layout = {"kind": "table", "file": _ELEMENTS, "unused": design.layout.unused}
    return changed(design, layout=layout, excitation={"taper": None}, synthesis=None)


def _tables_and_report(outcome: Outcome) -> dict[str, str]:
    from arrayproof.report.page import report_html

    cuts = outcome.cuts
    return {
        _ELEMENTS: element_table_csv(outcome.array),
        "cuts.csv": cuts_csv(cuts.phi_deg, cuts.theta_deg, cuts.levels_db),
        REPORT: report_html(outcome),
    } | (front_files(outcome.found.front) if outcome.found and outcome.found.front else {})


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot read this file, which the design names ({error.strerror})."
        ) from error
