"""The weights as a table, which arrayproof also reads."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.weight_columns import weight_columns


def _files(bundle: Bundle) -> dict[str, bytes]:
    columns = weight_columns(bundle)
    rows = (",".join(f"{value:.12g}" for value in row) for row in zip(*columns.values(), strict=True))
    return {"weights.csv": "\n".join([",".join(columns), *rows, ""]).encode()}


EXPORT = Export("csv", "Positions, weights and hardware codes as a table", "array", _files)
