"""Spans and times of day, as they are typed and shown."""

import re
from datetime import UTC, datetime, time, timedelta, tzinfo

import typer

_SPAN = re.compile(r"(\d{1,9}(?:\.\d+)?) ?([smhdw]?)")
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)")
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400, "w": 604_800}
_LONGEST = timedelta(days=36_500)


def parse_span(text: str, flag: str, bare_unit: str) -> timedelta:
    match = _SPAN.fullmatch(text.strip().lower())
    seconds = match and float(match[1]) * _SECONDS[match[2] or bare_unit]
    if seconds is None or seconds > _LONGEST.total_seconds():
        raise typer.BadParameter(f"write a span such as 45s, 90m, 4h, 30d or 2w, not {text!r}", param_hint=flag)
    return timedelta(seconds=seconds)


def parse_deadline(text: str | None, zone: tzinfo | None = None, moment: datetime | None = None) -> timedelta | None:
    """How long from now. A time of day means its next coming, in the zone or else in this machine's."""
    if not text:
        return None
    if match := _TIME_OF_DAY.fullmatch(text.strip()):
        moment = moment or datetime.now(UTC)
        today, clock = moment.astimezone(zone).date(), time(int(match[1]), int(match[2]))
        comings = (datetime.combine(day, clock, zone).astimezone(UTC) for day in (today, today + timedelta(days=1)))
        return next(coming - moment for coming in comings if coming > moment)
    if span := parse_span(text, "--deadline", "s"):
        return span
    raise typer.BadParameter("it must lie in the future", param_hint="--deadline")


def shown_time(moment: datetime) -> str:
    return f"{moment.astimezone():%Y-%m-%d %H:%M:%S %Z}"
