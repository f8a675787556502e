"""Warnings about what a verdict does not cover, and that their cures work."""

import re

import pytest

import arrayproof
from arrayproof.design.load import changed, design_from_dict
from arrayproof.workflows.init import write_template


def line(count, **more):
    layout = {"kind": "linear", "count": count, "spacing": "0.5 lambda"}
    return design_from_dict({"frequency": "2.4 GHz", "layout": layout} | more)


def tapered(count, **taper):
    return arrayproof.synthesize(line(count, excitation={"taper": {"kind": "taylor"} | taper}))


@pytest.mark.parametrize(("count", "level"), [(51, -50), (32, -40), (200, -65)])
def test_a_taylor_taper_that_misses_its_level_names_the_nbar_that_reaches_it(count, level):
    short = tapered(count, sidelobe_db=level)
    (warning,) = short.warnings
    assert f"{short.array_factor.metrics.sidelobe_db:.1f} dB, not {level} dB" in warning
    cured = tapered(count, sidelobe_db=level, nbar=int(re.search(r"`nbar = (\d+)`", warning)[1]))
    assert not cured.warnings
    assert cured.array_factor.metrics.sidelobe_db < level + 0.55


def test_a_line_too_short_for_taylor_is_sent_to_chebyshev():
    assert "chebyshev" in tapered(8, sidelobe_db=-40).warnings[0]
    assert not tapered(32, sidelobe_db=-25).warnings


@pytest.mark.solver
def test_a_narrow_ground_warns_of_its_back_lobe_and_the_named_margin_cures_it(tmp_path):
    design = line(4, element={"use": "fr4", "probe_radius": "0.7 mm"}, simulation={"quality": "draft"})
    narrow = arrayproof.verify(design, tmp_path)
    assert narrow.to_dict()["full_wave"]["front_to_back_db"] == pytest.approx(5.3, abs=0.2)
    assert narrow.ideal.metrics.front_to_back_db is None
    assert "The whole circle" in (tmp_path / "report.html").read_text(encoding="utf-8")
    (warning,) = narrow.warnings
    margin = re.search(r'`margin = "(.+?)"`', warning)[1]
    wide = arrayproof.verify(changed(design, board={"margin": margin}))
    assert not wide.warnings
    assert wide.full_wave.metrics.front_to_back_db > 14
    assert wide.full_wave.realized_gain_dbi == pytest.approx(8.7, abs=0.15)


@pytest.mark.solver
def test_a_first_result_has_no_warning(tmp_path):
    for start in (write_template(tmp_path), "demo"):
        result = arrayproof.verify(start, quality="draft")
        assert (result.verdict, result.warnings) == ("pass", ())
        assert result.full_wave.reflection_db < -15
