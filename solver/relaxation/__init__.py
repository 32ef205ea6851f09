"""The paper's integer model, tightened: the cheapest mix of units that no simple measure rules out."""

from .cover import Bound, cheapest_cover, least_totals

__all__ = ["Bound", "cheapest_cover", "least_totals"]
