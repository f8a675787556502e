import json
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from scipy.io import savemat

from arrayproof.core.errors import InputError
from arrayproof.core.text import MAX_FILE_BYTES
from arrayproof.design.load import design_from_dict, load_design
from arrayproof.formats.tables.elements import load_array
from arrayproof.workflows.export import export
from arrayproof.workflows.synthesize import synthesize

X_MM = np.array([-62.5, 0, 62.5])
WEIGHTS = np.array([0.5j, 1, -0.25])
COLUMNS = {"x_mm": X_MM, "amplitude": np.array([0.5, 1, 0.25]), "phase_deg": np.array([90, 0, 180])}
MATRIX = np.column_stack(list(COLUMNS.values()))
LINE = {"kind": "linear", "count": 3, "spacing": "62.5 mm"}
HFSS_SAMPLES = Path(__file__).parents[4] / "shared" / "samples" / "hfss_sources_csv"


def save(path, content):
    if isinstance(content, str):
        path.write_text(content, encoding="utf-8")
    elif path.suffix == ".xlsx":
        book = Workbook()
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    elif path.name.endswith("73.mat"):
        with h5py.File(path, "w", userblock_size=512) as file:
            for name, values in content.items():
                values = np.ascontiguousarray(np.atleast_2d(values).T)
                pairs = np.iscomplexobj(values)
                file[name] = values.view([("real", float), ("imag", float)]) if pairs else values
    elif path.suffix == ".mat":
        savemat(path, content)
    elif path.suffix == ".npz":
        np.savez(path, **content)
    else:
        np.save(path, content)
    return path


def table_of(path, **read):
    layout = {"kind": "table", "file": path, "read": read}
    return load_array(design_from_dict({"frequency": "2.4 GHz", "layout": layout}))


def weights_of(path, layout=LINE, **read):
    excitation = {"weights": path, "read": read}
    design = design_from_dict({"frequency": "2.4 GHz", "layout": layout, "excitation": excitation})
    return load_array(design).weights


def grid(*count):
    return {"kind": "grid", "count": list(count), "spacing": "0.5λ"}


def assert_is_the_line(array):
    assert array.positions == pytest.approx(np.column_stack([X_MM / 1e3, [0, 0, 0]]))
    assert array.weights == pytest.approx(WEIGHTS)


SHEET = [["My array"], [], [None, "X [mm]", "Mag", "Phase [°]"], *([None, *row] for row in MATRIX.tolist())]
CST = (
    "# unit: meters\n# design frequency: 2.4 GHz\n"
    "# Element\tX \tY \tZ \tMagnitude\tPhase\tPhi\tTheta\tGamma\n"
    "1,1\t-0.0625\t0\t0\t0.5\t90\t0\t0\t0\t\n2,1\t0\t0\t0\t1\t0\t0\t0\t0\t\n"
    "3,1\t0.0625\t0\t0\t0.25\t180\t0\t0\t0\t\n"
)
HFSS = "Source,Magnitude,Phase\nP1:1,{},90deg\nP2:1,{},0deg\nP3:1,{},3.14159265rad\n"


