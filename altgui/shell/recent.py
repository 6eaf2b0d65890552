"""The files that were opened or saved last."""

from pathlib import Path

from PySide6.QtCore import QSettings

MAX_RECENT = 8
_KEY = "recent_files"


def recent_files() -> list[Path]:
    stored = QSettings().value(_KEY) or []
    # An INI file gives a list of one back as a bare string.
    return [Path(name) for name in (stored if isinstance(stored, list) else [str(stored)])]


def remember(path: Path) -> None:
    path = path.absolute()
    _store([path, *(other for other in recent_files() if other != path)])


def forget(path: Path) -> None:
    _store([other for other in recent_files() if other != path])


def _store(paths: list[Path]) -> None:
    QSettings().setValue(_KEY, [str(path) for path in paths[:MAX_RECENT]])
