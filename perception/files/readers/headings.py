"""Which columns of a table hold x, y and z, by its headings."""

import re
from collections import defaultdict
from collections.abc import Sequence

from ....common.errors import InputError

_UNIT = re.compile(r"(?:[ _/]*[(\[]|[ _/]+|(?<=[xyz]))(mm|cm|m|in)[)\]]?$")
_COMPONENTS = (  # a vector's name, and which of its three this is
    re.compile(r"(?P<vector>.*?)[ _.:\[-]*(?P<axis>[xyz012])\]?"),
    re.compile(r"(?P<axis>[xyz])[ _.:-]*(?P<vector>.+)"),
)
_POSITION = re.compile(r"p|pt|pos|positions?|points?|coords?|coordinates?|vertex|vertices|xyz")
_OTHER_VECTOR = re.compile(r"[nvaqr]|.*(norm|colou?r|rgb|vel|acc|rot|orient|dir|force|view).*")
_SURVEYORS = {"easting": "x", "northing": "y", "elevation": "z", "height": "z", "altitude": "z"}
_NAMELESS = re.compile(r"(v|c|col|column|var|field)?[ _]?\d+")
_ROW_NUMBER = re.compile(r"|#|id|index|no\.?|nr\.?|row|point ?id|unnamed: 0")


def named_axes(names: Sequence[str]) -> tuple[list[int], str | None] | None:
    """The columns of the points' position, and their unit if it is given as in ``x (mm)``."""
    vectors: dict[tuple[str, bool], dict[int, int]] = defaultdict(dict)
    for column, name in enumerate(_UNIT.sub("", name) for name in names):
        if "easting" in " ".join(names):
            name = _SURVEYORS.get(name, name)
        for match in filter(None, (pattern.fullmatch(name) for pattern in _COMPONENTS)):
            key = match["vector"], match["axis"].isdigit()
            vectors[key].setdefault("xyz012".index(match["axis"]) % 3, column)
    whole = {
        key: [columns[axis] for axis in range(3)] for key, columns in vectors.items() if len(columns) == 3
    }
    chosen = (
        [key for key in whole if key == ("", False)]
        or [key for key in whole if _POSITION.fullmatch(key[0])]
        or [key for key in whole if not key[1] and not _OTHER_VECTOR.fullmatch(key[0])]
    )
    if len(chosen) != 1:
        return None
    columns = whole[chosen[0]]
    if len(units := {unit[1] for column in columns if (unit := _UNIT.search(names[column]))}) > 1:
        raise InputError("its x, y and z columns are headed with different units")
    return columns, min(units, default=None)


def unnamed_axes(names: Sequence[str], numeric: Sequence[int]) -> list[int]:
    """The `numeric` columns that may be x, y and z, under headings that do not say which are."""
    columns = [
        column for column in numeric if column < len(names) and not _ROW_NUMBER.fullmatch(names[column])
    ]
    left = [names[column] for column in columns]
    vectors = [match["vector"] for name in left if (match := _COMPONENTS[0].fullmatch(name))]
    plain = len(left) == 3 and not any(map(_OTHER_VECTOR.fullmatch, vectors))
    if plain or (len(left) >= 3 and all(map(_NAMELESS.fullmatch, left))):
        return columns
    shown = ", ".join(name[:30] or "(none)" for name in names[:20])
    raise InputError(f"it is unclear which of its columns hold the points: {shown}; head those x, y and z")
