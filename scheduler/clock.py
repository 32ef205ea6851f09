"""The slots of a cron expression, each served once."""

from dataclasses import dataclass
from datetime import UTC, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from sqlalchemy import ColumnElement, Connection, insert, select, update

from ..models import RequestError, ScheduleRow


@dataclass(frozen=True, slots=True)
class Schedule:
    """A fixed time that a clock change skips comes right after it, and one that it repeats comes once."""

    cron: str
    zone: str = "UTC"

    def __post_init__(self) -> None:
        object.__setattr__(self, "cron", " ".join(self.cron.split()))
        try:
            ZoneInfo(self.zone)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise RequestError(f"there is no time zone {self.zone}; name it like Europe/Berlin") from None
        try:
            self.slot_after(datetime.now(UTC))
        except (CronSimError, StopIteration) as error:
            fault = str(error).lower() or "it never comes"
            raise RequestError(f"cron expression {self.cron!r}: {fault}; 02:00 every night is '0 2 * * *'") from None

    def slot_after(self, moment: datetime) -> datetime:
        slots = (slot.astimezone(UTC) for slot in CronSim(self.cron, moment.astimezone(ZoneInfo(self.zone))))
        # Within a repeated hour the first candidate can lie in the past.
        return next(slot for slot in slots if slot > moment)

    def latest_slot(self, after: datetime, until: datetime) -> datetime | None:
        latest = None
        while (after := self.slot_after(after)) <= until:
            latest = after
        return latest


def due_slot(connection: Connection, schedule: Schedule, moment: datetime) -> datetime | None:
    """The latest slot that has had no run: however many were missed, one run makes up for them.

    Call it in an exclusive transaction the first time. Slots from before that are not owed.
    """
    served = connection.scalar(select(ScheduleRow.served_until).where(_row_of(schedule)))
    if served is None:
        row = {"cron": schedule.cron, "zone": schedule.zone, "served_until": moment, "seen_at": moment}
        connection.execute(insert(ScheduleRow).values(row))
        return None
    connection.execute(update(ScheduleRow).where(_row_of(schedule)).values(seen_at=moment))
    return schedule.latest_slot(served, moment)


def take_slot(connection: Connection, schedule: Schedule, slot: datetime) -> bool:
    """True for one scheduler only. Start the run in the same transaction."""
    taking = update(ScheduleRow).where(_row_of(schedule), ScheduleRow.served_until < slot)
    return bool(connection.execute(taking.values(served_until=slot)).rowcount)


def _row_of(schedule: Schedule) -> ColumnElement[bool]:
    return (ScheduleRow.cron == schedule.cron) & (ScheduleRow.zone == schedule.zone)
