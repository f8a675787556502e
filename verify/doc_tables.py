"""Writing a study's table into its place in the manual."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"


def markdown_table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def write_block(page, name, text):
    """Replace what stands between <!-- name --> and <!-- /name --> in docs/`page`, and print it."""
    path = DOCS / page
    block = re.compile(rf"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    content, found = block.subn(
        lambda match: f"{match[1]}{text}\n{match[2]}", path.read_text(encoding="utf-8")
    )
    if found != 1:
        raise SystemExit(f"{path} needs exactly one block named {name}.")
    path.write_text(content, encoding="utf-8")
    print(text)
