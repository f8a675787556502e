"""Finished runs, stored by the content of their model."""

import hashlib
import io
import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, astuple, replace
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from arrayproof.core.atomic import write_atomically
from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes
from arrayproof.design.spec import Simulation
from arrayproof.openems.launch.run import Run
from arrayproof.openems.mesh.cells import Mesh
from arrayproof.openems.model.build import Model
from arrayproof.openems.model.model_file import model_xml
from arrayproof.patterns.models.series import SphereSeries
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.patterns.network.excitation import FeedResponse
from arrayproof.patterns.network.run_record import RunRecord

CACHE_VARIABLE = "ARRAYPROOF_CACHE"
_FORMAT = 1  # raise it when the same model file would be read to another result
# How a key spells a shape of copper. Any other spelling would lose the runs in users' caches.
_SHAPE = "Patch(length={!r}, width={!r}, feed_offset={!r}, probe_radius={!r}): 0"


def cache_folder() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("arrayproof")).expanduser()


def _rounded(weights: Complexes) -> Complexes:
    """Their size, and their ratios to seven digits."""
    largest = float(f"{np.abs(weights).max():.6e}")
    return np.append(np.round(weights / largest, 7), largest).astype(complex) + 0j


def run_keys(model: Model, settings: Simulation, drives: Iterable[Complexes]) -> list[str]:
    """For the model with each of `drives` as its weights."""
    # Asking for the bindings asks for a run through them, so that the two launchers can be compared.
    parts = (_FORMAT, settings.quality, settings.launcher == "bindings", (model.mesh.moved + 0.0).tolist())
    common = repr(parts) + model_xml(replace(model, weights=np.ones_like(model.weights)))
    # Rounded, so that a table written from an array finds the array's runs.
    outline = (np.round(model.board.outline, 8) + 0.0).tolist()
    if isinstance(model.mesh, Mesh):
        shapes = (_SHAPE.format(*astuple(each)) for each in dict.fromkeys(model.mesh.rectangles))
        common += f"[{outline}, {{{', '.join(shapes)}}}]"
    else:
        common += repr((outline, (np.round(model.board.taps, 8) + 0.0).tolist()))
    common += "".join(map(repr, model.other_frequencies))
    digest = hashlib.sha256(common.encode()).digest()
    return [hashlib.sha256(digest + _rounded(drive).tobytes()).hexdigest()[:32] for drive in drives]


def _entry(key: str) -> Path:
    return cache_folder() / f"run-{key}.npz"


def is_cached(key: str) -> bool:
    return os.path.isfile(_entry(key))  # noqa: PTH113 - Path.is_file raises in a folder that cannot be read


def load_run(key: str) -> Run | None:
    """None if there is no entry, or a damaged one: each array in it has a checksum."""
    try:
        with _entry(key).open("rb") as stream, np.load(stream, allow_pickle=False) as entry:
            facts = json.loads(entry["facts"].item())
            pattern = SphereSeries(entry["coefficients"], entry["center"], facts["radius"])
            others = {
                frequency: SphereSeries(entry[f"other_{index}"], entry[f"center_{index}"], radius)
                for index, (frequency, radius) in enumerate(facts.get("others", ()))
            }
            waves = entry["band"], entry["incident"], entry["reflected"]
            fed = FeedResponse.stored_in(entry)
            array = DrivenArray(facts["frequency"], pattern, facts["radiated_power"], *waves, others, fed)
            run = Run(array, RunRecord.from_dict(facts["record"]), started=0)
    except (OSError, ValueError, KeyError, TypeError, EOFError, RuntimeError, BadZipFile):
        return None
    with suppress(OSError):
        os.utime(_entry(key))  # pruning goes by the last use
    return run


def _stored(key: str, run: Run) -> Run:
    """The run, with a warning if the cache could not take it."""
    array, pattern = run.array, run.array.pattern
    facts = {
        "frequency": array.frequency,
        "radius": pattern.electrical_radius,
        "radiated_power": array.radiated_power,
        "others": [(frequency, each.electrical_radius) for frequency, each in array.other_patterns.items()],
        "record": asdict(run.record),
    }
    arrays: dict[str, Any] = {"coefficients": pattern.coefficients, "center": pattern.center}
    arrays |= {"band": array.band, "incident": array.incident, "reflected": array.reflected}
    arrays |= array.feed.arrays() if array.feed else {}
    for index, each in enumerate(array.other_patterns.values()):
        arrays |= {f"other_{index}": each.coefficients, f"center_{index}": each.center}
    content = io.BytesIO()
    np.savez(content, facts=json.dumps(facts), **arrays)
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        write_atomically({_entry(key): content.getvalue()})
    except OSError as error:
        return replace(run, warnings=(f"A run could not be cached in {cache_folder()} ({error.strerror}).",))
    return run


@contextmanager
def claim(key: str) -> Iterator[bool]:
    """The sole right to make this entry; False while another command has it."""
    # The system frees the lock if its process dies.
    path = _entry(key).with_suffix(".lock")
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0.25)
    except Timeout:
        pass
    except OSError as error:
        raise InputError(
            f"{cache_folder()}: cannot write to the cache ({error.strerror}). "
            f"Set {CACHE_VARIABLE} to a folder that you can write to."
        ) from error
    if not lock.is_locked:
        yield False
        return
    try:
        yield True
    finally:
        # Two that wait may now both get a lock. At worst a run is made twice: entries are written atomically.
        with suppress(OSError):
            path.unlink()
        lock.release()


def cached_run(key: str, solve: Callable[[], Run], *, again: bool = False) -> Run | None:
    """Solve, unless another command has done so. None while another is at it: ask again later."""
    with claim(key) as claimed:
        if not claimed:
            return None
        return (None if again else load_run(key)) or _stored(key, solve())
