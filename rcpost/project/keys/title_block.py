"""Who answers for a report or a drawing."""

from datetime import date
from typing import Annotated

from pydantic import BeforeValidator, Field

from rcpost.model.settings import Settings

# A number or a date may be written without quotes.
Entry = Annotated[
    str,
    BeforeValidator(lambda value: str(value) if type(value) in (int, float) or isinstance(value, date) else value),
    Field(max_length=200),
]


class TitleBlock(Settings):
    #: By default the project's `title`.
    project: Entry = ""
    #: The job number.
    number: Entry = ""
    #: Who made it.
    author: Entry = ""
    #: Who checked it.
    checker: Entry = ""
    #: Such as "P2".
    revision: Entry = ""
    #: A date, or any text.
    date: Entry = ""

    def entries(self, title: str) -> dict[str, str]:
        """By their headings. The project's `title` stands in for its name."""
        return {key.capitalize(): value for key, value in self} | {"Project": self.project or title}
