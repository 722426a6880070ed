"""Sizes follow from 1 lbf = 4.4482216 N, 1 in = 25.4 mm and g = 9.80665 m/s²."""

import pytest

from rcpost.model.units import parse_unit


@pytest.mark.parametrize(
    ("text", "size", "powers"),
    [
        ("KN-m", 1e6, (1, 1)),
        ("[Nmm/mm]", 1, (1, 0)),
        ("Kip-in/ft", 4448.2216 / 12, (1, 0)),
        ("tonf/m²", 0.00980665, (1, -2)),
        ("(т*м)/м", 9806.65, (1, 0)),
        ("т/м**2", 0.00980665, (1, -2)),
        ("ksi", 6.894757, (1, -2)),
        ("MNm", 1e9, (1, 1)),
        ("cm2", 100, (0, 2)),
        ("m", 1000, (0, 1)),
    ],
)
def test_units_as_programs_write_them(text, size, powers):
    assert parse_unit(text) == (pytest.approx(size), powers)


@pytest.mark.parametrize("text", ["", "Text", "deg", "/m", "kN2", "ton"])
def test_other_text_is_no_unit(text):
    assert parse_unit(text) is None
