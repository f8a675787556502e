"""Finished runs, stored by the content of their model."""

import hashlib
import io
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from arrayproof.design.atomic import write_atomically
from arrayproof.design.errors import InputError
from arrayproof.design.spec import Simulation
from arrayproof.openems.model import Model
from arrayproof.openems.model_file import model_xml
from arrayproof.openems.record import RunRecord
from arrayproof.openems.run import Run
from arrayproof.patterns.driven import DrivenArray
from arrayproof.patterns.series import SphereSeries

CACHE_VARIABLE = "ARRAYPROOF_CACHE"
_FORMAT = 1  # raise it when the same model file would be read to another result


def cache_folder() -> Path:
    return Path(os.environ.get(CACHE_VARIABLE) or user_cache_path("arrayproof")).expanduser()


def run_key(model: Model, settings: Simulation) -> str:
    """Asking for the bindings asks for a run through them, so that the two launchers can be compared."""
    parts = (_FORMAT, settings.quality, settings.launcher == "bindings", model.board, model.weights.tolist())
    return hashlib.sha256((repr(parts) + model_xml(model)).encode()).hexdigest()[:32]


def _entry(key: str) -> Path:
    return cache_folder() / f"run-{key}.npz"


def load_run(key: str) -> Run | None:
    """None if there is no entry, or a damaged one: each array in it has a checksum."""
    try:
        with _entry(key).open("rb") as stream, np.load(stream, allow_pickle=False) as entry:
            facts = json.loads(entry["facts"].item())
            pattern = SphereSeries(entry["coefficients"], entry["center"], facts["radius"])
            waves = entry["band"], entry["incident"], entry["reflected"]
            array = DrivenArray(facts["frequency"], pattern, facts["radiated_power"], *waves)
            return Run(array, RunRecord.from_dict(facts["record"]), started=0)
    except (OSError, ValueError, KeyError, TypeError, EOFError, RuntimeError, BadZipFile):
        return None


def store_run(key: str, run: Run) -> None:
    array, pattern = run.array, run.array.pattern
    assert isinstance(pattern, SphereSeries)
    facts = {
        "frequency": array.frequency,
        "radius": pattern.electrical_radius,
        "radiated_power": array.radiated_power,
        "record": asdict(run.record),
    }
    content = io.BytesIO()
    np.savez(
        content,
        facts=json.dumps(facts),
        coefficients=pattern.coefficients,
        center=pattern.center,
        band=array.band,
        incident=array.incident,
        reflected=array.reflected,
    )
    write_atomically({_entry(key): content.getvalue()})


@contextmanager
def claimed(key: str, waiting: Callable[[], None]) -> Iterator[None]:
    """The sole right to make this entry. The system frees it if the process dies."""
    lock = FileLock(cache_folder() / "locks" / f"{key}.lock")
    try:
        while not lock.is_locked:
            waiting()
            with suppress(Timeout):
                lock.acquire(timeout=0.25)
    except OSError as error:
        raise InputError(
            f"{cache_folder()}: cannot write to the cache ({error.strerror}). "
            f"Set {CACHE_VARIABLE} to a folder that you can write to."
        ) from error
    try:
        yield
    finally:
        lock.release()
