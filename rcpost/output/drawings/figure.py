"""A drawing of some bars on a view, with their marks and their table."""

from typing import NamedTuple

from rcpost.model.arrays import Floats
from rcpost.output.drawings.ground import Ground
from rcpost.output.drawings.schedule import Schedule
from rcpost.output.drawings.tables import Row
from rcpost.sizing.placed import Group

# In mm on paper. A label that has no room this near its place is cut down to its mark.
_NEAR = 8.0


class Label(NamedTuple):
    mark: str
    text: str
    point: Floats
    upright: bool = False


class Figure:
    """Args:
    key, what: For a file and for a title: "top-x" and "top face, x bars".
    place: The header of the table's last column.
    """

    def __init__(self, ground: Ground, schedule: Schedule, key: str, what: str, place: str) -> None:
        self.ground, self.schedule, self.key, self.what = ground, schedule, key, what
        self.name, self.headers = f"{ground.view.name}-{key}", ("mark", ">no.", "bars", ">length", place)
        self.drawing, self.rows, self.labels = ground.start(), list[Row](), list[Label]()

    def add_row(self, group: Group, bars: str, place: str) -> str:
        """Returns the group's mark."""
        mark = self.schedule.mark(group, self.name)
        self.rows.append(Row([mark, str(group.count), bars, "~" * group.varies + f"{group.length:.0f}", place]))
        return mark

    def place_labels(self) -> None:
        labeller, lost = self.ground.labeller(self.drawing), []
        for mark, text, point, upright in self.labels:
            if not labeller.put(mark, text, point, upright=upright, reach=_NEAR) and not labeller.put(mark, "", point):
                lost.append(mark)
        if lost:
            self.rows.append(Row([f"The drawing has no room for the marks {', '.join(lost)}."]))


def is_upright(direction: Floats) -> bool:
    return bool(abs(direction[1]) > 1.05 * abs(direction[0]))
