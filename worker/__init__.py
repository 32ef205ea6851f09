"""Claims restarts, solves them, records them and selects the winners. Only `broker` loads Celery."""

from .local_pool import LocalPool
from .packing import pack
from .work import Worker

__all__ = ["LocalPool", "Worker", "pack"]
