"""Files in, solver types out."""

from .messages import InputError, Note
from .options import ReadOptions
from .reading import Lists, Services, read_lists, read_services

__all__ = ["InputError", "Lists", "Note", "ReadOptions", "Services", "read_lists", "read_services"]
