import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.codes import make_code
from rcpost.codes.eurocode2.service import crack_steel, cracking, cracking_2023, indirect_2004, indirect_2023
from support.published import reference_rows


@pytest.mark.parametrize("fck", [12, 20, 30, 50, 55, 70, 90])
def test_materials_equal_structuralcodes(fck):
    peer = pytest.importorskip("structuralcodes.codes")
    old, new = (make_code(name).concrete(f"C{fck}", {}) for name in ("en1992-2004", "en1992-2023"))
    assert_allclose([old.fctm, old.Ecm], [peer.ec2_2004.fctm(fck), peer.ec2_2004.Ecm(fck + 8)])
    assert_allclose([new.fctm, new.Ecm], [peer.ec2_2023.fctm(fck), peer.ec2_2023.Ecm(fck + 8)])


def test_skew_spacing_equals_structuralcodes():
    peer = pytest.importorskip("structuralcodes.codes")
    assert cracking.skew_spacing(np.cos(0.5), 180, np.sin(0.5), 260) == pytest.approx(
        peer.ec2_2004.sr_max_theta(180, 260, 0.5)
    )


def spacing_terms(h_mm, c_mm, phi_mm, rho_p, sigma_s_MPa, w_lim_mm, k_b, k_w, Es_MPa):
    r = c_mm + phi_mm / 2
    k_fl, k_1r = indirect_2023.k_fl_simplified(r, h_mm), indirect_2023.k_1r_simplified(h_mm, h_mm - r, rho_p)
    bracket = indirect_2023.bracket(w_lim_mm, k_w, k_1r, sigma_s_MPa, Es_MPa, c_mm)
    terms = (bracket, rho_p, h_mm - r, r, k_fl, k_b)
    return k_fl, k_1r, bracket, indirect_2023.max_diameter(*terms), indirect_2023.max_spacing(*terms)


def test_every_row_of_gueorguievas_spacing_study():
    """M. Gueorguieva (2026), doi:10.71167/uaceg.2026.590105, Figures 2, 7, 9, 10 and 11."""
    rows = reference_rows("spacing_study.csv")
    assert len(rows) == 28
    for row in rows:
        inputs = {name: float(row[name]) for name in list(row)[1:10]}
        missing = 0 if row["claim"] == "bracket_negative" else np.nan
        expected = [float(row[name] or missing) for name in list(row)[10:15]]
        assert_allclose(spacing_terms(**inputs), expected, rtol=1e-5, atol=1e-12, err_msg=row["claim"])
        if row["changed_input"]:
            name, value = row["changed_input"].split("=")
            assert_allclose(
                spacing_terms(**inputs | {name: float(value)})[4], float(row["s_max_changed_mm"]), rtol=1e-5
            )


@pytest.mark.parametrize(
    ("sigma_s", "w_lim", "diameter", "spacing"),
    [
        (100, 0.4, 40, 300),
        (240, 0.3, 16, 200),
        (260, 0.3, 14, 175),
        (240, 0.25, 14, 150),
        (280, 0.2, 8, 50),
        (300, 0.2, 7, 0),
        (360, 0.3, 8, 50),
        (361, 0.3, 7.95, 0),
        (451, 0.4, 0, 0),
        (200, 0.15, 0, 0),
        (200, 0.5, 32, 300),
    ],
)
def test_tables_7_2n_and_7_3n_and_their_edges(sigma_s, w_lim, diameter, spacing):
    assert_allclose(
        [indirect_2004.table_diameter(sigma_s, w_lim), indirect_2004.max_spacing(sigma_s, w_lim)], [diameter, spacing]
    )


def test_the_first_crack_stress_gives_back_the_width_limit():
    sigma_s = crack_steel.first_crack_stress_limit(0.3, 16, 35, 2.9, 200_000, 0.9, 1.7, 1.2)
    spacing = cracking_2023.mean_crack_spacing(35, 16, 0.7 * 2.9 / sigma_s, 0.7, 0.9)
    assert cracking_2023.crack_width(spacing, 1.2 * 0.4 * sigma_s / 200_000, 1.7) == pytest.approx(0.3)


def test_steel_classes_run_from_400_to_600_in_2004():
    code = make_code("en1992-2004")
    found = [code.steel(name, {}) for name in ("B400C", "b600")]
    assert [(each.fyk, each.ductility) for each in found] == [(400, "C"), (600, "A")]
    with pytest.raises(ValueError, match="from 400 to 600"):
        code.steel("B700B", {})
