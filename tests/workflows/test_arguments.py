"""The Python API takes what has one meaning, and names the argument at fault in the rest."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arrayproof
from arrayproof import InputError
from arrayproof.design.load import changed, design_from_dict

PAIR = {"frequency": "2.4 GHz", "layout": {"kind": "linear", "count": 2, "spacing": "0.5 lambda"}}
WEIGHTS = np.array([1, 2j, -0.5, 0])


@pytest.fixture(scope="module")
def array(made_up_array):
    positions = np.column_stack([np.arange(4) * 0.06, np.zeros(4)])
    return made_up_array(positions, 0.2 * np.eye(4) + 0.05j)


@pytest.fixture(scope="module")
def patterns(array):
    result = arrayproof.synthesize(PAIR)
    return result.array_factor.pattern, result.ideal.pattern, array.pattern(WEIGHTS)


@pytest.mark.parametrize(
    "weights", [list(WEIGHTS), tuple(WEIGHTS), WEIGHTS[:, None], WEIGHTS[None], WEIGHTS.astype(np.complex64)]
)
def test_weights_may_be_a_list_a_row_or_a_column(array, weights):
    driven, usual = array.drive(weights), array.drive(WEIGHTS)
    assert driven.radiation_efficiency == usual.radiation_efficiency
    np.testing.assert_array_equal(driven.reflected, usual.reflected)
    np.testing.assert_array_equal(array.pattern(weights).field(0.3, 0), usual.pattern.field(0.3, 0))


def test_booleans_and_small_integers_are_amplitudes(array):
    usual = array.drive([1.0, 0, 1, 1])
    assert array.drive([True, False, True, True]).incident_power == usual.incident_power == 3
    assert array.drive(np.array([100, 0, 100, 100], np.int8)).incident_power == 30_000


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        (np.ones(3), r"shape \(3,\).* 4 in all"),
        (np.ones(8), "shape"),
        (np.ones((2, 2)), "shape"),
        (1, "shape"),
        ([], "shape"),
        (np.zeros(4), "all are zero"),
        ([1, np.nan, 1, 1], "value 2: found nan"),
        ([1, 1, 1, np.inf], "value 4"),
        (np.full(4, 1e-200), "out of range"),
        ("1111", "number for each port"),
        (None, "number for each port"),
        ([1, [1, 1], 1, 1], "number for each port"),
    ],
)
def test_other_weights_are_refused(array, weights, cause):
    for method in (array.drive, array.pattern):
        with pytest.raises(InputError, match=f"^weights.*{cause}"):
            method(weights)


@given(
    st.lists(
        st.floats() | st.complex_numbers() | st.booleans() | st.none() | st.text(), min_size=3, max_size=5
    )
)
def test_any_list_gives_a_finite_result_or_an_input_error(array, weights):
    try:
        efficiency = array.drive(weights).radiation_efficiency
    except InputError as error:
        assert str(error).startswith("weights")
    else:
        assert 0 < efficiency < np.inf


def test_angles_may_be_lists_and_whole_numbers(patterns):
    for pattern in patterns:
        np.testing.assert_array_equal(
            pattern.field([0, 1], 0), pattern.field(np.array([0.0, 1.0]), np.zeros(2))
        )
        assert pattern.field([[0.1], [0.2]], (0, 1, 2)).shape[:2] == (2, 3)
        assert pattern.field([], 0).shape[0] == 0


@pytest.mark.parametrize(
    ("theta", "phi", "place"),
    [
        ("20", 0, "theta"),
        (0, None, "phi"),
        (1j, 0, "theta"),
        (0, [0, np.nan], "phi"),
        ([0, 1], [0, 1, 2], "theta and phi"),
    ],
)
def test_other_angles_are_refused(patterns, theta, phi, place):
    for pattern in patterns:
        with pytest.raises(InputError, match=f"^{place}"):
            pattern.field(theta, phi)


@pytest.mark.parametrize(
    "frequencies",
    ["2.44 GHz", 2.44e9, np.float64(2.44e9), np.array([[2.44e9]]), np.array(2.44e9), {"2440 MHz"}],
)
def test_one_frequency_is_a_list_of_one(solver, frequencies):
    result = arrayproof.verify(
        PAIR, frequencies=frequencies, jobs=np.int64(1), progress=None, converge="false"
    )
    assert [each.driven.frequency for each in result.other_frequencies] == [2.44e9]
    assert len(solver.runs) == 1


BAD = {
    "verify": {
        "design": [None, 5, ["demo"], "", "a\0.toml", np.ones(4)],
        "output": [5, True, "", ["out"]],
        "quality": ["best", 1, ["draft"]],
        "jobs": [0, True, 1.5, "many", np.nan],
        "converge": ["maybe", [1], np.ones(2)],
        "frequencies": [np.nan, True, 2.44, "2.44 GHz, 2.45 GHz", [None], {"a": 1}],
        "frequency": [np.nan, [2.4e9], True],
        "against": [5, np.ones(3), ""],
        "progress": [print, True, arrayproof.Progress],
    },
    "characterize": {"symmetry": ["mirror"], "keep_dumps": [True], "scheduler": [8786, ""]},
    "compensate": {"way": [None, "best", np.array(["auto", "auto"])]},
    "tune": {"single": ["one"]},
    "export": {"formats": [None, 5, ["csv", 5], b"csv"], "output": [None]},
}


@pytest.mark.parametrize(
    ("function", "name", "value"),
    [(function, name, value) for function in BAD for name in BAD[function] for value in BAD[function][name]],
)
def test_a_bad_argument_is_named_before_anything_is_run_or_written(solver, tmp_path, function, name, value):
    arguments = {"design": PAIR, "output": tmp_path / "out"} | (
        {"formats": "csv"} if function == "export" else {}
    )
    with pytest.raises(InputError, match=name):
        getattr(arrayproof, function)(**arguments | {name: value})
    assert not solver.runs and not (tmp_path / "out").exists()


def test_a_design_may_be_a_dict_and_hold_numpy_values(tmp_path):
    usual = design_from_dict(PAIR | {"goal": {"cuts": [0, 90], "sidelobe_db": -10}})
    layout = PAIR["layout"] | {"count": np.int64(2)}
    goal = {"cuts": np.array([0, 90]), "sidelobe_db": np.float32(-10)}
    assert arrayproof.load_design({"layout": layout, "goal": goal}, frequency=np.float64(2.4e9)) == usual
    assert changed(usual, goal={"cuts": range(0, 180, 90)}, simulation={"converge": np.False_}) == usual
    assert arrayproof.load_design(usual) is usual
    assert arrayproof.export(PAIR, str(tmp_path), np.array(["csv"])).files["csv"][0].is_file()


def test_paths_in_a_dict_start_at_a_folder_given_as_text(tmp_path):
    keys = PAIR | {"layout": {"kind": "table", "file": "a.csv"}}
    assert design_from_dict(keys, str(tmp_path)).layout.file == Path(tmp_path, "a.csv").resolve()


@pytest.mark.parametrize(
    ("call", "place"),
    [
        (lambda: design_from_dict("line.toml"), "data"),
        (lambda: design_from_dict(PAIR, 5), "folder"),
        (lambda: changed("demo", title="a"), "design"),
        (lambda: changed(design_from_dict(PAIR), goal=-20), "goal"),
        (lambda: changed(design_from_dict(PAIR), layout={"count": np.True_}), "layout.count"),
        (lambda: changed(design_from_dict(PAIR), goal={"sidelobe_db": np.nan}), "goal.sidelobe_db"),
        (
            lambda: changed(design_from_dict(PAIR), excitation={"weights": np.ones((2, 2))}),
            "excitation.weights",
        ),
    ],
)
def test_a_design_made_in_code_is_checked(call, place):
    with pytest.raises(InputError, match=f"^{place}: found"):
        call()
