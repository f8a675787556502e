import os
import subprocess
import sys

import pytest


@pytest.fixture
def run(tmp_path):
    """Run the command in `tmp_path`, with keywords as further environment variables."""

    def run(*arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "arrayproof", *arguments],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            encoding="utf-8",
            timeout=600,
        )

    return run
