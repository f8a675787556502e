"""Redraw the pictures of docs/coupling.md: `.venv/bin/python verify/coupling_pictures.py`."""

from pathlib import Path

import arrayproof
from arrayproof.report.figures.coupling import matrix_figure
from arrayproof.report.figures.cuts import before_after_figure
from arrayproof.report.sections.patterns import floor_db

IMAGES = Path(__file__).parents[1] / "docs/images"

if __name__ == "__main__":
    result = arrayproof.compensate("coupled-null", way="embedded")
    assert result.characterized is not None
    (IMAGES / "compensation.svg").write_bytes(before_after_figure(result, 0, floor_db(result), width=800))
    (IMAGES / "coupling.svg").write_bytes(matrix_figure(result.characterized.design_scattering))
