"""The match plots and the bandwidth, on ports that are parallel RLC circuits."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.core.errors import InputError
from arrayproof.design.goal_spec import Goal
from arrayproof.patterns.goals.front import Front
from arrayproof.patterns.network.coupling import Sweep
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.plots.coupling import plot_embedded
from arrayproof.plots.match import plot_tuning
from arrayproof.plots.scan import plot_scan_gain, plot_scan_loss, plot_scan_reflection
from arrayproof.plots.search import plot_convergence, plot_front

BAND = np.linspace(2.16e9, 2.64e9, 241)


def ohms(resonance=2.4e9, resistance=50, quality=30):
    return resistance / (1 + 1j * quality * (BAND / resonance - resonance / BAND))


def reflection(*circuit):
    return (ohms(*circuit) - 50) / (ohms(*circuit) + 50)


def driven(*circuit):
    return DrivenArray(2.4e9, None, 1.0, BAND, np.ones((len(BAND), 1)), reflection(*circuit)[:, None])


def bandwidth(resonance, resistance, quality):
    """Pues and Van de Capelle, IEEE Trans. AP-37 (11), 1989, at the VSWR of -10 dB."""
    vswr, ratio = (np.sqrt(10) + 1) / (np.sqrt(10) - 1), resistance / 50
    return resonance / quality * np.sqrt((ratio * vswr - 1) * (vswr - ratio) / vswr)


@pytest.fixture(scope="module")
def pair(grid, characterized):
    """Makes two uncoupled ports, each with its own circuit."""
    ideal = grid([2, 1])
    return lambda *circuits: characterized(
        ideal, BAND, np.stack([reflection(*each) for each in circuits], axis=1)[:, None] * np.eye(2)
    )


@given(st.floats(2.3e9, 2.5e9), st.floats(32, 85), st.floats(12, 40))
def test_the_bandwidth_is_the_closed_form(resonance, resistance, quality):
    circuit = resonance, resistance, quality
    assert driven(*circuit).bandwidth == pytest.approx(bandwidth(*circuit), rel=3e-3)


@pytest.mark.parametrize(
    ("circuit", "words"),
    [
        ((2.4e9, 100), "No −10 dB band"),
        ((2.17e9,), "unknown"),
        ((2.63e9,), "unknown"),
        ((2.4e9, 50, 1), "unknown"),
    ],
)
def test_with_no_closed_band_the_bandwidth_is_null_and_the_plot_says_why(pair, axes, circuit, words):
    result = pair(circuit, circuit)
    assert result.to_dict()["full_wave"]["bandwidth_hz"] is None
    assert words in result.plot.match(axes()).texts[0].get_text()


def test_reflection_and_vswr_are_drawn_with_the_bandwidth(pair, axes, drawn):
    circuit = 2.43e9, 75, 30
    result, width = pair(circuit, circuit), bandwidth(*circuit)
    assert result.to_dict()["full_wave"]["bandwidth_hz"] == pytest.approx(width, rel=1e-3)
    for show, best, threshold in (("reflection", 20 * np.log10(0.2), -10), ("vswr", 1.5, 1.925)):
        ax = result.plot.match(axes(), show=show)
        gigahertz, values = drawn(ax, "Total")
        assert (gigahertz[values.argmin()], values.min()) == pytest.approx((2.43, best))
        assert drawn(ax, "−10 dB")[1] == pytest.approx(threshold, abs=1e-3)
        assert f"{width / 1e6:.1f} MHz" in ax.texts[0].get_text()
        shaded = ax.patches[0].get_window_extent().transformed(ax.transData.inverted())
        assert shaded.width == pytest.approx(width / 1e9, rel=1e-3)


def test_one_port_has_its_own_impedance_and_place_on_the_smith_chart(pair, axes, drawn):
    plot = pair((2.3e9,), (2.4e9, 100)).plot
    ax = plot.match(axes(), show="impedance", port=1)
    np.testing.assert_allclose(drawn(ax, "Resistance")[1] + 1j * drawn(ax, "Reactance")[1], ohms(2.3e9))
    ax = plot.smith(axes(), port=2)
    np.testing.assert_allclose((1, 1j) @ drawn(ax, "Port 2"), reflection(2.4e9, 100))
    # The design frequency lies where the chart says 100 ohms.
    assert drawn(ax, "2.4 GHz\n100.0 + j0.0 Ω").ravel() == pytest.approx((1 / 3, 0))
    (label,) = (text for text in ax.texts if text.get_text() == "100")
    assert label.xy == pytest.approx((1 / 3, 0), abs=0.02)


def test_each_run_of_a_tuning_dips_at_its_resonance(axes, drawn):
    ax = plot_tuning(driven(2.5e9), driven(2.4e9), [driven(2.36e9)], axes())
    dips = [x[y.argmin()] for x, y in (drawn(ax, name) for name in ("Before", "After", "Other runs"))]
    assert dips == pytest.approx([2.5, 2.4, 2.36])


def test_scanning_and_embedded_patterns_of_uncoupled_sources_follow_the_element(pair, axes, drawn):
    array, theta = pair((2.4e9, 75), (2.4e9, 75)).characterized, np.linspace(-60, 60, 25)
    sweep = Sweep.of(array, np.ones(2, complex), np.zeros(2), theta, 0)

    def assert_follows(points, gain_db, sign=1):
        expected = gain_db + sign * 40 * np.log10(np.cos(np.radians(points[0] / 2)))
        np.testing.assert_allclose(points[1], expected, atol=0.01)

    assert_follows(drawn(plot_scan_gain([sweep], axes()), "φ = 0° (H plane)"), 10 * np.log10(2))
    assert_follows(drawn(plot_scan_loss([sweep], axes()), "φ = 0°"), 0, -1)
    assert_follows(drawn(plot_embedded(array, np.array([0, 4]), 0, axes()), "Element (no. 5)"), 0)
    np.testing.assert_allclose(drawn(plot_scan_reflection(sweep, axes()), "Total")[1], 20 * np.log10(0.2))


def test_a_searchs_steps_and_its_front_are_drawn_within_the_frame(axes, drawn):
    ax = plot_convergence(np.array([[0, -10], [1, -12], [3, -15.0]]), axes())
    assert ax.lines[0].get_path().vertices.tolist() == [[0, -10], [1, -10], [1, -12], [3, -12], [3, -15]]
    front = Front((), np.array([[-25, -30], [-20, -50.0]]), np.array([False, True]), 1, np.array([-13, -20]))
    ax = plot_front(front, Goal(sidelobe_db=-30, nulls=[{"theta": 40, "depth_db": -60}]), axes())
    assert drawn(ax, "Picked").ravel().tolist() == [-20, -50]
    assert ax.viewLim.contains(-30, -60) and ax.viewLim.contains(-13, -20)


def test_missing_data_is_refused_with_its_cure(grid, characterized, pair, axes):
    ideal, whole = grid([2, 1]), pair((), ())
    at_one = np.array([2.4e9])
    unmatched = characterized(ideal, at_one, np.full((1, 2, 2), np.nan, complex))
    driven_only = replace(whole, full_wave=replace(whole.full_wave, characterized=None))
    for plot, options, cure in (
        (ideal.plot.match, {}, "arrayproof.verify"),
        (ideal.plot.smith, {}, "arrayproof.verify"),
        (ideal.plot.board, {"show": "reflection"}, "arrayproof.verify"),
        (driven_only.plot.coupling, {}, "arrayproof.characterize"),
        (unmatched.plot.match, {}, "Touchstone"),
        (unmatched.plot.coupling, {}, "Touchstone"),
        (characterized(ideal, at_one, np.zeros((1, 2, 2), complex)).plot.match, {}, "one frequency"),
        (whole.plot.smith, {"port": 0}, "from 1 to 2"),
        (whole.plot.match, {"port": 1.5}, "from 1 to 2"),
    ):
        with pytest.raises(InputError, match=cure):
            plot(axes(), **options)
