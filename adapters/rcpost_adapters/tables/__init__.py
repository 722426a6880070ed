"""Force tables in CSV files, workbooks and CSI text files: rcpost's plain tables and other programs' exports."""

from collections.abc import Sequence
from pathlib import Path

from rcpost.model import Adapter, ReadOptions, Records, Source
from rcpost.model.text import read_bytes

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_TEXTS = (".csv", ".tsv", ".tab", ".txt", ".s2k", ".$2k", ".f2k")


class TableAdapter(Adapter):
    """Finds each table by its headers, and reads it by the profile of the program that wrote it.

    Keys of results:
        signs: For tables: 1 keeps a column and -1 negates it, as in `{ mxx = -1 }`. See [Stating
            signs](tables.md#stating-signs).
        decimal: For tables: "." or ",", where the numbers leave it open.
        encoding: For tables: a code page that is not found by itself, such as "gbk".
        sheets: For workbooks: names or patterns of the only sheets to read. Each must match one.
        profiles: For tables of other programs: see [Profiles](#profiles).
    """

    settings = frozenset({"encoding", "decimal", "sheets", "signs", "profiles"})

    def claims(self, path: Path, options: ReadOptions) -> int:
        suffix = path.suffix.lower()
        if suffix in _WORKBOOKS or not path.is_file():
            return int(suffix in _WORKBOOKS)
        from rcpost_adapters.tables.open.files import shows_forces

        return 2 if shows_forces(read_bytes(path, 2**14), options) else int(suffix in _TEXTS)

    def read(self, paths: Sequence[Path], options: ReadOptions) -> Source:
        from rcpost_adapters.tables.reader import read_tables

        return read_tables(paths, options)

    def read_records(self, path: Path, headers: Sequence[str], options: ReadOptions, sheet: str | None) -> Records:
        from rcpost_adapters.tables.records import read_records
        from rcpost_adapters.tables.settings import Settings

        return read_records(path, headers, Settings.of(options), sheet)
