"""Imports the packing lists that are dropped into a folder."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from sqlalchemy.exc import DataError

from ..models import Database, store_shipments
from ..solver import Shipment
from ..worker.logs import cause, log_event

# A file that changed more recently than this may still be growing.
QUIET_SECONDS = 2.0
_UNFINISHED = (".part", ".partial", ".filepart", ".tmp", ".crdownload")
_log = logging.getLogger("atucp.scheduler")


@dataclass(frozen=True, slots=True)
class Inbox:
    """`read` returns a file's shipments and the notes on how it was read, or raises with the cause."""

    folder: Path
    read: Callable[[Path], tuple[Sequence[Shipment], Sequence[object]]]

    def import_into(self, database: Database) -> None:
        """Oldest first. Each file then moves to imported/, or with its errors to rejected/."""
        before = self._files()
        if any(abs(time.time() - changed) < QUIET_SECONDS for changed, _ in before.values()):
            time.sleep(QUIET_SECONDS)
        for path, state in sorted(self._files().items(), key=lambda item: (item[1][0], item[0])):
            if before.get(path) == state:
                try:
                    self._import(database, path)
                except OSError as error:
                    log_event(_log, logging.ERROR, "file not moved", file=path.name, error=str(error))

    def _files(self) -> dict[Path, tuple[float, int]]:
        files = {}
        for path in self.folder.iterdir():
            if not path.name.startswith((".", "~$")) and path.suffix.lower() not in _UNFINISHED and path.is_file():
                with suppress(FileNotFoundError):
                    status = path.stat()
                    files[path] = status.st_mtime, status.st_size
        return files

    def _import(self, database: Database, path: Path) -> None:
        try:
            shipments, notes = self.read(path)
        except Exception as error:
            # Whatever a file does to its reader, the others must still be imported.
            self._reject(path, str(error) or type(error).__name__)
            return
        try:
            with database.write(exclusive=True) as connection:
                if not path.exists():
                    return
                stored = store_shipments(connection, shipments)
        except DataError as error:
            self._reject(path, cause(error))
            return
        if self._set_aside(path, "imported", "notes", "\n".join(map(str, notes))):
            fields = {"shipments": len(stored.ids), "new": stored.new, "changed": stored.changed}
            log_event(_log, logging.INFO, "file imported", file=path.name, **fields)

    def _reject(self, path: Path, errors: str) -> None:
        if self._set_aside(path, "rejected", "errors", errors):
            log_event(_log, logging.WARNING, "file rejected", file=path.name, error=errors)

    def _set_aside(self, path: Path, folder: str, kind: str, text: str) -> bool:
        """False if another scheduler was quicker. An earlier file of the same name is kept."""
        place = self.folder / folder
        place.mkdir(exist_ok=True)
        names = (f"{path.stem}-{number}{path.suffix}" if number > 1 else path.name for number in count(1))
        target = next(place / name for name in names if not (place / name).exists())
        try:
            path.rename(target)
        except FileNotFoundError:
            return False
        if text:
            target.with_name(f"{target.name}.{kind}.txt").write_text(text + "\n", "utf-8", errors="backslashreplace")
        return True
