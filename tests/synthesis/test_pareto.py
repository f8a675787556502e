import csv
import json

import numpy as np
import pytest
from position_checks import WAVELENGTH, design_of, level_db, line, run, sidelobe_db

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.design.load import load_design
from arrayproof.formats.tables.elements import load_array, read_element_table
from arrayproof.synthesis.pareto.front import pick, undominated
from arrayproof.workflows.synthesize import synthesize

PARETO = 'objective = "pareto"\nmodel = "array-factor"\n'
BAND = "nulls = [{ theta = 50, width = 10, depth_db = -24 }]"


def both_db(array, band_deg, scan_deg=0):
    scan, (low, high) = np.sin(np.radians(scan_deg)), np.sin(np.radians(band_deg))
    return sidelobe_db(array, None, 1 + scan), level_db(
        array, np.linspace(low - scan, high + scan, 4000)
    ).max()


def test_the_published_front_is_beaten():
    assert both_db(load_array(load_design("tokan-printed-40")), (69, 71), 20) == pytest.approx(
        (-13.56, -26.55), abs=0.01
    )
    given, found = run(load_design("tokan-40"))
    levels = np.array([both_db(array, (69, 71), 20) for array in found.front.arrays])
    assert found.front.levels_db == pytest.approx(levels, abs=0.05)
    for point in ((-14.2, -32.2), (-13.2, -35.7)):
        assert (levels <= point).all(axis=1).any()
    for array in found.front.arrays:
        assert np.abs(array.positions - given.positions).max() <= 0.1 * WAVELENGTH + 1e-12
    assert found.met
    assert both_db(found.array, (69, 71), 20)[1] <= -32.2


def test_each_design_of_the_front_is_in_the_folder(tmp_path):
    keys = PARETO + 'method = "nsga-ii"\npopulation = 20\ngenerations = 20\nmax_shift = "0.1 lambda"'
    out = tmp_path / "out"
    synthesize(design_of(tmp_path, line(10), keys, f"[goal]\n{BAND}"), out)
    rows = list(csv.DictReader((out / "front.csv").read_text().splitlines()))
    stated = np.array([[float(row["sidelobe_db"]), float(row["band_db"])] for row in rows])
    assert len(rows) > 3
    assert (np.diff(stated, axis=0) * [1, -1] >= 0).all()
    for row, levels in zip(rows, stated, strict=True):
        table = read_element_table(out / row["file"], 2.4e9)
        assert both_db(Array(table.positions, table.weights), (45, 55)) == pytest.approx(levels, abs=0.01)
    (picked,) = (row for row in rows if row["picked"] == "true")
    assert (out / picked["file"]).read_text() == (out / "elements.csv").read_text()
    assert len(json.loads((out / "result.json").read_text())["front"]) == len(rows)
    assert "Pareto front" in (out / "report.html").read_text()


@pytest.mark.parametrize(
    ("vary", "keys"),
    [
        ("amplitude", ""),
        ("amplitude", 'method = "nsga-ii"\ngenerations = 10'),
        ("thinning", 'method = "nsga-ii"\ngenerations = 10\npopulation = 30'),
    ],
)
def test_weights_have_a_front_too(tmp_path, vary, keys):
    design = design_of(tmp_path, line(16), PARETO + keys, f"[goal]\nmain_lobe_deg = 16\n{BAND}", vary)
    front = run(design)[1].front
    assert len(front.arrays) > 1
    for array, levels in zip(front.arrays, front.levels_db, strict=True):
        assert (sidelobe_db(array, 16), both_db(array, (45, 55))[1]) == pytest.approx(levels, abs=0.01)


def test_the_goal_picks_else_the_knee():
    levels = np.array([[-20, -20], [-19.5, -28], [-18, -29], [-10, -30], [-17, -25]])
    none = np.zeros(5, bool)
    assert undominated(levels, none).tolist() == [0, 1, 2, 3]
    assert pick(levels[:4], none[:4]) == 1
    assert pick(levels[:4], levels[:4, 1] <= -29) == 2


def test_a_front_needs_a_band(tmp_path):
    with pytest.raises(InputError, match="nulls"):
        run(design_of(tmp_path, line(8), PARETO))
