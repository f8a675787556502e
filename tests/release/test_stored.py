"""What the release stored opens whole, and gives the figures that it gave."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import skrf

import arrayproof

HERE = Path(__file__).parent
STORED = HERE / "stored"
IDEAL = ["table", "synthesize", "shared"]
FULL_WAVE = ["verify", "characterize", "tune", "compensate"]

# Keys whose values may change: wording, the record of the machine and its work, and the error's estimate.
FREE = {
    "reason",
    "warnings",
    "notes",
    "versions",
    "run",
    "solver_runs",
    "error",
    "error_db",
    "low_db",
    "high_db",
}
# What only the command that wrote the folder reports, not a `verify` of the folder.
OF_THE_COMMAND = {
    "tune": {"tuning"},
    "compensate": {
        "compensation",
        "synthesis",
        "characterized",
        "coupling",
        "tolerance",
        "other_frequencies",
        "versions",
    },
}


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    """Each test works on a moved copy, with an empty cache."""
    for name in ("designs", "stored"):
        shutil.copytree(HERE / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ARRAYPROOF_CACHE", str(tmp_path / "cache"))


@pytest.fixture
def no_solver(tmp_path, monkeypatch):
    for name in ("ARRAYPROOF_OPENEMS", "ARRAYPROOF_OPENEMS_PYTHON"):
        monkeypatch.setenv(name, str(tmp_path / "absent"))


def result_in(folder):
    return json.loads(Path(folder, "result.json").read_bytes())


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def weights(rows):
    return rows["amplitude"] * np.exp(1j * np.radians(rows["phase_deg"]))


def differences(old, new, at="", *, free=False):
    """Keys that are gone, and values that moved by more than rounding. New keys are welcome."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new and at.endswith(".versions") and key == "cvxpy":
                continue  # `versions` lists the libraries that did the work
            if key not in new:
                yield f"{at}.{key} is gone"
            else:
                yield from differences(value, new[key], f"{at}.{key}", free=free or key in FREE)
    elif isinstance(old, list) and isinstance(new, list) and (free or len(old) == len(new)):
        for index, pair in enumerate(zip(old, new, strict=not free)):
            yield from differences(*pair, f"{at}[{index}]", free=free)
    elif free and not isinstance(old, dict | list):
        return
    elif isinstance(old, float):
        within = 0.01 if "_db" in at or "_deg" in at else 1e-9
        if new != pytest.approx(old, rel=1e-4, abs=within):
            yield f"{at}: {old} became {new}"
    elif new != old:
        yield f"{at}: {old!r} became {new!r}"


def assert_same_elements(old, new, *, tied=False):
    old, new = table(old), table(new)
    assert new.dtype.names[: len(old.dtype.names)] == old.dtype.names
    for column in ("element", "x_mm", "y_mm"):
        assert new[column] == pytest.approx(old[column], abs=1e-6)
    expected, found = weights(old), weights(new)
    if np.allclose(old["x_mm"], -old["x_mm"][::-1]) and not old["y_mm"].any():
        # Turned, or reversed and conjugated, a line's weights give the same pattern. In the release too, the
        # processor's rounding chooses among these.
        ties = [
            each * np.exp(1j * np.angle(np.vdot(each, found))) for each in (expected, expected[::-1].conj())
        ]
        expected = min([expected, *ties * tied], key=lambda each: np.linalg.norm(each - found))
    assert found == pytest.approx(expected, abs=1e-6)


def assert_as_stored(name, folder):
    stored = result_in(STORED / name)
    assert not (found := list(differences(stored, result_in(folder)))), "\n".join(found)
    for path in (STORED / name).glob("*elements.csv"):
        assert_same_elements(path, Path(folder, path.name), tied=name == "synthesize")
    for path in (STORED / name).glob("*cuts.csv"):
        old, new = table(path), table(Path(folder, path.name))
        for column in old.dtype.names:
            # As fields, since the level in a null is all rounding.
            levels = [10 ** (each[column] / 20) if "_db" in column else each[column] for each in (old, new)]
            np.testing.assert_allclose(*levels, atol=1e-3, err_msg=column)


def manifest(folder):
    return dict(json.loads(Path(folder, ".arrayproof.json").read_bytes())["files"])


@pytest.mark.parametrize("name", [*IDEAL, *FULL_WAVE, "pattern-set"])
def test_the_files_are_as_the_release_wrote_them(name):
    written = manifest(STORED / name)
    present = {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in (STORED / name).glob("[!.]*")
    }
    assert present.items() <= written.items()
    left_out = written.keys() - present.keys()
    assert all(each.endswith((".svg", ".png", "report.html", "pattern.ffs")) for each in left_out)


