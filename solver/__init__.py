"""Problem types, tariff, search and verifier. Numba is loaded by the first search, not by this import."""

from .balance import Centring, centre_of_gravity, centring, fitness
from .bounds import lower_bound
from .checks import MAX_BOXES, MAX_SIDE, MAX_WEIGHT, ProblemError
from .comparison import Answer, Comparison, ExchangeRates, Offer, Status, make_offer, rank_prices
from .eligibility import Refusal, refusal
from .paper_parameters import PaperParameters
from .plan import Load, LoosePieces, Placement, Plan
from .posing import problem_key
from .pricing import Quote, billed_height, billed_volume, price, price_loose
from .restarts import compare, restart_seed, select
from .service import Aircraft, BilledHeight, Service, UnitType
from .settings import Algorithm, Settings
from .shipment import Box, Shape, Shipment
from .solving import Solution, fill_unit, solve, warm_up
from .tariff import Basis, Charge, Surcharge, Tariff, round_half_up
from .verifier import InvalidPlanError, faults, verify

__all__ = [
    "MAX_BOXES",
    "MAX_SIDE",
    "MAX_WEIGHT",
    "Aircraft",
    "Algorithm",
    "Answer",
    "Basis",
    "BilledHeight",
    "Box",
    "Centring",
    "Charge",
    "Comparison",
    "ExchangeRates",
    "InvalidPlanError",
    "Load",
    "LoosePieces",
    "Offer",
    "PaperParameters",
    "Placement",
    "Plan",
    "ProblemError",
    "Quote",
    "Refusal",
    "Service",
    "Settings",
    "Shape",
    "Shipment",
    "Solution",
    "Status",
    "Surcharge",
    "Tariff",
    "UnitType",
    "billed_height",
    "billed_volume",
    "centre_of_gravity",
    "centring",
    "compare",
    "faults",
    "fill_unit",
    "fitness",
    "lower_bound",
    "make_offer",
    "price",
    "price_loose",
    "problem_key",
    "rank_prices",
    "refusal",
    "restart_seed",
    "round_half_up",
    "select",
    "solve",
    "verify",
    "warm_up",
]
