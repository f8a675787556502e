"""Bad input is refused before synthesis, patterns or a solver take any time."""

import sys

import pytest

import arrayproof
from arrayproof.cli import main
from arrayproof.workflows.steps import plan

LINE = 'layout = { kind = "linear", count = 8, spacing = "62.5 mm" }\n'
TABLE = 'layout = { kind = "table", file = "table.csv" }\n'
SEARCH = 'goal = { sidelobe_db = -20 }\nsynthesis = { vary = "amplitude" }\n'
SHARED = 'shared = { frequency = "2.6 GHz" }\n'


def grid(side, spacing="62.5 mm"):
    return f'layout = {{ kind = "grid", count = [{side}, {side}], spacing = "{spacing}" }}\n'


@pytest.fixture
def refusal(tmp_path, monkeypatch, capsys):
    """The message of a command that must end with status 2 and write nothing."""

    def refusal(command, design, rows=""):
        (tmp_path / "design.toml").write_text('frequency = "2.4 GHz"\n' + design)
        (tmp_path / "table.csv").write_text("x_mm,y_mm,amplitude\n" + rows)
        monkeypatch.chdir(tmp_path)
        for step in ("synthesized", "subarrays", "_with_coupling"):
            monkeypatch.setattr(plan, step, lambda *_: pytest.fail("The work began."))
        monkeypatch.setattr("signal.signal", lambda *_: None)
        monkeypatch.setattr(sys, "argv", ["arrayproof", command, "design.toml", "-o", "out"])
        with pytest.raises(SystemExit) as ended:
            main()
        message = capsys.readouterr().err
        assert ended.value.code == 2, message
        assert not (tmp_path / "out").exists()
        return message

    return refusal


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (grid(3, "20 mm"), ["overlap"]),
        (grid(3, "20 mm") + SEARCH, ["overlap"]),
        (grid(3, "30 mm") + SHARED, ["overlap"]),
        (grid(3, "20 mm") + SHARED + 'synthesis = { vary = "thinning" }', ["overlap"]),
        (LINE + "board = { permitivity = 3 }", ["permitivity", "permittivity"]),
        (LINE.replace('"62.5 mm"', "62.5"), ["spacing", "unit"]),
        (LINE + 'element = { feed_offset = "20 mm" }', ["off the patch"]),
        (LINE + "goal = { main_lobe_deg = 34, nulls = [{ theta = 5, depth_db = -40 }] }", ["main lobe"]),
        (LINE + "board = { permittivity = 0.5 }", ["permittivity"]),
        (LINE + "board = { permittivity = nan }", ["permittivity"]),
        (LINE + 'board = { thickness = "1.6 m" }', ["thickness"]),
        (LINE + 'board = { thickness = "1.6 um" }', ["thickness", "limit"]),
        (
            LINE + 'board = { thickness = "0.013 mm", loss_tangent = 0 }',
            ["time steps", "limit of 10,000,000"],
        ),
        (LINE.replace("62.5 mm", "3 m"), ["limit of 20 wavelengths"]),
        (grid(9, "62.5 m"), ["limit of 50 wavelengths"]),
        (grid(30, "2 m") + SEARCH, ["cells", "limit of 400,000,000"]),
        (grid(300), ["limit of 5,000"]),
        (grid(3000), ["limit of 100,000"]),
    ],
)
def test_a_bad_design_is_refused_with_its_cause(refusal, design, words):
    message = refusal("verify", design)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("rows", "word"),
    [("0,0,1\n0,0,1\n", "position"), ("0,0,1\n60,0,nan\n", "nan"), ("0,0,0\n60,0,0\n", "zero")],
)
def test_a_bad_table_is_refused_with_its_cause(refusal, rows, word):
    assert word in refusal("verify", TABLE, rows).lower()


@pytest.mark.parametrize("command", ["characterize", "compensate", "tune"])
def test_every_command_that_simulates_names_the_limit(refusal, command):
    assert "over the limit" in refusal(command, grid(80) + SEARCH)


def test_a_characterization_has_a_lower_limit_on_ports(refusal):
    assert "2,500 ports are over the limit of 1,024" in refusal("characterize", grid(50))


def test_a_board_beyond_the_memory_is_refused(refusal, monkeypatch):
    import psutil

    small = psutil.virtual_memory()._replace(total=10**9)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: small)
    assert "limit of 1.0 GB" in refusal("verify", grid(50))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("second-report.html", SHARED),
        ("front-02.csv", 'synthesis.objective = "pareto"\ngoal.nulls = [{ theta = 50, depth_db = -30 }]'),
    ],
)
def test_a_users_file_in_the_way_is_refused_before_the_work(tmp_path, monkeypatch, name, keys):
    (tmp_path / "mine.toml").write_text(f'frequency = "2.4 GHz"\n{LINE}{keys}')
    (tmp_path / name).write_text("mine")
    for step in ("synthesized", "subarrays", "_with_coupling"):
        monkeypatch.setattr(plan, step, lambda *_, **__: pytest.fail("The work began."))
    with pytest.raises(arrayproof.InputError, match=f"holds {name}"):
        arrayproof.synthesize(tmp_path / "mine.toml", tmp_path)
