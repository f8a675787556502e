"""One known pattern comes back from every layout, basis and grid."""

import re
from functools import partial

import numpy as np
import pattern_writers as write
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arrayproof.patterns.aperture import Aperture
from arrayproof.patterns.metrics.beam import find_beam
from arrayproof.patterns.metrics.quadrature import total_power
from arrayproof.workflows.steps.single_pattern import element_pattern, has_phase

GRIDS = ("positive", "closed", "signed", "circles", "signed circles", "twice", "front", "signed front")
PROBES = np.array([0, 3.3, 21.7, 58.1, 86.0, 140.2]), np.array([40, 10.0, 123.4, 200.9, 77.0, 301.0])

# Each layout's writer and coordinates, and whether it determines the components.
LAYOUTS = {
    **{
        f"CST {kind} {basis}": (partial(write.cst, kind=kind, basis=basis), kind, "slant" not in basis)
        for kind, basis in write.CST_BASES
    },
    **{
        f"CST {' '.join(each)}": (partial(write.cst, quantity=each), "spherical", True)
        for each in write.CST_QUANTITIES
    },
    **{
        f"HFSS {form}": (partial(write.hfss, form=form), "spherical", form in write.HFSS_FIELDS)
        for form in write.HFSS_FIELDS + write.HFSS_POWERS
    },
    **{
        f"HFSS {layout} {form} {mark!r}": (
            partial(write.hfss, form=form, layout=layout, separator=mark),
            "spherical",
            form in write.HFSS_FIELDS,
        )
        for layout, form, mark in [
            ("wide", "mag phase", ","),
            ("wide", "dB total", "\t"),
            ("wide", "linear total", "   "),
            ("by theta", "re im", ","),
        ]
    },
    **{
        f"GRASP {basis} {'conical' * conical}": (
            partial(write.grasp, basis=basis, conical=conical),
            "spherical",
            True,
        )
        for basis, conical in [("own", False), ("ludwig3", True), ("ludwig3 circular", False)]
    },
    "FEKO": (write.feko, "spherical", True),
    "ffd": (write.ffd, "spherical", True),
    "ffs": (write.ffs, "spherical", True),
    "levels": (write.levels, "spherical", False),
    "matrix": (partial(write.levels, as_matrix=True), "spherical", False),
}
antennas = st.builds(write.Antenna, st.floats(0.2, 0.9), st.floats(0.5, 1.5), st.floats(-0.8, 0.8))


def check(path, antenna, is_front, has_components):
    pattern, warnings = element_pattern(path, 2.4e9)
    aperture = Aperture.of(pattern, np.zeros((1, 2)), 2.4e9)
    peak = find_beam(pattern, aperture, np.zeros(2)).peak_power
    found = 10 * np.log10(4 * np.pi * peak / total_power(pattern, aperture))
    assert found == pytest.approx(antenna.directivity_dbi(0 if is_front else -1), abs=0.05)
    assert any("no samples behind" in each for each in warnings) == is_front
    true = (
        np.stack(antenna.parts("spherical", "own", *PROBES), axis=-1)
        * (PROBES[0] < (90 if is_front else 180))[:, None]
    )
    read = pattern.field(*np.radians(PROBES))
    read *= np.linalg.norm(true[0]) / np.linalg.norm(read[0])
    assert np.linalg.norm(read, axis=-1) == pytest.approx(np.linalg.norm(true, axis=-1), abs=0.005)
    if has_components:
        assert read == pytest.approx(true, abs=0.005)
    else:
        assert any("polarization" in each for each in warnings)
    return pattern


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=2)
@given(antenna=antennas, step=st.sampled_from([15, 11.25]), seed=st.integers(0, 1000))
def test_a_pattern_comes_back_from_each_layout(tmp_path_factory, layout, antenna, step, seed):
    writer, kind, has_components = LAYOUTS[layout]
    random = np.random.default_rng([seed, list(LAYOUTS).index(layout)])
    name = random.choice(GRIDS)
    text = writer(antenna, write.grid(name, step, kind))
    if '","' not in text and random.random() < 0.5:
        text = re.sub(r"(?<=\d)\.(?=\d)", ",", text)
    path = tmp_path_factory.mktemp("layout") / "pattern.dat"
    path.write_text(
        text, random.choice(["utf-8", "utf-8-sig", "utf-16"]), newline=random.choice(["\n", "\r\n"])
    )
    pattern = check(path, antenna, "front" in name, has_components)
    assert has_phase(pattern) == (has_components or layout == "CST spherical ludwig3 slant")


@pytest.mark.parametrize("name", GRIDS)
@pytest.mark.parametrize(("kind", "basis"), write.CST_BASES)
def test_each_of_csts_bases_on_each_grid(tmp_path, kind, basis, name):
    (tmp_path / "a.txt").write_text(write.cst(write.Antenna(), write.grid(name, 15, kind), kind, basis))
    check(tmp_path / "a.txt", write.Antenna(), "front" in name, "slant" not in basis)


@pytest.mark.parametrize(
    ("theta", "phi"),
    [
        (np.r_[0:30:5, 30:181:15], np.r_[0:360:15]),
        (np.r_[5:180:10], np.r_[5:360:10]),
        (np.r_[0:180:7], np.r_[0:360:14]),
        (np.r_[0:181:10], np.r_[0:360:24]),
    ],
)
def test_an_uneven_grid_or_one_without_poles(tmp_path, theta, phi):
    angles = [each.ravel() for each in np.meshgrid(theta, phi)]
    (tmp_path / "a.txt").write_text(write.cst(write.Antenna(), angles))
    check(tmp_path / "a.txt", write.Antenna(), False, True)
