"""Inset patches, and the copper of a corporate feed."""

import numpy as np
import pytest
import shapely
import skrf
from hypothesis import given, settings
from hypothesis import strategies as st
from skrf.circuit import Circuit

import arrayproof
from arrayproof import Design, InputError
from arrayproof.design.dump import design_toml
from arrayproof.geometry.board import Substrate
from arrayproof.geometry.build import sketch_board
from arrayproof.geometry.feeds.input_match import UNMATCHED, rematched, sections
from arrayproof.geometry.lines import lines_on
from arrayproof.workflows.steps.prepare import checked_array, prepared

LINES = lines_on(Substrate(4.3, 0.025, 1.6e-3), 2.4e9)


def design(count, spacing=0.5, kind="linear", feed=None, **tables):
    layout = {"kind": kind, "count": count, "spacing": f"{spacing} lambda"}
    return Design.from_dict(
        {"frequency": "2.4 GHz", "layout": layout, "feed": {"kind": "corporate", **(feed or {})}} | tables
    )


def board_of(design):
    design = prepared(design, None)
    return sketch_board(design, checked_array(design))


def chords(copper, start, end):
    return [each.bounds for each in shapely.get_parts(copper.intersection(shapely.LineString([start, end])))]


@settings(max_examples=15)
@given(st.floats(0.42, 1), st.floats(-70, 70))
def test_a_circuit_of_the_lines_as_drawn_gives_the_weights(amplitude, phase_deg):
    wanted = amplitude * np.exp(1j * np.radians(phase_deg))
    board = board_of(design(2, 0.6, excitation={"weights": [wanted, 1]}))
    copper, (junction, bottom), top = board.copper[0].area, board.ports[0].position, -board.sizes[0, 1] / 2
    usual, arms = LINES.medium(LINES.usual_width), []
    for x in board.centers[:, 0]:
        side = np.sign(x - junction)
        ((_, low, _, high),) = chords(
            copper, (junction + side * 4e-3, bottom), (junction + side * 4e-3, top - 1e-3)
        )
        wide = chords(copper, (junction + side * 4e-3, low - 2e-6), (x, low - 2e-6))[0]
        first = min(abs(wide[0] - junction), abs(wide[2] - junction))
        rest = abs(x - junction) - first + top - (low + high) / 2
        arms.append(LINES.medium(high - low).line(first, "m") ** usual.line(rest, "m"))
        arms[-1].name = f"arm {side}"
    ports = [Circuit.Port(usual.frequency, name, 50) for name in ("in", "left", "right")]
    joints = [
        [(ports[0], 0), (arms[0], 0), (arms[1], 0)],
        *([(port, 0), (arm, 1)] for port, arm in zip(ports[1:], arms, strict=True)),
    ]
    reflected, left, right = Circuit(joints).network.s[0, :, 0]
    assert left / right == pytest.approx(wanted, abs=0.015)
    assert abs(reflected) < 0.03


@settings(max_examples=25)
@given(st.integers(1, 9), st.integers(1, 3), st.integers(0, 10**6))
def test_any_rows_get_one_piece_of_copper_that_keeps_the_rules(columns, rows, seed):
    random = np.random.default_rng(seed)
    x = np.cumsum(random.uniform(0.45, 0.9, (rows, columns)), axis=1)
    positions = np.column_stack([x.ravel(), np.repeat(np.arange(rows), columns) * 1.1])
    weights = random.uniform(0.75, 1, len(positions)) * np.exp(
        1j * random.uniform(-np.pi, np.pi, len(positions))
    )
    board = board_of(
        Design.from_arrays(
            positions, weights, "2.4 GHz", "lambda", feed={"kind": "corporate", "min_width": "0.15 mm"}
        )
    )
    (polygon,), (port,) = board.copper, board.ports
    copper = polygon.area
    assert not polygon.holes
    assert shapely.contains_xy(copper, *np.transpose([*board.centers, *board.taps])).all()
    assert port.position[1] == board.bounds[0][1] == pytest.approx(copper.bounds[1], abs=1e-8)
    assert copper.buffer(-0.049e-3).geom_type == "Polygon"  # a mitre's neck is 0.7 of its line
    closed = copper.buffer(0.7e-3, join_style="mitre").buffer(-0.7e-3, join_style="mitre")
    assert not closed.interiors


