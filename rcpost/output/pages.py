"""Filling the HTML templates. Every value is escaped unless it is `Markup`."""

import re
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from rcpost.model.status import Status
from rcpost.output import palette
from rcpost.output.drawings.svg import svg
from rcpost.output.sheet.inputs import setting_text
from rcpost.output.sheet.picture import profile_picture, section_pictures
from rcpost.output.terminal.console import utilisation_text
from rcpost.version import __version__

# The subscript of a symbol of one or two letters: σ_s, h_c,eff, k_1/r. Longer words are names.
_SUBSCRIPT = re.compile(r"(?<![\w\"])([^\W\d_]{1,2}'?)_(1/r(?:,\w+)?|[^\W_]+(?:[,_][^\W_]+)*)")


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def asset(name: str) -> Markup:
    return Markup((files("rcpost.output") / "assets" / name).read_text(encoding="utf-8"))


def foldable(text: object) -> Markup:
    """A name in a table, with places to fold if it is too long for a column."""
    return Markup("<wbr>").join(re.split(r"(?<=\S{14})(?=\S{8})(?<=[\W_])", str(text)))


def symbols(text: str) -> Markup:
    return Markup(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", str(escape(text))))


@cache
def _environment() -> Environment:
    loader = PackageLoader("rcpost.output")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.filters |= {
        "symbols": symbols,
        "foldable": foldable,
        "css_text": lambda text: "".join(f"\\{ord(letter):06x}" for letter in text),
        "utilisation": utilisation_text,
        "setting": setting_text,
        "thousands": "{:,}".format,
    }
    pages.globals |= {"asset": asset, "version": __version__, "palette": palette}
    pages.globals |= {"section_pictures": section_pictures, "profile_picture": profile_picture, "svg": svg}
    pages.globals["without_verdict"] = [status.label for status in Status if status > Status.FAIL]
    return pages
