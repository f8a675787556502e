"""Print as JSON what KiCad finds in a board. fabrication.py runs this under the Python that has pcbnew."""

import json
import sys
from pathlib import Path

import pcbnew


def main(path: Path) -> None:
    board = pcbnew.LoadBoard(str(path))
    report = path.with_suffix(".rpt")
    if not pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True):
        raise SystemExit("KiCad wrote no design-rule report.")
    origin = board.GetDesignSettings().GetAuxOrigin()
    holes = {
        pad.GetNetname(): ((pad.GetPosition().x - origin.x) / 1e6, (origin.y - pad.GetPosition().y) / 1e6)
        for pad in board.GetPads()
        if pad.GetDrillSize().x
    }
    ground = board.Zones()[0].CalculateFilledArea() / 1e12
    print(json.dumps({"holes": holes, "ground": ground, "report": report.read_text()}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
