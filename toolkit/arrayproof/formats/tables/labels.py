"""The columns of a table that name its rows."""

import re
from dataclasses import dataclass

from arrayproof.formats.port_names import Names, are_bare_numbers, numbers
from arrayproof.formats.tables.headers import column_of, is_note
from arrayproof.formats.tables.text import TextTable

# What a header's words say that the column holds, the most telling first.
_KINDS = {
    "cell": {"row", "col", "column"},
    "port": {"port", "source"},
    "name": {"name", "label"},
    "element": {"element", "elements", "elem", "el", "antenna"},
    "count": {"n", "no", "nr", "num", "number", "index", "idx", "i", "id", "#"},
}


@dataclass(frozen=True)
class Labels:
    """A name for each row. `kind` is a key of `_KINDS`, and `owner` is the file, for messages."""

    kind: str
    names: Names
    owner: str

    @property
    def only_count_rows(self) -> bool:
        found, count = numbers(self.names), len(self.names)
        in_order = found in (list(range(count)), list(range(1, count + 1)))
        return in_order and are_bare_numbers(self.names)


def labels_of(table: TextTable) -> list[Labels]:
    """The most telling first. Columns `row` and `col` are one, of names such as "2,3"."""
    found, cell = [], {}
    for column, header in enumerate(table.header):
        words = re.findall(r"[a-z]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())
        kind = next((kind for kind, known in _KINDS.items() if known.intersection(words)), None)
        names = [cells[column] for _, cells in table.rows]
        if kind and column_of(header).role == "label" and not is_note(header) and any(names):
            if kind == "cell":
                cell["row" in words] = names
            else:
                found.append(Labels(kind, names, table.path.name))
    found.sort(key=lambda each: list(_KINDS).index(each.kind))
    if cell:
        pairs = zip(*(cell[is_row] for is_row in sorted(cell, reverse=True)), strict=True)
        found.append(Labels("cell", list(map(",".join, pairs)), table.path.name))
    return found
