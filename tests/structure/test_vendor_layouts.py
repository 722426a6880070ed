"""The top of the office in the layouts of commercial programs. Their open signs are not the readers' guesses."""

import tomllib
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.model import Kind
from support.models import BEAM, SLAB, project, section
from support.readings import changed, top_storeys
from support.vendors import Layout, turned, write_forces, write_mesh

ELEMENT, CASE, POINT, STATION = "{element}", "{case}", "{point}", "{station}"
LIRA_KEYS = {"№ элем": ELEMENT, "№ сечен": POINT, "№ загруж": CASE}
SCAD_KEYS = {"Элемент": ELEMENT, "Сечение": POINT, "Загружение": CASE}
MEMBRANE = ("nxx", "nyy", "nxy")
ends = partial(Layout, points=("1", "2"))
# The layouts of shells and of frames.
VENDORS = {
    "lira": (
        Layout(LIRA_KEYS, "Nx Ny Txy -Mx -My Mxy Qx Qy", stresses=MEMBRANE),
        ends(LIRA_KEYS, "-N Qy Qz Mk -My Mz"),
    ),
    "scad": (
        Layout(SCAD_KEYS, "sX sY txy Mx My -Mxy -Qx -Qy", "edge", ("Центр",), MEMBRANE),
        ends(SCAD_KEYS, "N Qy -Qz Mk My Mz"),
    ),
    "midas": (
        Layout({"Elem": ELEMENT, "Load": CASE, "Node": "Cent"}, "Fxx Fyy Fxy Mxx Myy Mxy -Vxx -Vyy", "midside"),
        ends({"Elem": ELEMENT, "Load": CASE, "Part": "{point}[{node}]"},
             "Axial Shear-y Shear-z Torsion Moment-y Moment-z", points=("I", "J")),
    ),
    "robot": (
        Layout({"Panel/Node/Case": "{element}/ 1/ {case}"}, "-NXX -NYY NXY -MXX -MYY MXY -QXX -QYY"),
        ends({"Bar/Node/Case": "{element}/ {node}/ {case}"}, "-FX -FY -FZ -MX MY -MZ"),
    ),
    "rfem": (
        Layout({"Surface No.": ELEMENT, "Grid Point": "1", "Loading": CASE}, "nx ny nxy mx my mxy vx vy"),
        ends({"Member No.": ELEMENT, "Location x (m)": STATION, "Loading": CASE}, "N -Vy -Vz MT My -Mz"),
    ),
    "fem-design": (
        Layout({"ID": "P.1", "Elem": ELEMENT, "Case": CASE}, "Nx' Ny' -Nx'y' -Mx' -My' -Mx'y' -Tx'z' -Ty'z'", "edge"),
        ends({"ID": ELEMENT, "x (m)": STATION, "Case": CASE}, "N -Ty' Tz' Mt -My' Mz'"),
    ),
    "staad": (
        Layout({"Plate": ELEMENT, "L/C": CASE}, "SX SY SXY -MX -MY MXY SQX SQY", "edge",
               stresses=(*MEMBRANE, "vx", "vy")),
        ends({"Beam": ELEMENT, "L/C": CASE, "Node": "{node}"}, "-Fx Fz -Fy -Mx -Mz -My", end_forces=True),
    ),
    "sofistik": (
        Layout({"NR": ELEMENT, "LC": CASE}, "nx ny -nxy mxx myy -mxy -vx vy"),
        ends({"NR": ELEMENT, "X (m)": STATION, "LC": CASE}, "N VY -VZ MT MY MZ"),
    ),
    "scia": (
        Layout({"Name": "S1", "Mesh": "Element: {element}", "Case": CASE}, "nx ny nxy mx my -mxy -vx -vy", "edge"),
        ends({"Name": ELEMENT, "dx (m)": STATION, "Case": CASE}, "N Vy Vz Mx -My Mz"),
    ),
    "etabs": (
        Layout({"Shell Element": ELEMENT, "Output Case": CASE}, "F11 F22 F12 M11 M22 M12 V13 V23", "upright"),
        ends({"Unique Name": ELEMENT, "Station (m)": STATION, "Output Case": CASE}, "P -V3 V2 T M3 -M2"),
    ),
}  # fmt: skip


def exported(vendor, folder, source):
    shells, frames = VENDORS[vendor]
    files = [write_forces(source, Kind.SHELL, shells, folder / "shells.csv")]
    files += [write_forces(source, Kind.FRAME, frames, folder / "frames.csv"), *write_mesh(source, folder, vendor)]
    return files, {"up": "z"} if vendor == "staad" else {}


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


def utilisations(source=None, **keys):
    sections = [
        section(SLAB, thickness=260),
        section(SLAB, name="walls", elements={"orientation": "vertical"}, thickness=300),
        section(BEAM, links="8@200"),
    ]
    combinations = {"U": {"kind": "ultimate", "factors": {"G": 1.35, "Q1": 1.5, "WX": 0.9}}}
    found = rcpost.check(project(*sections, combinations=combinations, **keys), source).elements
    return found.set_index("element").sort_index().filter(like="util_")


@pytest.fixture(scope="module")
def expected():
    return utilisations(top_storeys())


@pytest.mark.parametrize("vendor", VENDORS)
def test_init_and_check_find_the_reading_by_statics(vendor, tmp_path, expected):
    files, settings = exported(vendor, tmp_path, top_storeys())
    text = rcpost.init(files, tmp_path, **settings).read_text(encoding="utf-8")
    assert "TO STATE" not in text and "will stop" not in text
    written = tomllib.loads(text)["results"]
    del written["files"]
    assert_is_the_office(rcpost.read(files, **written, statics=False))
    assert_allclose(utilisations(results={"files": list(map(str, files)), **settings}), expected, atol=1e-4)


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


def test_the_line_that_init_leaves_open_holds_what_statics_settled_and_can_be_switched_on(tmp_path):
    office = top_storeys()
    frames = changed(office, lambda forces: {name: 0 * forces[name] for name in ("Vy", "Vz")})
    files = [write_forces(frames, Kind.FRAME, VENDORS["lira"][1], tmp_path / "f.csv"), *write_mesh(office, tmp_path)]
    text = rcpost.init(files, tmp_path).read_text(encoding="utf-8")
    assert "TO STATE" in text
    assert tomllib.loads(text.replace("\n# signs = ", "\nsigns = "))["results"]["signs"].keys() >= {"N", "My"}
