"""What a case is likely to be, from its name. `init` writes these guesses down for the user to check."""

import re
from collections.abc import Iterable

from rcpost.project.keys.actions import CombinationKind

# The first pattern that is found decides. They are tried on the name in lower case, with its words set apart.
_ACTIONS = (
    ("seismic", r"seism|quake|\be[xyzq]{1,2}\b|\bsis|сейсм"),
    ("wind", r"wind|\bw[xy]?\b|\bwl\b|\bvent|viento|wiatr|ветер|ветр|вятър"),
    ("snow", r"snow|schnee|neige|nieve|\bneve|sneeuw|śnieg|\bs\b|снег|сняг"),
    ("temperature", r"temp|therm"),
    ("permanent", r"dead|self|perm|finish|super|\bs?i?dl\b|\bsw\b|\b[dg]k?\b|пост|собств"),
    ("office", r"live|impos|\bll\b|\b[lq]k?\b|врем|полез|nutzl|exploit|sobrecarga|użytk"),
    ("permanent", r"weight|gravity|gewicht|ständig|ausbau|poids|\bpeso\b|muerta|ciężar|stał"),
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
    # LIRA's design forces are in the groups A1 to D1, and its normative ones in A2 to D2.
    if group := re.match(r"рсу [a-dавсд] ([12])\b", _words(name)):
        lasting = re.search(r"\blong|длит", _words(name))
        return "ultimate" if group[1] == "1" else "quasi-permanent" if lasting else "characteristic"
    return next((kind for kind, pattern in _KINDS if re.search(pattern, _words(name))), None)


def has_opposite(name: str, others: Iterable[str]) -> bool:
    """Another case is named as the same action in the opposite sense: "WX+" and "WX-", or "Wind 90" and "Wind 270"."""

    def parts(text: str) -> tuple[str, str]:
        senses = r"[+-](?![^\W\d_]{2})|(?<![a-z])(?:pos|neg|plus|minus)[a-z]*|(?<!\d)(?:0|90|180|270)(?!\d)"
        return re.sub(r"[\W_]", "", re.sub(senses, "", text.lower())), "".join(re.findall(senses, text.lower()))

    def are_opposite(a: str, b: str) -> bool:
        if a.isdigit() and b.isdigit():
            return abs(int(a) - int(b)) == 180
        return bool(re.search("-$|neg|minus", a)) != bool(re.search("-$|neg|minus", b))

    stem, sense = parts(name)
    return any(stem == other and are_opposite(sense, its) for other, its in map(parts, others))


def is_whole_state(name: str) -> bool:
    """It is named like a combination, or like a step of an analysis. Neither may be added to others."""
    return bool(guess_kind(name) or re.search(r"\b(step|stage|time|inc|increment|comb|combo)\b", _words(name)))


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+|[\d.,]+", name.lower()))
