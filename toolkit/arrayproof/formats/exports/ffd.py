"""HFSS far fields."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.field_files import field_files
from arrayproof.formats.fields.ffd import ffd_text


def _files(bundle: Bundle) -> dict[str, bytes]:
    if bundle.characterized is not None and not bundle.characterized.has_match:
        bundle.warn(
            "Without an S-matrix, ffd-set.json states no accepted power. PyAEDT then takes the ports for "
            "matched, so its Gain is only the realized gain."
        )
    return field_files(bundle, "ffd", ffd_text, watts=1, about_ports=True)


EXPORT = Export("ffd", "HFSS far fields: the total pattern, and each port's if characterized", "run", _files)
