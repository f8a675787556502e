"""Redraw the README's picture from a run of the demo: `.venv/bin/python verify/readme_picture.py`."""

from pathlib import Path

import arrayproof
from arrayproof.report.pictures import Frame, draw

PICTURE = Path(__file__).parents[1] / "docs/images/demo.svg"

if __name__ == "__main__":
    result = arrayproof.verify("demo")
    PICTURE.write_bytes(draw(result.plot.cut, Frame(width=800)).svg)
