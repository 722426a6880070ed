"""Shear, against published examples and the functions of structuralcodes."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.checks.base import UNBOUNDED
from support.models import BEAM, SLAB, project, section, shells
from support.ultimate import CIRCLE, EDITIONS, ULTIMATE, checked, job_of, traced

OLD, NEW = "en1992-2004", "en1992-2023"


def slab(d, area, fck):
    """Bars of 20 mm with this area per metre and this effective depth, both ways."""
    bars = f"20@{1e5 * np.pi / area:.6f}"
    return section(SLAB, thickness=d + 40, concrete=f"C{fck}", bottom=bars, top=None)


def beam(width, d, area, fck, links=None):
    diameter, link = np.sqrt(area / np.pi), float(links.partition("@")[0]) if links else 0
    sizes = {"width": width, "height": d + 30 + link + diameter / 2}
    return section(BEAM, **sizes, concrete=f"C{fck}", bottom=f"4x{diameter:.6f}", top=None, links=links)


@pytest.mark.parametrize(
    ("code", "keys", "forces", "printed"),
    [
        # JRC89037 (2014), 3.2.1
        (OLD, beam(250, 372, 565, 25), {"Vz": 115.52}, {"V_Rd,c": 47.90}),
        (OLD, beam(250, 372, 565, 25, "8@317.1"), {"Vz": 115.52}, {"V_Rd,s": 115.52, "V_Rd,max": 259.8, "cot θ": 2.5}),
        # JRC, Bridge Design to Eurocodes, 5.2.2.7
        (OLD, slab(360, 1848, 35), {"vx": 100}, {"k": 1.75, "v_min": 0.478, "V_Rd,c": 198}),
        # henri421 (2026), notes on shear without and with links
        (OLD, slab(190, 754, 25), {"vx": 60, "mxx": 15}, {"V_Rd,c": 97.98}),
        (NEW, slab(190, 754, 25), {"vx": 60, "mxx": 15},
         {"τ_Ed": 0.3509, "τ_Rdc,min": 0.7732, "a_v": 108.97, "τ_Rd,c": 0.6733, "V_Rd,c": 132.22}),
        (NEW, slab(190, 754, 25), {"vx": 60, "mxx": 50}, {"τ_Rd,c": 0.5594}),
        (OLD, slab(450, 4909, 30), {"vx": 400, "mxx": 1000}, {"V_Rd,c": 287.88, "util_shear": 400 / 287.88}),
        (NEW, slab(450, 4909, 30), {"vx": 400, "mxx": 1000}, {"τ_Rdc,min": 0.5504, "τ_Rd,c": 0.6247, "V_Rd,c": 253.02}),
        (OLD, beam(300, 550, 1500, 30, "10@125"), {"Vz": 592.3}, {"cot θ": 2.19, "V_Rd": 592.3, "util_shear": 1}),
        (NEW, beam(300, 550, 1500, 30, "10@125"), {"Vz": 517.8}, {"cot θ": 1.92, "V_Rd": 517.8, "util_shear": 1}),
    ],
)  # fmt: skip
def test_published_examples(code, keys, forces, printed):
    sheet = traced(job_of(keys, forces, code=code), "shear")
    assert_allclose([sheet[symbol] for symbol in printed], list(printed.values()), rtol=0.003)


@pytest.mark.parametrize("seed", range(20))
def test_2004_equals_structuralcodes(seed):
    peer = pytest.importorskip("structuralcodes.codes.ec2_2004")
    rng = np.random.default_rng(seed)
    width, d, area, n = rng.uniform([220, 150, 200, -1500], [600, 900, 3000, 100])
    fck, spacing = int(rng.choice([20, 35, 50, 70])), int(rng.integers(30, 300))
    keys, fcd = beam(width, d, area, fck, f"10@{spacing}"), fck / 1.5
    sheet = traced(job_of(keys, {"N": n, "Vz": 100, "My": 50}, code=OLD), "shear")
    gross, cots = width * keys["height"], np.append(sheet["cot θ"], np.linspace(1.001, 2.499, 60))
    angles = np.degrees(np.arctan(1 / cots))
    links = np.array([peer.VRds(50 * np.pi, spacing, 0.9 * d, angle, 500) for angle in angles]) / 1e3
    struts = np.array([peer.VRdmax(width, 0.9 * d, fck, angle, 0, gross, fcd) for angle in angles]) / 1e3
    plain = peer.VRdc(fck, d, area, width, -1e3 * n, gross, fcd) / 1e3
    assert_allclose([sheet["V_Rd,c"], sheet["V_Rd,s"], sheet["V_Rd,max"]], [plain, links[0], struts[0]], rtol=1e-6)
    assert np.minimum(links, struts).argmax() == 0


def test_k_vp_follows_the_axial_force_and_stops_at_a_tenth():
    keys = slab(450, 4909, 30)
    sheets = [traced(job_of(keys, {"vx": 400, "mxx": 1000, "nxx": n}), "shear") for n in (2000, -9000)]
    assert_allclose([sheet["k_vp"] for sheet in sheets], [1 + 5 * 450 / 7500, 0.1])
    assert_allclose(sheets[1]["τ_Rd,c"], 0.6247 * 10 ** (1 / 3), rtol=1e-3)


def test_tension_and_class_a_steepen_the_struts_of_2023():
    keys = section(BEAM, links="8@300")
    assert traced(job_of(keys, {"Vz": 100, "N": 500}), "shear")["cot θ"] == pytest.approx(2.0)
    assert traced(job_of(section(keys, steel="B500A"), {"Vz": 100}), "shear")["cot θ"] == pytest.approx(2.0)


def test_a_slab_is_checked_along_its_principal_shear_with_the_bars_that_are_stretched():
    keys = section(SLAB, top={"x": "20@100", "y": "16@200"})
    sheet = traced(job_of(keys, {"vx": 60, "vy": -80, "mxx": -40, "myy": 10, "mxy": 20}), "shear")
    rho = np.pi / 210 * 0.6**4 + 0.32 * np.pi / 192 * 0.8**4
    assert_allclose([sheet[s] for s in ("V_Ed", "M_Ed", "d", "ρ_l")], [100, -14.4 + 6.4 - 19.2, 201, rho])


def test_links_in_a_slab_carry_what_a_truss_does():
    rows = checked(section(SLAB, shear_links="8@150"), {"vx": 16 * np.pi / 150**2 * 500 / 1.15 * 2.5 * 0.9 * 214})
    assert_allclose(rows.util_shear, 1)


def test_both_shears_of_a_frame_count():
    column = section(BEAM, width=400, height=400, bottom="3x20", top="3x20", sides="1x20", links="8@200")
    for keys in (column, section(CIRCLE, links="8@200")):
        found = checked(keys, {"Vy": [150, 0, 90], "Vz": [0, -150, 120]}).util_shear
        assert_allclose(found, found[0])


@pytest.mark.parametrize("code", EDITIONS)
@pytest.mark.parametrize(("keys", "v", "n", "m"), [(BEAM, "Vz", "N", "My"), (SLAB, "vy", "nyy", "myy")])
def test_no_shear_no_steel_tension_and_overload_all_give_numbers(code, keys, v, n, m):
    forces = {v: [0, 0, 20, 20, 1e9], n: [0, 300, 0, 5000, 0], m: [0, 10, -1, 0, 0]}
    found = checked(section(keys, top=None), forces, code=code).util_shear
    assert found[[0, 1, 4]].tolist() == [0, 0, UNBOUNDED] and 0 < found[2] < 1
    assert found[3] == UNBOUNDED if code == OLD else 0 < found[3] < 1


def test_shells_whose_program_gives_no_shear_get_no_utilisation():
    source = shells(vx=[50, 50])
    source = replace(source, forces=[replace(source.forces[0], without_shear=np.array(["2"]))])
    found = rcpost.check(project(SLAB, kinds=ULTIMATE), source).elements.util_shear
    assert found[0] > 0 and np.isnan(found[1])
