"""A whole project as the text of a file that people go on to edit."""

from collections.abc import Iterator, Mapping
from typing import Any

from rcpost.output.files.toml_text import toml_comment, toml_key, toml_pair, toml_value

_WIDTH = 120


def project_text(content: Mapping[str, Any], comment: str) -> str:
    """Tables of the first level get headers, and deeper ones stay on one line. Keys set to None are left out."""
    content = _plain(content)
    lines, tables = [toml_comment(comment)], []
    for key, value in content.items():
        if isinstance(value, dict):
            tables += ["", f"[{toml_key(key)}]", *_pairs(value)] if value else []
        elif value and isinstance(value, list) and all(isinstance(each, dict) for each in value):
            tables += [line for each in value for line in ("", f"[[{toml_key(key)}]]", *_pairs(each))]
        else:
            lines += _pairs({key: value})
    return "\n".join([*lines, *tables]) + "\n"


def _pairs(table: Mapping[str, Any]) -> Iterator[str]:
    for key, value in table.items():
        line = toml_pair(key, value)
        if len(line) > _WIDTH and isinstance(value, list):
            line = "\n".join([f"{toml_key(key)} = [", *(f"    {toml_value(each)}," for each in value), "]"])
        yield line


def _plain(value: Any) -> Any:
    """A project in memory may hold tuples and NumPy values."""
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items() if each is not None}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value.tolist() if hasattr(value, "tolist") else value
