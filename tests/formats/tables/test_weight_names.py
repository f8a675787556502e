"""Weights find their elements by name, and a table is found in its workbook."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from scipy.signal.windows import chebwin

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.design.load import design_from_dict
from arrayproof.formats.tables.elements import load_array, read_element_table

CELLS = [f"A[1,{number}]cell_1:1" for number in range(1, 13)]


def line(count, **more):
    return {"kind": "linear", "count": count, "spacing": "62.5 mm"} | more


def table(folder, text, name="layout.csv"):
    (folder / name).write_text(text)
    return {"kind": "table", "file": folder / name}


def index(folder, names):
    rows = [f"{name} element_{row} {row * 0.0625} 0 0" for row, name in enumerate(names)]
    return table(folder, "\n".join(["Source Name  File Name  X  Y  Z", *rows]), "index.txt")


def sources(names, volts):
    rows = (f'"{name}",{each}V,0deg' for name, each in zip(names, volts, strict=True))
    return "\n".join(["Source,Magnitude,Phase", *rows])


def design(folder, layout, text, read=None, **more):
    (folder / "w.csv").write_text(text)
    excitation = {"weights": folder / "w.csv", "read": read}
    return design_from_dict({"frequency": "2.4 GHz", "layout": layout, "excitation": excitation} | more)


def weights(*args, **more):
    return load_array(design(*args, **more)).weights.real.tolist()


@pytest.mark.filterwarnings("ignore:This window")
def test_a_chebyshev_taper_sorted_as_text_keeps_its_sidelobes(tmp_path):
    text = sources(*zip(*sorted(zip(CELLS, chebwin(12, 25), strict=True)), strict=True))
    result = arrayproof.synthesize(design(tmp_path, index(tmp_path, CELLS), text))
    assert result.array_factor.metrics.sidelobe_db == pytest.approx(-25, abs=0.02)


@settings(max_examples=30)
@given(
    st.permutations(range(12)),
    st.sampled_from(["{}", "Port{}:1", "P{:02}_T1", "A[1,{}]cell_1:1", "patch_2p4GHz_{}_T1", "Feed_T{}"]),
    st.booleans(),
)
def test_the_order_of_named_rows_never_matters(tmp_path_factory, order, form, indexed):
    folder, names = tmp_path_factory.mktemp("names"), [form.format(row + 1) for row in range(12)]
    text = sources([names[row].upper() for row in order], np.array(order) + 1)
    assert weights(folder, index(folder, names) if indexed else line(12), text) == list(range(1, 13))


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        ("name,x_mm\nleft,0\nmid,60\nright,120", "Name,amp\nRight,3\nleft,1\nMID,2"),
        ("name,x_mm\nleft,0\nmid,60\nright,120", "element,amp\n3,3\n1,1\n2,2"),
        ("element,x_mm\n3,0\n1,60\n2,120", "element,amp\n1,2\n2,3\n3,1"),
        ("element,port,x_mm\n1,3,0\n2,1,60\n3,2,120", sources(["Port1:1", "Port2:1", "Port3:1"], [2, 3, 1])),
        ("element,port,x_mm\n1,3,0\n2,1,60\n3,2,120", "element,amp\n2,2\n1,1\n3,3"),
        ("element,name,x_mm\n1,a,0\n2,b,60\n3,c,120", "no,name,amp\n1,c,3\n2,a,1\n3,b,2"),
        ("index,x_mm\n0,0\n1,60\n2,120", sources(["P3_T1", "P1_T1", "P2_T1"], [3, 1, 2])),
        ("port,x_mm\nb,0\na,60\nc,120", sources(["a:1", "a:2", "b:1", "b:2", "c:1"], [2, 0, 1, 0, 3])),
        ("x_mm\n0\n60\n120", sources(["Patch_2_T1", "Patch_T1", "Patch_1_T1"], [3, 1, 2])),
        ("x_mm\n0\n60\n120", "Phase,Magnitude,Source\n0deg,9W,P3:1\n0deg,1W,P1:1\n0deg,4W,P2:1"),
        ("x_mm\n0\n60\n120", "x_mm,amp\n60,3\n-60,1\n0,2"),
    ],
)
def test_pairs_of_tables(tmp_path, layout, text):
    assert weights(tmp_path, table(tmp_path, layout), text) == [1, 2, 3]


@pytest.mark.parametrize(
    ("known", "names", "message"),
    [
        (CELLS[:3], [*CELLS[:2], CELLS[5]], r'has no "A\[1,6\].*nothing is given for "A\[1,3\]'),
        (CELLS[:3], CELLS[:2], "nothing is given"),
        (CELLS[:3], ["Port1:1", "Port2:1", "Port3:1"], "cannot be matched"),
        (["Tx1", "Tx2", "Tx3"], ["Rx1", "Rx2", "Rx3"], "cannot be matched"),
        (["P1:1", "P2:1", "P3:1"], ["P1:2", "P2:2", "P3:2"], "cannot be matched"),
        (None, ["P1", "P2", "P2"], '"P2" is there twice'),
        (None, ["P1", "P2", "P4"], 'has no "4".*nothing is given for "3"'),
        (None, ["P1:1", "P1:2", "P2:1"], "do not say which element"),
        (None, ["P2", "", "P1"], "line 3: this row has no name"),
    ],
)
def test_names_that_cannot_be_matched(tmp_path, known, names, message):
    with pytest.raises(InputError, match=f"w.csv.*{message}"):
        weights(tmp_path, index(tmp_path, known) if known else line(3), sources(names, [1] * len(names)))


def test_weights_follow_the_names_of_the_imported_set(tmp_path):
    simulation = {"characterization": index(tmp_path, ["Port3:1", "Port1:1", "Port2:1"])["file"]}
    text = sources(["Port1:1", "Port2:1", "Port3:1"], [2, 3, 1])
    assert weights(tmp_path, line(3), text, simulation=simulation) == [1, 2, 3]
    assert weights(tmp_path, line(3), "element,amp\n1,1\n2,2\n3,3", simulation=simulation) == [1, 2, 3]


def test_cells_lie_on_a_grid_by_their_rows_and_columns(tmp_path):
    grid = {"kind": "grid", "count": [3, 2], "spacing": "0.5 lambda"}
    text = sources([f"A[{x},{y}]P:1" for x in (1, 2, 3) for y in (1, 2)], [1, 4, 2, 5, 3, 6])
    assert weights(tmp_path, grid, text) == [1, 2, 3, 4, 5, 6]
    square, text = grid | {"count": [2, 2]}, "row,col,amp\n2,2,4\n1,1,1\n1,2,2\n2,1,3"
    assert weights(tmp_path, square, text, {"rows": "+x"}) == [1, 3, 2, 4]
    assert weights(tmp_path, square, "row,col,amp\n1,1,1\n1,2,2\n2,1,3\n2,2,4") == [1, 2, 3, 4]
    with pytest.raises(InputError, match="more than one way"):
        weights(tmp_path, square, text)


@pytest.mark.parametrize("indexed", [False, True])
def test_our_exports_read_back_with_removed_elements(tmp_path, indexed):
    layout = (index(tmp_path, CELLS[:5]) if indexed else line(5)) | {"unused": "removed"}
    arrayproof.export(design(tmp_path, layout, "0 1 0 2 3"), tmp_path / "out", "hfss,cst,csv")
    for name in ("hfss-sources-modal.csv", "hfss-sources-terminal.csv", "cst-array.tsv", "weights.csv"):
        data = {"frequency": "2.4 GHz", "layout": layout, "excitation": {"weights": tmp_path / "out" / name}}
        assert load_array(design_from_dict(data)).weights == pytest.approx([0, 1, 0, 2, 3])


def workbook(path, **sheets):
    book = Workbook()
    for title, row in ((name, row) for name in sheets for row in sheets[name]):
        (book[title] if title in book else book.create_sheet(title)).append(row)
    book.save(path)
    return path


TABLE = [["x_mm", "amplitude"], [0, 1], [60, 2]]
READ_ME = [["Exported on 2018-05-07"], ["x_mm", "Position along the line"], ["Version", 2]]


@pytest.mark.parametrize("beside", [READ_ME, READ_ME[:1], [[2024]], [["Gain", "Cost"], [3, 4]]])
def test_the_table_is_found_on_any_sheet(tmp_path, beside):
    for sheets in ({"a": beside, "b": TABLE}, {"a": TABLE, "b": beside}):
        assert read_element_table(workbook(tmp_path / "t.xlsx", **sheets), 1e9).weights.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"a": TABLE, "b": TABLE}, r"several sheets hold a table \(a, b\)"),
        ({"a": TABLE, "b": [*TABLE, [1, 2, 3]]}, "several sheets"),
        ({"a": READ_ME[:1], "b": [["Empty"]]}, "no sheet holds a table"),
        ({"a": READ_ME, "b": [*TABLE, [120, None]]}, "line 4.*an empty cell; expected a number. Fill it in"),
        ({}, "the workbook is empty"),
        (None, "the file is empty"),
    ],
)
def test_workbooks_that_give_no_table(tmp_path, sheets, message):
    path = tmp_path / "t.xlsx"
    path.touch() if sheets is None else workbook(path, **sheets)
    with pytest.raises(InputError, match=message):
        read_element_table(path, 1e9)
