"""Probe files and field dumps, written here in each layout that openEMS uses."""

import h5py
import numpy as np
import pytest

from arrayproof.core.errors import SolverError
from arrayproof.openems.readout.dumps import read_history, read_probe, read_spectra

LINES = [np.linspace(-0.3, 0.31, 4), np.array([0.0123]), np.array([0.0, 0.0016])]
FIELD = np.random.default_rng(1).normal(size=(3, 4, 1, 2))
FREQUENCY, SAMPLES = 2e9, 16
TIMES = np.arange(SAMPLES) / (8 * FREQUENCY)
WEIGHTS = 2 / SAMPLES * np.exp(-2j * np.pi * FREQUENCY * TIMES)[None]
PHASE = 0.7
PROBE = "% time-domain voltage integration by openEMS\n% t/s\tvoltage\n0\t0\n1e-10\t-2.5e-3\n2e-10\t4\n"


def write_dump(path, order=None, delay=0.0):
    """Two periods of a cosine. Only from 0.37 is there an `order`."""
    with h5py.File(path, "w") as file:
        for name, lines in zip("xyz", LINES, strict=True):
            file[f"Mesh/{name}"] = lines.astype(np.float32 if order is None else float)
        for sample, time in enumerate(TIMES + delay):
            values = (FIELD * np.cos(2 * np.pi * FREQUENCY * time + PHASE)).astype(np.float32)
            stored = values if order == "NXYZ" else values.transpose(0, 3, 2, 1)
            dataset = file.create_dataset(f"FieldData/TD/{sample * 7:08d}", data=stored)
            dataset.attrs["time"] = np.float32([time])
            if order is not None:
                dataset.attrs["d_order"] = order
    return path


def spectra(path, lines=LINES):
    return read_spectra(path, lines, WEIGHTS, np.array([FREQUENCY]))


def history(path):
    return read_history(path, SAMPLES, 200)


@pytest.mark.parametrize("delay", [0.0, 1.3e-11], ids=["E", "H"])
@pytest.mark.parametrize("order", [None, "NXYZ", "NZYX"])
def test_every_layout_gives_the_phasor_in_xyz_order(tmp_path, order, delay):
    found = spectra(write_dump(tmp_path / "dump.h5", order, delay))
    np.testing.assert_allclose(found, FIELD[None] * np.exp(1j * PHASE), atol=1e-6)


def test_the_history_follows_single_values_in_time(tmp_path):
    found = history(write_dump(tmp_path / "dump.h5"))
    amplitudes = found / np.cos(2 * np.pi * FREQUENCY * TIMES + PHASE)[:, None]
    np.testing.assert_allclose(np.sort(amplitudes), np.tile(np.sort(FIELD.ravel()), (SAMPLES, 1)), rtol=1e-5)


@pytest.mark.parametrize("read", [spectra, history])
@pytest.mark.parametrize("kept", [None, 0.0, 0.6])
def test_a_missing_or_truncated_dump_is_a_solver_error(tmp_path, read, kept):
    whole = write_dump(tmp_path / "whole.h5").read_bytes()
    if kept is not None:
        (tmp_path / "dump.h5").write_bytes(whole[: int(kept * len(whole))])
    with pytest.raises(SolverError, match=r"dump\.h5"):
        read(tmp_path / "dump.h5")


@pytest.mark.parametrize("lost", ["Mesh/y", "FieldData", "FieldData/TD/00000105"])
def test_a_dump_that_lacks_a_part_is_a_solver_error(tmp_path, lost):
    with h5py.File(write_dump(tmp_path / "dump.h5"), "a") as file:
        del file[lost]
    with pytest.raises(SolverError, match=r"dump\.h5"):
        spectra(tmp_path / "dump.h5")


@pytest.mark.parametrize("read", [spectra, history])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_dump_that_is_not_finite_is_a_solver_error(tmp_path, read, value):
    with h5py.File(write_dump(tmp_path / "dump.h5"), "a") as file:
        file["FieldData/TD/00000105"][...] = value
    with pytest.raises(SolverError, match="not finite"):
        read(tmp_path / "dump.h5")


def test_a_dump_in_another_order_than_it_says_is_refused(tmp_path):
    with h5py.File(write_dump(tmp_path / "dump.h5", "NXYZ"), "a") as file:
        for dataset in file["FieldData/TD"].values():
            del dataset.attrs["d_order"]
    with pytest.raises(SolverError, match="shape"):
        spectra(tmp_path / "dump.h5")


def test_an_unknown_order_is_refused(tmp_path):
    with pytest.raises(SolverError, match="XYZN"):
        spectra(write_dump(tmp_path / "dump.h5", "XYZN"))


@pytest.mark.parametrize("z", [LINES[2] + 1e-5, LINES[2][:1], LINES[2] * 1e3])
def test_a_dump_on_other_lines_is_refused(tmp_path, z):
    with pytest.raises(SolverError, match="mesh lines in z"):
        spectra(write_dump(tmp_path / "dump.h5"), [*LINES[:2], z])


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_probe_gives_its_first_rows(tmp_path, newline):
    (tmp_path / "port_ut_1").write_text(PROBE, newline=newline)
    np.testing.assert_array_equal(read_probe(tmp_path / "port_ut_1", 2), [[0, 1e-10], [0, -2.5e-3]])


@pytest.mark.parametrize("text", [None, "", PROBE[:-8], PROBE[:-3], PROBE[:-1] + "e-", "0\n1\n2\n"])
def test_a_damaged_probe_is_a_solver_error(tmp_path, text):
    if text is not None:
        (tmp_path / "port_ut_1").write_text(text)
    with pytest.raises(SolverError, match="port_ut_1"):
        read_probe(tmp_path / "port_ut_1", 3)


def test_a_probe_cut_within_its_last_number_is_a_solver_error(tmp_path):
    (tmp_path / "port_ut_1").write_text("0\t0\n1e-10\t-2.5")
    with pytest.raises(SolverError, match="1 of 2 samples"):
        read_probe(tmp_path / "port_ut_1", 2)
