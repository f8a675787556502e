"""Print as JSON what KiCad finds in a board. fabrication.py runs this under the Python that has pcbnew."""

import json
import sys
from pathlib import Path

import pcbnew


def main(path: Path) -> None:
    board = pcbnew.LoadBoard(str(path))
    report = path.with_suffix(".rpt")
    millimeters = pcbnew.EDA_UNITS_MM if hasattr(pcbnew, "EDA_UNITS_MM") else pcbnew.EDA_UNITS_MILLIMETRES
    if not pcbnew.WriteDRCReport(board, str(report), millimeters, True):
        raise SystemExit("KiCad wrote no design-rule report.")
    origin = board.GetDesignSettings().GetAuxOrigin()
    holes = {
        pad.GetNetname(): ((pad.GetPosition().x - origin.x) / 1e6, (origin.y - pad.GetPosition().y) / 1e6)
        for pad in board.GetPads()
        if pad.GetDrillSize().x
    }
    stored = board.Zones()[0].CalculateFilledArea() / 1e12
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    ground = stored, board.Zones()[0].CalculateFilledArea() / 1e12
    found = {"holes": holes, "ground": ground, "report": report.read_text(), "version": pcbnew.Version()}
    print(json.dumps(found))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
