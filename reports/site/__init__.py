"""The static site."""

from .folder import check_report_folder
from .pages import write_report

__all__ = ["check_report_folder", "write_report"]
