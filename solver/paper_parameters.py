"""The parameters of ILS-ATUCP."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class PaperParameters:
    alpha: float = 1.0
    big_theta: float = 100.0
    beta: float = 100.0
    gamma: float = 100.0
    omega: float = 95.0
