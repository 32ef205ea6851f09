"""What a reader tells its user: errors that refuse a file, and notes on one that was read."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .limits import MAX_FAULTS


class InputError(ValueError):
    """A file that cannot be read as it stands. `faults` holds one message for each thing wrong with it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


@dataclass(frozen=True, slots=True)
class Note:
    """A "note" states an assumption; a "warning" says that the file disagrees with itself or was read in part."""

    level: Literal["note", "warning"]
    text: str

    def __str__(self) -> str:
        return f"{self.level}: {self.text}"


class Findings:
    """Collects the notes and faults of one file, so that all of them are reported at once."""

    def __init__(self) -> None:
        self._notes: dict[Note, None] = {}
        self._faults: dict[str, None] = {}

    @property
    def notes(self) -> tuple[Note, ...]:
        return tuple(self._notes)

    def note(self, place: object, text: str) -> None:
        self._notes[Note("note", f"{place}: {text}")] = None

    def warn(self, place: object, text: str) -> None:
        self._notes[Note("warning", f"{place}: {text}")] = None

    def fault(self, place: object, text: object) -> None:
        self._faults[f"{place}: {text}"] = None
        if len(self._faults) >= MAX_FAULTS:
            raise InputError(*self._faults, f"stopped after {MAX_FAULTS:,} faults")

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(*self._faults)


def quoted(value: object) -> str:
    """A user's value as it stands in a message: on one line, short, and without control characters."""
    text = str(int(value) if isinstance(value, float) and value.is_integer() else value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped word."""
    by_case = {choice.casefold(): choice for choice in known}
    close = difflib.get_close_matches(word[:60].casefold(), by_case, n=1)
    return f"did you mean {by_case[close[0]]}?" if close else f"choose from {', '.join(by_case.values())}"
