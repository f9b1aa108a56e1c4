"""Adding to the store, and reading from it."""

import json
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...grasping.attempt import Attempt
from ...grasping.grasp import Grasp
from ..demonstration import Demonstration
from .database import StoreError, damaged, default_path, has_outcomes, migrate, prepare, transaction
from .packing import UNREADABLE, demonstration_arrays, demonstration_from, pack, unpack
from .records import Arrays, AttemptRecord, DemonstrationRecord, Lesson, Tally


class ExperienceStore:
    """One store, by default the user's own. It holds no open file, so threads and processes may share it.

    A filter that is None lets everything through. Lists are oldest first.
    """

    def __init__(self, path: Path | str | None = None, create: bool = True) -> None:
        self.path = default_path() if path is None else Path(path).expanduser()
        prepare(self.path, create)

    def add_demonstration(self, *demonstrations: Demonstration) -> int:
        """Store all of them or none, and count those that were new."""
        rows = [
            (item.id, time.time(), item.hand, item.task, item.object_class, item.source, _json(item.grasp),
             pack(demonstration_arrays(item)))
            for item in demonstrations
        ]  # fmt: skip
        with transaction(self.path, write=True) as database:
            database.executemany("INSERT OR IGNORE INTO demonstrations VALUES (?,?,?,?,?,?,?,?)", rows)
            return database.total_changes

    def add_attempt(self, attempt: Attempt, lessons: Iterable[Lesson] = ()) -> None:
        """Store an attempt together with what it taught. Storing it again changes nothing."""
        lifted = None if attempt.lifted is None else bool(attempt.lifted)
        labels = (attempt.id, time.time(), attempt.grasp.planner, attempt.hand, attempt.task)
        row = (*labels, lifted, attempt.reason, _json(attempt.grasp), attempt.outcome)
        with transaction(self.path, write=True) as database:
            migrate(database)
            if database.execute(
                "INSERT OR IGNORE INTO attempts VALUES (?,?,?,?,?,?,?,NULL,?,?)", row
            ).rowcount:
                for lesson in lessons:
                    _insert(database, lesson, attempt.id)

    def add_outcome(self, attempt: Attempt) -> None:
        """Note what became of an attempt that was stored after its lift. One that was not is passed over."""
        if attempt.outcome is None:
            return
        with transaction(self.path, write=True) as database:
            migrate(database)
            database.execute(
                "UPDATE attempts SET outcome = ?, lifted = coalesce(lifted, ?), reason = coalesce(reason, ?) "
                "WHERE id = ?",
                (attempt.outcome, attempt.lifted, attempt.reason, attempt.id),
            )

    def add_lesson(self, lesson: Lesson) -> None:
        with transaction(self.path, write=True) as database:
            _insert(database, lesson, lesson.attempt)

    def demonstration_records(
        self, hand: str | None = None, task: str | None = None, object_class: str | None = None
    ) -> list[DemonstrationRecord]:
        where, values = _where(hand=hand, task=task, object_class=object_class)
        query = f"SELECT id, time, hand, task, object_class, source FROM demonstrations {where} ORDER BY time"
        with self._reading() as database:
            return [DemonstrationRecord(*row) for row in database.execute(query, values)]

    def demonstrations(
        self,
        hand: str | None = None,
        task: str | None = None,
        object_class: str | None = None,
        id: str | None = None,
    ) -> list[Demonstration]:
        """Whole demonstrations. They are large: keep what you derive from one as a lesson about its id."""
        where, values = _where(hand=hand, task=task, object_class=object_class, id=id)
        columns = "hand, task, object_class, source, grasp, arrays"
        query = f"SELECT {columns} FROM demonstrations {where} ORDER BY time"
        with self._reading() as database:
            return [
                demonstration_from(
                    unpack(data), grasp=_grasp(grasp), hand=hand, task=task, object_class=kind, source=source
                )
                for hand, task, kind, source, grasp, data in database.execute(query, values)
            ]

    def attempts(
        self,
        planner: str | None = None,
        hand: str | None = None,
        task: str | None = None,
        lifted: bool | None = None,
        last: int | None = None,
    ) -> list[AttemptRecord]:
        where, values = _where(planner=planner, hand=hand, task=task, lifted=lifted)
        with self._reading() as database:
            outcome = "iif(corrected IS NULL, outcome, NULL)" if has_outcomes(database) else "NULL"
            columns = f"id, time, hand, task, lifted, reason, corrected, grasp, {outcome}"
            query = f"SELECT {columns} FROM attempts {where} ORDER BY time DESC, rowid DESC LIMIT ?"
            rows = database.execute(query, (*values, -1 if last is None else last)).fetchall()
            return [
                AttemptRecord(
                    id, when, hand, task, _outcome(lifted), reason, bool(corrected), _grasp(grasp), end
                )
                for id, when, hand, task, lifted, reason, corrected, grasp, end in reversed(rows)
            ]

    def tallies(self) -> list[Tally]:
        """Success by planner, hand and task."""
        counts = "count(lifted), coalesce(sum(lifted), 0), count(*) - count(lifted)"
        query = f"SELECT planner, hand, task, {counts} FROM attempts GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"
        with self._reading() as database:
            return [Tally(*row) for row in database.execute(query)]

    def lessons(self, planner: str, hand: str | None = None, topic: str | None = None) -> list[Lesson]:
        with self._reading() as database:
            return list(_lessons(database, 0, planner, hand, topic).values())

    def digest(self, planner: str, hand: str, fold: Callable[[Arrays, list[Lesson]], Arrays]) -> Arrays:
        """A planner's summary of all its lessons, at the cost of only those that are new.

        ``fold(summary, lessons)`` gives the next summary. It starts from ``{}``, and does so again after
        anything was forgotten, corrected or replaced.
        """

        def catch_up(database: sqlite3.Connection) -> tuple[Arrays, dict[int, Lesson]]:
            query = "SELECT number, arrays FROM digests WHERE planner = ? AND hand = ?"
            number, data = database.execute(query, (planner, hand)).fetchone() or (0, None)
            return unpack(data) if data else {}, _lessons(database, number, planner, hand)

        with self._reading() as database:
            summary, news = catch_up(database)
        if not news:
            return summary
        with suppress(StoreError), transaction(self.path, write=True) as database:
            summary, news = catch_up(database)
            if news:
                folded = fold(summary, list(news.values()))
                row = (planner, hand, max(news), pack(folded))
                database.execute("INSERT OR REPLACE INTO digests VALUES (?,?,?,?)", row)
                return folded
        return fold(summary, list(news.values())) if news else summary  # a read-only store still teaches

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with transaction(self.path) as database:
                yield database
        except UNREADABLE as error:
            raise damaged(self.path, f"an entry cannot be read: {error}") from None


