"""The manual's commands run, what they write is described, and its links lead somewhere."""

import csv
import re
import shlex
from fnmatch import fnmatch

import pytest

from descriptions import names_under
from support.cli import run
from support.shared import ROOT

README = ROOT / "README.md"
PAGES = [
    README,
    ROOT / "CHANGELOG.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("sample_models/*/README.md")),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix()


@pytest.fixture(scope="module")
def workplace(tmp_path_factory):
    """One folder for all pages, and the commands that have run in it. So what several pages share runs once."""
    return tmp_path_factory.mktemp("manual"), set()


def undescribed_columns(path):
    if not (known := names_under(f"Columns of {path.name}")):
        return []
    known += names_under("Columns of elements.csv") * (path.name == "states.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [name for name in next(csv.reader(file)) if not any(fnmatch(name, each) for each in known)]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=name_of)
def test_commands_run(page, workplace, monkeypatch):
    """A command must exit 0, unless a comment on its line says that it exits 1."""
    folder, done = workplace
    monkeypatch.chdir(folder)
    for line in re.findall(r"^\$ (.*)", "".join(blocks(page, "console")), re.MULTILINE):
        program, *arguments = shlex.split(line, comments=True)
        assert program == "rcpost"
        if line not in done:
            result = run(*arguments)
            assert result.exit_code == ("exits 1" in line), f"{line}\n{result.output}"
            done.add(line)
    assert [(path.name, name) for path in folder.rglob("*.csv") for name in undescribed_columns(path)] == []


def test_the_python_example_runs(capsys):
    exec(blocks(ROOT / "docs/python.md", "python")[0], {})
    assert "S3" in capsys.readouterr().out


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = README.read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_every_figure_is_shown():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    figures = [path.name for path in ROOT.glob("docs/images/*") if path.suffix in (".png", ".svg")]
    assert [name for name in figures if f"images/{name}" not in text] == []
