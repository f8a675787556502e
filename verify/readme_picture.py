"""Redraw the README's pictures: `.venv/bin/python verify/readme_picture.py`."""

from pathlib import Path

from matplotlib.figure import Figure

import arrayproof
from arrayproof.report.pictures import Frame, draw

IMAGES = Path(__file__).parents[1] / "docs/images"

if __name__ == "__main__":
    (IMAGES / "demo.svg").write_bytes(draw(arrayproof.verify("demo").plot.cut, Frame(width=800)).svg)
    built, figure = arrayproof.build("corporate-1x4"), Figure(figsize=(8, 6), layout="constrained")
    above, below = figure.subplots(2, height_ratios=(1, 1.2))
    built.plot.board(above)
    built.plot.cut(ax=below)
    figure.savefig(IMAGES / "corporate-1x4.svg", metadata={"Date": None})
