"""Schedules and combination tables, as people save them."""

import pytest

from rcpost.model import InputError, ReadOptions
from rcpost_adapters.tables import TableAdapter
from support.tables import workbook, write

EXPECTED = {"Elements": ["1,2", "7"], "cover": ["32.5", "30"], "top": ["Ø12/150", ""]}


def records(path, sheet=None, **settings):
    return TableAdapter().read_records(path, ["element", "elements"], ReadOptions(settings=settings), sheet)


def as_lists(found):
    return {name: column.tolist() for name, column in found.columns.items()}


@pytest.mark.parametrize(
    ("text", "encoding", "lines"),
    [
        ('Elements,cover,top\n"1,2",32.5,Ø12/150\n7,30\n', "utf-8-sig", [2, 3]),
        ("Bars, level 3\n\n;Elements;cover (mm);top\n;1,2;32,5; Ø12/150\n;;;\n;7;30;\n", "cp1252", [4, 6]),
        ("Elements\tcover\ttop\r\n[-]\tmm\t\r\n1,2\t32,5\tØ12/150\r\n7\t30\t\r\n", "utf-16", [3, 4]),
    ],
)
def test_saved_forms_give_the_same_records(tmp_path, text, encoding, lines):
    found = records(write(tmp_path / "s.csv", text, encoding))
    assert (as_lists(found), found.lines.tolist()) == (EXPECTED, lines)


def test_the_sheet_is_found_by_its_header_or_name(tmp_path, caplog):
    bars = [["Elements", "all"], [], list(EXPECTED), ["1,2", 32.5, "Ø12/150"], [7, 30]]
    path = workbook(tmp_path / "s.xlsx", Notes=[["Bars"]], Bars=bars, Old=[["element", "top"], [1, "2x16"]])
    assert as_lists(records(path)) == EXPECTED
    assert [message for message in caplog.messages if 'sheet "Old" is not read' in message] == caplog.messages != []
    assert as_lists(records(path, "old")) == {"element": ["1"], "top": ["2x16"]}
    with pytest.raises(InputError, match=r'no sheet "Bar"\. Did you mean "Bars"'):
        records(path, "Bar")


def test_a_unit_other_than_mm_stays_in_the_header(tmp_path):
    assert list(records(write(tmp_path / "s.csv", "element,cover\n,cm\n1,3\n")).columns) == ["element", "cover (cm)"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("element;G\nA;1,350\n", 'line 2, column "G": "1,350" is ambiguous'),
        ("element,G,g\nA,1,2\n", 'two columns are named "g"'),
        ("element,G\nA,1,35\n", "line 2: the line has 3 cells"),
        ("element,G,Q\nA,1,1\nB,1", "line 3: the last line has fewer cells"),
        ("name,G\nA,1\n", 'no header row has a column "element" or "elements"'),
    ],
)
def test_bad_records(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        records(write(tmp_path / "s.csv", text))


def test_a_guessed_code_page_draws_a_warning_and_a_stated_one_is_used(tmp_path, caplog):
    path = write(tmp_path / "bars.csv", "element,section\n1,楼板\n", "gbk")
    assert as_lists(records(path, encoding="gbk"))["section"] == ["楼板"]
    assert not caplog.text
    records(path)
    assert "bars.csv is not UTF-8" in caplog.text
