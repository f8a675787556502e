"""The weights as JSON."""

import json

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.weight_columns import weight_columns, weight_settings


def _files(bundle: Bundle) -> dict[str, bytes]:
    columns = {name: values.tolist() for name, values in weight_columns(bundle).items()}
    elements = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    text = json.dumps({**weight_settings(bundle), "elements": elements}, indent=1)
    return {"weights.json": f"{text}\n".encode()}


EXPORT = Export("json", "Positions, weights and hardware codes as JSON", "array", _files)