def test_a_symmetric_taper_gives_symmetric_copper_and_a_trim_moves_it():
    plain = design(4, excitation={"taper": {"kind": "chebyshev", "sidelobe_db": -20}})
    copper = board_of(plain).copper[0].area
    assert copper.symmetric_difference(shapely.transform(copper, lambda points: points * [-1, 1])).area < 1e-9
    trimmed = board_of(plain.replace(feed={"trim": [1, 1, "0.98+0.2j", "0.98+0.2j"]}))
    delay = np.arctan2(0.2, 0.98) / LINES.gamma(LINES.usual_width).imag
    assert trimmed.ports[0].position[0] == pytest.approx(delay / 2, rel=0.02)


@pytest.mark.parametrize(
    ("refused", "message"),
    [
        (
            design(4, excitation={"weights": [0.2, 1, 1, 1]}),
            r"feed.min_width: beside element 2, the share of element 1 is 3\.8%.* gives 1\d\.\d%",
        ),
        (
            design([8, 2], 0.36, "grid"),
            r"the lines of elements .* do not fit .* 44\.97 mm apart, and need \d+",
        ),
        (
            design(2, 0.29, excitation={"weights": [1, -1]}),
            "between element 1 and element 2 has no room .* Any phase fits in",
        ),
        (design(2, 0.2), "elements 1 and 2 overlap"),
        (design(2, feed={"min_width": "4 mm"}), r"a 50 ohm line on this board is 3\.1\d* mm"),
        (design(2, feed={"trim": [1, 1, 1]}), "3 factors, and the array 2 elements"),
        (design(2, element={"inset_gap": "9 mm"}), "take over half of"),
        (design(2, element={"length": "29 mm", "inset_depth": "15 mm"}), "reaches the middle"),
    ],
)
def test_a_feed_that_cannot_be_built_is_refused_with_what_would_fit(refused, message):
    with pytest.raises(InputError, match=message):
        arrayproof.synthesize(refused)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"element": {"feed": "probe"}}, "cannot reach a probe"),
        ({"goal": {"sidelobe_db": -10, "scan_deg": [0, 20]}}, "weights in the copper"),
        ({"feed": {"file": "a.dxf"}}, 'needs kind = "drawn"'),
    ],
)
def test_keys_that_do_not_go_with_it_are_refused(tables, message):
    with pytest.raises(InputError, match=message):
        design(2, **tables)


def test_synthesis_keeps_to_the_amplitudes_that_can_be_etched():
    wanted = design(4, goal={"sidelobe_db": -34, "main_lobe_deg": 100}, synthesis={})
    free, etched = (
        arrayproof.synthesize(wanted.replace(feed=None)),
        arrayproof.synthesize(wanted.replace(feed={"min_width": "0.5 mm"})),
    )
    assert np.abs(free.array.weights).min() < 0.46 < np.abs(etched.array.weights).min() < 0.52
    assert "so that the dividers can be etched" in "".join(etched.warnings)


def test_an_inset_line_that_reaches_the_next_row_is_refused():
    rows = design([1, 2], 0.27, "grid").replace(feed=None, element={"feed": "inset"})
    with pytest.raises(InputError, match="elements 1 and 2 touches, with the line of one"):
        arrayproof.verify(rows)


def test_an_element_with_no_weight_has_no_patch():
    assert board_of(design(3, excitation={"weights": [1, 0, 1]})).elements.tolist() == [0, 2]


@settings(max_examples=6)
@given(st.floats(0, 0.3), st.floats(-np.pi, np.pi))
def test_the_input_sections_cancel_a_mismatch(size, angle):
    def seen(impedances):
        lines = [LINES.medium(width).line(length, "m") for width, length in sections(LINES, impedances, 2e-4)]
        return (
            skrf.network.cascade_list(lines) ** LINES.medium(3e-3).load(size * np.exp(1j * angle))
        ).s.item()

    assert abs(seen(rematched(LINES, UNMATCHED, seen(UNMATCHED), 2e-4))) < 0.01


def test_the_design_file_holds_the_board(tmp_path):
    sized = prepared(design(3, feed={"trim": [1, "1.02-0.1j", 0.9], "match_ohm": [44.5, 57]}), None)
    (tmp_path / "design.toml").write_text(design_toml(sized))
    assert board_of(arrayproof.load_design(tmp_path / "design.toml")).same_as(board_of(sized))
