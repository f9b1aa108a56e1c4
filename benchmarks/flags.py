"""A schema's fields as flags: ``--hold-time 2`` for ``hold_time``, and ``--x`` or ``--no-x`` for a bool."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, get_origin

from pydantic import BaseModel, ValidationError

from ..common.errors import InputError

S = TypeVar("S", bound=BaseModel)
POSITIONAL: dict[str, Any] = {
    "positional": True
}  # a field's `json_schema_extra`, if it is given with no flag


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def parse_flags(schema: type[S], words: Sequence[str]) -> S:
    """A list's items are parted by commas."""
    fields = {flag(name): (name, field.annotation) for name, field in schema.model_fields.items()}
    values: dict[str, Any] = {}
    rest, positional = iter(words), _positional(schema)
    for word in rest:
        key, equals, text = word.partition("=")
        negated = "--" + key.removeprefix("--no-")
        if positional and not word.startswith("-"):
            values[positional.pop(0)] = word
        elif key not in fields and negated in fields and fields[negated][1] is bool and not equals:
            values[fields[negated][0]] = False
        elif key not in fields:
            own = f"; this protocol's own are {', '.join(fields)}" if fields else ""
            raise InputError(f"unknown option '{key}' (see --help){own}")
        elif fields[key][1] is bool and not equals:
            values[fields[key][0]] = True
        elif (value := text if equals else next(rest, None)) is None:
            raise InputError(f"{key} needs a value")
        else:
            name, kind = fields[key]
            values[name] = value.split(",") if get_origin(kind) in (tuple, list) else value
    if missing := [name for name in positional if name not in values]:
        description = schema.model_fields[missing[0]].description
        raise InputError(f"give the {missing[0].upper()} after the protocol's name. {description}")
    return validated(schema, values)


def _positional(schema: type[BaseModel]) -> list[str]:
    return [name for name, field in schema.model_fields.items() if field.json_schema_extra == POSITIONAL]


def validated(schema: type[S], values: Mapping[str, Any]) -> S:
    """The schema, or an error that names the flag at fault."""
    try:
        return schema.model_validate(dict(values))
    except ValidationError as error:
        first = error.errors()[0]
        where = f"{flag(str(first['loc'][0]))}: " if first["loc"] else ""
        message = first["msg"].removeprefix("Value error, ")
        raise InputError(where + message[0].lower() + message[1:]) from None


def describe_flags(schema: type[BaseModel]) -> list[str]:
    lines = []
    for name, field in schema.model_fields.items():
        usage = flag(name) if field.annotation is bool else f"{flag(name)} VALUE"
        usage = name.upper() if name in _positional(schema) else usage
        default = f" [default: {field.default}]" if field.default and not field.is_required() else ""
        lines.append(f"  {usage:<22} {field.description or ''}{default}")
    return lines
