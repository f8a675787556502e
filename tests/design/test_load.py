import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arrayproof.core.errors import InputError
from arrayproof.design.dump import design_toml
from arrayproof.design.load import changed, design_from_dict, load_design
from arrayproof.workflows.init import TEMPLATE

LINE = 'frequency = "2.4 GHz"\n[layout]\nkind = "linear"\ncount = 8\nspacing = "0.5 lambda"\n'


@pytest.fixture
def load(tmp_path):
    def write_and_load(text, encoding="utf-8"):
        path = tmp_path / "design.toml"
        path.write_bytes(text.encode(encoding))
        return load_design(path)

    return write_and_load


@pytest.mark.parametrize("text", ["2400 MHz", "2.4e9 Hz", "2,4 ghz", "2.4\u00a0GHz", "2.4GHz"])
def test_frequency_spellings(load, text):
    assert load(LINE.replace("2.4 GHz", text)).frequency == 2.4e9


@pytest.mark.parametrize(
    ("text", "meters"),
    [("0.5λ", 0.0624567621), ("62.5 mm", 0.0625), ("2500 mil", 0.0635), ("2 in", 0.0508), ("6e4 µm", 0.06)],
)
def test_length_spellings(load, text, meters):
    assert load(LINE.replace("0.5 lambda", text)).layout.spacing == pytest.approx((meters,))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(load, encoding):
    text = 'title = "Réseau à 20°"\n' + LINE
    assert load(text.replace("\n", "\r\n"), encoding) == load(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINE.replace("spacing", "spaceing"), 'unknown key "spaceing" in .layout.. Did you mean "spacing"'),
        (LINE + "[bord]\n", 'Did you mean "board"'),
        (LINE + 'thickness = "1 mm"', r"belongs in \[board\]"),
        (LINE + "[goal]\nnulls = [{ theta = 3, depth = -4 }]", 'Did you mean "depth_db"'),
        (LINE.replace('"0.5 lambda"', "62.5"), "layout.spacing: found 62.5; expected a length with its unit"),
        (LINE.replace("0.5 lambda", "62.5"), "expected a length with its unit"),
        (LINE.replace("0.5 lambda", "1,250 mm"), "comma is ambiguous"),
        (LINE.replace("0.5 lambda", "-3 mm"), "greater than 0"),
        (LINE.replace("0.5 lambda", "62.5 m"), "limit of 50 wavelengths"),
        (LINE.replace('"0.5 lambda"', "0.5 lambda"), "not valid TOML.*line 5"),
        (LINE.replace('"2.4 GHz"', "2.4"), "frequency: found 2.4; expected a frequency"),
        (LINE.replace('frequency = "2.4 GHz"', ""), '"frequency" is missing'),
        (LINE.replace("linear", "grid").replace("8", "[3000, 3000]"), "9,000,000 elements"),
        (LINE.replace("linear", "liner"), 'Did you mean "linear"'),
        (LINE.replace("linear", "cross"), "must be odd"),
        (LINE.replace("8", "true"), "whole number"),
        (LINE + 'radius = "1 mm"', 'does not go with kind = "linear"'),
        (LINE + "[board]\npermittivity = 0.5", "board.permittivity: found 0.5"),
        (LINE + "[board]\nloss_tangent = nan", "board.loss_tangent: found NaN"),
        (LINE + '[board]\nthickness = "1.6 m"', "board.thickness: found 1600 mm"),
        (LINE + "[goal]\nsidelobe_db = 20", "expected a negative level"),
        (LINE + "[goal]\ncuts = []", "at least one"),
        (LINE + "[excitation]\nsteer = 20", "keys theta, phi"),
        (LINE + '[excitation]\ntaper = { kind = "hann", nbar = 3 }', "does not go with a hann taper"),
        (LINE + '[element]\nuse = "thesis"', 'Did you mean "thesis-patch"'),
        ("format = 2\n" + LINE, "Upgrade arrayproof"),
    ],
)
def test_bad_designs_name_the_file_and_the_cause(load, text, message):
    with pytest.raises(InputError, match=message) as caught:
        load(text)
    assert "design.toml" in str(caught.value)


def test_own_keys_override_a_geometry(load, tmp_path):
    design = load(LINE + '[element]\nuse = "thesis-patch"\nwidth = "30 mm"\n[board]\nmargin = "9 mm"')
    assert (design.element.length, design.element.width, design.board.margin) == (0.0287, 0.03, 0.009)
    (tmp_path / "mine.toml").write_text("[board]\npermittivity = 3\n")
    assert load(LINE + '[element]\nuse = "mine.toml"').board.permittivity == 3


