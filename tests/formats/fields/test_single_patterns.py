"""Single patterns as elements and references: what each file determines, and what is said of the rest.

The files in data/ are made up. Their element is ((1 + cos theta) / 2)^2, which has 6.99 dBi.
"""

from pathlib import Path

import numpy as np
import pattern_writers as write
import pytest

import arrayproof
from arrayproof.core.errors import InputError
from arrayproof.design.load import design_from_dict
from arrayproof.formats.fields.coverage import cut_of
from arrayproof.formats.fields.far_field import FarField
from arrayproof.formats.fields.ffs import ffs_text
from arrayproof.formats.fields.pattern_file import read_far_fields, whole_sphere
from arrayproof.patterns.models.sampled import sphere_grid
from arrayproof.workflows.steps.beam import element_of
from arrayproof.workflows.steps.single_pattern import Reference, element_pattern

DATA = Path(__file__).parent / "data"
SAMPLES = Path(__file__).parents[4] / "shared" / "samples"
needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample files are absent")
ANTENNA, SPHERE = write.Antenna(), write.grid("positive", 15)
ANGLES = np.arange(-90.0, 91, 5)
LEVELS = 10 * np.log10(ANTENNA.power(ANGLES, 0)) - 40


def design(pattern, **layout):
    layout = {"kind": "linear", "count": 1, "spacing": "0.5 lambda"} | layout
    return design_from_dict({"frequency": "2.4 GHz", "layout": layout, "element": {"pattern": pattern}})


def saved(tmp_path, text, name="a.csv"):
    (tmp_path / name).write_text(text, "utf-8")
    return tmp_path / name


def said(warnings, words):
    return any(words in each for each in warnings)


@pytest.fixture(scope="module")
def element():
    return arrayproof.synthesize(design(DATA / "feko.ffe"))


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("copol.txt", "not their polarization vector"),
        ("az-el.txt", "their total was used"),
        ("comment.txt", "states no frequency"),
        ("two-frequencies.cut", "the first was used"),
        ("feko.ffe", None),
    ],
)
def test_a_file_of_the_sphere_gives_its_directivity(element, name, warning):
    against = Reference.read(DATA / name, 2.4e9).compared(element)
    assert against.metrics.directivity_dbi == pytest.approx(6.99, abs=0.01)
    assert against.largest_error_db < -50
    assert said(against.warnings, warning) if warning else not against.warnings


@pytest.mark.parametrize(
    ("name", "planes"), [("hfss-report.csv", [True, True]), ("polar-cut.txt", [False, True])]
)
def test_cuts_are_compared_in_their_planes(element, name, planes):
    against = Reference.read(DATA / name, 2.4e9).compared(element)
    assert np.isfinite(against.levels_db).all(axis=1).tolist() == planes
    assert against.largest_error_db < -50
    assert against.metrics is None
    assert said(against.warnings, "too little of the sphere")


@pytest.mark.parametrize("name", ["hfss-report.csv", "polar-cut.txt"])
def test_an_element_is_filled_in_from_cuts(name):
    result = arrayproof.synthesize(design(DATA / name))
    assert result.ideal.metrics.directivity_dbi == pytest.approx(6.99, abs=0.01)
    assert said(result.warnings, "are estimates")


def test_two_unlike_cuts_give_a_dipoles_directivity(tmp_path):
    theta = np.arange(0.0, 181, 5)
    path = saved(
        tmp_path,
        "Angle,H-plane power,E-plane power\n"
        + write.rows([theta, 1 + 0 * theta, np.cos(np.radians(theta)) ** 2], ","),
    )
    assert arrayproof.synthesize(design(path)).ideal.metrics.directivity_dbi == pytest.approx(1.76, abs=0.01)


def test_a_hemisphere_has_no_field_behind(tmp_path):
    result = arrayproof.synthesize(design(DATA / "hemisphere.txt"))
    assert result.ideal.metrics.directivity_dbi == pytest.approx(10 * np.log10(5 * 32 / 31), abs=0.01)
    assert said(result.warnings, "no samples behind")
    # Over an infinite ground a solver may list the back half too, at its floor.
    floor = [f"{t} {p} -200 -200 0 -200 0 40\n" for t in range(105, 181, 15) for p in range(0, 360, 15)]
    listed = arrayproof.synthesize(
        design(saved(tmp_path, (DATA / "hemisphere.txt").read_text() + "".join(floor)))
    )
    assert listed.ideal.metrics.directivity_dbi == pytest.approx(result.ideal.metrics.directivity_dbi)
    assert not said(listed.warnings, "behind")


