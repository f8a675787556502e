"""The columns of a table that name its rows."""

import re
from dataclasses import dataclass

from arrayproof.formats.port_names import Names, are_bare_numbers, numbers
from arrayproof.formats.tables.headers import LABEL_KINDS, heading_of, is_note
from arrayproof.formats.text_table import TextTable


@dataclass(frozen=True)
class Labels:
    """A name for each row. `kind` is "set" or one of `LABEL_KINDS`; `owner` is the file, for messages."""

    kind: str
    names: Names
    owner: str

    @property
    def only_count_rows(self) -> bool:
        """Whether the names are just 1, 2, 3 and so on, or that from 0."""
        numbered, count = numbers(self.names), len(self.names)
        in_order = numbered in (list(range(count)), list(range(1, count + 1)))
        return in_order and are_bare_numbers(self.names)


def labels_of(table: TextTable) -> list[Labels]:
    """The most telling first. Columns `row` and `col` are one, of names such as "2,3"."""
    labels, cell = [], {}
    for column, header in enumerate(table.header):
        words = re.findall(r"[a-z]+|#", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower())
        kind = next((kind for word, kind in LABEL_KINDS.items() if word in words), None)
        names = [cells[column] for _, cells in table.rows]
        if kind and heading_of(header).role == "label" and not is_note(header) and any(names):
            if kind == "cell":
                cell["row" in words] = names
            else:
                labels.append(Labels(kind, names, table.path.name))
    labels.sort(key=lambda each: list(LABEL_KINDS.values()).index(each.kind))
    if cell:
        pairs = zip(*(cell[is_row] for is_row in sorted(cell, reverse=True)), strict=True)
        labels.append(Labels("cell", list(map(",".join, pairs)), table.path.name))
    return labels
