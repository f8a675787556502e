"""A Pareto front as files: `front.csv`, and an element table for each of its designs."""

from typing import Any

from arrayproof.formats.tables.elements import element_table_csv
from arrayproof.patterns.goals.front import Front

FRONT = "front.csv"
FRONT_TABLES = "front-[0-9][0-9].csv"


def front_rows(front: Front) -> list[dict[str, Any]]:
    """As under "front" in result.json."""
    return [
        {
            "design": index + 1,
            "sidelobe_db": float(sidelobe),
            "band_db": float(band),
            "meets_goal": bool(front.meets_goal[index]),
            "picked": index == front.picked,
            "file": f"front-{index + 1:02}.csv",
        }
        for index, (sidelobe, band) in enumerate(front.levels_db)
    ]


def front_files(front: Front) -> dict[str, str]:
    """The text of each file, by name."""
    rows = front_rows(front)
    lines = [",".join(rows[0])]
    for row in rows:
        cells = (f"{cell:z.3f}" if isinstance(cell, float) else str(cell).lower() for cell in row.values())
        lines.append(",".join(cells))
    tables = {row["file"]: element_table_csv(array) for row, array in zip(rows, front.arrays, strict=True)}
    return {FRONT: "\n".join(lines) + "\n"} | tables
