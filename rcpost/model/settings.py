"""Validation of what users write in a project file, with errors in their terms."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from rcpost.model.errors import InputError, nearest


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("a number is needed, not true or false")
    return value


Number = Annotated[float, BeforeValidator(_not_boolean)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
# Put on a Literal of lower-case words, to take them in any letter case.
ANY_CASE = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
# Put on a tuple, to take one item without brackets.
ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])


def within(low: float, high: float, unit: str) -> AfterValidator:
    """A range wide enough for any real value, which catches one given in the wrong unit."""

    def check(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"{value:g} is outside {low:g} to {high:g}. Give it in {unit}")
        return value

    return AfterValidator(check)


class Settings(BaseModel):
    """A table of a project file. Keys may be in any letter case, and an unknown one is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def known_keys(cls) -> tuple[str, ...]:
        return _known_keys(cls)

    @classmethod
    def shorthand(cls, value: Any) -> Any:
        """The table that a plain value stands for."""
        return value

    @model_validator(mode="before")
    @classmethod
    def _spell_keys(cls, data: Any) -> Any:
        data = data if isinstance(data, Mapping | cls) else cls.shorthand(data)
        if not isinstance(data, Mapping):
            return data
        return spelled(data, cls.known_keys(), keep_unknown=cls.model_config.get("extra") == "allow")


@cache
def _known_keys(model: Any) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in model.model_fields.items())


def spelled(data: Mapping[str, Any], known: Sequence[str], keep_unknown: bool = False) -> dict[str, Any]:
    """`data` with its keys in the letter case of the `known` ones. Raises ValueError for others."""
    if data.keys() <= set(known):
        return dict(data)
    spellings = {key.casefold(): key for key in known}
    result: dict[str, Any] = {}
    for key, value in data.items():
        name = key if key in known else spellings.get(str(key).casefold())
        if name is None and not keep_unknown:
            raise ValueError(f'unknown key "{key}". {nearest(str(key), known)}')
        if (name or key) in result:
            raise ValueError(f'the key "{name}" is given twice')
        result[name or key] = value
    return result


Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], data: Any, place: object) -> Model:
    """Build `model` from a table of the project file, or raise an `InputError` that names the key."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        keys = ".".join(f"{key + 1}" if isinstance(key, int) else key for key in first["loc"])
        raise InputError(f"{place}, {keys}" if keys else place, _cause(first)) from None


def _cause(error: Mapping[str, Any]) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if isinstance(error["input"], str) and error["input"] == "?":
        return "this is still to be filled in. Replace the question mark."
    if error["type"] == "missing" and isinstance(error["loc"][-1], int):
        return "this item of the list is missing. A point has x, y and z."
    if error["type"] == "missing":
        return "this key is missing. Add it."
    wanted = "a table such as { key = value }" if error["type"] in ("model_type", "dict_type") else None
    message = f"should be {wanted}" if wanted else error["msg"].removeprefix("Input ").replace("tuple", "list")
    return f"{error['input']!r} {message}" if message.startswith("should") else f"{error['input']!r}: {message}"
