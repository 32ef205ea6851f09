"""Whether cartons may be stacked or tilted, and whether they need a freighter."""

import functools
import re

from ..cells.text import fold
from ..cells.vocabulary import LIST_WORDS, Terms, data_table
from ..messages import CellError
from ..tables.body import Body
from ..tables.table import Column

_ANY_SIDE, _UPRIGHT = "lwh", "h"


def read_stackable(body: Body) -> list[bool]:
    """A carton is stackable unless a column or a remark says otherwise."""
    answers = [_answers(body, column, "stack") for column in body.table.holding("stackable")]
    for column in body.table.holding("remarks"):
        remarks = body.glance(column, lambda text: says(LIST_WORDS.terms(text), "stack", in_prose=True))
        if lines := [line for line, answer in enumerate(remarks) if answer is False]:
            body.findings.note(body.lines_place(lines), f"not stackable, as {column} says (--column 'HEADER=ignore')")
            answers.append(remarks)
    return [False not in line for line in zip(*answers, strict=True)] if answers else [True] * len(body.rows)


def read_vertical(body: Body) -> list[str]:
    """A carton stays upright unless a column frees it and none holds it."""
    answers = [body.read(column, _read_vertical) for column in body.table.holding("vertical")]
    for field, subject, tilts_if in (("upright", "upright", False), ("tiltable", "tilt", True)):
        for column in body.table.holding(field):
            own = _answers(body, column, subject)
            answers.append([None if a is None else _ANY_SIDE if a == tilts_if else _UPRIGHT for a in own])
    if not answers:
        return [_UPRIGHT] * len(body.rows)
    return [min(filter(None, line), key=len, default=_UPRIGHT) for line in zip(*answers, strict=True)]


def read_freighter_only(body: Body) -> list[bool]:
    columns = body.table.holding("freighter_only")
    return list(map(bool, _answers(body, columns[0], "freighter"))) if columns else [False] * len(body.rows)


def says(terms: Terms, subject: str, in_prose: bool = False) -> bool | None:
    """Whether the terms affirm the subject or deny it; None if they do not speak of it."""
    if subject not in terms:
        return None
    at = terms.index(subject)
    denials = {"not", "number"}  # "No" is read as a number elsewhere.
    before, after = set(terms[max(at - 2, 0) : at]), set(terms[at + 1 : at + 2])
    return not (denials & before or after & (denials if in_prose else {"not"}))


def _answers(body: Body, column: Column, subject: str) -> list[bool | None]:
    """What each cell says of the subject, with the header's own polarity taken into account."""
    yes, no, ticks, crosses = _signs()
    affirms = says(column.terms, subject) is not False
    texts = [_key(text) if text else "" for text in body.texts(column)]
    used = set(texts)
    # An x is a tick, except among real ticks.
    yes, no = (yes | ticks, no | crosses | {"x"}) if used & ticks else (yes | {"x"}, no)

    def parse(text: str) -> bool:
        if text in yes or text in no:
            return (text in yes) == affirms
        terms = LIST_WORDS.terms(text)
        if (own := says(terms, subject, in_prose=True)) is not None:
            return own
        opposite = {"tilt": "upright", "upright": "tilt"}.get(subject)
        if opposite and (own := says(terms, opposite, in_prose=True)) is not None:
            return not own
        if subject == "freighter" and text in ("pax", "passenger"):
            return False
        if text in crosses and used & yes:
            return not affirms
        raise CellError("is neither yes nor no")

    answers = body.read(column, parse, texts)
    values = {"-": not affirms} if used & yes else {}
    if "" in used and used - {""} and used - {""} <= ticks | {"x"}:
        values[""] = not affirms
        body.note(f"an empty cell of {column} is read as no, since the others are ticked")
    elif "" in used and used - {""} and column.header.lower() not in ("stackable", "freighter_only"):
        usual = {"stack": "stackable", "freighter": "fit for any aircraft"}.get(subject, "kept upright")
        body.note(f"where {column} is empty, the carton is {usual}")
    return [values.get(text, answer) for text, answer in zip(texts, answers, strict=True)]


@functools.lru_cache(maxsize=1000)
def _key(text: str) -> str:
    """ "Yes." and "是/Yes" are as good as "yes"."""
    plain = re.sub(r"(?<=[01])[.,]0+$", "", fold(text).replace("\ufe0f", "").rstrip(".!"))
    yes, no, _, _ = _signs()
    words = set(re.findall(r"[a-z]+|[\u3400-\u9fff]+", plain))
    return "yes" if len(words) > 1 and words <= yes else "no" if len(words) > 1 and words <= no - {"n"} else plain


@functools.cache
def _signs() -> tuple[set[str], ...]:
    table = data_table("list-words.toml")
    return tuple(set(fold(table[key]).split()) for key in ("yes", "no", "ticks", "crosses"))


def _read_vertical(text: str) -> str:
    yes, no, _, _ = _signs()
    letters = re.sub(r"[\s,;/+|]", "", key := _key(text))
    if letters and not letters.strip(_ANY_SIDE):
        return letters
    terms = LIST_WORDS.terms(text)
    if sides := [term[0] for term in terms if term in ("length", "width", "height")]:
        return "".join(sides)
    for subject, tilts_if in (("tilt", True), ("upright", False), ("vertical", False)):
        if (answer := says(terms, subject)) is not None:
            return _ANY_SIDE if answer == tilts_if else _UPRIGHT
    if key in yes | no | {"all"}:
        return _UPRIGHT if key in yes else _ANY_SIDE
    raise CellError("does not list the sides that may stand vertical, out of l, w and h")
