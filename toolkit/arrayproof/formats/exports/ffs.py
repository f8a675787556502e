"""CST far-field sources."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.field_files import field_files
from arrayproof.formats.fields.ffs import ffs_text


def _files(bundle: Bundle) -> dict[str, bytes]:
    return field_files(bundle, "ffs", ffs_text, watts=0.5)


EXPORT = Export(
    "ffs", "CST far-field sources: the total pattern, and each port's if characterized", "run", _files
)
