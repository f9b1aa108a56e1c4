"""The files of a run log. `docs/monitoring.md` describes what is in them."""

from pathlib import Path

from ...common.errors import InputError

VERSION = 2
HEADER = "run.json"
EVENTS = "events-{:05}.jsonl"
EVENT_FILES = "events-*.jsonl"
DEFAULT_MEGABYTES = 1000


def check_version(path: Path, version: object, known: int = VERSION) -> None:
    if version not in range(1, known + 1):
        raise InputError(f"{path}: it has format {version}, and this grasptree reads up to format {known}")
