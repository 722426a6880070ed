"""What a case is likely to be, from its name. `init` writes these guesses down for the user to check."""

import re

from rcpost.project.keys.top_level import CombinationKind

# The first pattern that is found decides. They are tried on the name in lower case, with its words set apart.
_ACTIONS = (
    ("seismic", r"seism|quake|\be[xyzq]{1,2}\b|\bsis|сейсм"),
    ("wind", r"wind|\bw[xy]?\b|\bwl\b|\bvent|ветер|ветр"),
    ("snow", r"snow|schnee|neige|\bs\b|снег"),
    ("temperature", r"temp|therm"),
    ("permanent", r"dead|self|perm|finish|super|\bs?i?dl\b|\bsw\b|\b[dg]k?\b|пост|собств"),
    ("office", r"live|impos|\bll\b|\b[lq]k?\b|врем|полез"),
)
_KINDS: tuple[tuple[CombinationKind, str], ...] = (
    ("quasi-permanent", r"quasi|\bqp\b|\bqperm"),
    ("frequent", r"freq|\bfr\b"),
    ("ultimate", r"\b(uls|elu|slu|gzt|ult|str)\b|ultim|\b1[.,][1-9]"),
    ("characteristic", r"\b(sls|els|sle|gzg|ch)\b|char|serv|rare"),
)


def guess_action(name: str) -> str | None:
    """An action type of `[actions]`, or "seismic", which has none."""
    return next((action for action, pattern in _ACTIONS if re.search(pattern, _words(name))), None)


def guess_kind(name: str) -> CombinationKind | None:
    """The kind of combination, if the name looks like a combination's."""
    return next((kind for kind, pattern in _KINDS if re.search(pattern, _words(name))), None)


def is_whole_state(name: str) -> bool:
    """It is named like a combination, or like a step of an analysis. Neither may be added to others."""
    return bool(guess_kind(name) or re.search(r"\b(step|stage|time|inc|increment|comb|combo)\b", _words(name)))


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|[\d.,]+", name.lower()))
