"""How a restart searches."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

from .checks import require
from .paper_parameters import PaperParameters

Algorithm = Literal["extended", "paper"]


@dataclass(frozen=True, slots=True)
class Settings:
    """Without a `time_limit` (seconds) a restart does a fixed amount of work, so one seed gives one plan.

    `effort` multiplies that amount for the extended search.
    """

    algorithm: Algorithm = "extended"
    time_limit: float | None = None
    effort: float = 1.0
    paper: PaperParameters = field(default_factory=PaperParameters)

    def __post_init__(self) -> None:
        require(self.algorithm in get_args(Algorithm), f"algorithm must be extended or paper, not {self.algorithm!r}")
        require(self.time_limit is None or 0 < self.time_limit < math.inf, "the time limit must be above 0 seconds")
        require(0 < self.effort < math.inf, "effort must be above 0")


DEFAULTS = Settings()
