"""What a reader tells its user: errors that refuse a file, and notes on one that was read."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from .limits import MAX_FAULTS


class InputError(ValueError):
    """A file that cannot be read as it stands. `faults` holds one message for each thing wrong with it."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)


class CellError(ValueError):
    """Completes a sentence that starts with the cell's value, such as "is not a number"."""


@dataclass(frozen=True, slots=True)
class Note:
    """A "note" states an assumption; a "warning" says that the file disagrees with itself or was read on a guess."""

    level: Literal["note", "warning"]
    text: str

    def __str__(self) -> str:
        return f"{self.level}: {self.text}"


class Place(NamedTuple):
    """Where something stands. Faults are sorted by `source` and `row`."""

    source: str
    row: int = -1
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.source}, {self.detail}" if self.detail else self.source


class Findings:
    """Collects notes and faults, so that all of them are reported at once."""

    def __init__(self) -> None:
        self.notes: dict[Note, None] = {}
        self.faults: dict[str, Place] = {}

    def note(self, place: Place, text: str) -> None:
        self.notes[Note("note", f"{place}: {text}")] = None

    def warn(self, place: Place, text: str) -> None:
        self.notes[Note("warning", f"{place}: {text}")] = None

    def fault(self, place: Place, text: object) -> None:
        self.faults[f"{place}: {text}"] = place
        if len(self.faults) >= MAX_FAULTS:
            raise InputError(*self._sorted_faults(), f"stopped after {MAX_FAULTS:,} faults")

    def add(self, other: "Findings") -> None:
        self.notes |= other.notes
        self.faults |= other.faults

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(*self._sorted_faults())

    def _sorted_faults(self) -> list[str]:
        return sorted(self.faults, key=lambda fault: self.faults[fault][:2])


def quoted(value: object) -> str:
    """A user's value as it stands in a message: on one line, short, and without control characters."""
    text = " ".join(str(value)[:200].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(items: Sequence[object], most: int = 8) -> str:
    """The first few, and how many more there are."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def closest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_case = {choice.casefold(): choice for choice in known}
    close = difflib.get_close_matches(word[:60].casefold(), by_case, n=1, cutoff=cutoff)
    return by_case[close[0]] if close else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped word."""
    choices = list(known)
    close = closest(word, choices)
    return f"did you mean {close}?" if close else f"choose from {some(choices, 30)}"
