"""`result.json`: strict JSON, so a number that is not finite is null."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.printable import printable
from arrayproof.core.text import read_text

FORMAT = 1


def result_document(fields: Mapping[str, Any]) -> dict[str, Any]:
    """`fields` as plain JSON values, under the format's version."""
    return _plain({"format": FORMAT, **fields})


def result_json(document: Mapping[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def read_result_json(path: Path) -> dict[str, Any]:
    """The document, if its format is one that can be read."""
    try:
        document = json.loads(read_text(path))
        if (version := document["format"]) <= FORMAT:
            return document
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: it is damaged ({error}). Verify the folder's design again.") from None
    raise InputError(
        f"{path}: its format is {version}, but this arrayproof reads up to {FORMAT}. Upgrade arrayproof."
    )


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
