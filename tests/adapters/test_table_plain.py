"""Plain tables, as people save them. Expected values are the cells of the tables, converted by hand."""

import datetime
import subprocess
import sys

import numpy as np
import pytest
import xlwt
from numpy.testing import assert_allclose

from rcpost.model import InputError, Kind, NeedsSetting, ReadOptions, limits
from rcpost_adapters.tables import TableAdapter
from rcpost_adapters.tables.open import delimited
from support.tables import cell, corners, frame, noticed, read, shell, workbook, write

KN_M = ("kN", "m")
HEADER = "element,point,case,N,Vy,Vz,T,My,Mz\n"
CLEAN = HEADER + "B1,0,G,-1200.5,1,2,3,40.25,5\nB1,0,Q,-10,0,0,0,4,0.5\n7,0,G,1,2,3,4,5,6\n7,0,Q,6,5,4,3,2,1\n"
EXPECTED = np.array([[[-1200.5, 1, 2, 3, 40.25, 5], [-10, 0, 0, 0, 4, 0.5]], [[1, 2, 3, 4, 5, 6], [6, 5, 4, 3, 2, 1]]])
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [[cell(text) for text in line.split(",")] for line in CLEAN.splitlines()]


@pytest.fixture(params=["small", "large"])
def either_size(request, monkeypatch):
    """Large files take a compiled path, which is here given all but the first data line."""
    if request.param == "large":
        monkeypatch.setattr(delimited, "LARGE_BYTES", 100)
        monkeypatch.setattr(delimited, "_SMALLEST_PIECE", 45)


def assert_clean(source):
    table = source.table(Kind.FRAME)
    assert (table.elements.tolist(), table.points.tolist(), table.cases) == (["B1", "7"], ["0", "0"], ("G", "Q"))
    assert_allclose(table.values, EXPECTED * [1e3, 1e3, 1e3, 1e6, 1e6, 1e6], rtol=1e-14)


def test_a_point_in_another_letter_case_is_the_same_point(tmp_path, either_size):
    text = HEADER + "B1,Left,G,1,0,0,0,0,0\nB1,LEFT,Q,2,0,0,0,0,0\nB1,mid,G,3,0,0,0,0,0\nB1,Mid,Q,4,0,0,0,0,0\n"
    (tmp_path / "f.csv").write_text(text, encoding="utf-8")
    table = TableAdapter().read([tmp_path / "f.csv"], ReadOptions(*KN_M)).table(Kind.FRAME)
    assert [point.lower() for point in table.points] == ["left", "mid"]
    assert_allclose(table.values[..., 0], [[1e3, 2e3], [3e3, 4e3]])


SAVED_FORMS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons and decimal commas": EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "space after commas": CLEAN.replace(",", " , "),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "quoted decimal commas": CLEAN.replace("-1200.5", '"-1200,5"').replace("40.25", '"40,25"'),
    "titles": "sep=;\nTower A, level 3\nDate;1 May\n\n" + EUROPEAN,
    "group row": ",,,Forces,,,Moments,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n7,0,G", "\n\n  \n7,0,G") + ",,,,,,,,\n\n",
    "empty and extra columns": "".join(f",{line},note,\n" for line in CLEAN.splitlines()),
    "letter case": CLEAN.replace(HEADER, HEADER.swapcase()),
    "blank repeated ids": CLEAN.replace("B1,0,Q", ",,Q").replace("7,0,Q", ",0,Q"),
    "header repeated": CLEAN.replace("\n7,0,G", f"\n{HEADER}7,0,G"),
    "thousands commas": CLEAN.replace("-1200.5", '"-1,200.5"'),
    "thousands points": EUROPEAN.replace("-1200,5", "-1.200,5"),
    "thousands spaces": EUROPEAN.replace("-1200,5", "-1\xa0200,5"),
    "exponents and true minus": CLEAN.replace("40.25", "+4025E-2").replace("-10", "−1e1"),
}


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_saved_forms_give_the_clean_result(tmp_path, either_size, form):
    assert_clean(read(write(tmp_path / "f.csv", SAVED_FORMS[form]), units=KN_M))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("utf-8-sig", "Vent é"), ("utf-16", "Снег"), ("utf-16-be", "Снег"), ("cp1251", "Снег"), ("cp1252", "Béton")],
)
def test_encodings_keep_names(tmp_path, either_size, encoding, name):
    source = read(write(tmp_path / "f.csv", CLEAN.replace(",Q,", f",{name},"), encoding), units=KN_M)
    assert frame(source, "7", name)["N"] == 6
    assert noticed(source, f"read as {encoding}") == encoding.startswith("cp")


