"""A user's program, written against release 0.1.0. It writes into the current folder."""

import json
import shutil
from pathlib import Path

import numpy as np
import skrf

import arrayproof
from arrayproof import ArrayproofError, InputError, Progress, Result, SolverError
from arrayproof.design.load import changed, design_from_dict, load_design

HERE = Path(__file__).parent
PAIR = HERE / "designs" / "pair.toml"


class Notes(Progress):
    def __init__(self):
        self.notes, self.fractions = [], {}

    def note(self, message):
        self.notes.append(message)

    def advance(self, task, fraction):
        self.fractions[task] = fraction


def close(one, other, within=1e-6):
    return np.allclose(one, other, rtol=0, atol=within)


def agrees(record, written, names):
    """Each of these attributes is as in result.json."""
    for name in names.split():
        value = getattr(record, name)
        assert value == written[name] or close(value, written[name]), name


def read_pattern(evaluation, written):
    metrics = evaluation.metrics
    agrees(metrics, written, "sidelobe_db average_sidelobe_db hpbw_deg fnbw_deg")
    agrees(metrics, written, "directivity_dbi pointing_error_deg")
    agrees(metrics.peak, written["peak"], "theta_deg phi_deg")
    assert (metrics.sidelobe_direction is None) == (metrics.sidelobe_db is None)
    assert len(metrics.grating_lobes) == len(written["grating_lobes"])
    for cut, row in zip(metrics.cuts, written["cuts"], strict=True):
        agrees(cut, row, "phi_deg sidelobe_db hpbw_deg fnbw_deg")
    for null, row in zip(metrics.nulls, written["nulls"], strict=True):
        agrees(null, row, "depth_db")
        agrees(null.direction, row["direction"], "theta_deg phi_deg")
    peak = evaluation.pattern.field(np.radians(metrics.peak.theta_deg), np.radians(metrics.peak.phi_deg))
    assert close(np.linalg.norm(peak) / metrics.peak_field, 1, 1e-3)
    components = 1 if evaluation.kind == "array_factor" else 2
    assert evaluation.pattern.field(theta=np.zeros(5), phi=np.zeros(5)).shape == (5, components)


def read_board(board, count):
    assert len(board.placements) == count and list(board.elements) == list(range(count))
    assert close(board.centers, [(each.x, each.y) for each in board.placements])
    assert [each.element for each in board.placements] == list(board.elements)
    patch = board.placements[0].patch
    assert abs(patch.feed_offset) < patch.length / 2 and patch.probe_radius == 0.5e-3
    assert board.sizes.shape == (count, 2) and close(board.sizes[0], (patch.width, patch.length))
    (left, bottom), (right, top) = board.outline
    assert close(right - left, np.ptp(board.centers[:, 0]) + patch.width + 2 * board.margin)
    assert top > bottom and board.conductivity is None
    substrate = board.substrate
    assert close((substrate.permittivity, substrate.loss_tangent, substrate.thickness), (4.3, 0.025, 1.6e-3))


def read_full_wave(wave, written, count):
    read_pattern(wave, written)
    agrees(wave, written, "realized_gain_dbi radiation_efficiency resonance_hz")
    agrees(wave, written, "reflection_db mismatch_loss_db")
    assert close(wave.port_reflection_db, [port["reflection_db"] for port in written["ports"]])
    assert wave.run["quality"] in ("draft", "standard") and wave.run["cells"] > 0
    assert all(check["passed"] for check in wave.run["checks"])
    read_board(wave.board, count)
    driven = wave.driven
    assert driven.incident.shape == driven.reflected.shape == (len(driven.band), count)
    assert close(driven.active_reflection, driven.reflected / driven.incident)
    assert close(driven.band[driven.design_index] / driven.frequency, 1)
    assert 0 < driven.radiated_power < driven.accepted_power < driven.incident_power
    assert close(driven.reflection_db, wave.reflection_db) and driven.resonance == wave.resonance_hz
    assert len(driven.total_reflection) == len(driven.band)


