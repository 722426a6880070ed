"""Exports in other units, of older versions, or edited by hand. Expected values are the cells, converted by hand."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from rcpost.model import InputError, Kind
from rcpost_adapters import tables
from rcpost_adapters.tables.open import csi_text, delimited
from support.tables import axes_of, frame, noticed, read, shell, workbook, write

KN_M = ("kN", "m")
PLAIN = "element,case,N,Vy,Vz,T,My,Mz\n"
IN_N_MM = "1000,2000,3000,4e6,5e6,6e6\n"
N_MM = "N,N,N,N-mm,N-mm,N-mm\n"
PLAIN_FORCES = {"N": 1, "Vy": 2, "Vz": 3, "T": 4, "My": 5, "Mz": 6}
CSI_FORCES = {"N": 1, "Vy": -3, "Vz": 2, "T": 4, "My": 6, "Mz": -5}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{PLAIN},,{N_MM}1,G,{IN_N_MM}", PLAIN_FORCES),
        (f",,{N_MM}{PLAIN}1,G,{IN_N_MM}", PLAIN_FORCES),
        (f"{PLAIN},,{N_MM}2,G,{IN_N_MM}{PLAIN}1,G,{IN_N_MM}", PLAIN_FORCES),
        (f"{PLAIN},,t,t,t,tm,tm,tm\n1,G,1,2,3,4,5,6\n", {name: 9.80665 * f for name, f in PLAIN_FORCES.items()}),
        (f"Unique Name,Output Case,Station,P,V2,V3,T,M2,M3\n,,mm,{N_MM}1,G,0,{IN_N_MM}", CSI_FORCES),
    ],
    ids=["below", "above", "header repeated", "tonnes", "ETABS"],
)
def test_a_row_of_units_counts_even_if_they_look_like_forces(tmp_path, text, expected):
    assert frame(read(write(tmp_path / "f.csv", text), units=KN_M), "1", "G") == pytest.approx(expected)


def test_a_row_without_numbers_under_a_note_does_not_end_the_table(tmp_path):
    text = "element,point,case,N,Vy,Vz,T,My,Mz\n1,a,G,1,2,3,4,5,6\nLevel 2\n2,a,G,{0},{0},{0},{0},{0},{0}\n"
    text += "# checked by AB, 3 May\n3,a,G,1,2,3,4,5,6\n"
    source = read(write(tmp_path / "f.csv", text.format("")), units=KN_M)
    assert frame(source, "3", "G") == PLAIN_FORCES
    assert np.isnan(frame(source, "2", "G")["My"])
    with pytest.raises(InputError, match=r'line 4.*"n/a" is not a number'):
        read(write(tmp_path / "f.csv", text.format("n/a")), units=KN_M)


def test_modes_and_envelopes_of_a_plain_table_are_left_out_in_any_letter_case(tmp_path):
    rows = "".join(f"1,{case},1,2,3,4,5,6\n" for case in ("G", "MODE 2", "ENV MAX", "ENV MIN", "Model 2"))
    source = read(write(tmp_path / "f.csv", PLAIN + rows), units=KN_M)
    assert source.table(Kind.FRAME).cases == ("G", "Model 2")
    assert noticed(source, "modal", "MODE 2")


def test_older_etabs_columns(tmp_path):
    beams = "Story|Beam|Load|Loc|P|V2|V3|T|M2|M3\nL1|B1|DEAD|0|1|2|3|4|5|6"
    shells = "Story|AreaObj|AreaElm|Joint|OutputCase|F11|F22|F12|M11|M22|M12|V13|V23\nL1|F1|7|1|DEAD|1|2|3|4|5|6|7|8"
    source = read(workbook(tmp_path / "f.xlsx", a=beams, b=shells), units=KN_M)
    assert frame(source, "L1/B1", "DEAD") == CSI_FORCES
    assert list(shell(source, "7", "DEAD").values()) == [1, 2, 3, 4, 5, 6, 7, 8]


def test_steps_as_access_gives_them_beside_a_file_of_program_control(tmp_path):
    text = "Frame,Station,OutputCase,StepType,StepNum,P,V2,V3,T,M2,M3\n"
    text += "".join(f"1,0,{key},1,2,3,4,5,6\n" for key in ("G,,0", "NL,Step,0", "E,Maximum,", "E,Minimum,"))
    control = write(tmp_path / "c.csv", "ProgramName,Version\nSAP2000,24\n")
    source = read(write(tmp_path / "f.csv", text), control, units=KN_M)
    assert (source.program, source.table(Kind.FRAME).cases) == ("SAP2000", ("G", "NL #0"))


@pytest.mark.parametrize(
    "axes",
    [
        "TABLE:  Shell Assignments - Local Axes\nUnique Name|Angle\n1|30",
        "TABLE:  Area Assignments - Summary\nUniqueName|Section Property|Axis Angle\n||deg\n1|Slab|30",
    ],
)
def test_other_tables_that_turn_a_shell(tmp_path, axes):
    path = workbook(
        tmp_path / "f.xlsx",
        forces="Unique Name|Shell Element|Output Case|F11|F22|F12|M11|M22|M12|V13|V23\n1|1|G|1|2|3|4|5|6|7|8",
        joints="Element Name|Global X|Global Y|Global Z\n1|0|0|0\n2|1|0|0\n3|0|1|0",
        areas="Element Name|Object Name|Elm Jt1|Elm Jt2|Elm Jt3\n1|1|1|2|3",
        axes=axes,
    )
    assert_allclose(axes_of(read(path, units=KN_M), Kind.SHELL, "1")[0], [0.75**0.5, 0.5, 0])


def test_staad_in_metric_tons(tmp_path):
    header = "Beam,L/C,Node,Fx Mton,Fy Mton,Fz Mton,Mx MTon-m,My MTon-m,Mz MTon-m\n"
    source = read(write(tmp_path / "f.csv", header + "1,1,1,2,0,0,0,0,0\n,,2,-2,0,0,0,0,0\n"))
    assert frame(source, "1", "1")["N"] == pytest.approx(-19.6133)


def test_robot_in_polish(tmp_path):
    text = "Pręt/Węzeł/Przypadek;FX (kN);FY (kN);FZ (kN);MX (kNm);MY (kNm);MZ (kNm)\n 1/ 2/ 3 (K);1,5;0;0;0;5;0\n"
    source = read(write(tmp_path / "f.csv", text, "cp1250"))
    assert frame(source, "1", "3 (K)")["N"] == -1.5
    assert source.case_kinds == {"3 (K)": "combination"}


CSI_TEXT = """TABLE:  "PROGRAM CONTROL"
   ProgramName=SAP2000   Version=24   CurrUnits="KN, m, C"

