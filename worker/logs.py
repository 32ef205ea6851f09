"""Log records that carry fields."""

import logging


def log_event(logger: logging.Logger, level: int, event: str, **fields: object) -> None:
    """The fields, such as run, shipment and restart, become the record's attribute `fields`."""
    logger.log(level, event, extra={"fields": fields})


def cause(error: BaseException) -> str:
    """The first line of what a driver said, without the statement."""
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0] or type(error).__name__