def test_an_element_that_faces_away_keeps_its_directivity_and_is_warned_of(tmp_path):
    theta, phi = np.radians(np.arange(0.0, 181, 10))[:, None], np.radians(np.arange(0.0, 361, 10))
    volts = ((1 - np.cos(theta))[..., None] / 2) ** 2 * write.stack(-np.sin(phi), np.cos(phi)) + 0j
    text = ffs_text(FarField(np.degrees(theta[:, 0]), np.degrees(phi), volts, 2.4e9))
    result = arrayproof.synthesize(design(saved(tmp_path, text, "down.ffs")))
    assert result.ideal.metrics.directivity_dbi == pytest.approx(6.99, abs=0.01)
    assert said(result.warnings, "peak lies behind")


def test_a_half_plane_is_not_continued(element, tmp_path):
    path = saved(tmp_path, write.cst(ANTENNA, (np.arange(0.0, 181, 5), np.full(37, 180.0))))
    levels = Reference.read(path, 2.4e9).compared(element).levels_db
    assert np.isfinite(levels[0]).tolist() == (element.cuts.theta_deg <= 0).tolist()
    assert np.isnan(levels[1]).all()


def test_a_turntables_cut_lies_along_the_array():
    column = arrayproof.synthesize(design(DATA / "feko.ffe", kind="grid", count=[1, 2]))
    against = Reference.read(DATA / "turntable.csv", 2.4e9).compared(column)
    table = np.loadtxt(DATA / "turntable.csv", delimiter=",", skiprows=1)
    read = np.interp(table[:, 0], column.cuts.theta_deg, against.levels_db[1])
    assert read == pytest.approx(table[:, 1] - table[:, 1].max(), abs=0.01)
    assert np.isnan(against.levels_db[0]).all()
    assert said(against.warnings, "taken as phi = 90°")


def test_our_own_cuts_come_back(tmp_path):
    result = arrayproof.synthesize(design(DATA / "feko.ffe", count=5), tmp_path)
    against = Reference.read(tmp_path / "cuts.csv", 2.4e9).compared(result)
    assert against.largest_error_db < -70
    assert said(against.warnings, '"ideal_db" was used')


@pytest.mark.parametrize(
    ("header", "columns", "warning"),
    [
        ("Angle (°),S21 (dB)", [ANGLES, LEVELS], None),
        ("Turntable 3, 12 May\n\nAzimuth [deg];Rx power [dBm]", [ANGLES % 360, LEVELS], None),
        ("Angle\tGain\ndeg\tdBi", [ANGLES, LEVELS + 50], None),
        ("theta_rad,power_mw", [np.radians(ANGLES), 10 ** (LEVELS / 10)], None),
        ("deg,s21_re,s21_im", [ANGLES, *np.outer([0.6, -0.8], 10 ** (LEVELS / 20))], None),
        ("n,angle_deg,s21_db,s21_phase_deg", [np.arange(37), ANGLES, LEVELS, ANGLES], None),
        ("azimuth_deg,2.30GHz,2.41GHz", [ANGLES, LEVELS[::-1], LEVELS], "that at 2.41 GHz was used"),
        ("Azimuth cut, 2.4 GHz\nAngle Deg,Gain Db", [ANGLES, LEVELS], None),
        ("Winkel;Pegel", [ANGLES, LEVELS], "has no header"),
        ("angle,level", [ANGLES, LEVELS], "taken for decibels"),
        ("angle,amplitude", [ANGLES, 10 ** (LEVELS / 20)], "taken for a linear field"),
        ("theta,level_db", [np.radians(ANGLES), LEVELS], "taken for radians"),
        ("", [ANGLES, LEVELS], "has no header"),
        ("Theta [deg],dB(GainPhi) []", [ANGLES, LEVELS], "its one component"),
        ("angle,measured_db,simulated_db", [ANGLES, LEVELS, LEVELS[::-1]], '"measured_db" was used'),
        (
            "Theta [deg],dB(GainTotal) [] - L='9mm' Phi='0deg',dB(GainTotal) [] - L='8mm' Phi='0deg'",
            [ANGLES, LEVELS, LEVELS[::-1]],
            "sweep of 2 settings",
        ),
    ],
)
def test_a_table_of_angle_and_level(tmp_path, header, columns, warning):
    separator = next((each for each in ";\t" if each in header), ",")
    reference = Reference.read(saved(tmp_path, f"{header}\n{write.rows(columns, separator)}"), 2.4e9)
    read = write.db(cut_of(reference.far, 0, ANGLES))
    assert read - read.max() == pytest.approx(LEVELS - LEVELS.max(), abs=0.01)
    assert said(reference.warnings, warning) if warning else not reference.far.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("angle,level\n" + write.rows([ANGLES, LEVELS + 60], ","), "may be in decibels, a power or a field"),
        ("Theta [deg],GainTotal []\n" + write.rows([ANGLES, LEVELS], ","), "negative magnitudes"),
        ("angle,level_db\n0,1\n5,high\n", r"line 3.*high"),
        (
            "L [mm],Theta [deg],gain_db\n"
            + "".join(write.rows([ANGLES * 0 + n, ANGLES, LEVELS + n], ",") for n in (1, 2)),
            "several values",
        ),
        ("x_mm,y_mm,amplitude\n0,0,1\n", "no line names its columns"),
        ("".join(write.cst(ANTENNA, SPHERE).splitlines(True)[:-5]), "cut short"),
        (write.feko(ANTENNA, SPHERE)[:-300], "rows of 9 are due"),
        (write.feko(ANTENNA, SPHERE, "RCS"), "radar cross section"),
        (write.hfss(ANTENNA, SPHERE, "dB total").replace("2400", "2500"), "at 2.2, 2.5 GHz"),
        (write.cst(ANTENNA, [each[SPHERE[0] <= 60] for each in SPHERE]), "do not cover"),
    ],
    ids=range(10),
)
def test_what_a_file_leaves_open_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        element_pattern(saved(tmp_path, text), 2.4e9)


