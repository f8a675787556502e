import re
import tomllib

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import arrayproof
from arrayproof.core.errors import InputError, SolverError
from arrayproof.core.progress import Progress
from arrayproof.design.dump import design_toml
from arrayproof.design.load import changed, design_from_dict
from arrayproof.geometry.build import mismatch_of, patch_of, substrate_of, with_sizes
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import reflection_db

LAMINATES = ("fr4", "ro3003", "ro4003c", "ro4350b", "rt-duroid-5880")
PAIR = {"kind": "linear", "count": 2, "spacing": "0.5 lambda"}


def design(frequency, laminate, thickness=None, layout=None, **element):
    return design_from_dict(
        {
            "frequency": frequency,
            "layout": layout or {"kind": "linear", "count": 1},
            "element": {"use": laminate, **element},
            "board": {"thickness": thickness} if thickness else {},
            "simulation": {"quality": "draft"},
        }
    )


def radar(**element):
    return design("77 GHz", "ro3003", "0.127 mm", PAIR, **element)


def followed(start, message):
    """The design with each value that the message asks for."""
    keys = tomllib.loads("\n".join(re.findall(r"`([\w.]+ = [^`]+)`", str(message))))
    assert keys, message
    board, element = keys.pop("board", {}), keys.pop("element", {})
    return changed(start, board=board, element=element | keys)


def mismatch(result):
    (warning,) = (each for each in result.warnings if "mismatched" in each)
    return warning


@given(
    st.floats(0, 1).map(lambda share: 433e6 * (77e9 / 433e6) ** share),
    st.sampled_from(LAMINATES),
    st.sampled_from([None, "0.127 mm", "0.254 mm", "0.508 mm", "0.8 mm", "1.6 mm"]),
    st.sampled_from([{}, {"probe_radius": "0.3 mm"}]),
)
@example(77e9, "fr4", None, {})
@example(433e6, "fr4", "0.127 mm", {})
@example(24e9, "rt-duroid-5880", None, {})
def test_the_sizes_match_or_the_message_gives_values_that_do(frequency, laminate, thickness, probe):
    start = design(f"{frequency} Hz", laminate, thickness, **probe)
    try:
        patch_of(start)
    except InputError as error:
        start = followed(start, error)
    if (message := mismatch_of(start)) and "Expect" in message:
        start = followed(start, message)
    patch = patch_of(start)
    assert reflection_db(frequency, substrate_of(start), patch) <= -10
    assert patch.probe_radius < patch.length / 2 + patch.feed_offset < patch.length / 2


@pytest.mark.parametrize("laminate", LAMINATES)
@pytest.mark.parametrize("frequency", ["433 MHz", "2.4 GHz", "5.8 GHz", "10 GHz"])
def test_the_usual_probe_stays_where_it_has_room(frequency, laminate):
    assert patch_of(design(frequency, laminate)).probe_radius == 0.5e-3


def test_a_probe_left_out_stays_so_until_the_patch_is_sized():
    for each in (radar(), changed(radar(), title="x"), design_from_dict(tomllib.loads(design_toml(radar())))):
        assert patch_of(each).probe_radius == 0.05e-3
    assert patch_of(changed(radar(probe_radius="0.5 mm"), title="x")).probe_radius == 0.5e-3
    assert 'probe_radius = "0.05 mm"' in design_toml(with_sizes(radar()))


def test_given_sizes_get_a_probe_that_fits_them():
    sized = radar(length="1.06 mm", width="1.24 mm", feed_offset="-0.2 mm")
    assert patch_of(sized) == Patch(1.06e-3, 1.24e-3, -0.2e-3, 0.05e-3)


def test_each_subarray_gets_its_own_probe():
    shared = with_sizes(changed(design("24 GHz", "ro3003", "0.127 mm", PAIR), shared={"frequency": "77 GHz"}))
    assert (shared.element.probe_radius, shared.shared.element.probe_radius) == (0.5e-3, 0.05e-3)


@pytest.mark.parametrize("command", [arrayproof.verify, arrayproof.tune, arrayproof.characterize])
def test_a_probe_that_fills_the_patch_is_refused_before_the_solver_starts(monkeypatch, command):
    monkeypatch.setattr(
        "arrayproof.fullwave.solver.SolverSource.__init__", lambda *_: pytest.fail("solver started")
    )
    with pytest.raises(InputError, match=r'element\.probe_radius = "0\.05 mm"'):
        command(radar(probe_radius="0.5 mm"))


def test_export_gives_no_advice_that_a_small_patch_cannot_take(tmp_path):
    said = " ".join(arrayproof.export(radar(), tmp_path, "gerber").warnings)
    assert "has no room" in said and "grating lobes" in said
    assert "0.7 mm" not in said and "board.margin" not in said


def test_export_gives_a_margin_that_makes_room_for_the_connector(tmp_path):
    tight = changed(design("10 GHz", "fr4", probe_radius="0.7 mm"), board={"margin": "0.5 mm"})
    (warning,) = arrayproof.export(tight, tmp_path / "tight", "gerber").warnings
    assert not arrayproof.export(followed(tight, warning), tmp_path / "roomy", "gerber").warnings


def test_export_warns_of_a_board_that_cannot_match(tmp_path):
    exported = arrayproof.export(design("433 MHz", "fr4", "0.5 mm"), tmp_path, "dxf")
    assert any("board.thickness" in each for each in exported.warnings)


@pytest.mark.solver
def test_the_defaults_match_at_77_ghz():
    full_wave = arrayproof.verify(radar()).full_wave
    assert full_wave.reflection_db < -15
    assert full_wave.realized_gain_dbi == pytest.approx(9.08, abs=0.3)


@pytest.mark.solver
def test_a_thin_lossy_board_is_named_before_the_run_and_its_cure_matches():
    class Notes(Progress):
        def note(self, message):
            notes.append(message)

    notes, thin = [], design("433 MHz", "fr4", "0.8 mm")
    warning = mismatch(arrayproof.verify(thin, progress=Notes()))
    assert "board.thickness" in notes[0] and "tune" not in warning
    assert arrayproof.verify(followed(thin, warning)).full_wave.reflection_db < -10


@pytest.mark.solver
def test_a_feed_at_the_center_is_named_and_its_cure_matches():
    centered = design("10 GHz", "ro3003", "0.508 mm", feed_offset="0 mm")
    try:
        message = mismatch(arrayproof.verify(centered))
    except SolverError as error:
        message = str(error)
    assert "center" in message and "--quality" not in message
    assert arrayproof.verify(followed(centered, message)).full_wave.reflection_db < -10
