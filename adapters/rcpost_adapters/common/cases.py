"""Which of a file's cases are read, and under what names."""

import re
from collections.abc import Iterable, Mapping, Sequence

from rcpost.model import InputError, ReadOptions
from rcpost.model.errors import listing, nearest

SETTING = "read_cases"
# The name of a mode shape, in files that mark it in no other way.
MODE_NAME = r"^(eigen[ _]?)?mode([ _]?shape)?[ _.#-]*\d+$"
_EXTREME = re.compile(r"(?<![^\W\d_])(?:(max(?:imum)?|макс)|min(?:imum)?|мин)(?![^\W\d_])", re.IGNORECASE)


def envelope_pairs(names: Iterable[str]) -> set[str]:
    """Those that have a twin with Min for Max, or Max for Min, as "ULS_Max" and "ULS_Min" do."""
    by_stem: dict[str, dict[str, tuple[bool, ...]]] = {}
    for name in names:
        if sides := tuple(map(bool, _EXTREME.findall(name))):
            by_stem.setdefault(_EXTREME.sub("*", name).casefold(), {})[name] = sides
    return {name for twins in by_stem.values() if len(set(twins.values())) > 1 for name in twins}


def envelope_error(place: object, case: str) -> InputError:
    cause = f'"{case}" is a Max/Min envelope, whose forces do not act together'
    return InputError(place, cause, "Export each combination, or set envelopes = true under [results].")


class CaseChoice:
    """The setting `read_cases`: a list of the file's case names, or a table from those to new names."""

    def __init__(self, options: ReadOptions) -> None:
        stated = options.settings.get(SETTING)
        self._seen: dict[str, None] = {}
        self._names: dict[str, str] | None = None
        if isinstance(stated, Mapping) and stated and all(isinstance(new, str) and new for new in stated.values()):
            self._names = {str(old): new for old, new in stated.items()}
        elif isinstance(stated, list | tuple) and stated and all(isinstance(old, str | int) for old in stated):
            self._names = {str(old): str(old) for old in stated}
        elif stated is not None:
            remedy = f'Write {SETTING} = ["STEP_9"], or {SETTING} = {{ STEP_9 = "G" }} to rename as well.'
            raise InputError(f"[results] {SETTING}", "it is neither a list of cases nor a table of new names", remedy)

    @property
    def is_stated(self) -> bool:
        return self._names is not None

    def name(self, original: str) -> str | None:
        """The name under which a case is read, or None to leave it out."""
        self._seen[original] = None
        return original if self._names is None else self._names.get(original)

    def notices(self, places: Sequence[object]) -> list[str]:
        """What was left out. Call it after all files: a stated case that none of them had is an error."""
        if self._names is None or not self._seen:
            return []
        for name in self._names.keys() - self._seen.keys():
            raise InputError(
                f"[results] {SETTING}", f'{listing(places)} has no case "{name}"', nearest(name, self._seen)
            )
        left = [name for name in self._seen if name not in self._names]
        return [f"Cases not in {SETTING} were left out: {listing(left)}."] if left else []