def _insert(database: sqlite3.Connection, lesson: Lesson, attempt: str | None) -> None:
    lesson = Lesson(lesson.planner, lesson.hand, lesson.topic, lesson.arrays, attempt)
    if database.execute("DELETE FROM lessons WHERE id = ?", (lesson.id,)).rowcount:
        database.execute("DELETE FROM digests WHERE planner = ?", (lesson.planner,))
    row = (lesson.id, time.time(), lesson.planner, lesson.hand, lesson.topic, attempt, pack(lesson.arrays))
    database.execute("INSERT INTO lessons VALUES (NULL,?,?,?,?,?,?,?)", row)


def _lessons(
    database: sqlite3.Connection, after: int, planner: str, hand: str | None, topic: str | None = None
) -> dict[int, Lesson]:
    where, values = _where(**{"lessons.planner": planner, "lessons.hand": hand, "topic": topic})
    rows = database.execute(
        "SELECT number, lessons.hand, topic, arrays, attempt, lifted FROM lessons "
        f"LEFT JOIN attempts ON attempts.id = attempt {where} AND number > ? ORDER BY number",
        (*values, after),
    )
    return {
        number: Lesson(planner, hand, topic, unpack(data), attempt, _outcome(lifted))
        for number, hand, topic, data, attempt, lifted in rows
    }


def _where(**filters: object) -> tuple[str, tuple[object, ...]]:
    given = {column: value for column, value in filters.items() if value is not None}
    return "WHERE " + " AND ".join(["1", *(f"{column} = ?" for column in given)]), tuple(given.values())


def _outcome(lifted: int | None) -> bool | None:
    return None if lifted is None else bool(lifted)


def _json(grasp: Grasp) -> str:
    return json.dumps(grasp.to_json(), default=lambda number: number.tolist())


def _grasp(text: str) -> Grasp:
    return Grasp.from_json(json.loads(text))
