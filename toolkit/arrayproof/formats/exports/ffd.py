"""HFSS far fields."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.field_files import field_files
from arrayproof.formats.fields.ffd import ffd_text


def _files(bundle: Bundle) -> dict[str, bytes]:
    return field_files(bundle, "ffd", ffd_text, watts=1, about_ports=True)


EXPORT = Export("ffd", "HFSS far fields: the total pattern, and each port's if characterized", "run", _files)
