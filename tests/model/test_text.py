"""A text file reads the same in every encoding that Windows programs save."""

import pytest

from rcpost.model.errors import InputError
from rcpost.model.text import read_text

RUSSIAN, WESTERN = 'name = "Плита"\nconcrete = "В25"\n', 'name = "Décke Süd"\ntop = "Ø12/150"\n'


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((RUSSIAN, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251")),
        (WESTERN, "cp1252"),
        ('concrete = "В25"\nsteel = "A500С"\n', "cp1251"),
        ('bottom = "4Ø20"\n', "cp1252"),
        ("Größe, m², café", "cp1252"),
        ("Ветер X, Снег", "cp1251"),
    ],
)
def test_encodings_and_line_ends(tmp_path, text, encoding):
    (tmp_path / "f").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_text(tmp_path / "f") == text


def test_a_stated_encoding_yields_to_a_mark_only(tmp_path):
    for encoding in ("cp1250", "utf-8-sig"):
        (tmp_path / "f").write_bytes("Pręt".encode(encoding))
        assert read_text(tmp_path / "f", "cp1250") == "Pręt"


def test_damaged_text_names_its_line(tmp_path):
    (tmp_path / "f").write_bytes(RUSSIAN.encode() + b"caf\xe9\n")
    with pytest.raises(InputError, match="line 3: the text is not valid utf-8"):
        read_text(tmp_path / "f")


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path / "f")
