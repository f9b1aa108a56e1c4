"""``$name`` refers to a key of the blackboard, and ``$name.field`` to a part of its value."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...common.errors import InputError

Blackboard = dict[str, Any]

LENGTH = "length"  # the one field of a list
NO_FAILURE = {"failure": "none", "failure_reason": ""}  # the keys that hold the latest FAILURE, before any


@dataclass(frozen=True)
class Key:
    name: str
    fields: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "$" + ".".join((self.name, *self.fields))

    def read(self, blackboard: Blackboard) -> Any:
        if self.name not in blackboard:
            raise InputError(f"nothing has written ${self.name} yet")
        value = blackboard[self.name]
        for field in self.fields:
            try:
                value = _field(value, field)
            except (KeyError, AttributeError):
                raise InputError(f"{self} does not exist: there is no field '{field}'") from None
        return value


def _field(value: Any, field: str) -> Any:
    if isinstance(value, Mapping):
        return value[field]
    return len(value) if field == LENGTH and isinstance(value, list | tuple) else getattr(value, field)


def is_key_name(name: object) -> bool:
    return isinstance(name, str) and name.isidentifier() and not name.startswith("_")


def parse(value: Any) -> Any:
    """`value` with a `Key` for each ``$name`` in it, at any depth. ``$$`` starts a text with a dollar."""
    if isinstance(value, str) and value.startswith("$"):
        if value.startswith("$$"):
            return value[1:]
        name, *fields = value[1:].split(".")
        if not all(map(is_key_name, (name, *fields))):
            raise ValueError(f"'{value}' is no key: write $name or $name.field, or $$ for a dollar sign")
        return Key(name, tuple(fields))
    if type(value) is list:
        return [parse(item) for item in value]
    if type(value) is dict:
        return {name: parse(item) for name, item in value.items()}
    return value


def keys_in(value: Any) -> Iterator[Key]:
    if isinstance(value, Key):
        yield value
    elif type(value) in (list, dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from keys_in(item)


def resolve(value: Any, blackboard: Blackboard) -> Any:
    """`value` with each `Key` in it replaced by what the blackboard holds."""
    if isinstance(value, Key):
        return value.read(blackboard)
    if type(value) is list:
        return [resolve(item, blackboard) for item in value]
    if type(value) is dict:
        return {name: resolve(item, blackboard) for name, item in value.items()}
    return value