@pytest.mark.parametrize(
    ("name", "content", "read"),
    [
        ("t.xlsx", {"a": SHEET}, {}),
        ("t.xlsx", {"a": [["other"]], "b": SHEET}, {"sheet": "b"}),
        ("t.mat", COLUMNS | {"f": 2.4e9, "title": "mine"}, {}),
        ("t.mat", {"x": X_MM, "w": WEIGHTS[:, None]}, {"length_unit": "MM"}),
        ("t.mat", {"x_mm": X_MM, "w": WEIGHTS, "af": np.ones(9)}, {"variables": ["x_mm", "w"]}),
        ("t.mat", {"a": X_MM, "b": WEIGHTS}, {"variables": ["a", "b"], "columns": ["x_mm", "weight"]}),
        ("t73.mat", {"x_mm": X_MM, "w": WEIGHTS}, {}),
        ("t.npz", COLUMNS, {}),
        ("t.npy", np.rec.fromarrays([X_MM, WEIGHTS], names="x_mm,w"), {}),
        ("t.npy", MATRIX, {"columns": list(COLUMNS)}),
        ("t.npy", np.array([X_MM, WEIGHTS]), {"columns": ["x_mm", "w"]}),
        ("t.json", json.dumps({name: values.tolist() for name, values in COLUMNS.items()}), {}),
        ("t.tsv", CST, {}),
        ("t.csv", "-62.5,0.5,90\n0,1,0\n62.5,0.25,180\n", {"columns": list(COLUMNS)}),
        ("t.csv", "Ort;Betrag;Winkel\n-62,5;0,5;90\n0;1;0\n62,5;0,25;180\n", {"columns": list(COLUMNS)}),
        (
            "t.csv",
            "x,mag,phase\n-62.5,.5,90\n0,1,0\n62.5,.25,180",
            {"length_unit": "mm", "phase_unit": "deg"},
        ),
    ],
)
def test_element_tables_of_every_kind(tmp_path, name, content, read):
    assert_is_the_line(table_of(save(tmp_path / name, content), **read))


@pytest.mark.parametrize(
    ("name", "content", "read"),
    [
        ("w.txt", "0.5i\n1\n−0.25\n", {}),
        ("w.txt", "% mine\n[0 + 0.5i, 1, -0.25];\n", {}),
        ("w.txt", "0.0000 + 0.5000i   1.0000 + 0.0000i  -0.2500 + 0.0000i\n", {}),
        ("w.txt", " (0+5e-1j)\n (1+0j)\n (-0.25+0j)\n", {}),
        ("w.txt", "0,5i 1 -0,25\n", {}),
        ("w.txt", "0,5i\n1\n-0,25\n", {"columns": "weight"}),
        ("w.csv", "0,0.5\n1,0\n-0.25,0\n", {"columns": ["real", "imag"]}),
        ("w.csv", "Port,Mag,Phase (deg)\n3,0.25,180\n1,0.5,90\n2,1,0\n", {}),
        ("w.csv", HFSS.format("250mW", "1W", "0.0625W"), {}),
        ("w.csv", HFSS.format("0.5V", "1V", "250mV"), {"magnitude": "power"}),
        ("w.csv", HFSS.format(0.25, 1, 0.0625), {"magnitude": "power"}),
        ("w.csv", HFSS.format(0.5, 1, 0.25), {"magnitude": "linear"}),
        ("w.tsv", CST, {}),
        ("w.xlsx", {"a": [[], [None, "0.5i"], [None, 1], [None, -0.25]]}, {}),
        ("w.npy", WEIGHTS.astype(np.complex64), {}),
        ("w.npz", {"arr_0": WEIGHTS}, {}),
        ("w.mat", {"best": WEIGHTS, "N": 3}, {}),
        ("w73.mat", {"w": WEIGHTS}, {}),
    ],
)
def test_weights_for_a_layout(tmp_path, name, content, read):
    assert weights_of(save(tmp_path / name, content), **read) == pytest.approx(WEIGHTS)


def test_a_bare_vector_is_what_the_design_says(tmp_path):
    path = save(tmp_path / "w.txt", "-20 0 -40")
    with pytest.raises(InputError, match="goes with a matrix"):
        weights_of(path, magnitude="dB", rows="-y")
    assert weights_of(path, magnitude="dB") == pytest.approx([0.1, 1, 0.01])
    assert weights_of(path, magnitude="linear") == pytest.approx([-20, 0, -40])
    assert np.angle(weights_of(path, columns="phase_deg"), deg=True) == pytest.approx([-20, 0, -40])


@pytest.mark.parametrize("name", ["w.txt", "w.npy", "w.mat", "w73.mat"])
def test_a_matrix_lies_on_the_grid_as_told(tmp_path, name):
    matrix = np.array([[1.0, 2, 3], [4, 5, 6]])
    content = {"w.txt": "1 2 3\n4 5 6\n", "w.npy": matrix}.get(name, {"w": matrix})
    path = save(tmp_path / name, content)
    assert weights_of(path, grid(3, 2), rows="+y").tolist() == [1, 2, 3, 4, 5, 6]
    assert weights_of(path, grid(3, 2), rows="-y").tolist() == [4, 5, 6, 1, 2, 3]
    assert weights_of(path, grid(2, 3), rows="+x").tolist() == [1, 4, 2, 5, 3, 6]
    with pytest.raises(InputError, match=r"more than one way.*rows ="):
        weights_of(path, grid(3, 2))


