"""What to do with a result, and the command that does it."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from arrayproof.core.numeric import MATCHED_DB
from arrayproof.core.shell import command_line
from arrayproof.design import combinations
from arrayproof.design.combinations import allows
from arrayproof.design.spec import finer_than
from arrayproof.patterns.goals.judge import FRONT_TO_BACK, GAIN, OF_THE_BOARD, REFLECTION
from arrayproof.results.calibration import Calibration
from arrayproof.results.result import Result

_MOST_STEPS = 2
_OFF_FREQUENCY = 0.004  # of a measured resonance: more than the mesh explains


@dataclass(frozen=True)
class NextStep:
    """`action` is a command's name. It reads the result's folder, and writes to its subfolder `output`."""

    text: str  # keys and commands are in backticks
    action: str
    output: str
    options: tuple[str, ...] = ()
    design: str = ""  # a file in that folder, to read in its place

    @property
    def instruction(self) -> str:
        """`text`, with what `command` needs to be done first."""
        if self.design:
            return f"{self.text} Save the changed `design.toml` as `{self.design}`."
        return self.text + " Give the measurement's own path." * (self.action == "calibrate")

    def command_for(self, folder: Path) -> str:
        """As typed where `folder` is the result's."""
        # A bare name might be a case's, or look like an option.
        start = {0: "", 1: f"./{folder}/"}.get(len(folder.parts), f"{folder.as_posix()}/")
        design = f"{start}{self.design}".rstrip("/") or "."
        return command_line(["arrayproof", self.action, design, *self.options, "-o", f"{start}{self.output}"])

    @property
    def command(self) -> str:
        """As typed in the result's folder."""
        return self.command_for(Path())


def next_steps(result: Result | Calibration) -> list[NextStep]:
    """One or two, the more useful first."""
    if isinstance(result, Calibration):
        return [_after_calibration(result)]
    return list(dict.fromkeys(_steps(result)))[:_MOST_STEPS]


def _after_calibration(found: Calibration) -> NextStep:
    if not allows(found.design.features, combinations.TUNE):
        return NextStep("See the board on its true laminate, and resize its patches.", "verify", "verified")
    return NextStep("Make the next board for this laminate.", "build", "built")


def _edited(result: Result, change: str, action: str = "") -> NextStep:
    """In a copy, since design.toml is the record of the board that may have been ordered."""
    feed = result.design.feed
    action = action or ("build" if feed and feed.kind == "corporate" else "verify")
    return NextStep(change, action, "changed", design="changed.toml")


def _steps(result: Result) -> Iterator[NextStep]:
    if result.full_wave is None:
        yield _before_a_run(result)
        return
    if calibration := next(_after_measuring(result), None):
        yield calibration  # any other advice would be for the wrong laminate
        return
    feed = result.design.feed
    mismatched = result.full_wave.reflection_db > MATCHED_DB
    if feed and feed.kind == "corporate" and feed.trim is None and (mismatched or result.verdict != "pass"):
        yield NextStep("Tune the patches and correct the feed from full-wave runs.", "build", "built")
        return
    missed = [each.name for each in result.all_requirements if each.verdict == "fail"]
    if mismatched or any(name.startswith(REFLECTION) for name in missed):
        yield _for_the_match(result)
    if any(not name.startswith(OF_THE_BOARD) for name in missed):
        yield _for_the_pattern(result)
    if any(name.startswith(GAIN) for name in missed) and not mismatched:
        yield _edited(result, "For more gain, use more elements, a milder taper or a laminate of lower loss.")
    if any(name.startswith(FRONT_TO_BACK) for name in missed):
        yield _edited(result, "For less radiation to the back, widen `board.margin`.")
    if result.verdict == "unresolved":
        yield from _to_resolve(result)
    elif result.verdict == "pass":
        yield from _after_a_pass(result)


