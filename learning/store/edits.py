"""Changing the past: forgetting entries and correcting outcomes. An id may be cut short while unique."""

import sqlite3
import time
from collections import Counter
from collections.abc import Iterable

from ...common.errors import InputError
from .database import transaction
from .store import ExperienceStore

ENTRIES = ("demonstrations", "attempts", "lessons")


def forget(store: ExperienceStore, ids: Iterable[str]) -> Counter[str]:
    """Remove entries with all that was learned from them, and count the rows by table. All or none."""
    removed: Counter[str] = Counter()
    with transaction(store.path, write=True) as database:
        for table, id in [_find(database, store, prefix, ENTRIES) for prefix in ids]:
            removed[table] += database.execute(f"DELETE FROM {table} WHERE id = ?", (id,)).rowcount
            column = "attempt" if table == "attempts" else "topic"
            removed["lessons"] += database.execute(f"DELETE FROM lessons WHERE {column} = ?", (id,)).rowcount
        database.execute("DELETE FROM digests")
    return +removed


def correct(store: ExperienceStore, id: str, lifted: bool) -> None:
    """Set an attempt's outcome. Its lessons count accordingly from the next plan on."""
    reason = None if lifted else "corrected by the user"
    with transaction(store.path, write=True) as database:
        _, id = _find(database, store, id, ("attempts",))
        database.execute(
            "UPDATE attempts SET reason = iif(lifted IS ?1, reason, ?2), lifted = ?1, corrected = ?3 "
            "WHERE id = ?4",
            (lifted, reason, time.time(), id),
        )
        database.execute("DELETE FROM digests")


def _find(
    database: sqlite3.Connection, store: ExperienceStore, prefix: str, tables: tuple[str, ...]
) -> tuple[str, str]:
    matches = [
        (table, id)
        for table in tables
        for (id,) in database.execute(
            f"SELECT id FROM {table} WHERE id >= ?1 AND id < ?1 || '~' LIMIT 2", (prefix,)
        )
    ]
    kind = "attempt" if tables == ("attempts",) else "entry"
    if not prefix or not matches:
        raise InputError(
            f"{store.path}: no {kind} has the id '{prefix}'; `grasptree experience list` shows ids"
        )
    if len(matches) > 1:
        raise InputError(
            f"{store.path}: more than one {kind} has an id that starts with '{prefix}'; give more"
        )
    return matches[0]
