"""Makes the pages of the manual that follow from the code: rules, annex values, keys, parameters, columns and commands.

Run it as `python docs/register/make.py`. It names each rule that rules.toml lacks, and each key, column or option
without a description.
"""

import ast
import sys
import tomllib
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import column_page
import command_page
import key_pages
from page_parts import MADE, ROOT, table
from rcpost.codes.annex import values_of
from rcpost.codes.eurocode2.annexes.formulas import FORMULAS, chosen_formulas
from rcpost.output.sheet.inputs import setting_text
from rcpost.project.annexes import FOLDER, load_annex, shipped_annexes

HERE = Path(__file__).resolve().parent
CODES = ROOT / "rcpost/codes"
REGISTER = tomllib.loads((HERE / "rules.toml").read_text(encoding="utf-8"))


class Rule(NamedTuple):
    what: str
    clause: str
    standing: str
    sources: str
    code: str
    tests: str


def rules() -> list[Rule]:
    return [Rule(*row) for part in REGISTER["parts"] for row in part["rules"]]


@cache
def _statements(path: Path) -> list[ast.stmt]:
    return ast.parse(path.read_text(encoding="utf-8")).body if path.is_file() else []


def names_in(path: Path) -> Iterator[str]:
    """A file's functions, classes, methods and constants."""
    for node in _statements(path):
        if isinstance(node, ast.Assign):
            yield from (each.id for each in ast.walk(node.targets[0]) if isinstance(each, ast.Name))
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
            yield from (f"{node.name}.{each.name}" for each in node.body if isinstance(each, ast.FunctionDef))


def rules_in(path: Path) -> Iterator[str]:
    """A file's public functions, and its classes that have a method which is not abstract. Records are no rules."""
    for node in _statements(path):
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            yield node.name
        elif isinstance(node, ast.ClassDef) and "NamedTuple" not in map(ast.unparse, node.bases):
            methods = [each for each in node.body if isinstance(each, ast.FunctionDef)]
            if any("abstractmethod" not in map(ast.unparse, each.decorator_list) for each in methods):
                yield node.name


@cache
def _source(ending: str) -> Path:
    found = [*sorted(CODES.rglob(ending)), *sorted(CODES.parent.rglob(ending))]
    return found[0] if found else CODES / ending


def code_of(rule: Rule) -> dict[Path, list[str]]:
    found: dict[Path, list[str]] = {}
    for word in rule.code.split():
        if word.endswith((".py", "/")):
            names = found.setdefault(_source(word.rstrip("/")), [])
        else:
            names.append(word)
    return found


@cache
def _test_files() -> list[Path]:
    return sorted(ROOT.glob("tests/**/test_*.py"))


def covering_test(key: str) -> tuple[Path, str] | None:
    stem, _, start = key.partition(":")
    tests = ((path, name) for path in _test_files() if path.stem == f"test_{stem}" for name in names_in(path))
    return next((test for test in tests if test[1].startswith(f"test_{start}")), None)


def _in_annex_files() -> Iterator[tuple[Path, str]]:
    """The national formulas that have their standing there."""
    for name in shipped_annexes():
        for formula in chosen_formulas(values_of(load_annex(name, FOLDER, "").formulas)).values():
            yield from (
                (_source(f"annexes/{each.__module__.rpartition('.')[2]}.py"), each.__name__) for each in formula.rules
            )


def faults() -> Iterator[str]:
    """All that is missing from the register, or that it names in vain."""
    listed = set(_in_annex_files())
    for rule in rules():
        if rule.standing not in REGISTER["standings"] or not rule.clause:
            yield f"{rule.what}: no standing or clause"
        if not set(rule.sources.split(", ")) <= REGISTER["sources"].keys():
            yield f"{rule.what}: unknown source {rule.sources}"
        yield from (f"{rule.what}: no test {key}" for key in rule.tests.split(" ") if not covering_test(key))
        for path, names in code_of(rule).items():
            listed |= {(path, name) for name in names}
            lacking = sorted({*names} - {*names_in(path)}) if path.exists() else [path.name]
            yield from (f"{rule.what}: there is no {name}" for name in lacking)
    for path in sorted(CODES.rglob("*.py")):
        if (file := path.relative_to(CODES).as_posix()) not in REGISTER["without_rules"]:
            yield from (f"{file} {name}: not in the register" for name in rules_in(path) if (path, name) not in listed)