def test_a_code_page_that_shows_late_in_a_large_file(tmp_path, either_size):
    filler = "".join(f"{n},0,G,1,2,3,4,5,6\n" for n in range(4000))
    source = read(write(tmp_path / "f.csv", HEADER + filler + "1,0,Снег,9,0,0,0,0,0\n", "cp1251"), units=KN_M)
    assert frame(source, "1", "Снег")["N"] == 9


@pytest.mark.parametrize("suffix", [".xlsx", ".XLSM"])
def test_workbook_with_notes_an_offset_and_numbers_as_text(tmp_path, suffix):
    rows = [["Title"], [], *([None, *row] for row in ROWS)]
    rows[3][4], rows[5][1] = "-1200,5", "7"
    assert_clean(read(workbook(tmp_path / f"f{suffix}", Notes=[["Checked", "AB"]], Forces=rows), units=KN_M))


def test_old_workbook(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Forces")
    for (row, column), value in np.ndenumerate(np.array(ROWS, object)):
        sheet.write(row, column, value)
    book.save(tmp_path / "f.xls")
    assert_clean(read(tmp_path / "f.xls", units=KN_M))


def test_ids_made_into_dates_agree_in_forces_mesh_and_schedule(tmp_path):
    date = datetime.datetime(2024, 1, 2)
    path = workbook(
        tmp_path / "f.xlsx",
        Forces=[ROWS[0], [date, *ROWS[1][1:]]],
        Nodes="node|x|y|z\n1|0|0|0\n2|5|0|0",
        Elements=[["element", "node1", "node2"], [date, 1, 2]],
        Bars=[["element", "top"], [date, "2x16"]],
    )
    source = read(path, units=KN_M)
    schedule = TableAdapter().read_records(path, ["element"], ReadOptions(), "bars")
    assert source.forces[0].elements.tolist() == schedule.columns["element"].tolist() == ["2024-01-02"]
    assert corners(source.mesh, Kind.FRAME, "2024-01-02").tolist() == [[0, 0, 0], [5, 0, 0]]
    assert noticed(source, "dates")


def test_guarded_and_numeric_looking_ids_stay_text(tmp_path):
    text = HEADER + "'=A1,,'-X,1,0,0,0,0,0\n007,,'-X,2,0,0,0,0,0\n1.10,,'-X,3,0,0,0,0,0\nNA,,'-X,4,0,0,0,0,0\n"
    table = read(write(tmp_path / "f.csv", text), units=KN_M).forces[0]
    assert (table.elements.tolist(), table.cases) == (["=A1", "007", "1.10", "NA"], ("-X",))


@pytest.mark.parametrize(
    "head",
    [
        "element,case,nxx [N/mm],nyy (kN/m),nxy kip/ft,mxx (kN·m/m),myy [tonf-m/m],mxy_kNcm/m,vx [MN/m],vy (kN/cm)",
        "element,case,nxx,nyy,nxy,mxx,myy,mxy,vx,vy\n-,,N/mm,[kN/m],kip/ft,kN*m/m,т*м/м,kNcm/m,MN/m,KN/cm",
    ],
)
def test_a_columns_own_unit_wins(tmp_path, head):
    source = read(write(tmp_path / "f.csv", f"{head}\n1,G,1,1,1,1,1,1,1,1\n"), units=("N", "mm"))
    assert_allclose(list(shell(source, "1", "G").values()), [1, 1, 14.5939, 1, 9.80665, 0.01, 1000, 100], rtol=1e-5)


def test_a_converted_envelope_stays_an_envelope(tmp_path):
    path = write(tmp_path / "f.csv", HEADER + "".join(f"1,,{n},1,0,0,0,0,0\n" for n in ("E Max", "E Min", "Snow Max")))
    assert read(path, units=KN_M).forces[0].cases == ("Snow Max",)
    assert read(path, units=KN_M, envelopes=True).case_kinds == {"E Max": "envelope", "E Min": "envelope"}


def test_a_table_that_reaches_the_end_of_its_sheet_was_cut_short(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Forces")
    for row, cells in ((0, ROWS[0]), (65_535, ROWS[1])):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    book.save(tmp_path / "f.xls")
    with pytest.raises(InputError, match="fills all 65,536 rows"):
        read(tmp_path / "f.xls", units=KN_M)


def test_units_are_never_guessed(tmp_path):
    with pytest.raises(NeedsSetting) as raised:
        read(write(tmp_path / "f.csv", CLEAN))
    assert (raised.value.key, raised.value.placeholder) == ("force_unit", "kN")


def test_a_missing_column_needs_declaring(tmp_path):
    path = write(tmp_path / "f.csv", "element,case,My,N\n1,G,5,2\n")
    with pytest.raises(InputError, match=r'Vy, Vz, T is missing.*zero = \["Mz", "Vy", "Vz", "T"\]'):
        read(path, units=KN_M, zero=("Mz",))
    source = read(path, units=KN_M, zero=("Vy", "Vz", "T", "Mz"))
    assert frame(source, "1", "G") == {"N": 2, "Vy": 0, "Vz": 0, "T": 0, "My": 5, "Mz": 0}


@pytest.mark.parametrize("text", ["", "NaN", "inf", "1e999"])
def test_blank_and_infinite_forces_are_unknown_not_zero(tmp_path, either_size, text):
    source = read(write(tmp_path / "f.csv", CLEAN.replace("7,0,G,1,2", f"7,0,G,1,{text}")), units=KN_M)
    assert np.argwhere(np.isnan(source.forces[0].values)).tolist() == [[1, 0, 1]]
    assert noticed(source, 'line 4, column "Vy"')


BAD = {
    'line 4, column "Vz": "n/a" is not a number': CLEAN.replace("1,2,3,4,5,6", "1,2,n/a,4,5,6"),
    'line 4, column "Vz": "3 kN" is not': CLEAN.replace("1,2,3,4,5,6", "1,2,3 kN,4,5,6"),
    'line 5, column "Mz": "1e" is not': CLEAN.replace("2,1\n", "2,1e\n"),
    'line 4, column "N": "1,234" is ambiguous.*decimal =': CLEAN.replace("7,0,G,1,", '7,0,G,"1,234",'),
    'line 4, column "N": "1.234" is ambiguous': EUROPEAN.replace("7;0;G;1;", "7;0;G;1.234;"),
    'line 7: duplicate of line 4: element "7"': CLEAN + "\n7,0,G,1,2,3,4,5,6\n",
    "line 5: the line has 6 cells.*truncated": CLEAN[:-7],
    "line 6: the file ends in the middle": CLEAN + "B",
    "line 4: the line has 10 cells": CLEAN.replace("7,0,G,1,", "7,0,G,1,5,"),
    "line 4: a quotation mark": CLEAN.replace("7,0,G", '7,0,"G'),
    'line 2, column "element": the row names no element': CLEAN.replace("B1,0,G", ",0,G"),
    "line 6.*names no element": CLEAN + ",,,1,2,3,4,5,6\n",
    'two columns are named "My"': CLEAN.replace("Mz", "My"),
    'column "My \\(kN\\)": "kN" is a unit of another quantity': CLEAN.replace("My", "My (kN)"),
    '"stone" is not a known unit': CLEAN.replace("N,", "N [stone],"),
    'the column "case" is missing': CLEAN.replace("case", "load"),
    "line 6.*names no case": CLEAN + "Total,,,1,2,3,4,5,6\n",
    "header but no rows": HEADER,
    "the file is empty": "",
    'no table of section forces.*only "joint, ux, uy"': "joint,ux,uy\n1,2,3\n",
}


@pytest.mark.parametrize("message", BAD)
def test_bad_input_names_place_and_cause(tmp_path, either_size, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path / "f.csv", BAD[message]), units=KN_M)


@pytest.mark.parametrize(("mark", "expected"), [(",", 1.234), (".", 1234)])
def test_the_user_settles_an_ambiguous_mark(tmp_path, mark, expected):
    path = write(tmp_path / "f.csv", "element;case;N;Vy;Vz;T;My;Mz\n1;G;1,234;0;0;0;0;0\n")
    with pytest.raises(InputError, match="ambiguous"):
        read(path, units=KN_M)
    assert frame(read(path, units=KN_M, decimal=mark), "1", "G")["N"] == pytest.approx(expected)


def test_files_join_and_a_duplicate_across_them_names_both(tmp_path):
    lines = CLEAN.splitlines(keepends=True)
    first, second = (write(tmp_path / f"{n}.csv", HEADER + "".join(lines[n : n + 2])) for n in (1, 3))
    assert_clean(read(first, second, units=KN_M))
    with pytest.raises(InputError, match=r"3\.csv, line 4: duplicate of .*1\.csv, line 3"):
        read(first, write(second, HEADER + "".join(lines[3:] + lines[2:3])), units=KN_M)


def test_damaged_workbooks_are_refused(tmp_path):
    path = workbook(tmp_path / "f.xlsx", Forces=ROWS)
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match="damaged or cut short"):
        read(path)
    with pytest.raises(InputError, match="damaged or cut short"):
        read(write(tmp_path / "f.xls", "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "\0" * 600, "latin-1"))


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_WORKBOOK_BYTES"])
def test_size_limits(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(InputError, match="more than the limit"):
        read(workbook(tmp_path / "f.xlsx", Forces=ROWS))


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_loaded(tmp_path):
    import openpyxl

    book = openpyxl.load_workbook(workbook(tmp_path / "f.xlsx", Forces=ROWS))
    book.active["XFD100000"].number_format = "0.0"
    book.save(tmp_path / "f.xlsx")
    assert_clean(read(tmp_path / "f.xlsx", units=KN_M))
    book.active["XFD100000"] = 1
    book.save(tmp_path / "f.xlsx")
    with pytest.raises(InputError, match="100,000 rows and 16,384 columns"):
        read(tmp_path / "f.xlsx")


def test_too_many_cases(tmp_path):
    rows = "".join(f"1,,C{n},0,0,0,0,0,0\n" for n in range(limits.MAX_CASES + 1))
    with pytest.raises(InputError, match="more than the limit of 20,000"):
        read(write(tmp_path / "f.csv", HEADER + rows), units=KN_M)


def test_the_compiled_reader_agrees_with_pythons_float(tmp_path):
    random = np.random.default_rng(3)
    values = random.normal(size=(30_000, 6)) * 10.0 ** random.integers(-12, 12, (30_000, 6))
    cells = [
        [format(v, style) for v, style in zip(row, ["", ".3f", "e", "+.6G", ".25f", ".0f"], strict=True)]
        for row in values
    ]
    ids = [f"é{n * 7919 % 10_000}" for n in range(len(cells))]
    lines = [f"{ids[n]},,C{n // 10_000},{','.join(row)}\n" for n, row in enumerate(cells)]
    lines[20_000] = "\nA note\n" + lines[20_000]
    path = write(tmp_path / "f.csv", HEADER + "".join(lines))
    assert path.stat().st_size > delimited.LARGE_BYTES
    table = read(path, units=("N", "mm")).forces[0]
    assert table.elements.tolist() == ids[:10_000]
    expected = np.array([list(map(float, row)) for row in cells]).reshape(3, -1, 6).swapaxes(0, 1)
    assert_allclose(table.values, expected, rtol=2e-15)


def test_a_small_file_loads_no_heavy_package(tmp_path):
    script = (
        "import sys, pathlib, rcpost.model, rcpost_adapters.tables as tables;"
        "tables.TableAdapter().read([pathlib.Path(sys.argv[1])], rcpost.model.ReadOptions('kN', 'm'));"
        "sys.exit(len({'pandas', 'pyarrow', 'numba'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script, write(tmp_path / "f.csv", CLEAN)], check=False).returncode == 0


def test_claims(tmp_path):
    def claim(name, text):
        return TableAdapter().claims(write(tmp_path / name, text), ReadOptions())

    assert [claim("f.out", CLEAN), claim("f.csv", "a,b\n1,2\n"), claim("f.vtu", "<VTKFile/>")] == [2, 1, 0]
