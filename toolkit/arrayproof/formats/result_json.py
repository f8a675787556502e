"""`result.json`: strict JSON, so a number that is not finite is null."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from arrayproof.core.printable import printable

FORMAT = 1


def result_document(fields: Mapping[str, Any]) -> dict[str, Any]:
    """`fields` as plain JSON values, under the format's version."""
    return _plain({"format": FORMAT, **fields})


def result_json(document: Mapping[str, Any]) -> str:
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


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
