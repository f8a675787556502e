"""Which element each weight belongs to. Names outrank the order of rows."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.design.layout_spec import Layout
from arrayproof.formats.output_folder import exports_in, is_own_file
from arrayproof.formats.port_names import (
    are_bare_numbers,
    indices,
    is_higher_mode,
    listed,
    mismatch,
    numbers,
    places_among,
    repeated,
)
from arrayproof.formats.tables.labels import Labels, labels_of
from arrayproof.formats.tables.matrix import is_in_layout_order, laid_on_grid, matrix_of_cells
from arrayproof.formats.tables.reading import WEIGHTS
from arrayproof.formats.text_table import TextTable

_BY_ROW = "or delete the column of names, and the rows count in the layout's order"


def in_element_order(
    weights: Complexes,
    table: TextTable,
    layout: Layout,
    count: int,
    known: Sequence[Labels],
    rows: str | None,
) -> Complexes:
    """The weights of a file that gives no positions, for a layout of `count` elements.

    `known` has what other files call the elements. `rows` is the way down a matrix on the board.
    """
    if len(table.shape) == 2 and 1 not in table.shape:
        return laid_on_grid(weights.reshape(table.shape), table, layout, rows)
    weights, table = _without_idle_modes(weights, table, count)
    labels = labels_of(table)
    places = _by_name(table, labels, known, layout)
    if places is None:
        for each in labels:
            if len(set(each.names)) > 1 and (numbered := numbers(each.names)) and not repeated(each.names):
                places = _by_number(table, numbered, layout, count)
                break
            if (matrix := matrix_of_cells(weights, each)) is not None and layout.has_rows:
                if each.kind == "cell" and not rows and is_in_layout_order(each, layout):
                    return weights
                return laid_on_grid(matrix, table, layout, rows, named=True)
        else:
            _refuse_unplaced(table, labels, layout)
    if rows:
        raise InputError(f"{table.path}: {WEIGHTS}.rows goes with a matrix, and this is a list. Remove it.")
    return weights if places is None else _placed(weights, places, count)


def at_their_positions(
    weights: Complexes, table: TextTable, theirs: Floats, ours: Floats, layout: Layout, slack: float
) -> Complexes:
    """The weights of a file that gives positions, in any order. The two origins may differ."""
    from scipy.spatial import KDTree

    count, alike = len(ours), len(theirs) == len(ours)
    if not alike and (len(theirs) > count or layout.unused != "removed"):
        return weights  # the caller refuses their number
    if alike and np.ptp(theirs - ours, axis=0).max() <= slack:
        return weights
    numbered = [numbers(each.names) for each in labels_of(table)]
    by_number = [np.array(each) - 1 for each in numbered if each and min(each) > 0 and max(each) <= count]
    shift = ours.mean(axis=0) - theirs.mean(axis=0) if alike else 0
    nearest = KDTree(ours).query(theirs + shift)[1]
    for places in (*by_number, nearest):
        if len(set(places)) == len(places) and np.ptp(theirs - ours[places], axis=0).max() <= slack:
            # Rows that are numbered for other elements than those at their positions contradict themselves.
            if places is nearest and by_number and layout.kind != "table":
                break
            return _placed(weights, places.tolist(), count)
    raise InputError(
        f"{table.path}: its positions are not the layout's, or it numbers them in another order. "
        'To use them, name the file in [layout], with kind = "table".'
    )


def _placed(weights: Complexes, places: Sequence[int], count: int) -> Complexes:
    placed = np.zeros(count, complex)
    placed[list(places)] = weights
    return placed


def _without_idle_modes(weights: Complexes, table: TextTable, count: int) -> tuple[Complexes, TextTable]:
    """HFSS lists every mode of a port, with no power in those unused."""
    labels = labels_of(table)
    if len(weights) <= count or not labels:
        return weights, table
    kept = [row for row, name in enumerate(labels[0].names) if weights[row] or not is_higher_mode(name)]
    return weights[kept], replace(table, rows=[table.rows[row] for row in kept])


def _by_name(
    table: TextTable, labels: Sequence[Labels], known: Sequence[Labels], layout: Layout
) -> list[int] | None:
    """Each row's element; None where only the table has names, or only the layout."""
    pairs = [
        (ours, theirs)
        for ours in labels
        for theirs in known
        # An element's number is the design's, whatever number its port has in a set of patterns.
        if not (theirs.kind == "set" and ours.kind != "port" and are_bare_numbers(ours.names))
        and (ours.kind == "cell") == (theirs.kind == "cell")
    ]
    # Like with like; and names say more than a count of the rows.
    pairs.sort(
        key=lambda pair: (
            pair[0].kind == "count",
            pair[0].kind != pair[1].kind.replace("set", "port"),
            pair[1].only_count_rows,
        )
    )
    refusal = None
    for ours, theirs in pairs:
        places = places_among(ours.names, theirs.names)
        is_whole = places is not None and (len(places) == len(theirs.names) or layout.unused == "removed")
        if is_whole and not (refusal and are_bare_numbers(theirs.names)):
            if refusal is None or not are_bare_numbers(ours.names):
                _refuse_renumbered_export(table, ours, places or [])
                return places
        elif not (theirs.only_count_rows or repeated(theirs.names) or _counts_elements(table, ours, theirs)):
            refusal = refusal or mismatch(ours.names, theirs.names, theirs.owner)
    if refusal:
        raise InputError(
            f"{table.path}: its names cannot be matched to the elements: {refusal}. Give each element one "
            f"row, under the same name in both files; {_BY_ROW}."
        )
    return None


