import re
from pathlib import Path

import gnies_core

ROOT = Path(__file__).parents[1]
LIBRARY = (ROOT / "docs" / "library.md").read_text("utf-8")


def test_the_librarys_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    for code in re.findall(r"```python\n(.*?)```", LIBRARY, re.DOTALL):
        exec(code, {})
    printed = capsys.readouterr().out
    assert "['Warmth', 'Growth']" in printed and "2 Discoveries(tdp=1.0, fdp=0.0)" in printed


def test_every_public_name_loads_and_is_documented():
    for name in gnies_core.__all__:
        assert getattr(gnies_core, name) and re.search(rf"[`(]{name}\b", LIBRARY), name


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / path
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.+)", target.read_text("utf-8").lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
