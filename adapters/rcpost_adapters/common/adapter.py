"""The frame of an adapter that reads its files one by one."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, TypeVar

from rcpost.model import Adapter, InputError, ReadOptions, Source
from rcpost.model.forces import check_case_count
from rcpost.model.merging import merge
from rcpost.model.source import CaseKind
from rcpost_adapters.common.cases import SETTING, CaseChoice, envelope_error, envelope_pairs
from rcpost_adapters.common.damage import reading

Key = TypeVar("Key")


@dataclass(frozen=True)
class FileJob:
    """One file to read.

    Attributes:
        label: The name of a case that has none but its file's.
        alone: Whether it is the adapter's only file.
    """

    path: Path
    options: ReadOptions
    choice: CaseChoice
    label: str
    alone: bool

    def step_case(self, step: str, count: int) -> str:
        """The case name of one of a file's `count` steps. A lone step goes by its file."""
        return self.label if count == 1 else self.named_case(step, count)

    def named_case(self, name: str, count: int) -> str:
        """One of `count` cases that the file names. Several files may use the same names, so theirs are added."""
        if self.alone:
            return name
        return self.label if count == 1 else f"{self.label} {name}"

    def chosen(self, cases: Mapping[Key, str]) -> dict[Key, str]:
        """Those of `cases` that are to be read, with their final names."""
        names = {key: name for key, case in cases.items() if (name := self.choice.name(case)) is not None}
        check_case_count(len(names), self.path)
        return names

    def notice(self, text: str) -> str:
        return f"{self.path.name}: {text}"


class FileAdapter(Adapter):
    """Reads each file alone, and merges them.

    Keys of results:
        read_cases: For meshes and solver files: a list of the cases to read, or a table that also renames them.
    """

    settings: ClassVar[frozenset[str]] = frozenset({SETTING})
    #: What a file should be, for the message about a damaged one.
    what: ClassVar[str]
    #: If set, files with no forces at all are refused, with this remedy.
    how_to_get_forces: ClassVar[str] = ""

    @abstractmethod
    def read_file(self, job: FileJob) -> Source: ...

    def label(self, path: Path) -> str:
        return path.stem

    def read(self, paths: Sequence[Path], options: ReadOptions) -> Source:
        choice = CaseChoice(options)
        labels = [self.label(path) for path in paths]
        places = {(label, path.absolute().parent) for label, path in zip(labels, paths, strict=True)}
        if len(places) > len(set(labels)):
            # Files of one name in different folders go by their folders.
            folders = [path.absolute().parent.name for path in paths]
            labels = folders if len(set(labels)) == 1 else [f"{a}/{b}" for a, b in zip(folders, labels, strict=True)]
        sources = []
        for path, label in zip(paths, labels, strict=True):
            with reading(path, self.what):
                sources.append(self.read_file(FileJob(path, options, choice, label, len(set(labels)) == 1)))
        left_out = choice.notices(paths)
        source = merge(sources, paths)
        if self.how_to_get_forces and not source.forces:
            why = "".join(f" ({notice.partition(': ')[2].rstrip('.')})" for notice in source.notices[:1])
            raise InputError(paths[0], f"it holds no section forces of a load case{why}", self.how_to_get_forces)
        # The halves of an envelope may be files of their own.
        paired = sorted(envelope_pairs({case for table in source.forces for case in table.cases} & set(labels)))
        if paired and not options.envelopes:
            raise envelope_error(paths[labels.index(paired[0])], paired[0])
        kinds: dict[str, CaseKind] = {**source.case_kinds, **dict.fromkeys(paired, "envelope")}
        return replace(source, case_kinds=kinds, notices=[*source.notices, *left_out])