def _link(text: str, path: Path) -> str:
    return f"[{text}](../{path.relative_to(ROOT).as_posix()})"


def _row(rule: Rule) -> list[str]:
    code = [_link(f"`{', '.join(names) or path.name}`", path) for path, names in code_of(rule).items()]
    tests = [(key.partition(":")[2].replace("_", " "), covering_test(key)) for key in rule.tests.split()]
    return [*rule[:4], "; ".join(code), "; ".join(_link(name, test[0]) for name, test in tests if test)]


def rules_page() -> str:
    counts = Counter(rule.standing for rule in rules())
    lines = ["# Register of rules", "", MADE.format("docs/register/rules.toml"), "", REGISTER["introduction"]]
    rows = [[name, meaning, str(counts[name])] for name, meaning in REGISTER["standings"].items()]
    lines += table(["Standing", "Means", "Rules"], rows)
    for part in REGISTER["parts"]:
        rows = [_row(Rule(*row)) for row in part["rules"]]
        lines += ["", f"## {part['title']}", ""]
        lines += table(["Rule", "Clause", "Standing", "Source", "Code", "Test"], rows)
    lines += ["", "## Sources", "", *table(["Key", "Source"], [list(pair) for pair in REGISTER["sources"].items()])]
    return "\n".join(lines) + "\n"


def _value(value: Any) -> str:
    if isinstance(value, tuple) and len(value) == 3 and len(set(value)) == 1 and value[0] >= 1:
        value = value[0]
    return "none" if value is None else setting_text(value)


def annexes_page() -> str:
    lines = ["# Values of the national annexes", "", MADE.format("the annex files"), ""]
    lines += ["What a table lacks is unknown. [National annexes](annexes.md) says how these are used and changed.", ""]
    rows = [[f"`{key}`", f"`{name}`", each.meaning] for key, named in FORMULAS.items() for name, each in named.items()]
    lines += ["## Formulas", "", *table(["Key", "Name", "Formula"], rows)]
    for annex in (load_annex(name, FOLDER, "") for name in shipped_annexes()):
        tables = {"": annex.parameters, "formulas.": annex.formulas, "en1990.": annex.en1990, "psi.": annex.psi}
        alike: dict[tuple[str, ...], list[str]] = {}
        for prefix, entries in tables.items():
            for key, entry in entries.items():
                alike.setdefault((_value(entry.value), *entry[1:]), []).append(f"`{prefix}{key}`")
        rows = [[", ".join(keys), *about] for about, keys in alike.items()]
        lines += [
            "",
            f"## {annex.name}: {annex.title}",
            "",
            *table(["Key", "Value", "Standing", "Source", "Note"], rows),
            "",
        ]
        lines += [f"- Not applied: {gap.text}" for gap in annex.gaps]
        lines += [f"- Source {key}: {text}." for key, text in annex.sources.items()]
    return "\n".join(lines) + "\n"


PAGES = {
    "rules.md": rules_page,
    "annex-values.md": annexes_page,
    "keys.md": key_pages.keys_page,
    "parameters.md": key_pages.parameters_page,
    "columns.md": column_page.columns_page,
    "commands.md": command_page.commands_page,
}

if __name__ == "__main__":
    if found := [*faults(), *key_pages.faults(), *column_page.faults(), *command_page.faults()]:
        sys.exit("\n".join(found))
    for name, page in PAGES.items():
        (HERE.parent / name).write_text(page(), encoding="utf-8", newline="\n")
