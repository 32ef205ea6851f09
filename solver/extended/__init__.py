"""The default search: beam search over blocks in each unit, rebuilding and covering across them. It loads Numba."""

from .searching import search
from .single_unit import fullest_load
from .warming import warm_up

__all__ = ["fullest_load", "search", "warm_up"]