@pytest.mark.parametrize(
    "written", [r'"my data\table.csv"', r'"my data\\table.csv"', r"'.\my data\table.csv'"]
)
def test_windows_paths(load, tmp_path, written):
    design = load(f'frequency = "1 GHz"\n[layout]\nkind = "table"\nfile = {written}')
    assert design.layout.file == tmp_path.resolve() / "my data" / "table.csv"


def test_a_table_and_then_its_output_folder(tmp_path):
    table = tmp_path / "mine.csv"
    table.write_text("x_mm\n0\n")
    with pytest.raises(InputError, match="--frequency"):
        load_design(table)
    design = load_design(table, frequency="2.4 GHz")
    (tmp_path / "design.toml").write_text(design_toml(design, table_file="mine.csv"))
    assert load_design(tmp_path) == design


def test_a_folder_does_not_hide_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo" / "design.toml").write_text(LINE)
    assert load_design("demo").goal is not None
    assert load_design("./demo").goal is None
    with pytest.raises(InputError, match='Did you mean "demo"'):
        load_design("dmo")


def test_changed_copies_are_validated():
    design = load_design("steered-line")
    assert changed(design) == design
    assert changed(design, simulation={"quality": "fine"}).simulation.quality == "fine"
    assert changed(design, excitation={"taper": {"kind": "hann"}}).excitation.steer.theta == 20
    with pytest.raises(InputError, match='Did you mean "fine"'):
        changed(design, simulation={"quality": "fin"})


def test_no_break_spaces_around_keys(load):
    assert load(LINE.replace(" = ", "\u00a0=\u00a0")) == load(LINE)


def test_the_template_loads(load):
    assert load(TEMPLATE).layout.count == (8,)


lengths = st.builds("{!r} {}".format, st.floats(0.3, 3), st.sampled_from(["lambda", "cm", "in"]))
odd = st.integers(0, 9).map(lambda n: 2 * n + 1)
angles, levels = st.floats(-90, 90), st.floats(-100, -1)
record = st.fixed_dictionaries
designs = record(
    {
        "title": st.text(),
        "frequency": st.floats(5e8, 1e10),
        "layout": st.one_of(
            record({"kind": st.sampled_from(["linear", "ring"]), "count": odd, "spacing": lengths}),
            record(
                {
                    "kind": st.sampled_from(["grid", "cross"]),
                    "count": st.tuples(odd, odd),
                    "spacing": st.tuples(lengths, lengths),
                }
            ),
            record(
                {"kind": st.just("ring"), "count": st.just([1, 6]), "radius": st.tuples(st.just(0), lengths)}
            ),
            record({"kind": st.just("table"), "file": st.just("a b/é.csv")}),
        ),
    },
    optional={
        "element": record(
            {}, optional={"use": st.sampled_from(["thesis-patch", "ro4003c"]), "width": lengths}
        ),
        "excitation": record(
            {"steer": record({"theta": angles})},
            optional={"taper": st.sampled_from(["taylor", "hann", "kaiser"])},
        ),
        "goal": record(
            {},
            optional={
                "sidelobe_db": levels,
                "cuts": st.lists(angles, min_size=1),
                "nulls": st.lists(record({"theta": angles, "depth_db": levels}, optional={"phi": angles})),
            },
        ),
        "synthesis": st.just({}),
    },
)


@given(designs)
def test_a_dumped_design_loads_back_equal(data):
    design = design_from_dict(data)
    assert design_from_dict(tomllib.loads(design_toml(design))) == design


@given(
    st.sampled_from(["layout", "element", "board", "excitation", "goal", "synthesis", "simulation"]),
    st.sampled_from(["kind", "count", "spacing", "use", "file", "taper", "steer", "nulls", "cuts", "margin"]),
    st.recursive(
        st.one_of(st.text(max_size=5), st.floats(), st.integers(), st.booleans()),
        lambda inner: (
            st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["kind", "theta", "x"]), inner)
        ),
        max_leaves=3,
    ),
)
def test_any_value_is_read_or_refused_by_name(section, key, value):
    data = tomllib.loads(LINE)
    data.setdefault(section, {})[key] = value
    try:
        assert design_from_dict(data).frequency == 2.4e9
    except InputError as error:
        assert section in str(error)
