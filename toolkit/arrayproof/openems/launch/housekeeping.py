"""What arrayproof keeps on the disk between commands, and removing it."""

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from arrayproof.core.errors import InputError
from arrayproof.openems.launch.cache import cache_folder, claim
from arrayproof.openems.launch.scratch import abandoned_folders, holds_a_failure, remove_folder

Kind = Literal["run", "failure log", "leftover"]
_RUN = re.compile(r"run-([0-9a-f]{32})\.npz")
_LEFTOVER = re.compile(r"\.?run-([0-9a-f]{32})\.(?:lock|npz\.[0-9a-f]{8}\.tmp)")


@dataclass(frozen=True)
class Stored:
    """A cache entry or a scratch folder on the disk."""

    kind: Kind
    path: Path
    size: int  # bytes
    last_used: float  # seconds since the epoch


def _own_paths() -> Iterator[tuple[Kind, Path]]:
    for path in sorted(cache_folder().glob("*run-*")):
        if path.is_file() and not path.is_symlink():
            if _RUN.fullmatch(path.name):
                yield "run", path
            elif _LEFTOVER.fullmatch(path.name):
                yield "leftover", path
    for folder in abandoned_folders():
        yield "failure log" if holds_a_failure(folder) else "leftover", folder


def stored() -> list[Stored]:
    """Last used first."""
    items = []
    for kind, path in _own_paths():
        with suppress(FileNotFoundError):  # another command may be at work
            files = [each for each in (path, *path.rglob("*")) if each.is_file()]
            items.append(Stored(kind, path, sum(each.stat().st_size for each in files), path.stat().st_mtime))
    return sorted(items, key=lambda item: -item.last_used)


def _remove(item: Stored) -> bool:
    """False if a running command is using it."""
    if item.path.is_dir():
        remove_folder(item.path)
    elif leftover := _LEFTOVER.fullmatch(item.path.name):
        with claim(leftover[1]) as claimed:
            if claimed and item.path.suffix != ".lock":  # the claim removes the lock as it ends
                item.path.unlink(missing_ok=True)
            return claimed
    else:
        item.path.unlink(missing_ok=True)
    return True


def prune(*, older_than_s: float | None = None, max_bytes: float | None = None) -> list[Stored]:
    """Remove leftovers, what was not used for so long, and the least lately used beyond that size."""
    removed, total, now = [], 0, time.time()
    for item in stored():
        total += 0 if item.kind == "leftover" else item.size
        too_old = older_than_s is not None and now - item.last_used > older_than_s
        too_much = max_bytes is not None and (total > max_bytes or max_bytes == 0)
        try:
            if (item.kind == "leftover" or too_old or too_much) and _remove(item):
                removed.append(item)
        except OSError as error:
            raise InputError(
                f"{item.path} cannot be removed ({error.strerror}). Check its permissions."
            ) from error
    return removed
