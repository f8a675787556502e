"""characterization.h5 and the Touchstone file."""

import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof.core.errors import InputError
from arrayproof.formats.characterization_file import characterization_h5, read_characterization
from arrayproof.formats.touchstone import touchstone_name, touchstone_text

# Two patches at draft. Never regenerate it: it stands for the files that users have.
FORMAT_1 = Path(__file__).with_name("data") / "characterization-format-1.h5"
STORED = read_characterization(FORMAT_1)


def numbers(characterization):
    array = characterization.array
    series = array.embedded
    parts = (array.frequency, array.band, array.scattering, series.coefficients, series.center)
    return np.concatenate([np.ravel(part) for part in (*parts, series.electrical_radius)])


def test_format_1_still_means_the_same():
    assert STORED.array.frequency == 2.4e9
    assert STORED.run["quality"] == "draft"
    assert STORED.board.elements.tolist() == [0, 2]
    np.testing.assert_allclose(STORED.board.centers, [[0, 0], [0.05, 0.004]])
    np.testing.assert_allclose(
        STORED.array.design_scattering[0], [0.109073 + 0.344808j, -0.065395 - 0.071891j], atol=1e-5
    )
    field = STORED.array.response(np.radians([30.0]), np.radians([50.0]))
    np.testing.assert_allclose(
        field.ravel(),
        [0.436595 - 0.688594j, 0.595200 - 0.090582j, 0.323280 - 0.411833j, 0.591045 - 0.200942j],
        atol=1e-5,
    )


def test_a_round_trip_loses_nothing_above_minus_120_db(tmp_path):
    random = np.random.default_rng(1)
    mix = random.normal(size=(2, 2)) + 1j * random.normal(size=(2, 2))
    array = replace(
        STORED.array, embedded=STORED.array.embedded.combined(mix), scattering=STORED.array.scattering @ mix
    )
    (tmp_path / "a.h5").write_bytes(characterization_h5(replace(STORED, array=array)))
    back = read_characterization(tmp_path / "a.h5")
    angles = random.uniform(0, np.pi, 500), random.uniform(0, 2 * np.pi, 500)
    field = array.response(*angles)
    assert np.abs(back.array.response(*angles) - field).max() < 1e-6 * np.abs(field).max()
    np.testing.assert_allclose(back.array.scattering, array.scattering, rtol=1e-6)
    assert (back.board, back.run) == (STORED.board, STORED.run)


def test_a_changed_bit_is_refused_or_harmless(tmp_path):
    content, path, refused = characterization_h5(STORED), tmp_path / "a.h5", 0
    path.write_bytes(content)
    whole = read_characterization(path)
    places = range(0, len(content), 37)
    for place in places:
        path.write_bytes(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :])
        try:
            found = read_characterization(path)
        except InputError:
            refused += 1
        else:
            assert (found.board, found.run) == (whole.board, whole.run)
            assert np.array_equal(numbers(found), numbers(whole))
    assert refused > len(places) / 2


@pytest.mark.parametrize("length", [0, 5, 1000, -1])
def test_a_file_cut_short_is_refused(tmp_path, length):
    (tmp_path / "a.h5").write_bytes(FORMAT_1.read_bytes()[:length])
    with pytest.raises(InputError, match=r"a\.h5: cannot read .*damaged.*Remove simulation\.char"):
        read_characterization(tmp_path / "a.h5")


@pytest.mark.parametrize(
    ("name", "value"),
    [("band_hz", [1.0]), ("run", [b"{}"]), ("board", [b"[]"]), ("scattering", np.full((121, 2, 2), np.nan))],
)
def test_parts_that_do_not_fit_are_refused(tmp_path, name, value):
    with h5py.File(shutil.copy(FORMAT_1, tmp_path / "a.h5"), "r+") as file:
        del file[name]
        file[name] = value
    with pytest.raises(InputError, match="damaged"):
        read_characterization(tmp_path / "a.h5")


def test_a_newer_or_missing_file_says_so(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_characterization(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.attrs["format"] = 99
    with pytest.raises(InputError, match=r"format is 99.*Upgrade"):
        read_characterization(tmp_path / "a.h5")


@settings(max_examples=12)
@given(st.sets(st.integers(0, 30), min_size=1, max_size=11))
def test_scikit_rf_reads_the_matrix_and_each_port_s_element(tmp_path_factory, rows):
    ports, rows = len(rows), np.array(sorted(rows))
    # Not reciprocal, so that a transposed matrix shows.
    scattering = np.random.default_rng(ports).normal(size=(121, ports, ports, 2)) @ [0.1, 0.1j]
    path = tmp_path_factory.mktemp("touchstone") / touchstone_name(ports)
    path.write_text(touchstone_text(replace(STORED.array, scattering=scattering), rows))
    network = skrf.Network(str(path))
    np.testing.assert_allclose(network.s, scattering, rtol=1e-5)
    np.testing.assert_allclose(network.f, STORED.array.band, rtol=1e-11)
    assert (network.z0 == 50).all()
    assert list(network.port_names) == [f"element {row + 1}" for row in rows]