@pytest.mark.parametrize("name", IDEAL)
def test_an_ideal_folder_gives_its_figures_and_files(name, no_solver):
    arrayproof.synthesize(f"stored/{name}", "again")
    assert_as_stored(name, "again")
    assert manifest("again").keys() >= manifest(STORED / name).keys()


def assert_within_the_stored_error(name, folder):
    """A new run has a better mesh than the release's, so it agrees to the error that the release stated."""
    old, new = (table(Path(each, "cuts.csv")) for each in (STORED / name, folder))
    error = 10 ** (result_in(STORED / name)["error"]["floor_db"] / 20)
    columns = [each for each in old.dtype.names if each.startswith("full_wave")]
    assert columns
    for column in columns:
        np.testing.assert_allclose(10 ** (old[column] / 20), 10 ** (new[column] / 20), atol=error)


@pytest.mark.solver
@pytest.mark.parametrize("name", ["verify", "tune", "compensate"])
def test_a_full_wave_folder_verifies_to_its_figures(name):
    arrayproof.verify(f"stored/{name}", "again", jobs=1)
    old, new = result_in(STORED / name), result_in("again")
    kept = {key: value for key, value in old.items() if key not in OF_THE_COMMAND.get(name, ())}
    assert list(differences(kept, new, free=True)) == []
    assert list(differences(old["ideal"], new["ideal"])) == []
    assert new["verdict"] == old["verdict"]
    assert_same_elements(STORED / name / "elements.csv", "again/elements.csv")
    assert_within_the_stored_error(name, "again")


@pytest.mark.solver
@pytest.mark.parametrize(
    ("command", "design", "report"), [("tune", "pair", "tuning"), ("compensate", "null", "compensation")]
)
def test_a_command_writes_what_it_wrote(command, design, report):
    getattr(arrayproof, command)(f"designs/{design}.toml", "again", jobs=1)
    old, new = result_in(STORED / command), result_in("again")
    assert new.keys() >= old.keys()
    assert list(differences(old[report], new[report], free=True)) == []
    assert new["verdict"] == old["verdict"]
    if command == "tune":
        assert_within_the_stored_error(command, "again")
    else:
        assert new["requirements"][0]["margin_db"] > 0


@pytest.mark.parametrize("command", ["verify", "characterize"])
def test_the_characterization_stands_in_for_the_solver(command, no_solver):
    result = getattr(arrayproof, command)("stored/characterize", "again")
    assert result.solver_runs == 0
    assert_as_stored("characterize", "again")
    network = skrf.Network("stored/characterize/array.s2p")
    assert result.network.f == pytest.approx(network.f)
    assert result.network.s == pytest.approx(network.s, abs=1e-6)


def test_the_pattern_set_imports(no_solver):
    result = arrayproof.verify("designs/imported.toml", "again")
    assert result.solver_runs == 0
    assert_as_stored("imported", "again")
    from_index = arrayproof.verify("stored/pattern-set/ffs-set.json", frequency="2.4 GHz")
    assert from_index.full_wave.realized_gain_dbi == pytest.approx(result.full_wave.realized_gain_dbi)


@pytest.mark.parametrize("name", [*IDEAL, *FULL_WAVE])
def test_a_folder_exports_the_weights_that_it_holds(name, no_solver):
    exported = arrayproof.export(f"stored/{name}", "files", ["csv", "gerber", "dxf"])
    assert all(exported.files[kind] for kind in ("csv", "gerber", "dxf"))
    for path in (STORED / name).glob("*elements.csv"):
        assert_same_elements(path, Path("files", path.name.replace("elements", "weights")))
    has_bits = name in ("synthesize", "compensate")
    assert ("attenuator_code" in table("files/weights.csv").dtype.names) == has_bits


def test_the_characterization_exports_the_pattern_set(no_solver):
    arrayproof.export("stored/characterize", "files", "ffs")
    assert manifest("files").keys() >= manifest(STORED / "pattern-set").keys()
    old, new = (
        arrayproof.verify(f"{folder}/ffs-set.json", frequency="2.4 GHz").to_dict()["full_wave"]
        for folder in ("stored/pattern-set", "files")
    )
    assert list(differences(old, new)) == []


def test_the_command_line_replaces_an_earlier_run_but_no_edited_file(no_solver):
    def run_into(folder):
        arguments = ["synthesize", "stored/shared", "-o", folder, "--json"]
        return subprocess.run([sys.executable, "-m", "arrayproof", *arguments], capture_output=True)

    shutil.copytree("stored/table", "edited")
    Path("edited/elements.csv").write_text("mine")
    assert run_into("edited").returncode == 2
    assert Path("edited/elements.csv").read_text() == "mine"

    done = run_into("stored/table")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == result_in("stored/table")
    assert_as_stored("shared", "stored/table")
    assert not Path("stored/table/input-table.csv").exists()