def _counts_elements(table: TextTable, ours: Labels, theirs: Labels) -> bool:
    """Whether the names are the design's own element numbers, as in our exports."""
    if are_bare_numbers(ours.names):
        return ours.only_count_rows or not are_bare_numbers(theirs.names)
    return all(re.fullmatch(r"Port\d+(:1|_T1)", name) for name in ours.names) and is_own_file(table.path)


def _refuse_renumbered_export(table: TextTable, labels: Labels, places: list[int]) -> None:
    by_row = [number - 1 for number in numbers(labels.names) or ()]
    if places != by_row and table.path.name in exports_in(table.path.parent):
        raise InputError(
            f"{table.path}: this export numbers the ports by the layout's rows, but the layout or its "
            "patterns number them otherwise. Use the csv export, which has the positions."
        )


def _by_number(table: TextTable, numbered: list[int], layout: Layout, count: int) -> list[int] | None:
    first, last = min(numbered), max(numbered)
    if len(numbered) == count == last - first + 1:
        return [number - first for number in numbered]
    if layout.unused == "removed" and first > 0 and last <= count:
        return [number - 1 for number in numbered]
    if len(numbered) == last - first + 1:
        return None  # the caller refuses their number
    causes = mismatch(list(map(str, numbered)), [str(each + 1) for each in range(count)], "the layout")
    raise InputError(
        f"{table.path}: its numbers are not those of the {count} elements: {causes}. Give each element one "
        f"row, with 0 for those unused; {_BY_ROW}."
    )


def _refuse_unplaced(table: TextTable, labels: Sequence[Labels], layout: Layout) -> None:
    """Numbered names that place no row. Words, such as "left", leave the rows in order."""
    for each in labels:
        cells = indices([name for name in each.names if name])
        if cells is None or len(set(each.names)) == 1 or (each.kind == "cell" and not layout.has_rows):
            continue
        if "" in each.names:
            raise InputError(
                f"{table.path}, {table.row_noun} {table.rows[each.names.index('')][0]}: this row has no name "
                f"or number, but others have. Fill it in; {_BY_ROW}."
            )
        if twice := repeated(each.names):
            raise InputError(f"{table.path}: {listed([twice])} is there twice. Keep one; {_BY_ROW}.")
        if each.kind != "cell" or cells != sorted(cells):
            raise InputError(
                f"{table.path}: the names {listed(each.names)} do not say which element of this "
                f"{layout.kind} layout each is. Use the index of the solver's patterns, or a table with "
                f"these names, as the layout's file; {_BY_ROW}."
            )