def test_a_symmetric_matrix_needs_no_setting(tmp_path):
    path = save(tmp_path / "w.csv", "1,2,1\n2,4,2\n1,2,1\n")
    assert weights_of(path, grid(3, 3)).tolist() == [1, 2, 1, 2, 4, 2, 1, 2, 1]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.complex_numbers(min_magnitude=1e-9, max_magnitude=1e9), min_size=3, max_size=3))
def test_numpy_weights_arrive_exactly(tmp_path_factory, weights):
    path = tmp_path_factory.mktemp("weights") / "w.txt"
    np.savetxt(path, weights)
    assert weights_of(path).tolist() == weights
    assert weights_of(save(path.with_suffix(".npy"), np.array(weights))).tolist() == weights


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("w.txt", "1 2", "2 weights, but the layout has 3"),
        ("w.txt", "0 0 0", "all weights are zero"),
        ("w.txt", "1 nan 1", "NaN"),
        ("w.txt", "-3 0 -3", 'decibels.*magnitude = "db"'),
        ("w.txt", "gain\n1\n2\n1\n", "no header"),
        ("w.txt", "phase\n1\n2\n1\n", 'excitation.read = { phase_unit = "deg" }'),
        ("w.txt", "Magnitude (W)\n1\n2\n1\n", "watts or weights"),
        ("w.csv", "1,90\n1,45\n1,0\n", "3 rows of 2 values.*columns ="),
        ("w.csv", "x_mm,w\n-60,1\n0,2\n60,3\n", "positions are not the layout's"),
        ("w.csv", HFSS.format(1, 1, 1), 'watts.*volts.*magnitude = "power"'),
        ("w.csv", HFSS.format("1W", "1V", "1W"), "line 3.*same kind of unit"),
        ("w.csv", HFSS.format("1W", "2*a", "1W"), "line 3.*variables"),
        ("w.tsv", CST.replace("90\t0", "90\t45"), "face the same way"),
        ("w.tsv", CST.replace("# unit: meters", ""), "no unit.*length_unit"),
        ("w.xlsx", {"a": [[1]], "b": [[2]]}, "several sheets.*sheet ="),
        ("w.mat", {"phi": np.ones(3)}, '"phi" does not say.*columns ='),
        ("w.mat", {"w": np.ones(3), "af": np.ones(9)}, "differ in size.*variables ="),
        ("w.mat", {"w": np.ones(3), "psi": np.ones(3)}, 'unknown variable "psi"'),
        ("w.mat", {"x_mm": X_MM, "s": {"w": WEIGHTS}}, "structs"),
        ("w.json", '{"phase_deg": [0, 1, 2], "w": {"re": [1, 2, 3]}}', "structs"),
        ("w.json", '{"elements": [{"w": 1}, {"w": 2}, {"w": 3}], "psi": [0, 1, 2]}', '"psi"'),
        ("w.npy", np.ones((3, 2, 2)), "more dimensions"),
        ("w.npy", np.array([1, np.nan, 1]), "row 2.*NaN"),
        ("w.npy", np.ones(100_001, np.int8), "limit of 100,000"),
        *((f"w.{kind}", "damaged", "cannot read this as") for kind in ("xlsx", "mat", "npy", "npz", "json")),
    ],
)
def test_bad_or_ambiguous_weights(tmp_path, name, content, message):
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        weights_of(save(tmp_path / name, content))


def test_python_objects_are_never_loaded(tmp_path):
    class Marker:
        def __reduce__(self):
            return Path.touch, (tmp_path / "loaded",)

    objects = np.array([Marker()])
    for path in (save(tmp_path / "w.npy", objects), save(tmp_path / "w.npz", {"w": objects})):
        with pytest.raises(InputError, match="never loaded"):
            weights_of(path)
    assert not (tmp_path / "loaded").exists()


