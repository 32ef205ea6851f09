"""Tariffs, and random problems whose prices have every kink."""

from dataclasses import replace
from decimal import Decimal
from random import Random

from atucp.solver import Box, Surcharge, Tariff
from support.paper_cases import random_case


def tariff(rates, **options):
    """`rates` maps breaks to prices, or is one price for all weights."""
    rates = rates if isinstance(rates, dict) else {0: rates}
    return Tariff("EUR", tuple((Decimal(kg), Decimal(rate)) for kg, rate in rates.items()), **options)


def random_tariff(chance):
    rates = {0: "4.20", 45: "3.15", 100: "2.05", 300: "1.95", 500: "1.40"}
    bases = chance.sample(("chargeable_kg", "gross_kg", "piece", "shipment"), chance.randint(0, 4))
    return tariff(
        dict(chance.sample(sorted(rates.items()), chance.randint(1, 5))),
        minimum_charge=Decimal(chance.choice((0, 400))),
        surcharges=tuple(
            Surcharge(per, Decimal(chance.choice(("0.085", "9.5"))), per, Decimal(chance.choice((0, 12))))
            for per in bases
        ),
        volumetric_factor=chance.choice((None, Decimal(167))),
        weight_step=Decimal(chance.choice(("0", "0.5", "1"))),
    )


def random_priced_case(seed, most_lines=8):
    """A random case with tares, unit costs, a random tariff and sometimes a loose piece."""
    chance = Random(seed)
    shipment, service = random_case(seed, most_lines)
    units = [
        replace(unit, tare=chance.choice((0, 9_500, 30_000)), cost=Decimal(chance.choice(("0", "7.5", "20"))))
        for unit in service.units
    ]
    long = [Box("long", 2400, 100, 100, 9000, 2)] if chance.random() < 0.2 else []
    return replace(shipment, boxes=(*shipment.boxes, *long)), replace(
        service, units=units, tariff=random_tariff(chance)
    )
