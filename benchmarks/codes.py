"""SP against the Eurocode, and `compare` against single runs, on the office. Run: python benchmarks/codes.py"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import tomli_w

import rcpost
from common import best_times, report

OFFICE = Path(__file__).parents[1] / "sample_models/office"
CODES = ("en1992-2023", "pren1992-2021", "en1992-2004", "sp63", "snip-2.03.01-84")


def service_project(folder: Path) -> Path:
    """The office without its ultimate combinations, which SP would pass over."""
    keys = tomllib.loads((OFFICE / "project.toml").read_text(encoding="utf-8"))
    keys["results"]["files"] = [(OFFICE / "forces.h5").as_posix()]
    keys["combinations"] = {name: each for name, each in keys["combinations"].items() if each["kind"] != "ultimate"}
    (folder / "project.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
    return folder / "project.toml"


def command(*arguments: object) -> None:
    finished = subprocess.run([sys.executable, "-m", "rcpost", *map(str, arguments)], capture_output=True, check=False)
    assert finished.returncode in (0, 1), finished.stderr


def measure(title: str, check, compare, repeats: int) -> None:
    calls = {code: lambda code=code: check(code) for code in CODES} | {"compare": compare}
    times = dict(zip(calls, best_times(*calls.values(), repeats=repeats), strict=True))
    print(f"{title}: " + ", ".join(f"{name} {seconds:.2f} s" for name, seconds in times.items()))
    for code in CODES[3:]:
        report(f"  {code} over {CODES[0]}", times[code] / times[CODES[0]], 1.5, at_least=False)
    report("  compare over the five runs", times["compare"] / sum(times[code] for code in CODES), 1, at_least=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        project, out = service_project(Path(scratch)), Path(scratch) / "out"
        measure(
            "In one process",
            lambda code: rcpost.check(project, code=code, out=out),
            lambda: rcpost.compare(project, codes=CODES, out=out),
            repeats=7,
        )
        measure(
            "From the command line",
            lambda code: command("check", project, "--code", code, "--out", out),
            lambda: command("compare", project, "--codes", ",".join(CODES), "--out", out),
            repeats=2,
        )
