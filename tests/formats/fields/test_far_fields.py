"""Far-field and Touchstone files: other tools' samples, and our own exports read back."""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import wavenumber
from arrayproof.design.load import design_from_dict
from arrayproof.formats.fields.far_field import VOLTS_FOR_GAIN, FarField, radiated_w
from arrayproof.formats.fields.ffs import ffs_text
from arrayproof.formats.fields.pattern_file import read_far_fields
from arrayproof.formats.fields.pattern_set import import_set
from arrayproof.formats.fields.set_index import read_index
from arrayproof.formats.touchstone import read_touchstone

SAMPLES = Path(__file__).parents[4] / "shared" / "samples"
HFSS = SAMPLES / "hfss_array_2x2"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")
FREQUENCY = 3e9
POSITIONS = np.column_stack([(np.arange(4) - 1.5) * 0.05, np.zeros(4)])
WEIGHTS = np.array([1, 2j, -0.5, 1 + 1j])
ANGLES = np.radians([3.3, 21.7, 58.1, 140.2]), np.radians([10.0, 123.4, 200.9, 301.0])


def huygens(theta, phi, x):
    """A Huygens source at x, in closed form: a directivity of 3, and half the power radiated."""
    size = (
        np.sqrt(1.5)
        * (1 + np.cos(theta))
        / 2
        * np.exp(1j * wavenumber(FREQUENCY) * x * np.sin(theta) * np.cos(phi))
    )
    return np.stack([size * np.sin(phi), size * np.cos(phi)], axis=-1)


def total(weights):
    return sum(weight * huygens(*ANGLES, x) for weight, x in zip(weights, POSITIONS[:, 0], strict=True))


@pytest.fixture
def ports(tmp_path):
    folder = tmp_path / "ports"
    folder.mkdir()
    theta, phi = np.arange(0, 181.0, 10), np.arange(0, 361.0, 10)
    for number, x in enumerate(POSITIONS[:, 0], 8):
        volts = huygens(np.radians(theta)[:, None], np.radians(phi), x) * VOLTS_FOR_GAIN
        (folder / f"a_[{number}].ffs").write_text(ffs_text(FarField(theta, phi, volts, FREQUENCY, 1)))
    return folder


def design(source, **more):
    layout = {"kind": "linear", "count": 4, "spacing": "50 mm"}
    return design_from_dict(
        {"frequency": "3 GHz", "layout": layout, "simulation": {"characterization": source}} | more
    )


def test_a_folder_of_ports_gives_the_closed_form(ports):
    array, _ = import_set(ports, POSITIONS, FREQUENCY)
    assert array.pattern(WEIGHTS).field(*ANGLES) == pytest.approx(total(WEIGHTS), abs=1e-4)


def test_exports_come_back_as_sets_elements_and_references(ports, tmp_path):
    steered, out = design(ports, excitation={"steer": {"theta": 20}}), tmp_path / "out"
    arrayproof.export(steered, out, ["ffs", "ffd", "cut", "msi", "vtk"])
    for kind in ("ffs", "ffd", "cut"):
        array, _ = import_set(out / f"{kind}-set.json", POSITIONS, FREQUENCY)
        assert array.pattern(WEIGHTS).field(*ANGLES) == pytest.approx(total(WEIGHTS), abs=1e-4)
    for kind in ("ffs", "ffd", "cut", "msi"):
        assert arrayproof.verify(steered, against=out / f"pattern.{kind}").against.largest_error_db < -40
    assert arrayproof.verify(design(ports), against=out / "pattern.msi").against.largest_error_db > -6
    same = arrayproof.verify(design(ports, element={"pattern": out / "port-2.ffd"}), tmp_path / "same")
    assert same.ideal.metrics.directivity_dbi == pytest.approx(
        same.full_wave.metrics.directivity_dbi, abs=0.01
    )
    assert arrayproof.load_design(tmp_path / "same").element.pattern == out / "port-2.ffd"


def test_without_a_touchstone_file_the_match_is_null(ports, tmp_path):
    result = arrayproof.compensate(
        design(ports, goal={"sidelobe_db": -20, "main_lobe_deg": 90}), tmp_path / "out"
    )
    stored = json.loads((tmp_path / "out" / "result.json").read_text())
    assert (result.verdict, stored["solver_runs"], stored["error"], stored["coupling"]) == (
        "pass",
        0,
        None,
        None,
    )
    assert [
        stored["full_wave"][key] for key in ("reflection_db", "resonance_hz", "radiation_efficiency")
    ] == [None] * 3
    assert "imported from ports" in (tmp_path / "out" / "report.html").read_text()
    assert arrayproof.verify(tmp_path / "out").verdict == "pass"


def test_a_touchstone_file_of_one_frequency_gives_the_match(ports, tmp_path):
    (ports / "a.s4p").write_text(
        "# GHz S RI R 50\n3 " + "\n".join(" ".join(f"{s} 0" for s in row) for row in np.eye(4) / 2)
    )
    assert arrayproof.verify(design(ports), tmp_path / "out").full_wave.reflection_db == pytest.approx(
        -6.02, abs=0.01
    )


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.s1p", "# GHz S RI R 50\n3 0 0", "1 ports"),
        ("a.s4p", "# GHz S RI R 75\n3" + " 0" * 32, "75 ohm"),
        ("a.s4p", "# GHz S RI R 50\n4" + " 0" * 32, "no frequency near"),
        ("a.s4p", "# GHz S RI R 50\n3" + " 0.5" * 32, "not passive"),
        ("a_[9].ffs", "3.0 Farfield 1", "cannot read"),
    ],
)
def test_a_faulty_file_is_refused_by_name(ports, name, text, message):
    (ports / name).write_text(text)
    with pytest.raises(InputError, match=message) as refusal:
        import_set(ports, POSITIONS, FREQUENCY)
    assert name in str(refusal.value)


