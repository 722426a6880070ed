import openpyxl
import pytest

import rcpost
from rcpost import InputError
from rcpost.mapping.job import prepare
from support.models import SLAB, project, shells, write_project


def combinations(cases, folder=None, **keys):
    content = project(SLAB) | {"combinations": {}} | keys
    content = write_project(folder / "p.toml", content) if folder else content
    return rcpost.check(content, shells(element=1, case=cases, mxx=1.0)).summary["combinations"]


def factors(found, kind):
    return {tuple(each["factors"].items()) for each in found if each["kind"] == kind}


def expected(*each):
    return {tuple(terms.items()) for terms in each}


def test_by_name_pattern():
    keys = {"sls*": {"kind": "characteristic"}, "strength": {"kind": "ultimate", "match": ["ULS?", "X"]}}
    found = combinations(["SLS1", "SLS2", "ULS1", "ULS10", "X"], combinations=keys)
    assert [(each["name"], each["kind"][0]) for each in found] == [
        ("SLS1", "c"),
        ("SLS2", "c"),
        ("ULS1", "u"),
        ("X", "u"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Combination;Kind;G;Q;Remarks\nQP;quasi-permanent;1;0,3;\nULS;Ultimate;1,35;;x\n",
        "combination,kind,case,factor\nQP,quasi-permanent,G,1\n,,Q,0.3\nULS,ultimate,G,1.35\n",
    ],
)
def test_from_a_table(tmp_path, text):
    (tmp_path / "combinations.csv").write_text(text, encoding="utf-8")
    assert combinations(["G", "Q"], tmp_path, combination_tables=["combinations.csv"]) == [
        {"name": "QP", "kind": "quasi-permanent", "factors": {"G": 1, "Q": 0.3}},
        {"name": "ULS", "kind": "ultimate", "factors": {"G": 1.35}},
    ]


@pytest.mark.parametrize(
    ("rows", "message"), [("", "a header but no rows"), ("U,ultimat,1\n", "line 2, kind: 'ultimat' .*'accidental'")]
)
def test_a_table_without_a_sound_row_is_refused(tmp_path, rows, message):
    (tmp_path / "loads.csv").write_text(f"combination,kind,G\n{rows}", encoding="utf-8")
    with pytest.raises(InputError, match=message):
        combinations(["G"], tmp_path, combination_tables=["loads.csv"])


@pytest.mark.parametrize("factor", ["#REF!", "=A1*2"])
def test_a_factor_that_excel_could_not_work_out_is_not_taken_for_a_blank(tmp_path, factor):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Combos")
    sheet.append(["combination", "kind", "G", "Q"])
    sheet.append(["QP", "quasi-permanent", 1, factor])
    book.save(tmp_path / "loads.xlsx")
    with pytest.raises(InputError, match=r"line 2, factors\.Q: '#ERROR'"):
        combinations(["G", "Q"], tmp_path, combination_tables=["loads.xlsx"])


def test_en_1990_with_an_office_load_and_wind_by_hand():
    kinds = ["quasi-permanent", "frequent", "characteristic", "ultimate"]
    found = combinations(
        ["G", "Q", "W"], actions={"G": "permanent", "Q": "office", "W": "wind"}, en1990={"kinds": kinds}
    )
    assert factors(found, "quasi-permanent") == expected({"G": 1}, {"G": 1, "Q": 0.3})
    assert factors(found, "frequent") == expected(
        {"G": 1}, {"G": 1, "Q": 0.5}, {"G": 1, "W": 0.2}, {"G": 1, "Q": 0.3, "W": 0.2}
    )
    service = [{}, {"Q": 1}, {"W": 1}, {"Q": 1, "W": 0.6}, {"Q": 0.7, "W": 1}]
    assert factors(found, "characteristic") == expected(*({"G": 1} | each for each in service))
    design = [{}, {"Q": 1.5}, {"W": 1.5}, {"Q": 1.5, "W": 0.9}, {"Q": 1.05, "W": 1.5}]
    assert factors(found, "ultimate") == expected(*({"G": g} | each for g in (1.35, 1) for each in design))


def test_each_characteristic_combination_is_paired_with_its_own_lasting_part():
    keys = project(SLAB, actions={"G": "permanent", "Q": "office", "W": "wind"}) | {"combinations": {}}
    found = prepare(keys, shells(element=1, case=["G", "Q", "W"])).combinations
    pairs = {each.name: each.long_term for each in found if each.long_term}
    assert (len(pairs), pairs["CH 1 G +1 W"], pairs["CH 1 G +0.7 Q +1 W"]) == (5, "QP 1 G", "QP 1 G +0.3 Q")


def test_formulas_6_10a_and_b():
    found = combinations(["G", "Q"], actions={"G": "permanent", "Q": "office"}, en1990={"rule": "6.10ab"})
    assert factors(found, "ultimate") >= expected({"G": 1.35, "Q": 1.05}, {"G": 1.1475, "Q": 1.5}, {"G": 1, "Q": 1.5})
    assert (("G", 1.35), ("Q", 1.5)) not in factors(found, "ultimate")


def test_exclusive_cases_never_meet_and_imposed_ones_lead_together():
    actions = {"G": "permanent", "A": "office", "B": "office", "WX": {"type": "wind", "reversible": True}, "WY": "wind"}
    actions |= {name: {"type": "variable", "psi": [0.5, 0.4, 0.1], "exclusive": "crane"} for name in ("C1", "C2")}
    found = [dict(each) for each in factors(combinations(list(actions), actions=actions), "characteristic")]
    assert not any({"WX", "WY"} <= each.keys() or {"C1", "C2"} <= each.keys() for each in found)
    assert {"G": 1, "A": 1, "B": 1, "WX": -0.6, "C2": 0.5} in found


def test_too_many_combinations_are_refused_at_once():
    actions = {f"Q{number}": "office" for number in range(40)}
    with pytest.raises(InputError, match="more than the limit of 20,000"):
        combinations(list(actions), actions=actions)
