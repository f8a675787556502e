"""Redraw the README's picture from a run of the demo: `.venv/bin/python verify/readme_picture.py`."""

from pathlib import Path

import arrayproof
from arrayproof.report.figures.cuts import cut_figure
from arrayproof.report.sections.patterns import floor_db

PICTURE = Path(__file__).parents[1] / "docs/images/demo.svg"

if __name__ == "__main__":
    result = arrayproof.verify("demo")
    PICTURE.write_bytes(cut_figure(result, 0, floor_db(result), width=800))
