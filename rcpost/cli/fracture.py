"""rcpost fracture"""

import math
from pathlib import Path
from typing import Any

import click

from rcpost.cli._section import listed, section_options, take_section
from rcpost.cli._shared import FILE, out_option, working

_DECIMALS = {"sigma_s": 0, "moment": 2, "crack_height": 0, "crack_width": 3}


@click.command("fracture")
@click.argument("file", required=False, type=FILE)
@out_option("fracture", "The folder for the tables and the plot.")
@click.option("--element", metavar="ID", help="Take the section and moment of this element of the project.")
@click.option("--combination", metavar="NAME", help="The element's combination.  [default: that of the largest moment]")
@click.option("--point", metavar="NAME", help="The element's point.  [default: that of the largest moment]")
@click.option("--moment", type=float, help="The moment in kN m, per metre in a shell. Negative stretches the top.")
@section_options
@click.option("--code", help="By hand: the code whose classes are named.  [default: en1992-2023]")
@click.option("--stresses", metavar="A,B,...", help="The steel stresses of the curve, MPa.")
@click.option("--codes", metavar="A,B,...", help="The codes to compare with, such as sp63,en1992-2004+UK.")
@click.option("--toughness", type=float, help="K_Ic of the concrete, N/mm^1.5.")
@click.option("--bond-b", type=float, help="B of the bond law, MPa.")
@click.option("--bond-alpha", type=float, help="alpha of the bond law, 1/mm.")
@click.option("--crack-spacing", type=float, help="The distance between cracks, mm.")
@click.option("--fineness", type=int, help="The fineness of the mesh, from 2 to 16.  [default: 6]")
def command(file: Path | None, out: Path, stresses: str | None, codes: str | None, **options: Any) -> None:
    """Find the crack width of a rectangle in bending by fracture mechanics, beside the codes. It gives no verdict.

    FILE is a fracture file, or a project with --element. Without it, give the section by hand. "rcpost example bi-3"
    has an example. The model is not validated against measurements.
    """
    from rcpost.api.fracture import fracture
    from rcpost.output.terminal.console import print_table, say

    options["section"] = take_section(options)
    options |= {name: listed(text) for name, text in (("stresses", stresses), ("codes", codes)) if text is not None}
    with working("Solving") as progress:
        table = fracture(file, out=out, progress=progress, **options)
    say(f"{table.attrs['name']}\n")
    constants = (
        [each["name"], f"{each['value']:.6g}", each["unit"], each["basis"]] for each in table.attrs["constants"]
    )
    print_table(["constant", "value", "unit", "basis"], constants, ["value"])
    say("\nThe model, in MPa, kN m and mm:")
    _print_rows(table, _DECIMALS, ["status"])
    if widths := {name: 3 for name in table if name.startswith("width_")}:
        say("\nThe codes' widths at the same stress, mm:")
        _print_rows(table, {"sigma_s": 0} | widths, [])
    say()
    for note in table.attrs["notes"]:
        say(note, "yellow")
    say(f"Results are in {out}. The plot is {out / 'fracture.png'}.")


def _print_rows(table: Any, decimals: dict[str, int], texts: list[str]) -> None:
    from rcpost.output.terminal.console import print_table

    def cells(row: dict[str, Any]) -> list[str]:
        numbers = ("" if math.isnan(row[name]) else f"{row[name]:.{count}f}" for name, count in decimals.items())
        return [row["given"], *numbers, *(row[name] for name in texts)]

    headers = [name.removeprefix("width_") for name in decimals]
    print_table(["given", *headers, *texts], map(cells, table.to_dict("records")), headers)
