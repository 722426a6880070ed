"""Values as TOML on one line, for project files that people go on to edit. tomli_w alone would spread them out."""

import re
import textwrap
from collections.abc import Mapping
from typing import Any

import tomli_w


def toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(toml_pair(key, each) for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    whole = isinstance(value, float) and value.is_integer() and abs(value) >= 20
    return tomli_w.dumps({"v": int(value) if whole else value}).removeprefix("v = ").rstrip("\n")


def toml_pair(key: str, value: Any) -> str:
    return f"{toml_key(key)} = {toml_value(value)}"


def toml_comment(text: str) -> str:
    """Any text as comment lines."""
    return "\n".join(f"# {line}" for line in textwrap.wrap(re.sub(r"[\x00-\x1f\x7f]", " ", text), 116))