def read(result):
    """Everything that any result has."""
    assert isinstance(result, Result)
    written = result.to_dict()
    json.dumps(written, allow_nan=False)
    assert result.verdict in ("pass", "fail", "unresolved")
    agrees(result, written, "verdict reason solver_runs")
    assert list(result.warnings) == written["warnings"]
    for requirement, row in zip(result.requirements, written["requirements"], strict=True):
        agrees(requirement, row, "name limit_db margin_db error_db low_db high_db verdict")
        assert requirement.passed == (requirement.margin_db >= 0)
        assert close(requirement.direction.theta_deg, row["direction"]["theta_deg"])
    count = written["elements"]
    assert result.array.positions.shape == (count, 2) and len(result.array) == count
    assert result.array.weights.shape == (count,) and np.iscomplexobj(result.array.weights)
    assert result.design.frequency == written["frequency_hz"] and result.design.title == written["title"]
    assert result.versions["arrayproof"] == arrayproof.__version__
    cuts = result.cuts
    for kind in ("array_factor", "ideal", "full_wave"):
        if (evaluation := getattr(result, kind)) is not None:
            read_pattern(evaluation, written[kind])
            levels = [each.value_db for each in evaluation.requirements]
            assert close(levels, [row[f"{kind}_db"] for row in written["requirements"]])
            assert cuts.levels_db[kind].shape == (len(cuts.phi_deg), len(cuts.theta_deg))
    if result.full_wave is not None:
        read_full_wave(result.full_wave, written["full_wave"], count)
    for name in ("compensation", "tuning", "against", "second", "synthesis"):
        assert (getattr(result, name) is None) == (written[name] is None), name
    assert (result.characterized is not None) == (result.network is not None) == written["characterized"]
    return result


def designs():
    pair = arrayproof.load_design(source=str(PAIR))
    assert pair == load_design(PAIR) and pair.frequency == 2.4e9 and pair.layout.kind == "linear"
    element, board = pair.element, pair.board
    assert close((element.length, element.width, element.feed_offset), (28.7e-3, 28.7e-3, -6.175e-3))
    assert close((board.permittivity, board.thickness, board.margin), (4.3, 1.6e-3, 4.8e-3))
    assert (pair.excitation.steer.theta, pair.excitation.steer.phi) == (10, 0)
    assert pair.goal.nulls[0].depth_db == -10 and pair.simulation.quality == "draft"
    assert pair.synthesis is None and pair.shared is None and pair.tolerance.trials == 400
    assert arrayproof.load_design("grid-2x2", frequency="2.5 GHz").frequency == 2.5e9
    assert changed(pair, simulation={"quality": "fine"}).simulation.quality == "fine"
    assert changed(design=pair, goal=None).goal is None and pair.goal is not None
    table = {"frequency": 2.4e9, "layout": {"kind": "table", "file": "table.csv"}}
    assert design_from_dict(data=table, folder=HERE / "designs").layout.file.is_file()

    layout = {"kind": "ring", "count": 8, "radius": "40 mm"}
    ring = design_from_dict({"frequency": "5.8 GHz", "layout": layout})
    for theta in (0, 20):
        result = arrayproof.synthesize(changed(ring, excitation={"steer": {"theta": theta}}))
        assert close(result.array_factor.metrics.peak.theta_deg, theta, 0.01)
        assert result.ideal.metrics.directivity_dbi > 10


def synthesis():
    result = read(arrayproof.synthesize(design=HERE / "designs/null.toml", output="null", progress=Notes()))
    assert result.full_wave is None and not result.other_frequencies and result.solver_runs == 0
    read_board(result.board, 3)
    found = result.found
    assert result.synthesis["met"] and result.synthesis["vary"] == "complex"
    assert found.met and close(found.array.weights, result.array.weights) and found.front is None
    assert (found.method, found.solver) == (result.synthesis["method"], result.synthesis["solver"])
    assert list(found.notes) == list(result.synthesis["notes"])
    assert found.figures["complexity"] == result.synthesis["complexity"]

    table = read(arrayproof.synthesize(str(HERE / "designs/table.csv"), frequency="2.4 GHz"))
    assert close(table.array.positions[:, 0], [-0.0625, 0, 0.0625]) and table.found is None
    shared = arrayproof.synthesize(HERE / "designs/shared.toml")
    assert shared.second.design.frequency == 2.9e9 and shared.second.verdict == "pass"
    assert shared.second.ideal.metrics.directivity_dbi > 0
    assert not np.any(shared.array.weights * shared.second.array.weights)


