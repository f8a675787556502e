"""The parts of an imported set find each other by name, and must be of one physical array."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.design.load import design_from_dict
from arrayproof.formats.characterization_file import read_characterization
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN, FarField
from arrayproof.formats.fields.ffd import ffd_text
from arrayproof.formats.fields.ffs import ffs_text
from arrayproof.formats.fields.pattern_set import import_set
from arrayproof.formats.fields.set_power import radiation_matrix
from arrayproof.patterns.models.series import unit_vectors

FREQUENCY = 2.4e9
WAVELENGTH = LIGHT_SPEED / FREQUENCY
THETA, PHI = np.arange(0, 181.0, 12), np.arange(0, 361.0, 12)
ANGLES = np.radians([13.3, 41.7, 58.1]), np.radians([10.0, 123.4, 200.9])
S = np.array([[0.1, 0.05, 0.02], [0.05, 0.2, 0.07], [0.02, 0.07, 0.3]])
ELL = np.array([[0, 0], [0.5, 0], [1, 0], [0, 0.6]]) - [0.375, 0.15]


def line(count, spacing=0.5):
    return np.column_stack([(np.arange(count) - (count - 1) / 2) * spacing, np.zeros(count)])


def fields(places, theta, phi, efficiency=0.4):
    """Huygens sources at `places`, in wavelengths, with the ports last."""
    size = np.sqrt(3 * efficiency) * (1 + np.cos(theta)) / 2
    element = np.stack([size * np.sin(phi), size * np.cos(phi)], axis=-1)
    return element[..., None] * np.exp(2j * np.pi * unit_vectors(theta, phi)[..., None, :2] @ places.T)


def write(folder, places, name="farfield (f=2.4) [{}].ffs", *, frequency=FREQUENCY, mix=None, **more):
    folder.mkdir(exist_ok=True)
    origins = np.pad(more.pop("origins", 0 * places), ((0, 0), (0, 1))) * WAVELENGTH
    volts = fields(places, np.radians(THETA)[:, None], np.radians(PHI), **more) * VOLTS_FOR_GAIN
    for port, each in enumerate(np.moveaxis(volts if mix is None else volts @ mix, -1, 0)):
        far = FarField(THETA, PHI, each, frequency, 1, origin=origins[port])
        (folder / name.format(port + 1)).write_text((ffs_text if name.endswith("s") else ffd_text)(far))
    return folder


def write_index(folder, names, places):
    rows = [f"{names[row]} p{row + 1} {x} {y} 0" for row, (x, y) in enumerate(places * WAVELENGTH)]
    (folder / "index.txt").write_text("\n".join(["Source Name  File Name  X  Y  Z", *rows]))


def touchstone(folder, matrix, comments=(), name="a"):
    rows = np.array(matrix, complex).T.reshape(1, -1) if len(matrix) == 2 else np.array(matrix, complex)
    values = "\n".join(" ".join(f"{each.real} {each.imag}" for each in row) for row in rows)
    (folder / f"{name}.s{len(matrix)}p").write_text(
        "\n".join([*comments, "# GHz S RI R 50", f"2.4 {values}"])
    )


def read(folder, places):
    return import_set(folder, places * WAVELENGTH, FREQUENCY)


def assert_is_at(array, places):
    assert array.response(*ANGLES) == pytest.approx(fields(places, *ANGLES), abs=2e-3)


def hfss(*names):
    return [f"! Port[{port}] = {name}" for port, name in enumerate(names, 1)]


def cst(*numbers, labels=("", "", "")):
    pairs = enumerate(zip(numbers, labels, strict=True), 1)
    return [
        f'! Touchstone port {port} = CST MWS port {number} ("{label}")' for port, (number, label) in pairs
    ]


@pytest.mark.parametrize(
    ("names", "comments"),
    [
        (None, cst(3, 1, 2)),
        (None, cst(3, 1, 2, labels=("Ant1", "Ant2", "Ant3"))),
        (None, hfss("Port3", "Port1", "Port2")),
        (["A[1,1]P:1", "A[1,2]P:1", "A[1,10]P:1"], hfss("a[1,10]p", "a[1,1]p", "a[1,2]p")),
        (["left", "mid", "right"], cst(1, 2, 3, labels=("right", "left", "mid"))),
        (["P2:1", "P10:1", "P1:1"], []),
    ],
)
def test_touchstone_ports_are_matched_by_name(tmp_path, names, comments):
    if names:
        write_index(write(tmp_path, 0 * line(3), "p{}.ffd"), names, line(3))
    else:
        write(tmp_path, line(3))
    touchstone(tmp_path, S[np.ix_([2, 0, 1], [2, 0, 1])], comments)
    assert read(tmp_path, line(3))[0].design_scattering == pytest.approx(S)


def test_touchstone_ports_of_other_names_are_refused(tmp_path):
    touchstone(write(tmp_path, line(3)), S, cst(1, 2, 4))
    with pytest.raises(InputError, match=r'cannot be matched.*has no "3"'):
        read(tmp_path, line(3))
    write_index(write(tmp_path, 0 * line(3), "p{}.ffd"), "abc", line(3))
    touchstone(tmp_path, S, hfss("a", "b", "d"))
    with pytest.raises(InputError, match=r'cannot be matched.*has no "c"'):
        read(tmp_path, line(3))


def test_files_go_to_the_ports_that_the_layout_assigns(tmp_path):
    write(tmp_path / "set", line(3)[[1, 2, 0]])
    touchstone(tmp_path / "set", S[np.ix_([1, 2, 0], [1, 2, 0])])
    (tmp_path / "t.csv").write_text("element,port,x_lambda\n1,3,-0.5\n2,1,0\n3,2,0.5")
    data = {"layout": {"kind": "table", "file": "t.csv"}, "simulation": {"characterization": "set"}}
    data |= {"frequency": "2.4 GHz", "goal": {"sidelobe_db": -15, "main_lobe_deg": 110}}
    repaired = arrayproof.compensate(design_from_dict(data, tmp_path), tmp_path / "out")
    for array in (repaired.characterized, arrayproof.verify(tmp_path / "out").characterized):
        assert_is_at(array, line(3))
        assert array.design_scattering == pytest.approx(S)


def test_decimal_commas_in_a_touchstone_file(tmp_path):
    touchstone(write(tmp_path, line(3)), S)
    (tmp_path / "a.s3p").write_text((tmp_path / "a.s3p").read_text().replace(".", ","))
    assert read(tmp_path, line(3))[0].design_scattering == pytest.approx(S)


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0.4, 0], [0.2, 0]], "S12, S22 were never measured.*NanoVNA"),
        ([[0, 0.2], [0, 0.4]], "S11, S21 were never measured"),
        ([[0.4, 0.2], [0.2, 1e-10]], "S22 was never measured"),
        ([[0.4, 1], [0.2, 1]], "S12, S22 were never measured"),
        ([[0.4, 0.05], [0.2, 0.4]], "not reciprocal: S12 and S21"),
        ([[0.7, 0.6], [0.6, 0.7]], "not passive"),
        ([[0.8, 0.01], [0.01, 0.8]], "efficiency over 100 %.*different models"),
        ([[0.4, 0.4], [0.4, 0.4]], "efficiency over 100 %.*Each port alone is sound"),
    ],
)
def test_an_s_matrix_that_cannot_be_the_arrays(tmp_path, matrix, message):
    touchstone(write(tmp_path, line(2)), matrix)
    with pytest.raises(InputError, match=f"a.s2p.*{message}"):
        read(tmp_path, line(2))


def test_a_pair_measured_both_ways_gives_its_match_and_efficiency(tmp_path):
    touchstone(write(tmp_path, line(2), efficiency=0.5), [[0.4, 0.2], [0.2, 0.4]])
    array, notes = read(tmp_path, line(2))
    # Half a wavelength apart, the mutual resistance of two Huygens sources is 3 / (4 pi^2) of their own.
    mutual = 0.75 / np.pi**2
    assert radiation_matrix(array) == pytest.approx(0.5 * np.array([[1, mutual], [mutual, 1]]), abs=1e-4)
    driven = array.drive(np.ones(2))
    assert driven.radiated_power / driven.accepted_power == pytest.approx(0.5 * (1 + mutual) / 0.64, abs=1e-4)
    assert not notes


def test_swapped_touchstone_ports_are_named(tmp_path):
    write(tmp_path, line(2), mix=np.diag([1, 0.5]), efficiency=0.8)
    touchstone(tmp_path, [[0.8, 0.01], [0.01, 0.1]])
    with pytest.raises(InputError, match="elements 1 and 2 swapped"):
        read(tmp_path, line(2))


def test_lossless_patterns_with_no_coupling_are_doubted(tmp_path):
    _, notes = read(write(tmp_path, line(3, 0.25), efficiency=1), line(3, 0.25))
    assert any("lack coupling" in note for note in notes)


@pytest.mark.parametrize(
    ("made", "stated", "message"),
    [
        (line(4), line(4, 0.6), "0.83 times the design's"),
        (line(2), line(2, 0.6), "0.83 times the design's"),
        (line(3, 0.3), line(3, 0.9), "0.33 times the design's"),
        (line(3), line(3) * 25.4, "mm and inches"),
        (line(3), line(3) / 1000, "mm and m"),
        (line(3)[:, ::-1], line(3), "x and y swapped"),
        (ELL * [-1, 1], ELL, "mirrored in x"),
        (ELL * [1, 1.5], ELL, "1.00 times the design's along x, and 1.50"),
        (-ELL, ELL, "conjugate time convention"),
        (line(4)[[0, 2, 1, 3]], line(4), "number 2 lies at element 3"),
        (np.array([[-0.5, 0], [0, 0.6], [0.5, 0]]), line(3), "same phase origin"),
    ],
)
def test_phases_that_do_not_fit_the_positions(tmp_path, made, stated, message):
    with pytest.raises(InputError, match=f"phases do not fit the positions.*{message}"):
        read(write(tmp_path, made), stated)


def test_the_phase_origin_counts_once(tmp_path):
    with pytest.raises(InputError, match="counted twice"):
        read(write(tmp_path / "cst", line(3), origins=line(3)), line(3))
    write_index(write(tmp_path / "hfss", line(3), "p{}.ffd"), "abc", line(3))
    array, notes = read(tmp_path / "hfss", line(3))
    assert_is_at(array, line(3))
    assert any("not counted twice" in note for note in notes)


@settings(max_examples=12)
@example(2, 0.25, 0.4, 0)
@example(2, 0.5, 0.25, 0)
@given(st.integers(2, 3), st.floats(0.25, 0.7), st.floats(0, 0.4), st.floats(0, 2 * np.pi))
def test_coupling_is_not_taken_for_a_wrong_position(tmp_path_factory, count, spacing, size, angle):
    places = line(count, spacing)
    mix = np.eye(count) + size * np.exp(1j * angle) * (np.eye(count, k=1) + np.eye(count, k=-1))
    array, _ = read(write(tmp_path_factory.mktemp("set"), places, mix=mix, efficiency=0.2), places)
    assert array.response(*ANGLES) == pytest.approx(fields(places, *ANGLES, 0.2) @ mix, abs=2e-3)


def test_a_set_that_openems_gave_passes_with_no_warning(tmp_path):
    stored = read_characterization(Path(__file__).parents[1] / "data" / "characterization-format-1.h5").array
    volts = stored.embedded.on_grid(np.radians(THETA), np.radians(PHI)) * VOLTS_FOR_GAIN
    for port in range(len(stored.positions)):
        (tmp_path / f"{port}.ffs").write_text(ffs_text(FarField(THETA, PHI, volts[..., port], FREQUENCY, 1)))
    touchstone(tmp_path, stored.design_scattering)
    assert read(tmp_path, stored.positions * stored.frequency / LIGHT_SPEED)[1] == []


@pytest.mark.parametrize(
    ("ours", "other"),
    [
        ("farfield (f=2.4) [{}].ffs", "farfield (f=2.5) [{}].ffs"),
        ("farfield (f=2400) [{}(1)].ffs", "farfield (f=2500) [{}(1)].ffs"),
        ("low_{}.ffs", "high_{}.ffs"),
        ("port{}_2p4GHz.ffd", "port{}_2p5GHz.ffd"),
        ("a/{}.ffs", "b/{}.ffs"),
    ],
)
def test_a_folder_of_several_frequencies(tmp_path, ours, other):
    for name, frequency, spacing in ((ours, FREQUENCY, 0.5), (other, 2.5e9, 0.7)):
        write(tmp_path / Path(name).parent, line(2, spacing), Path(name).name, frequency=frequency)
    assert_is_at(read(tmp_path, line(2))[0], line(2))
    with pytest.raises(InputError, match=r"patterns at 2.4, 2.5 GHz, but the design is at 3 GHz"):
        import_set(tmp_path, line(2), 3e9)


def test_a_combined_pattern_is_no_port(tmp_path):
    write(write(tmp_path, line(2)), line(1), "farfield (f=2.4) [1[1,0]+2[1,0]].ffs")
    assert_is_at(read(tmp_path, line(2))[0], line(2))


def test_a_touchstone_file_one_folder_up_is_used_if_it_fits(tmp_path):
    folder = write(tmp_path / "Farfield", line(3))
    touchstone(tmp_path, S)
    array, notes = read(folder, line(3))
    assert array.design_scattering == pytest.approx(S)
    assert notes == ["The S-matrix is that of a.s3p, one folder above the patterns."]
    touchstone(tmp_path, np.tril(S))
    array, notes = read(folder, line(3))
    assert not array.has_match
    assert "never measured" in notes[0]


def test_a_set_of_several_frequencies_is_judged_at_each(tmp_path):
    for frequency in (2.4, 2.6):
        name = f"farfield (f={frequency}) [{{}}].ffs"
        write(tmp_path, line(2) * frequency / 2.4, name, frequency=frequency * 1e9)
    design = {
        "frequency": "2.4 GHz",
        "layout": {"kind": "linear", "count": 2, "spacing": "0.5 lambda"},
        "goal": {"nulls": [{"theta": 60, "depth_db": -18}]},
        "simulation": {"characterization": tmp_path},
    }
    result = arrayproof.verify(design, frequencies="2.6 GHz")
    expected = 20 * np.log10(0.75 * np.cos(np.pi / 2 * np.sin(np.pi / 3) * np.array([1, 2.6 / 2.4])))
    assert [each.value_db for each in result.all_requirements] == pytest.approx(expected, abs=0.05)
    with pytest.raises(InputError, match=r"patterns at 2.4, 2.6 GHz"):
        arrayproof.verify(design, frequencies="2.5 GHz")
