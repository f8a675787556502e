import pytest

import arrayproof

PAIR = 'frequency = "2.4 GHz"\n[layout]\nkind = "linear"\ncount = 2\nspacing = "{}"\n'


@pytest.fixture(autouse=True)
def no_solver(monkeypatch):
    monkeypatch.setattr(
        "arrayproof.openems.simulate.DrivenRun.complete", lambda *_, **__: pytest.fail("solver started")
    )


@pytest.mark.parametrize(
    ("spacing", "options", "message"),
    [
        ("20 mm", {}, "overlap"),
        ("60 mm", {"quality": "best"}, "quality"),
        ("60 mm", {"jobs": 0}, "jobs"),
        ("60 mm", {"frequency": "2.4 parsec"}, "frequency"),
        ("60 mm", {"output": "."}, "design.toml, which arrayproof did not write"),
        ("60 mm", {"output": "design.toml/out"}, "not a folder"),
    ],
)
def test_bad_input_is_refused_before_the_solver_starts(tmp_path, monkeypatch, spacing, options, message):
    monkeypatch.chdir(tmp_path)
    design = tmp_path / "design.toml"
    design.write_text(PAIR.format(spacing))
    with pytest.raises(arrayproof.InputError, match=message):
        arrayproof.verify(design, **{"output": "out", **options})
    assert list(tmp_path.iterdir()) == [design]
    assert design.read_text() == PAIR.format(spacing)