def verification():
    progress = Notes()
    result = arrayproof.verify(
        design=PAIR,
        output="verified",
        quality="draft",
        jobs=1,
        converge=True,
        frequencies=["2.42 GHz"],
        against=HERE / "stored/pattern-set/port-1.ffs",
        frequency="2.4 GHz",
        progress=progress,
    )
    read(result)
    assert result.solver_runs == 2 and progress.notes and progress.fractions
    assert result.to_dict()["error"]["source"] == "measured"
    (other,) = result.other_frequencies
    assert other.driven.frequency == 2.42e9 and other.requirements[0].verdict == "pass"
    agrees(other, result.to_dict()["other_frequencies"][0], "realized_gain_dbi reflection_db")
    assert result.against.name == "port-1.ffs" and result.against.metrics.directivity_dbi > 0
    agrees(result.against, result.to_dict()["against"], "rms_difference_db largest_error_db")
    assert json.loads(Path("verified/result.json").read_bytes())["verdict"] == result.verdict


def coupling():
    result = arrayproof.characterize(
        design=PAIR,
        output="board",
        quality="draft",
        jobs=1,
        scheduler=None,
        symmetry=True,
        keep_dumps="dumps",
        frequency=2.4e9,
        progress=Progress(),
    )
    read(result)
    assert result.solver_runs == 1 and any(Path("dumps").iterdir())
    network, board = result.network, result.characterized
    assert isinstance(network, skrf.Network) and network.s.shape == (len(board.band), 2, 2)
    assert close(network.s, board.scattering) and board.design_scattering.shape == (2, 2)
    assert board.frequency == 2.4e9 and close(board.positions, result.array.positions)
    driven = board.drive(weights=result.array.weights)
    assert close(driven.radiation_efficiency, result.full_wave.radiation_efficiency)
    weights = np.array([1, 1j])
    field = board.drive(weights).pattern.field(np.radians(20), 0)
    assert field.shape == (2,) and close(field, board.pattern(weights).field(np.radians(20), 0))
    assert arrayproof.characterize("board").solver_runs == 0

    deeper = Path("board/design.toml").read_text().replace("depth_db = -10", "depth_db = -22")
    Path("board/deeper.toml").write_text(deeper + '\n[synthesis]\nvary = "complex"\n')
    repaired = arrayproof.compensate(
        design="board/deeper.toml",
        output=None,
        quality="draft",
        jobs=1,
        scheduler=None,
        way="auto",
        frequency="2.4 GHz",
        progress=Notes(),
    )
    read(repaired)
    assert repaired.compensation.way == "embedded" and repaired.solver_runs == 0
    assert read(repaired.compensation.before).requirements[0].limit_db == -22


def tuning():
    result = arrayproof.tune(
        design=PAIR,
        output=None,
        quality="draft",
        jobs=1,
        single=True,
        frequency="2.4 GHz",
        progress=Notes(),
    )
    found, written = read(result).tuning, result.to_dict()["tuning"]
    assert found.tuned and found.single and found.reason == written["reason"]
    assert found.after.reflection_db < found.before.reflection_db and len(found.runs) > 1
    agrees(found.after, written["after"], "reflection_db mean_reflection_db resonance_hz")
    assert close(found.after.impedance.real, written["after"]["resistance_ohm"])
    assert close(found.after.patch.length, result.design.element.length)


def exporting():
    shutil.copytree(HERE / "stored/verify", "earlier")
    exported = arrayproof.export(
        design="earlier", output="files", formats=["csv", "gerber"], quality="draft", progress=Notes()
    )
    assert set(exported.files) == {"csv", "gerber"} and not exported.skipped
    assert any("probe_radius" in warning for warning in exported.warnings)
    assert all(path.is_file() for paths in exported.files.values() for path in paths)
    everything = arrayproof.export(HERE / "designs/table.csv", "all", "all", frequency="2.4 GHz")
    assert "characterize" in everything.skipped["touchstone"] and "dxf" in everything.files


def errors():
    assert issubclass(InputError, ArrayproofError) and issubclass(SolverError, ArrayproofError)
    try:
        arrayproof.verify(str(HERE / "designs/table.csv"), progress=Notes())
    except arrayproof.InputError as error:
        assert "frequency" in str(error)
    else:
        raise AssertionError("a table needs a frequency")


if __name__ == "__main__":
    for part in (designs, synthesis, verification, coupling, tuning, exporting, errors):
        part()
        print(part.__name__)
