import re
import tomllib
from pathlib import Path

import arrayproof
from arrayproof.design.load import design_from_dict

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_design_shown_is_the_demo():
    demo = arrayproof.load_design("demo")
    shown = tomllib.loads(re.search(r"```toml\n(.*?)```", README, re.DOTALL)[1])
    assert design_from_dict(shown | {"title": demo.title}) == demo


def test_every_link_resolves_and_every_page_is_listed():
    linked = {ROOT / target for target in re.findall(r"\]\((docs/[^)]+)\)", README)}
    assert [path for path in linked if not path.is_file()] == []
    assert set(ROOT.glob("docs/*.md")) <= linked
