"""The site, the exports and the figures behind them, all made from the solver's comparisons."""

from .plans_json import write_json

__all__ = ["write_json"]