def _before_a_run(result: Result) -> NextStep:
    design = result.design
    if result.verdict != "pass":
        cure = (
            "Ease the goal, or use more elements."
            if design.synthesis
            else "Add a `[synthesis]`, or change the taper."
        )
        return _edited(result, f"Even this pattern misses the goal. {cure}", "synthesize")
    if design.feed and design.feed.kind == "corporate":
        return NextStep("Nothing is proven yet. Simulate the board, and correct its feed.", "build", "built")
    return NextStep("Nothing is proven yet. Simulate the board, with its coupling.", "verify", "verified")


def _after_measuring(result: Result) -> Iterator[NextStep]:
    for file in result.measurements if allows(result.design.features, combinations.CALIBRATE) else ():
        for pair in file.reflections[:1]:
            measured, simulated = pair.measured.resonance_hz, pair.simulated.resonance_hz
            if measured and simulated and abs(measured / simulated - 1) > _OFF_FREQUENCY:
                text = (
                    f"The board resonates {abs(measured / simulated - 1):.1%} "
                    f"{'above' if measured > simulated else 'below'} the simulation. Fit its laminate."
                )
                yield NextStep(text, "calibrate", "laminate", ("--measured", file.name))
                return


def _for_the_match(result: Result) -> NextStep:
    assert result.full_wave is not None
    design = result.design
    if result.imported:
        return NextStep("Match the elements in their own solver, and import them again.", "verify", "changed")
    if result.tuning is None and not design.feed and allows(result.design.features, combinations.TUNE):
        single = () if allows(result.design.features, combinations.TUNE_IN_ARRAY) else ("--single",)
        return NextStep("Resize the patches for a match to 50 Ω.", "tune", "tuned", single)
    if result.full_wave.reflection_db > MATCHED_DB:
        return _edited(result, "The array is mismatched; the warning gives the cure.")
    tighter = ", a laminate of tighter tolerance" * bool(design.tolerance.permittivity)
    return _edited(
        result, f"For a wider match, use a thicker board{tighter}, or else ease `max_reflection_db`."
    )


def _for_the_pattern(result: Result) -> NextStep:
    if result.compensation is None and allows(result.design.features, combinations.COMPENSATE):
        return NextStep("Repair the weights for the coupling on this board.", "compensate", "repaired")
    if result.design.feed and result.design.feed.kind == "drawn":
        return NextStep("Redraw `input-board.dxf` where a patch misses its weight.", "verify", "changed")
    return _edited(result, "Ease the limit that is missed, or use more elements.")


def _to_resolve(result: Result) -> Iterator[NextStep]:
    settings = result.design.simulation
    if not settings.converge:
        yield NextStep(
            "Narrow the simulation's error with a finer run.", "verify", "converged", ("--converge",)
        )
    elif finer := finer_than(settings.quality):
        yield NextStep(
            "Narrow the simulation's error with a finer mesh.", "verify", finer, ("--quality", finer)
        )
    else:
        yield _edited(result, "No finer mesh is left, so ease the limit as the verdict says.")
    on_pattern = (each for each in result.all_requirements if not each.name.startswith(OF_THE_BOARD))
    open_pattern = any(each.verdict == "unresolved" for each in on_pattern)
    if (
        open_pattern
        and result.compensation is None
        and allows(result.design.features, combinations.COMPENSATE)
    ):
        yield NextStep("Or find weights with margin to spare.", "compensate", "repaired")


def _after_a_pass(result: Result) -> Iterator[NextStep]:
    usual = result.laminate
    if (
        usual
        and usual.maker
        and any(each.verdict == "fail" for end in usual.ends for each in end.requirements)
    ):
        yield _edited(
            result,
            f"The laminate's usual tolerance would break the match. To count it, set `permittivity = "
            f"{usual.tolerance:g}` under `[tolerance]`.",
        )
    if result.imported:
        yield NextStep("Export the weights.", "export", "files", ("--format", "weights"))
    elif result.has_fabrication_files:
        text = "Order the board from the Gerber files. When it is back, compare it with its measurement."
        yield NextStep(text, "verify", "measured", ("--against", "board.s1p"))
    else:
        formats = ("--format", "gerber", "--format", "weights")
        yield NextStep(
            "Export the board and its weights.", "export", "files", formats[: 2 if result.feed else 4]
        )
