"""Design -> weights -> board -> files for other tools. No solver is started."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from arrayproof.arrays.array import Array
from arrayproof.core.errors import InputError
from arrayproof.core.file_kinds import is_pattern_set
from arrayproof.core.progress import SILENT, Progress, named_step
from arrayproof.core.text import suggestion
from arrayproof.design.arguments import as_list, as_path, wrong_argument
from arrayproof.design.spec import Design, Quality
from arrayproof.formats import exports
from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.output_folder import add_exports, check_folder
from arrayproof.fullwave.source import Resources
from arrayproof.geometry.board import Board
from arrayproof.geometry.build import mismatch_of
from arrayproof.geometry.overlaps import describe_overlaps
from arrayproof.openems.mesh.quality import RESOLUTIONS
from arrayproof.openems.model.build import build_model
from arrayproof.openems.model.model_file import model_xml
from arrayproof.synthesis.controls import attenuator_step_db
from arrayproof.workflows import steps
from arrayproof.workflows.output import SECOND
from arrayproof.workflows.stored_run import Subarray, run_folder, stored_subarrays, with_hardware_of_run

_WEIGHTS = ("csv", "json", "mat", "npz")


@dataclass(frozen=True)
class Exported:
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
    design: steps.DesignSource,
    output: str | Path,
    formats: str | Iterable[str],
    *,
    quality: Quality | None = None,
    frequency: str | float | None = None,
    progress: Progress = SILENT,
) -> Exported:
    """Write the design's files in each of `formats`, or in "all" that there is data for.

    An output folder is exported with the weights that it holds. Results come from the cache or the
    design's characterization: a format that is named, and has no data, raises InputError.
    """
    chosen, named = _chosen(as_list(formats))
    settled, folder = (
        steps.settle(design, frequency, quality),
        as_path("output", output, "the path of a folder"),
    )
    check_folder(folder, ())
    warnings: list[str] = []
    resources = Resources(progress)
    settled = with_hardware_of_run(design, settled)
    step = attenuator_step_db(settled.synthesis) if settled.synthesis else 0.0
    stored = stored_subarrays(design, settled)
    bundles = [
        Bundle(*each, warnings.append, partial(_model_xml, *each, warnings), attenuator_step_db=step)
        for each in stored or _planned(settled, resources, warnings)
    ]
    overlaps = describe_overlaps(bundles[0].board)
    imported = is_pattern_set(settled.simulation.characterization)  # such results are not of our patches
    if (imported or not overlaps) and any(each.needs in ("run", "characterization") for each in chosen):
        bundles = [_with_results(bundle, resources) for bundle in bundles]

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
    in_place = (run := run_folder(design)) is not None and run.resolve() == folder.resolve()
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


def _planned(design: Design, resources: Resources, warnings: list[str]) -> list[Subarray]:
    planned = steps.plan(design, steps.checked_array(design), resources, solver=False)
    for each in planned:
        warnings += each.warnings
        if each.verdict != "pass":
            warnings.append(f"These weights do not meet the goal. {each.reason}")
    return [(each.design, each.array, each.board) for each in planned]


def _model_xml(design: Design, array: Array, board: Board, warnings: list[str]) -> str:
    resolution = RESOLUTIONS[design.simulation.quality]
    model = build_model(board, array.weights[board.elements], design.frequency, resolution)
    if model.may_need_correction:
        warnings.append(
            "On this substrate the sources of the openEMS model are not quite 50 ohm, so its incident waves "
            "may miss the weights by a few percent. `verify` corrects that; the exported model does not."
        )
    return model_xml(model)


def _with_results(bundle: Bundle, resources: Resources) -> Bundle:
    try:
        bench = resources.bench(bundle.design, bundle.board)
        driven = bench.recall(bundle.array.weights)
        characterized = None if bench.runs_to_characterize else bench.characterize().array
    except InputError as error:
        bundle.warn(f"No results can be exported. {error}")
        return bundle
    for warning in bench.warnings:
        bundle.warn(warning)
    return replace(bundle, driven=driven[0] if driven else None, characterized=characterized)


@named_step("Writing the exports")
def _files(kind: Export, bundles: list[Bundle]) -> dict[str, bytes]:
    """The first subarray's files, and those of a second that differ from them."""
    first = bundles[0]
    files: dict[str, bytes] = {}
    for bundle in bundles:
        if kind.needs == "characterization" and bundle.characterized is None:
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