TABLE:  "ELEMENT FORCES - AREA SHELLS"
   Area=A1   Joint=1   OutputCase="Dead load"   F11=1,5   F22=2   F12=3   M11=4 _
        M22=5   M12=6   V13=7   V23=-8E-01
   Area=A2   Joint=1   OutputCase="Dead load"   F22=2   F11=1,234   F12=3   M11=4   M22=5   M12=6   V13=7
   Area=A1   Joint=1   OutputCase=Vibration   StepType=Mode   F11=9   F22=9   F12=9   M11=9   M22=9   M12=9   V13=9

END TABLE DATA
"""


@pytest.fixture
def compiled_csi_text(monkeypatch):
    """Only the first row of forces is sampled for keys."""
    monkeypatch.setattr(delimited, "LARGE_BYTES", 200)
    monkeypatch.setattr(csi_text, "_SAMPLE", 135)


@pytest.mark.usefixtures("compiled_csi_text")
def test_large_csi_text_with_keys_left_out_reordered_and_added(tmp_path, monkeypatch):
    slow = csi_text._read
    monkeypatch.setattr(csi_text, "_read", lambda block, *more: None if "F11" in block else slow(block, *more))
    source = read(write(tmp_path / "f.s2k", CSI_TEXT.replace("\n", "\r\n")))
    assert source.table(Kind.SHELL).cases == ("Dead load",)
    assert_allclose(list(shell(source, "A1", "Dead load").values()), [1.5, 2, 3, 4, 5, 6, 7, -0.8])
    assert_allclose(list(shell(source, "A2", "Dead load").values()), [1.234, 2, 3, 4, 5, 6, 7, np.nan])
    assert noticed(source, "line 7", "V23", "blank")


@pytest.mark.usefixtures("compiled_csi_text")
def test_large_csi_text_names_a_bad_number(tmp_path):
    with pytest.raises(InputError, match='line 7, column "F11": "1,2x" is not a number'):
        read(write(tmp_path / "f.s2k", CSI_TEXT.replace("1,234", "1,2x")))


def test_the_compiled_reader_announces_itself_and_needs_no_folder_to_write_to(tmp_path):
    """A file stands where each of numba's cache folders would be made."""
    shutil.copy(Path(tables.__file__).parent / "parse" / "kernels.py", tmp_path)
    blocked = str(write(tmp_path / "__pycache__", ""))
    folders = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), blocked)
    code = "import kernels, numpy; print(kernels.count_lines(numpy.array([10, 65, 10], 'u1')))"
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | folders, capture_output=True, text=True, check=True
    )
    assert (run.stdout.strip(), run.stderr.count("Compiling")) == ("2", 1)