def test_a_set_that_is_not_the_designs_is_refused(ports):
    for positions, frequency, message in [
        (POSITIONS[:3], FREQUENCY, "4 ports"),
        (POSITIONS, 2e9, "patterns at 3 GHz"),
        (POSITIONS[::-1], FREQUENCY, "Number the files"),
    ]:
        with pytest.raises(InputError, match=message):
            import_set(ports, positions, frequency)


def test_a_pickle_is_not_loaded(tmp_path):
    import skrf

    network = skrf.Network(frequency=skrf.Frequency(1, 2, 2, "GHz"), s=np.zeros((2, 1, 1)))
    (tmp_path / "a.s1p").write_bytes(pickle.dumps(network))
    with pytest.raises(InputError):
        read_touchstone(tmp_path / "a.s1p")


@needs_samples
def test_every_sample_is_read():
    for name in ("cst_ffs/CircWG_origin.ffs", "cst_ffs/CircWG_shift.ffs"):
        powers = [radiated_w(far.sphere()) / far.radiated_w for far in read_far_fields(SAMPLES / name)]
        assert powers == pytest.approx([1] * 6, rel=0.07)
    source = read_far_fields(SAMPLES / "cst_ffs/CircWG_origin.ffs")[0].sphere()
    (plot,) = read_far_fields(SAMPLES / "cst_txt/FF_spherical_lin_pos360.txt")
    assert np.abs(plot.sphere() - source).max() < 0.01 * np.abs(source).max()
    (directivity,) = read_far_fields(SAMPLES / "cst_txt/pattern_CP_2.92GHz.txt")
    assert radiated_w(directivity.sphere()) == pytest.approx(0.5, rel=0.07)
    assert read_far_fields(SAMPLES / "hfss_ffd/test.ffd")[0].volts.shape == (181, 1, 2)
    assert [far.volts.shape for far in read_far_fields(next(SAMPLES.glob("grasp_cut/*")))] == [
        (161, 3, 2)
    ] * 3
    (planet,) = read_far_fields(SAMPLES / "msi/anonymous.msi")
    peak_dbi = 7.69 + 2.15 - 0.05  # its gain in dBd, less the least loss that it lists
    assert 20 * np.log10(np.abs(planet.volts).max() / VOLTS_FOR_GAIN) == pytest.approx(peak_dbi)
    assert read_touchstone(SAMPLES / "touchstone/Sweep_DV8806.s40p").scattering.shape == (3, 40, 40)
    assert read_touchstone(SAMPLES / "touchstone/ansys.ts").impedance[0].tolist() == [1, 50, 50]
    assert len(arrayproof.synthesize(SAMPLES / "hfss_ffd/exportelement.txt", frequency="3.5 GHz").array) == 64


@needs_samples
def test_the_hfss_set_names_its_faulty_file_and_steers(tmp_path):
    index = Path(shutil.copytree(HFSS, tmp_path / "set"), "pyaedt_antenna_metadata.json")
    with pytest.raises(InputError, match=r"exportfield_0.ffd: this file is faulty.*21 GHz"):
        arrayproof.verify(index, frequency="26 GHz")
    for angle in (-25, 25):
        data = {
            "frequency": "21 GHz",
            "layout": {"kind": "table", "file": index},
            "excitation": {"steer": {"theta": angle}},
        }
        result = arrayproof.verify(
            design_from_dict(data | {"simulation": {"characterization": index.parent}})
        )
        assert any("exportfield_0.ffd is faulty" in warning for warning in result.warnings)
        assert not any("stated radiated power" in warning for warning in result.warnings)
        # So small an array's peak follows its element pattern; the ports add up in phase at the angle asked.
        theta = np.radians(np.arange(-60.0, 61))
        parts = result.characterized.response(theta, 0 * theta) * result.array.weights
        in_phase = np.linalg.norm(parts.sum(axis=-1), axis=-1) / np.linalg.norm(parts, axis=1).sum(axis=-1)
        assert np.degrees(theta[in_phase.argmax()]) == pytest.approx(angle, abs=10)


@pytest.mark.parametrize(
    ("name", "read"), [("a.ffd", read_far_fields), ("a.ts", read_touchstone), ("a.json", read_index)]
)
def test_an_empty_file_is_called_empty(tmp_path, name, read):
    (tmp_path / name).write_text("\n")
    with pytest.raises(InputError, match="is empty"):
        read(tmp_path / name)


@pytest.mark.parametrize("watts", [float("inf"), float("nan"), None, -1])
def test_a_power_that_is_no_number_of_watts_is_not_stated(tmp_path, watts):
    port = {"file_name": "a.ffd", "location": [0, 0, 0], "incident_power": {"3GHz": watts}}
    (tmp_path / "a.json").write_text(json.dumps({"element_pattern": {"1": port}}))
    assert read_index(tmp_path / "a.json").ports[0].power("incident", 3e9) is None
