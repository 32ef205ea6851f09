"""Starts runs, lays out and dispatches their restarts, recovers lost work, and keeps the nightly clock."""

from .clock import Schedule
from .control import cancel_run, resume_run, retry_run
from .dispatch import dispatcher_for
from .driver import Driver
from .inbox import Inbox
from .layout import lay_out
from .nightly import Nightly, serve
from .pruning import prune
from .reconciler import reconcile
from .scope import Scope
from .starting import Request, Started, start_run

__all__ = [
    "Driver",
    "Inbox",
    "Nightly",
    "Request",
    "Schedule",
    "Scope",
    "Started",
    "cancel_run",
    "dispatcher_for",
    "lay_out",
    "prune",
    "reconcile",
    "resume_run",
    "retry_run",
    "serve",
    "start_run",
]
