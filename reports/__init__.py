"""The site, the exports and the figures behind them, all made from the solver's comparisons."""

from .errors import ReportError
from .plans_json import write_json
from .site import check_report_folder, write_report

__all__ = ["ReportError", "check_report_folder", "write_json", "write_report"]
