import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import arrayproof

ROOT = Path(__file__).parents[1]


def test_every_public_name_resolves():
    assert [getattr(arrayproof, name).__name__ for name in arrayproof.__all__] == arrayproof.__all__


def test_the_wheel_holds_its_data_and_runs_a_case_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    site = tmp_path / "site"
    with ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    for source, packed in (
        ("cases", "_shipped/cases"),
        ("geometries", "_shipped/geometries"),
        ("toolkit/arrayproof/report/templates", "report/templates"),
    ):
        names = [path.relative_to(ROOT / source) for path in (ROOT / source).rglob("[!.]*")]
        assert names
        assert [name for name in names if not (site / "arrayproof" / packed / name).exists()] == []

    script = "import arrayproof as a; a.synthesize('thesis-amplitude-full', 'out'); print(a.__file__)"
    environment = os.environ | {"PYTHONPATH": str(site)}
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, text=True
    )
    assert printed.startswith(str(site))
    assert (tmp_path / "out/report.html").exists()
