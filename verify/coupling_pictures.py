"""Redraw the pictures of docs/coupling.md: `.venv/bin/python verify/coupling_pictures.py`."""

from pathlib import Path

import arrayproof
from arrayproof.report.pictures import SQUARE, Frame, draw

IMAGES = Path(__file__).parents[1] / "docs/images"

if __name__ == "__main__":
    result = arrayproof.compensate("coupled-null", way="embedded")
    (IMAGES / "compensation.svg").write_bytes(draw(result.plot.cut, Frame(width=800)).svg)
    shaped = arrayproof.compensate("cosecant")
    (IMAGES / "cosecant.svg").write_bytes(draw(shaped.plot.cut, Frame(width=800)).svg)
    (IMAGES / "coupling.svg").write_bytes(draw(result.plot.coupling, SQUARE).svg)
