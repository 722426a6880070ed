"""The report's combinations: a short tag for each long name, and the list of those that its tables cite."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from rcpost.mapping.loads.combinations import Combination
from rcpost.output.sheet.content import Grid

# A kind with a longer name than this gets tags. Up to so many combinations are all listed.
_LONGEST, _FEW = 20, 24


class Citations:
    """Call it with a combination's name for what a table prints, and so cite it."""

    def __init__(self, combinations: Sequence[Combination]) -> None:
        self.combinations, self.cited, self.tags = combinations, set[str](), dict[str, str]()
        counts, names = Counter[str](), {each.name for each in combinations}
        self.tagged = {each.written_kind for each in combinations if len(each.name) > _LONGEST}
        for each in combinations:
            counts[each.written_kind] += 1
            tag = f"{each.written_kind[0].upper()}.{counts[each.written_kind]}"
            self.tags[each.name] = tag if each.written_kind in self.tagged and tag not in names else each.name

    def __call__(self, name: str) -> str:
        self.cited.add(name)
        return self.tags.get(name, name)

    def kinds(self) -> Grid:
        """How many there are of each kind, and the factors that each case takes in them."""
        factors = defaultdict[str, dict[str, set[float]]](lambda: defaultdict(set))
        for each in self.combinations:
            for case, factor in each.factors.items():
                factors[each.written_kind][case].add(factor)
        counts = Counter(each.written_kind for each in self.combinations)
        rows = [
            [
                kind + f" ({kind[0].upper()})" * (kind in self.tagged),
                f"{counts[kind]:,}",
                "; ".join(f"{case}: {_values(values)}" for case, values in cases.items()),
            ]
            for kind, cases in factors.items()
        ]
        return Grid("", ["kind", "number", "factors that each case takes where it acts"], rows, range(1, 2))

    def listed(self) -> tuple[Grid, Grid]:
        """Those that were cited, or all if they are few; and the others."""
        shown = self.cited if len(self.combinations) > _FEW else self.tags
        first, others = ([each for each in self.combinations if (each.name in shown) == wanted] for wanted in (1, 0))
        return self._grid(first), self._grid(others)

    def _grid(self, combinations: Iterable[Combination]) -> Grid:
        rows, with_kind = [], not all(self.tags[each.name] != each.name for each in self.combinations)
        for each in combinations:
            terms = [f"{abs(factor):g} {case}" for case, factor in each.factors.items()]
            signs = [" − " if factor < 0 else " + " for factor in each.factors.values()]
            formula = "".join(sign + term for sign, term in zip(signs, terms, strict=True)).removeprefix(" + ").strip()
            if (tag := self.tags[each.name]) != each.name:
                formula = each.name if all(term in each.name for term in terms) else f"{each.name}: {formula}"
            rows.append([tag, *[each.written_kind] * with_kind, formula])
        return Grid("", ["name", *["kind"] * with_kind, "combination"], rows)


def _values(factors: set[float]) -> str:
    texts = [f"{factor:g}" for factor in sorted(factors)]
    return ", ".join(texts) if len(texts) <= 8 else f"{texts[0]} to {texts[-1]}"
