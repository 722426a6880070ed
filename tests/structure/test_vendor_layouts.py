"""The top of the office in the layouts of commercial programs. Their open signs are not the readers' guesses."""

import tomllib

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import Kind
from support.readings import top_storeys
from support.vendors import Layout, turned, write_forces, write_mesh

PLAIN_KEYS = {"element": "{element}", "case": "{case}", "point": "{point}"}
PLAIN_FRAMES = Layout(PLAIN_KEYS, "N Vy Vz T My Mz", points=("i", "j"))
LIRA_KEYS = {"№ элем": "{element}", "№ сечен": "{point}", "№ загруж": "{case}"}
MEMBRANE = ("nxx", "nyy", "nxy")
# The layouts of shells and of frames, and further settings.
VENDORS = {
    "lira": (
        Layout(LIRA_KEYS, "Nx Ny Txy -Mx -My Mxy Qx Qy", "reference", stresses=MEMBRANE),
        Layout(LIRA_KEYS, "-N Qy Qz Mk -My Mz", points=("1", "2")),
        {},
    ),
    "midas": (
        Layout({"Elem": "{element}", "Load": "{case}", "Node": "Cent"}, "Fxx Fyy Fxy Mxx Myy Mxy -Vxx -Vyy", "midside"),
        Layout(
            {"Elem": "{element}", "Load": "{case}", "Part": "{point}"},
            "Axial Shear-y Shear-z Torsion Moment-y Moment-z",
            points=("I[1]", "J[2]"),
        ),
        {},
    ),
    "robot": (
        Layout({"Panel/Node/Case": "{element}/ 1/ {case}"}, "-NXX -NYY NXY -MXX -MYY MXY -QXX -QYY"),
        PLAIN_FRAMES,
        {},
    ),
    "rfem": (
        Layout({"Surface No.": "{element}", "Grid Point": "1", "Loading": "{case}"}, "nx ny nxy mx my mxy vx vy"),
        PLAIN_FRAMES,
        {},
    ),
    "fem-design": (
        Layout(
            {"ID": "P.1", "Elem": "{element}", "Case": "{case}"},
            "Nx' Ny' -Nx'y' -Mx' -My' -Mx'y' -Tx'z' -Ty'z'",
            "edge",
        ),
        PLAIN_FRAMES,
        {},
    ),
    "staad": (
        Layout(
            {"Plate": "{element}", "L/C": "{case}"},
            "SX SY SXY -MX -MY MXY SQX SQY",
            "edge",
            stresses=(*MEMBRANE, "vx", "vy"),
        ),
        PLAIN_FRAMES,
        {"up": "z"},
    ),
    "sofistik": (Layout({"NR": "{element}", "LC": "{case}"}, "nx ny -nxy mxx myy -mxy -vx vy"), PLAIN_FRAMES, {}),
    "scia": (
        Layout({"Name": "S1", "Mesh": "Element: {element}", "Case": "{case}"}, "nx ny nxy mx my -mxy -vx -vy", "edge"),
        PLAIN_FRAMES,
        {},
    ),
    "etabs": (
        Layout({"Shell Element": "{element}", "Output Case": "{case}"}, "F11 F22 F12 M11 M22 M12 V13 V23", "upright"),
        PLAIN_FRAMES,
        {},
    ),
}  # fmt: skip


def exported(vendor, folder, source):
    shells, frames, settings = VENDORS[vendor]
    files = [write_forces(source, Kind.SHELL, shells, folder / "shells.csv")]
    files += [write_forces(source, Kind.FRAME, frames, folder / "frames.csv"), *write_mesh(source, folder)]
    return files, settings


def assert_is_the_office(source):
    office = top_storeys()
    found, expected = (turned(each, "reference") for each in (source, office))
    assert source.table(Kind.SHELL).elements.tolist() == office.table(Kind.SHELL).elements.tolist()
    if stresses := source.table(Kind.SHELL).stresses:
        walls = (
            np.abs(office.mesh.area_vectors(office.mesh.find(Kind.SHELL, office.table(Kind.SHELL).elements))[:, 2])
            < 1e-9
        )
        found[..., [0, 1, 2, 6, 7][: len(stresses)]] *= np.where(walls, 300, 260)[:, None, None]
    assert_allclose(found, expected, rtol=1e-5, atol=1e-3)
    assert_allclose(source.table(Kind.FRAME).values[:], office.table(Kind.FRAME).values[:], rtol=1e-5, atol=1)


@pytest.mark.parametrize("vendor", VENDORS)
def test_init_writes_down_the_reading_that_statics_finds(vendor, tmp_path):
    files, settings = exported(vendor, tmp_path, top_storeys())
    text = rcpost.init(files, tmp_path, **settings).read_text(encoding="utf-8")
    assert "TO STATE" not in text and "will stop" not in text
    written = tomllib.loads(text)["results"]
    del written["files"]
    assert_is_the_office(rcpost.read(files, **written, statics=False))


def test_signs_are_settled_without_init_and_with_numbered_cases(tmp_path):
    files, _ = exported("lira", tmp_path, top_storeys())
    for file in files[:2]:
        text = file.read_text(encoding="utf-8")
        for number, case in enumerate(("Q1", "Q2", "G", "WX", "WY"), 1):
            text = text.replace(f",{case},", f",{number},")
        file.write_text(text, encoding="utf-8")
    source = rcpost.read(files)
    assert_is_the_office(source)
    assert any("taken from statics" in notice and 'Case "3"' in notice for notice in source.notices)
    with pytest.raises(rcpost.InputError, match=r"statics.*signs = \{.*mxy = 1"):
        rcpost.read(files, signs={"mxy": -1})
    with pytest.raises(rcpost.InputError, match="not confirmed"):
        rcpost.read(files[:2])