def test_limits_on_size(tmp_path):
    with (tmp_path / "w.npy").open("wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "w.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(tmp_path / "w.npy", "w.npy")
    with h5py.File(tmp_path / "w.mat", "w", userblock_size=512) as file:
        file.create_dataset("w", (10**6, 10**6), float, chunks=(10, 10))
    for name, limit in (("w.npy", "50 MB"), ("w.npz", "50 MB"), ("w.mat", "2,000,000")):
        with pytest.raises(InputError, match=f"limit of {limit}"):
            weights_of(tmp_path / name)


@pytest.mark.skipif(not HFSS_SAMPLES.is_dir(), reason="needs the sample files")
def test_a_file_that_hfss_wrote():
    weights = weights_of(HFSS_SAMPLES / "source.csv", {"kind": "linear", "count": 1}, magnitude="power")
    assert weights == pytest.approx([0.0124696326829914**0.5 * np.exp(-1j * np.radians(31.3404056315101))])


@pytest.fixture
def design_file(tmp_path):
    folder = tmp_path / "mes données" / "new tables"
    folder.mkdir(parents=True)
    save(folder / "poids é.npy", MATRIX[:, 1:])
    text = (
        'frequency = "2400 MHz"\n[layout]\nkind = "linear"\ncount = 3\nspacing = "62,5 mm"\n[excitation]\n'
        'weights = "new tables\\poids é.npy"\nread = { columns = ["amplitude", "Phase [°]"] }\n'
    )
    (folder.parent / "réseau.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    return folder.parent / "réseau.toml"


def test_the_output_folder_runs_again_without_the_users_file(design_file, tmp_path):
    synthesize(design_file, tmp_path / "out")
    (design_file.parent / "new tables" / "poids é.npy").unlink()
    assert_is_the_line(load_array(load_design(tmp_path / "out")))


def test_a_design_with_fences_or_in_a_foreign_code_page(tmp_path):
    path = tmp_path / "d.toml"
    text = '```toml\nfrequency = 2997924580\n[layout]\nkind = "linear"\ncount = 2\nspacing = "0.5λ"\n```'
    assert load_design(save(path, text)).layout.spacing == pytest.approx([0.05])
    path.write_bytes(text.encode("gbk"))
    with pytest.raises(InputError, match="Save it as UTF-8"):
        load_design(path)


def test_our_exports_read_back(design_file, tmp_path):
    files = export(design_file, tmp_path / "out", "csv,json,mat,npz,cst,hfss").files
    paths = {path.name: path for each in files.values() for path in each}
    for name in ("weights.csv", "weights.json", "weights.mat", "weights.npz", "cst-array.tsv"):
        assert_is_the_line(load_array(load_design(paths[name], frequency="2.4e9 Hz")))
    for name in ("hfss-sources-modal.csv", "hfss-sources-terminal.csv", "weights.mat"):
        assert weights_of(paths[name]) == pytest.approx(WEIGHTS)


def test_synthesis_of_amplitudes_keeps_the_files_phases(tmp_path):
    phases = np.radians([0, 10, -10, 5, 0, 15])
    data = {"frequency": "2.4 GHz", "layout": LINE | {"count": 6}, "goal": {"sidelobe_db": -15}}
    data["excitation"] = {"weights": save(tmp_path / "w.npy", np.exp(1j * phases))}
    result = synthesize(design_from_dict(data | {"synthesis": {"model": "array-factor"}}))
    assert np.angle(result.array.weights / result.array.weights[0]) == pytest.approx(phases, abs=1e-6)


@pytest.mark.parametrize(
    ("excitation", "message"),
    [({"weights": "w.txt", "taper": "hann"}, "final"), ({"read": {"rows": "+y"}}, 'goes with "weights"')],
)
def test_keys_that_do_not_go_together(excitation, message):
    with pytest.raises(InputError, match=message):
        design_from_dict({"frequency": "2.4 GHz", "layout": LINE, "excitation": excitation})
