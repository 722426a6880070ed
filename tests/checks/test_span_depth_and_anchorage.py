"""Span/depth, anchorage and laps, against published tables and examples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rcpost
from rcpost.codes import make_code
from rcpost.codes.eurocode2.ultimate import span_depth
from rcpost.model.errors import InputError
from support.models import BEAM, SLAB, check_one, frames, project, section
from support.published import reference_rows
from support.ultimate import checked, job_of, traced

OLD, DRAFT, NEW = "en1992-2004", "pren1992-2021", "en1992-2023"
ONE_WAY = section(SLAB, thickness=200, cover=22, concrete="C25", bottom="12@200", span=5000, system="simple")
BARS = section(BEAM, concrete="C25", bottom="3x16", top="3x16")


def moment_for(omega, fcd, d=172):
    return omega * (1 - omega / 2) * d**2 * fcd / 1e3


def edition(year):
    return make_code({2021: "pren1992-2021", 2023: "en1992-2023"}[year])


def test_the_printed_span_depth_table():
    """Zaharieva-Gueorguieva (2026), Table 1; and the one cell of 2023 that henri421 (2026) quotes."""
    rows = reference_rows("span_depth_table.csv")
    assert len(rows) == 37
    for row in rows:
        system = [name[:3] for name in span_depth.SYSTEMS].index(row["system"][:3])
        found = span_depth.table_ratio(
            edition(int(row["edition"])).span_depth.table, system, float(row["omega_r"]), float(row["live_over_total"])
        )
        assert found == pytest.approx(float(row["l_over_d"]))


def test_the_slab_of_henri421_under_2004():
    """A_s,req = 520 mm²/m gives l/d = 31.9, and 34.6 with the 565 provided."""
    moment = moment_for(0.52 * 500 / 1.15 / (172 * 25 / 1.5), 25 / 1.5)
    sheet = traced(job_of(ONE_WAY, {"mxx": moment}, code=OLD), "span_depth")
    found = [sheet[symbol] for symbol in ("A_s,req", "(l/d)_basic", "(l/d)_lim", "util_span_depth")]
    assert_allclose(found, [520, 31.9, 34.6, 5000 / 172 / 34.6], rtol=0.002)


@pytest.mark.parametrize(
    ("changes", "span", "limit"),
    [
        ({}, 5000, 17.5), ({"live_share": 0.525}, 5000, 19.75), ({"deflection_limit": 500}, 5000, 8.75),
        ({"partitions": True}, 5000, 17.5), ({"span": 8000, "partitions": True}, 8000, 17.5 * 7 / 8),
        ({"span": [9000, 9000], "supports": "columns", "partitions": True}, 9000, 17.5 * 0.8409 * 8.5 / 9),
        ({"span": [6000, 6000], "supports": "columns"}, 6000, 17.5 * 0.8409),
        ({"span": [8000, 4000], "supports": "columns"}, 8000, 17.5 * 0.9850),
        ({"span": [8000, 4000], "supports": "walls"}, 4000, 17.5 * 1.1032),
    ],
)  # fmt: skip
def test_the_drafts_table_is_interpolated_and_scaled(changes, span, limit):
    found = checked(ONE_WAY | changes, {"mxx": moment_for(0.15, 0.85 * 25 / 1.5)}, code=DRAFT).util_span_depth
    assert_allclose(found, span / 172 / limit, rtol=1e-4)


def test_span_depth_counts_sagging_but_hogging_in_a_cantilever_and_has_no_verdict_off_its_table():
    forces = {"mxx": [20, -20, 0]}
    assert checked(ONE_WAY, forces).util_span_depth.notna().tolist() == [True, False, False]
    assert checked(ONE_WAY | {"system": "cantilever"}, forces).util_span_depth.notna().tolist() == [False, True, False]
    assert checked(ONE_WAY, {"mxx": moment_for(0.35, 17)}).status[0] == "out of range"
    assert checked(ONE_WAY | {"live_share": 0.2}, {"mxx": 20}).status[0] == "out of range"


@pytest.mark.parametrize("changes", [{"system": None}, {"span": 5.0}, {"span": [5000, 4000]}, {"supports": "walls"}])
def test_incomplete_spans_are_refused(changes):
    with pytest.raises(InputError, match="span"):
        checked(section(ONE_WAY, **changes), {})


@pytest.mark.parametrize("year", [2021, 2023])
def test_the_printed_anchorage_table(year):
    """Zaharieva-Gueorguieva (2026), Table 2."""
    columns = ("phi_mm", "fck_MPa", "lbd_over_phi_printed", "lbd_over_phi_formula")
    phi, fck, printed, exact = np.array(
        [[row[c] for c in columns] for row in reference_rows("anchorage_table.csv")], float
    ).T
    found = edition(year).anchorage.straight(phi, 435.0, fck, 1.5 * phi, True) / phi
    assert len(found) == 56 and (np.round(found) == printed).all()
    assert_allclose(found, exact, atol=1e-3)


def lengths(keys, code):
    return rcpost.check(project(keys, code=code), frames(My=10)).tables["anchorage"].set_index("bars")


def test_the_lengths_of_jrc89037():
    """Tables 4.1.3 and 4.1.6, which take fctk from the formula. Top bars of a 500 mm beam have poor bond."""
    bottom, top = (row for _, row in lengths(BARS, OLD).iterrows())
    found = [bottom.anchorage_tension, top.anchorage_tension, bottom.anchorage_compression, bottom.lap_tension]
    assert_allclose(found, [561, 801, 646, 841], rtol=0.001)


def test_the_lengths_of_henri421_under_2023():
    full, eased = (lengths(section(BARS, anchorage_stress=stress), NEW).loc["bottom"] for stress in (None, 300))
    assert_allclose([full.anchorage_tension, full.lap_tension, eased.anchorage_tension], [664, 797, 380], rtol=0.002)


def test_hooks_and_the_drafts_exponent():
    assert_allclose(lengths(BARS | {"bar_end": "hook"}, NEW).anchorage_tension["bottom"], 663.75 - 240, rtol=1e-4)
    found = lengths(BARS | {"anchorage_stress": 300}, DRAFT).anchorage_tension["bottom"]
    assert found == pytest.approx(380.43 * np.sqrt(435 / 300), rel=1e-4)


def test_every_bar_set_has_a_row():
    rows = lengths(section(BEAM, bottom=["2x25 + 2x20", "2x16"], sides="2x10"), NEW)
    assert list(zip(rows.index, rows.diameter, strict=True)) == [
        ("bottom row 1", 20), ("bottom row 1", 25), ("bottom row 2", 16), ("top", 16), ("sides", 10),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, np.nan), ({"anchorage": 700}, 801.42 / 700), ({"anchorage": {"bottom": 700}}, 560.99 / 700),
        ({"lap": {"bottom": 800}}, 841.49 / 800), ({"lap": 1000, "member": "column"}, 1.5 * 645.75 / 1000),
        ({"lap": 2000, "steel": {"class": "B500B", "ribbed": False}}, 99),
    ],
)  # fmt: skip
def test_a_stated_length_gives_a_utilisation(changes, expected):
    assert_allclose(check_one(BARS | changes, {"My": 10}, code=OLD).util_anchorage, expected, rtol=1e-4)
