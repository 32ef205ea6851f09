"""The figures that an air waybill asks for."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from ..solver import Offer, Quote, Service, Shape, Shipment
from .figures import cm
from .pieces import Piece, pieces_of


class Dimensions(NamedTuple):
    """Pieces of one outer size, and the grams that they weigh together."""

    pieces: int
    size: Shape
    billed_height: int
    gross: int

    def __str__(self) -> str:
        return f"{self.pieces} @ {'x'.join(str(cm(side)) for side in self.size)} cm"


@dataclass(frozen=True, slots=True)
class Waybill:
    """`boxes` is the shipper's load and count; the quote holds the pieces and the weights."""

    quote: Quote
    boxes: int
    dimensions: tuple[Dimensions, ...]

    @classmethod
    def of(cls, shipment: Shipment, service: Service, offer: Offer) -> "Waybill":
        alike: dict[tuple[Shape, int], list[Piece]] = defaultdict(list)
        for piece in pieces_of(shipment, service, offer.plan):
            length, width, height = piece.size
            alike[(max(length, width), min(length, width), height), piece.billed_height].append(piece)
        dimensions = [
            Dimensions(sum(p.quantity for p in pieces), size, billed, sum(p.quantity * p.gross for p in pieces))
            for (size, billed), pieces in sorted(alike.items(), reverse=True)
        ]
        return cls(offer.quote, shipment.box_count, tuple(dimensions))

    @property
    def volume(self) -> int:
        """Of the pieces as built, in mm³. The billed volume may be greater."""
        return sum(group.pieces * math.prod(group.size) for group in self.dimensions)
