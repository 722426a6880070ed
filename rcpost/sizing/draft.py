"""The sized project as it stands."""

from dataclasses import dataclass, field
from typing import Any

from rcpost.mapping.job import Job, prepare
from rcpost.project.file import load_project
from rcpost.sizing.catalogue import with_bars
from rcpost.sizing.rewriting import SIZED, spelling, with_keys, with_new_bars
from rcpost.sizing.searching.judge import Choice
from rcpost.sizing.shells.zone_tables import Zone, zone_tables
from rcpost.sizing.shells.zoning import Zoning
from rcpost.structure import recognise

Table = dict[str, Any]


@dataclass
class Draft:
    """Attributes:
    frames: The bars of frame sections, by their number. Until they are chosen, the sections keep their own.
    keys: Further keys of sections, by their number.
    steel: Punching steel, by the name of a joint that was found, or by the number of one among those listed by hand.
    """

    given: Job
    zoning: Zoning | None = None
    frames: dict[int, Choice] = field(default_factory=dict)
    frame_zones: list[Table] = field(default_factory=list)
    keys: dict[int, Table] = field(default_factory=dict)
    steel: dict[str | int, Table] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._built: tuple[Table, Job] = {}, self.given

    def state(self, keys: dict[int, Table]) -> None:
        for number, table in keys.items():
            self.keys[number] = self.keys.get(number, {}) | table

    def shell_zones(self) -> list[tuple[Table, list[Zone]]]:
        if self.zoning is None or not self.zoning.floors.keys.zones:
            return []
        return zone_tables(self.zoning.problem.judge, self.zoning.floors.required.sections, self.zoning.zones)

    def content(self) -> Table:
        chosen, project = dict(self.frames), self.given.project
        if (zoning := self.zoning) is not None:
            floors = zoning.floors
            for menu, section in enumerate(floors.required.sections.tolist()):
                # Where no zones are wanted, any extra bars run through the whole section.
                picks = zoning.given[floors.members[menu][0]] * (not floors.keys.zones)
                chosen[section] = zoning.problem.menus.choice(menu, picks.tolist())
        sections = [with_bars(spec, chosen[n]) if n in chosen else spec for n, spec in enumerate(project.sections)]
        zones = [*(table for table, _ in self.shell_zones()), *self.frame_zones]
        content = with_keys(with_new_bars(project.written, sections, zones), self.keys)
        return self._with_steel(content) if self.steel else content

    def _with_steel(self, content: Table) -> Table:
        """Joints with the same steel share a table."""
        name, alike = spelling(content, "punching"), dict[str, Table]()
        tables = list(content.get(name, ()))
        listed = [number for number, keys in enumerate(self.given.project.keys.punching) if keys.forces is not None]
        for joint, steel in self.steel.items():
            if isinstance(joint, int):
                own = tables[listed[joint]]
                tables[listed[joint]] = {**own, spelling(own, "steel"): steel}
            else:
                table = {"name": f"{SIZED} {steel['kind']} {len(alike) + 1}", "joints": [], "steel": steel}
                alike.setdefault(str(steel), table)["joints"].append(joint)
        return content | {name: [*tables, *alike.values()]}

    def job(self) -> Job:
        """It is built anew only if the content has changed."""
        if (content := self.content()) != self._built[0]:
            self._built = content, recognise(prepare(load_project(content, self.given.project.path), self.given.source))
        return self._built[1]
