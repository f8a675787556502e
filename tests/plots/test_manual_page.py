"""The examples of docs/plots.md, run as written."""

import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.solver
def test_the_examples_run_with_no_warning(tmp_path):
    page = (Path(__file__).parents[2] / "docs/plots.md").read_text(encoding="utf-8")
    script = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", script], cwd=tmp_path, check=True)
    assert (tmp_path / "e-plane.pdf").read_bytes().startswith(b"%PDF")
    assert {path.name for path in tmp_path.iterdir()} == {"e-plane.pdf", "match.png", "both.svg"}