@pytest.mark.parametrize(
    ("row", "volts"),
    [("-5;1.551,5", 1.5515), ("(5);1551,5 mV", 1.5515), ("5-;1,551.5", 1.5515), ("\u22125°;1,5e3", 1.5)],
)
def test_numbers_as_a_spreadsheet_shows_them(tmp_path, row, volts):
    (far,) = read_far_fields(saved(tmp_path, f"Theta [deg];rETotal [mV]\n{row}\n5;1\n"))
    assert (far.theta_deg[0], far.volts[0, 0, 0]) == pytest.approx((-5, volts))


@pytest.mark.parametrize(
    ("rows", "volts"),
    [
        ("0;1,5\n5;2.25", [1.5, 2.25]),
        ("0,5;1.250\n5;950", [1250, 950]),
        ("0.5;1,250\n5;950", [1250, 950]),
        ("-10,125;1,250\n5;2", [1.25, 2]),
        ("0;1.250\n5;2", [1.25, 2]),
    ],
)
def test_the_tables_other_numbers_tell_decimals_from_thousands(tmp_path, rows, volts):
    (far,) = read_far_fields(saved(tmp_path, f"Theta [deg];rETotal [V]\n{rows}\n"))
    assert far.volts[:, 0, 0] == pytest.approx(volts)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0;1,5\n5;2.25\n10;1,250", 'line 4.*"1,250".*both decimal marks'),
        ("0,5;1\n5.5;1.250", 'line 3.*"1.250".*both decimal marks'),
        ("0;1,250\n5;950", 'line 2.*"1,250".*may be thousands'),
        ('"#DIV/0!";1\n5;2\n10;3', 'line 2.*"#DIV/0!"'),
        ("".join(f"{n};1\n" for n in range(300)) + "#VALUE!;1", 'line 302.*"#VALUE!"'),
        ("0;1\nn/a;2\n10;3", 'row 2 of "Theta'),
    ],
    ids=range(6),
)
def test_a_number_that_is_unclear_or_lost_is_refused_by_its_place(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_far_fields(saved(tmp_path, f"Theta [deg];rETotal [V]\n{rows}\n"))


def test_lines_above_the_header_and_csts_name_state_what_the_columns_do_not(tmp_path):
    text = "# Frequency: 2400 MHz\n# Phi = 90\nangle_deg,gain_dbi\n" + write.rows([ANGLES, LEVELS], ",")
    (far,) = read_far_fields(saved(tmp_path, text))
    assert (far.frequency, far.phi_deg.tolist(), far.has_plane) == (2.4e9, [90], True)
    path = saved(tmp_path, write.cst(ANTENNA, SPHERE), "farfield (f=2.4) [1].txt")
    assert not Reference.read(path, 2.4e9).warnings
    assert said(Reference.read(path, 2.45e9).warnings, "another frequency")


def test_grasps_titles_choose_the_frequency(tmp_path):
    both = (write.Antenna(0, 2, -1), "2.2 GHz"), (ANTENNA, "2.4 GHz")
    path = saved(tmp_path, "".join(write.grasp(each, SPHERE, title=f"Field at {at}") for each, at in both))
    reference = Reference.read(path, 2.4e9)
    assert cut_of(reference.far, 0, ANGLES[::3]) ** 2 / write.VOLTS**2 == pytest.approx(
        ANTENNA.power(ANGLES[::3], 0) / ANTENNA.mean_power(), rel=1e-4
    )
    assert not reference.warnings


def test_power_alone_is_added_to_no_other_field(tmp_path):
    path = saved(tmp_path, write.hfss(ANTENNA, SPHERE, "two gains"))
    with pytest.raises(InputError, match="power alone"):
        whole_sphere(path, read_far_fields(path)[0])
    assert element_of(design(path)).field(0.1, 0.2).shape == (1,)
    assert element_of(design(path), needs_phase=True).field(0.0, 0.0) == pytest.approx([0, 1])


@pytest.mark.parametrize(
    ("text", "watts"),
    [
        (
            write.cst(ANTENNA, write.grid("signed", 15, "elevation"), "elevation", quantity=("Grlz", "dB")),
            0.5,
        ),
        (write.cst(ANTENNA, write.grid("circles", 15, "alpha"), "alpha", "circular", ("V   ", "V")), 0.5),
        (write.hfss(ANTENNA, SPHERE, "re im"), 1),
        (write.feko(ANTENNA, SPHERE, "Realized Gain"), 0.64 / write.VOLTS**2),
    ],
    ids=range(4),
)
def test_a_ports_file_keeps_its_level_and_phase(tmp_path, text, watts):
    far = read_far_fields(path := saved(tmp_path, text))[-1]
    sphere = whole_sphere(path, far)
    true = np.stack(
        ANTENNA.parts("spherical", "own", *map(np.degrees, np.broadcast_arrays(*sphere_grid(sphere)))), -1
    )
    assert sphere / (write.VOLTS * watts**0.5) == pytest.approx(true, abs=1e-3)
    assert far.absolute
    assert far.incident_w in (None, pytest.approx(watts, rel=1e-4))


@needs_samples
@pytest.mark.parametrize("name", ["FF_azel_lin_sym180.txt", "FF_L3_circ_sym180.txt"])
def test_csts_other_bases_are_its_source_file(name):
    source = read_far_fields(SAMPLES / "cst_ffs/CircWG_origin.ffs")[0].sphere()
    (far,) = read_far_fields(SAMPLES / "cst_txt" / name)
    assert np.abs(far.sphere() - source).max() < 0.002 * np.abs(source).max()


@needs_samples
def test_a_real_dipole_of_one_hemisphere_has_twice_its_directivity(element):
    against = Reference.read(SAMPLES / "cst_txt/dipole_CST.txt", 1e9).compared(element)
    assert against.metrics.directivity_dbi == pytest.approx(2.15 + 3.01, abs=0.01)


@needs_samples
def test_fekos_fields_give_the_directivity_of_its_own_column(element):
    listed = np.loadtxt(SAMPLES / "feko/patch.ffe", comments=("#", "*"))
    theta, total = np.radians(listed[:37, 0]), 10 ** (listed[:, 8].reshape(37, 37)[:-1] / 10)
    mean = np.trapezoid(total.mean(axis=0) * np.sin(theta), theta) / 2  # FEKO's own is 2 % off
    against = Reference.read(SAMPLES / "feko/patch.ffe", 1e9).compared(element)
    assert against.metrics.directivity_dbi == pytest.approx(10 * np.log10(total.max() / mean), abs=0.03)


@needs_samples
def test_real_cuts_are_read():
    grasp = Reference.read(next(SAMPLES.glob("grasp_cut/*")), 2.4e9)
    assert np.isfinite(cut_of(grasp.far, 45, np.array([-8.0, -7, 7, 8]))).tolist() == [
        False,
        True,
        True,
        False,
    ]
    assert said(grasp.warnings, "several patterns")


def test_a_set_says_what_was_assumed_of_a_ports_file(tmp_path):
    saved(tmp_path, write.cst(ANTENNA, SPHERE, basis="ludwig3 slant", quantity=("Grlz", "dB")), "a [1].txt")
    result = arrayproof.verify(
        design_from_dict(
            {
                "frequency": "2.4 GHz",
                "layout": {"kind": "linear", "count": 1, "spacing": "0.5 lambda"},
                "simulation": {"characterization": tmp_path},
            }
        )
    )
    assert result.full_wave.metrics.directivity_dbi == pytest.approx(ANTENNA.directivity_dbi(), abs=0.05)
    assert said(result.warnings, "taken along y")
