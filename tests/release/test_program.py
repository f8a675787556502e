"""A program written against the release keeps working."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.solver
def test_the_program_runs_to_its_end(tmp_path):
    done = subprocess.run(
        [sys.executable, Path(__file__).with_name("program.py")],
        cwd=tmp_path,
        env=os.environ | {"ARRAYPROOF_CACHE": str(tmp_path / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    # The functions themselves print nothing.
    parts = ["designs", "synthesis", "verification", "coupling", "tuning", "exporting", "errors"]
    assert done.stdout.split() == parts
