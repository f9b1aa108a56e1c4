"""Carrying experience between cells, and out to other tools."""

import csv
import json
import sqlite3
from collections import Counter
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...common.errors import InputError
from .database import damaged, has_outcomes, migrate, transaction
from .packing import UNREADABLE, unpack
from .records import AttemptRecord
from .store import ExperienceStore

CSV_COLUMNS = (
    "id",
    "time",
    "planner",
    "hand",
    "task",
    "lifted",
    "reason",
    "corrected",
    "score",
    "width",
    "outcome",
)
FORMULA_STARTS = tuple("=+-@\t\r\n")  # of a cell that a spreadsheet would evaluate


def merge(store: ExperienceStore, other: ExperienceStore) -> Counter[str]:
    """Add what only `other` has, and count it by table. Of two verdicts, the later correction stands."""
    with transaction(other.path) as database:
        outcome = "" if has_outcomes(database) else ", NULL"
        rows = {
            "demonstrations": database.execute("SELECT * FROM demonstrations").fetchall(),
            "attempts": database.execute(f"SELECT *{outcome} FROM attempts").fetchall(),
            "lessons": database.execute(
                "SELECT NULL, id, time, planner, hand, topic, attempt, arrays FROM lessons ORDER BY number"
            ).fetchall(),
        }
        corrections = database.execute(
            "SELECT lifted, reason, corrected, id FROM attempts WHERE corrected IS NOT NULL"
        ).fetchall()
    try:  # damage must not spread
        for row in rows["demonstrations"] + rows["lessons"]:
            unpack(row[-1])
        for row in rows["attempts"]:
            json.loads(row[-2])
    except UNREADABLE as error:
        raise damaged(other.path, f"an entry cannot be read: {error}") from None

    added: Counter[str] = Counter()
    with transaction(store.path, write=True) as database:
        migrate(database)
        for table, new in rows.items():
            if new:
                query = f"INSERT OR IGNORE INTO {table} VALUES ({','.join('?' * len(new[0]))})"
                added[table] = database.executemany(query, new).rowcount
        added["corrections"] = database.executemany(
            "UPDATE attempts SET lifted = ?1, reason = ?2, corrected = ?3 "
            "WHERE id = ?4 AND coalesce(corrected, 0) < ?3",
            corrections,
        ).rowcount
        if added["corrections"] > 0:
            database.execute("DELETE FROM digests")
    return +added


def export(store: ExperienceStore, path: Path) -> None:
    """Write the attempts to a ``.csv`` or ``.jsonl`` file, or the whole store to any other new file."""
    if path.exists():
        raise InputError(f"{path}: exists already; choose another name, or remove it")
    try:
        with TemporaryDirectory(dir=path.parent) as folder:  # so that no half-written file is left
            draft = Path(folder) / path.name
            {".csv": _write_csv, ".jsonl": _write_lines}.get(path.suffix.lower(), _write_copy)(store, draft)
            draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}") from None


def iso_time(time: float) -> str:
    return datetime.fromtimestamp(time, UTC).isoformat(timespec="seconds")


def attempt_json(attempt: AttemptRecord) -> dict[str, Any]:
    when = iso_time(attempt.time)
    return {**vars(attempt), "time": when, "planner": attempt.grasp.planner, "grasp": attempt.grasp.to_json()}


def _write_copy(store: ExperienceStore, path: Path) -> None:
    with transaction(store.path) as database, closing(sqlite3.connect(path)) as copy:
        database.backup(copy)


def _write_lines(store: ExperienceStore, path: Path) -> None:
    path.write_text("".join(json.dumps(attempt_json(item)) + "\n" for item in store.attempts()), "utf-8")


def _write_csv(store: ExperienceStore, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, CSV_COLUMNS, extrasaction="ignore")
        writer.writeheader()
        for item in store.attempts():
            row = item.grasp.to_json() | attempt_json(item)
            writer.writerow({column: _inert(value) for column, value in row.items()})


def _inert(value: Any) -> Any:
    """A leading apostrophe makes a spreadsheet take a text as it stands."""
    is_formula = isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS)
    return f"'{value}" if is_formula else value
