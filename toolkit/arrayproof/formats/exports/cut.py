"""GRASP cuts."""

from arrayproof.formats.exports import Bundle, Export
from arrayproof.formats.exports.field_files import field_files
from arrayproof.formats.fields.grasp_cut import cut_text


def _files(bundle: Bundle) -> dict[str, bytes]:
    return field_files(bundle, "cut", cut_text, watts=1)


EXPORT = Export("cut", "GRASP cuts: the total pattern, and each port's if characterized", "run", _files)
