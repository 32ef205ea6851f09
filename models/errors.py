"""Errors whose messages are meant for users."""


class RequestError(ValueError):
    """What was asked for cannot be: an unknown run, a bad URL."""


class OperationError(RuntimeError):
    """The system failed: a server is down, or the schema is out of date."""


class BrokerError(OperationError):
    """Redis cannot be reached, or does not answer."""
