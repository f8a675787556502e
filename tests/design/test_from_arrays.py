"""Designs made from NumPy arrays, and changed in code."""

import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arrayproof
from arrayproof import Design, InputError
from arrayproof.design.dump import design_toml
from arrayproof.formats.tables.elements import load_array

WAVELENGTH = 299_792_458 / 2.4e9
X = np.array([-60.0, 0, 65])
WEIGHTS = np.array([0.5, 1j, -0.3 + 0.2j])


@pytest.mark.parametrize(("unit", "meters"), [("mm", 1e-3), ("m", 1), ("in", 0.0254), ("lambda", WAVELENGTH)])
def test_the_pattern_is_the_sum_over_the_elements(unit, meters):
    positions = np.array([[0, 0], [0.06, 0.01], [0.02, 0.07]])
    result = arrayproof.synthesize(Design.from_arrays(positions / meters, WEIGHTS, "2.4 GHz", unit))
    theta, phi = 0.4, 1.1
    path = positions @ [np.cos(phi), np.sin(phi)] * np.sin(theta)
    expected = np.sum(WEIGHTS * np.exp(2j * np.pi * path / WAVELENGTH))
    assert result.array_factor.pattern.field(theta, phi).item() == pytest.approx(expected)


@pytest.mark.parametrize("positions", [X, X[:, None], list(X), np.c_[X, 0 * X], np.c_[X, 0 * X, 0 * X]])
@pytest.mark.parametrize("weights", [WEIGHTS, WEIGHTS[:, None], tuple(WEIGHTS)])
def test_rows_columns_and_lists_are_alike(positions, weights):
    array = load_array(Design.from_arrays(positions, weights, frequency=2.4e9, unit="mm"))
    assert array.positions.tolist() == [[-0.06, 0], [0, 0], [0.065, 0]]
    assert array.weights.tolist() == WEIGHTS.tolist()


@given(seed=st.integers(0, 10**6), count=st.integers(1, 6))
def test_the_design_file_of_such_a_design_loads_back_to_it(seed, count):
    random = np.random.default_rng(seed)
    weights = random.normal(size=count) * 10.0 ** random.integers(-9, 9) + 1j * random.integers(-1, 2, count)
    design = Design.from_arrays(random.normal(size=(count, 2)), weights, "5.8 GHz", "lambda")
    assert Design.from_dict(tomllib.loads(design_toml(design))) == design == design.replace()


def test_without_weights_the_taper_and_the_steering_give_them():
    excitation = {"taper": "binomial", "steer": {"theta": 30}}
    design = Design.from_arrays([-0.5, 0, 0.5], frequency="2.4 GHz", unit="lambda", excitation=excitation)
    assert load_array(design).weights == pytest.approx([0.5j, 1, -0.5j])


def test_the_design_keeps_its_values_when_the_arrays_change():
    positions, weights = X.copy(), WEIGHTS.copy()
    design = Design.from_arrays(positions, weights, "2.4 GHz", "mm")
    positions[:], weights[:] = 0, 0
    assert design == Design.from_arrays(X, WEIGHTS, "2.4 GHz", "mm")


def test_replace_changes_only_what_it_names(tmp_path):
    design = Design.from_arrays(
        X, WEIGHTS, "2.4 GHz", "mm", goal={"sidelobe_db": -20}, board={"metal": "copper"}
    )
    other = design.replace(board={"margin": "30 mm"}, excitation={"weights": np.ones(3)}, goal=None)
    assert (other.board.margin, other.board.metal, other.goal) == (0.03, "copper", None)
    assert (design.board.margin, design.goal.sidelobe_db) == (0.0048, -20)
    assert load_array(other).weights.tolist() == [1, 1, 1]

    (tmp_path / "table.csv").write_text("x_mm,amplitude\n0,1\n60,0.5\n")
    table = arrayproof.load_design(tmp_path / "table.csv", frequency="2.4 GHz")
    assert load_array(table.replace(excitation={"weights": [1, "0.5 - 2j"]})).weights.tolist() == [
        1,
        0.5 - 2j,
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"positions": np.zeros((2, 5))}, r"positions: found the shape \(2, 5\).*positions\.T"),
        ({"positions": np.ones((3, 3))}, "positions: .* flat"),
        ({"positions": []}, "positions: found the shape"),
        ({"positions": [0, np.nan, 1]}, "positions, value 2"),
        ({"positions": "0, 60"}, "positions: found"),
        ({"positions": [0, 60, 60]}, "elements 2 and 3 have the same position"),
        ({"weights": [1, 2]}, "weights: .* 3 in all"),
        ({"weights": [0, 0, 0]}, "weights: all are zero"),
        ({"weights": [1, np.inf, 1]}, "weights, value 2"),
        ({"unit": "furlong"}, 'unit: .*"mm"'),
        ({"frequency": None}, "frequency"),
        ({"frequency": 2.4}, "frequency"),
        ({"gaol": {}}, '"goal"'),
        ({"board": {"margin": 30}}, "board.margin: .* unit"),
        ({"excitation": {"taper": "hann"}}, "final"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    arguments = {"positions": X, "weights": WEIGHTS, "frequency": "2.4 GHz", "unit": "mm"} | changes
    with pytest.raises(InputError, match=message):
        load_array(Design.from_arrays(**arguments))


@pytest.mark.parametrize("weights", [[1, 2], [[1, 2, 3]], [1, "nan", 1], [], {"a": 1}])
def test_bad_listed_weights_are_named(weights):
    with pytest.raises(InputError, match=r"^excitation\.weights: [^\n]*$"):
        load_array(Design.from_arrays(X, None, "2.4 GHz", "mm").replace(excitation={"weights": weights}))


def test_the_repr_is_short_for_any_size():
    design = Design.from_arrays(
        np.arange(500) / 2, np.ones(500), "2.4 GHz", "lambda", goal={"sidelobe_db": -9}
    )
    assert repr(design) == "<Design: table of 500 elements at 2.4 GHz, with goal>"
