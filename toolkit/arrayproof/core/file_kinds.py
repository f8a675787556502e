"""Telling another solver's results from our own files."""

import re
from pathlib import Path

from arrayproof.core.text import read_text

_INDEX = re.compile(r'\s*(source\s+name\s+file\s+name|\{.*"element_pattern")', re.IGNORECASE | re.DOTALL)


def is_set_index(path: Path) -> bool:
    """Whether this is HFSS's index of per-port patterns, or PyAEDT's metadata."""
    return path.suffix.lower() in (".json", ".txt") and bool(_INDEX.match(read_text(path)))


def is_pattern_set(path: Path | None) -> bool:
    """Whether `simulation.characterization` names per-port patterns, rather than a characterization.h5."""
    return path is not None and (path.is_dir() or path.suffix.lower() in (".json", ".txt"))
