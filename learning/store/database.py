"""The file: its format, the checks before it is trusted, and transactions on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ...common.errors import InputError
from ...common.folders import data_folder

FORMAT_VERSION = 2
APPLICATION_ID = int.from_bytes(b"GRSP")
LOCK_PATIENCE = 60.0  # s to wait for another run's transaction

SCHEMA = {
    "demonstrations": """
        id TEXT PRIMARY KEY, time REAL NOT NULL, hand TEXT NOT NULL, task TEXT NOT NULL,
        object_class TEXT, source TEXT NOT NULL, grasp TEXT NOT NULL, arrays BLOB NOT NULL""",
    "attempts": """
        id TEXT PRIMARY KEY, time REAL NOT NULL, planner TEXT NOT NULL, hand TEXT NOT NULL,
        task TEXT NOT NULL, lifted INTEGER, reason TEXT, corrected REAL, grasp TEXT NOT NULL, outcome TEXT""",
    "lessons": """
        number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT UNIQUE NOT NULL, time REAL NOT NULL,
        planner TEXT NOT NULL, hand TEXT NOT NULL, topic TEXT NOT NULL, attempt TEXT, arrays BLOB NOT NULL""",
    # Digests are a cache of the lessons up to a number. Any edit of the past empties the table.
    "digests": """
        planner TEXT NOT NULL, hand TEXT NOT NULL, number INTEGER NOT NULL, arrays BLOB NOT NULL,
        PRIMARY KEY (planner, hand)""",
}
INDEXES = {
    "outcomes": "attempts (planner, hand, task, lifted)",
    "lessons_by_planner": "lessons (planner, hand)",
    "lessons_by_attempt": "lessons (attempt)",
}


class StoreError(InputError):
    """The experience store cannot be used. It was left as it is."""


def default_path() -> Path:
    return data_folder() / "experience.sqlite"


def damaged(path: Path, detail: object) -> StoreError:
    return StoreError(
        f"{path}: the experience store is damaged ({detail}) and was left untouched; "
        "restore a copy, or move it away to start afresh"
    )


@contextmanager
def transaction(path: Path, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, and on disk when it ends. Each has its own connection, so threads need no lock."""
    try:
        uri = f"{path.resolve().as_uri()}?mode=rw"
        with closing(sqlite3.connect(uri, LOCK_PATIENCE, isolation_level=None, uri=True)) as database:
            database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield database
            database.execute("COMMIT")
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "") == "SQLITE_NOTADB":
            raise damaged(path, "or it is another kind of file") from None
        if isinstance(error, sqlite3.OperationalError):
            verb = "written" if write else "read"
            raise StoreError(f"{path}: the experience store cannot be {verb}: {error}") from None
        raise damaged(path, error) from None


def prepare(path: Path, create: bool) -> None:
    """Make sure that `path` is a sound store of this format. Only an absent or empty file is written to."""
    if path.is_dir():
        raise StoreError(f"{path}: is a folder, but an experience store is one file")
    if not path.exists():
        if not create:
            raise StoreError(f"{path}: there is no experience store here")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
        except OSError as error:
            raise StoreError(f"{path}: the experience store cannot be made: {error.strerror}") from None
    with transaction(path) as database:
        if not _is_blank(database, path):
            return _verify(database, path)
    if not create:
        raise StoreError(f"{path}: the file is empty, not an experience store")
    with transaction(path, write=True) as database:
        if not database.execute("SELECT 1 FROM sqlite_master").fetchone():  # another run may be ahead
            _lay_out(database)
    return None


def has_outcomes(database: sqlite3.Connection) -> bool:
    """The attempts of format 1 have none. Such a store is read as it is, so it may be read-only."""
    return bool(database.execute("PRAGMA user_version").fetchone()[0] >= 2)


def migrate(database: sqlite3.Connection) -> None:
    """Bring a store to this format, in the transaction that first writes an attempt to it."""
    if not has_outcomes(database):
        database.execute("ALTER TABLE attempts ADD COLUMN outcome TEXT")
        database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _is_blank(database: sqlite3.Connection, path: Path) -> bool:
    # SQLite takes a file of one byte for an empty database. Its read also rolls back a killed creation.
    return database.execute("PRAGMA page_count").fetchone()[0] == 0 and path.stat().st_size == 0


def _lay_out(database: sqlite3.Connection) -> None:
    database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
    for table, columns in SCHEMA.items():
        database.execute(f"CREATE TABLE {table} ({columns})")
    for index, target in INDEXES.items():
        database.execute(f"CREATE INDEX {index} ON {target}")


def _verify(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise StoreError(f"{path}: is not a grasptree experience store, and was left untouched")
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version > FORMAT_VERSION:
        raise StoreError(
            f"{path}: the experience store has format {version}, newer than the {FORMAT_VERSION} that this "
            "grasptree reads, and was left untouched; upgrade grasptree"
        )
    pages, page_size = (database.execute(f"PRAGMA page_{name}").fetchone()[0] for name in ("count", "size"))
    if (lacking := pages * page_size - path.stat().st_size) > 0:  # SQLite would read them as zeros
        raise damaged(path, f"its last {lacking} bytes are cut off")
    (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
    if verdict != "ok":
        raise damaged(path, verdict.splitlines()[-1])
    missing = SCHEMA.keys() - {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    if missing:
        raise damaged(path, f"it lacks the table '{min(missing)}'")
