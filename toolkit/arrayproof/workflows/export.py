"""Design -> weights -> board -> files for other tools. No solver is started."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.progress import SILENT, Progress, named_step
from arrayproof.core.text import suggestion
from arrayproof.design import combinations
from arrayproof.design.arguments import as_list, as_path, wrong_argument
from arrayproof.design.load import DesignSource
from arrayproof.design.spec import Design, Quality
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.formats import exports
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.output_folder import add_exports, check_folder
from arrayproof.fullwave.sources import Sources
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import mismatch_of
from arrayproof.geometry.overlaps import describe_overlaps
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.model_file import model_xml
from arrayproof.results.result import Result
from arrayproof.synthesis.controls import attenuator_step_db
from arrayproof.workflows.steps.output import SECOND
from arrayproof.workflows.steps.plan import plan
from arrayproof.workflows.steps.prepare import checked_array, prepared
from arrayproof.workflows.steps.stored_run import hardware_of, run_folder, stored_hardware, stored_subarrays

_WEIGHTS = ("csv", "json", "mat", "npz")


@dataclass(frozen=True)
class Exported:
    """What `export` wrote, and what it left out."""

    files: Mapping[str, tuple[Path, ...]]  # by format
    skipped: Mapping[str, str]  # why `all` left each of these formats out
    warnings: tuple[str, ...]

    @property
    def omissions(self) -> list[str]:
        """A line for each reason that formats were left out."""
        return [
            f"Not written: {', '.join(name for name, why in self.skipped.items() if why == reason)}: {reason}"
            for reason in dict.fromkeys(self.skipped.values())
        ]


def export(
    design: DesignSource | Result,
    output: str | Path,
    formats: str | Iterable[str],
    *,
    quality: Quality | None = None,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Exported:
    """Write the design's files in each of `formats`, or in "all" that there is data for.

    A result or an output folder is exported with the weights that it holds. Fields and S-parameters come
    from the result, the cache or the design's characterization: a format that is named, and has no data,
    raises InputError.
    """
    chosen, named = _chosen(as_list(formats))
    sources, folder = Sources(progress), as_path("output", output, "the path of a folder")
    check_folder(folder, ())
    warnings: list[str] = []
    run = None if isinstance(design, Result) else run_folder(design)
    if isinstance(design, Result):
        bundles = _of_result(design, quality, frequency, warnings)
    elif run:
        subarrays = stored_subarrays(run, prepared(design, frequency, quality))
        bundles = [_bundle(*each, stored_hardware(run), warnings) for each in subarrays]
    else:
        settled = prepared(design, frequency, quality)
        planned = plan(settled, checked_array(settled), sources, solver=False)
        bundles = [_of_subarray(each, warnings) for each in planned]
    overlaps = describe_overlaps(bundles[0].board)
    imported = combinations.IMPORTED in bundles[0].design.features  # such results are not of our patches
    if (imported or not overlaps) and any(each.needs in ("run", "characterization") for each in chosen):
        bundles = [_with_results(bundle, sources) for bundle in bundles]

    made, skipped = {}, {}
    for each in chosen:
        try:
            if overlaps and each.needs != "array" and (each.needs == "board" or not imported):
                raise InputError(f"needs a board that can be built. {overlaps}")
            made[each.name] = _files(each, bundles)
        except InputError as error:
            if each.name in named:
                raise InputError(f"--format {each.name}: {error}") from None
            skipped[each.name] = str(error)
    if any(each.needs == "board" and each.name in made for each in chosen):
        warnings += filter(None, (mismatch_of(bundle.design) for bundle in bundles))
    in_place = run is not None and run.resolve() == folder.resolve()
    contents = {name: content for files in made.values() for name, content in files.items()}
    add_exports(folder, contents, of_its_run=in_place and quality is None and frequency is None)
    paths = {name: tuple(folder / file for file in files) for name, files in made.items()}
    return Exported(paths, skipped, tuple(dict.fromkeys(warnings)))


def _chosen(asked: list[str]) -> tuple[list[Export], set[str]]:
    """The formats to try, and the names of those that must succeed."""
    known = exports.formats()
    choices = sorted([*known, "all", "weights"])
    if not all(isinstance(each, str) for each in asked):
        raise wrong_argument("formats", asked, f"a name or a list of names, from {', '.join(choices)}")
    words = [word.strip().lower() for each in asked for word in each.split(",")]
    if not words:
        summaries = {name: each.summary for name, each in known.items()}
        summaries |= {"weights": ", ".join(_WEIGHTS), "all": "Every format that there is data for"}
        listing = "".join(f"\n  {name:<12}{summary}" for name, summary in summaries.items())
        raise InputError(f"--format: name at least one of these.{listing}")
    for word in words:
        if word not in choices:
            raise InputError(f"--format: there is no format {word!r}. {suggestion(word, choices)}")
    named = {name for word in words for name in (_WEIGHTS if word == "weights" else (word,))}
    return [each for name, each in known.items() if name in named or "all" in named], named


def _bundle(
    design: Design, array: Array, board: Board, hardware: Synthesis | None, warnings: list[str]
) -> Bundle:
    """`hardware` has the attenuator and phase steps that the weights keep to, where the design has none."""
    hardware = design.synthesis or hardware
    step_db = attenuator_step_db(hardware) if hardware else 0.0
    model = partial(_model_xml, design, array, board, warnings)
    design = design.model_copy(update={"synthesis": hardware})
    return Bundle(design, array, board, warnings.append, model, attenuator_step_db=step_db)


def _of_subarray(result: Result, warnings: list[str]) -> Bundle:
    warnings += result.warnings
    if result.verdict != "pass":
        state = "do not meet" if result.verdict == "fail" else "may not meet"
        warnings.append(f"These weights {state} the goal. {result.reason}")
    bundle = _bundle(result.design, result.array, result.board, hardware_of(result.synthesis), warnings)
    # A Mills cross is driven arm by arm, and a loaded result may lack its fields.
    whole = result.full_wave and result.full_wave.has_fields and result.design.layout.arms != "multiplied"
    driven = result.full_wave.driven if result.full_wave and whole else None
    return replace(bundle, driven=driven, characterized=result.characterized)


def _of_result(result: Result, quality: object, frequency: object, warnings: list[str]) -> list[Bundle]:
    if frequency is not None or quality not in (None, result.design.simulation.quality):
        raise InputError(
            "quality and frequency: a result is exported as it was judged. "
            "Leave them out, or export its `design`."
        )
    return [_of_subarray(each, warnings) for each in (result, result.second) if each]


def _model_xml(design: Design, array: Array, board: Board, warnings: list[str]) -> str:
    resolution = RESOLUTIONS[design.simulation.quality]
    model = build_model(board, board.port_waves(array.weights), design.frequency, resolution)
    if model.may_need_correction:
        warnings.append(
            "On this substrate the sources of the openEMS model are not quite 50 ohm, so its incident waves "
            "may miss the weights by a few percent. `verify` corrects that; the exported model does not."
        )
    return model_xml(model)


def _with_results(bundle: Bundle, sources: Sources) -> Bundle:
    """With what it lacks and a source has without a run."""
    if bundle.driven and bundle.characterized:
        return bundle
    try:
        source = sources.of(bundle.design, bundle.board)
        response = None if bundle.driven else source.recall(bundle.array.weights)
        known = bundle.characterized or (None if source.runs_to_characterize else source.characterize().array)
    except InputError as error:
        bundle.warn(f"No results can be exported. {error}")
        return bundle
    for warning in source.warnings:
        bundle.warn(warning)
    driven = response.driven if response else bundle.driven
    if driven is None and known:
        driven = known.drive(bundle.array.weights[bundle.board.elements])
    return replace(bundle, driven=driven, characterized=known)


@named_step("Writing the exports")
def _files(kind: Export, bundles: list[Bundle]) -> dict[str, bytes]:
    """The first subarray's files, and those of a second that differ from them."""
    first = bundles[0]
    files: dict[str, bytes] = {}
    for bundle in bundles:
        if kind.needs == "characterization" and bundle.board.has_network:
            if kind.name != "touchstone":
                raise InputError("needs a port for each element, and this board has one for all.")
            if bundle.driven is None:
                raise InputError(_run_first("verify", bundle.design))
        elif kind.needs == "characterization" and bundle.characterized is None:
            raise InputError(_run_first("characterize", bundle.design))
        if kind.needs == "run" and bundle.driven is None:
            # A Mills cross is verified arm by arm, so no run has both driven.
            mills = bundle.design.layout.arms == "multiplied"
            raise InputError(_run_first("characterize" if mills else "verify", bundle.design))
        titled = replace(bundle, design=bundle.design.model_copy(update={"title": first.design.title}))
        for name, content in kind.files(titled).items():
            if files.setdefault(name, content) != content:
                files[SECOND + name] = content
    return files


def _run_first(command: str, design: Design) -> str:
    quality = design.simulation.quality
    return f"needs a run first: `arrayproof {command} DESIGN --quality {quality} -o DIR`, then export DIR."
