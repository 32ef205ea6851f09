from datetime import date
from pathlib import Path

import pytest

from atucp.intake import read_services
from support.intake_files import layouts, said, saved_every_way

LAYOUTS = layouts(Path(__file__).parent / "layouts.txt")
SUMMER = date(2027, 4, 1), date(2027, 10, 31)
EXPECTED = [
    (
        ("XA FRA-JFK", ("FRA",), ("JFK",), *SUMMER, "passenger", 1600),
        ("EUR", 85, {0: 4.4, 45: 3.25, 100: 2.4, 500: 2.1, 1000: 1.95}),
        [("fuel", 0.35, "chargeable_kg"), ("security", 0.12, "chargeable_kg")],
    ),
    (
        ("XA FRA-ORD", ("FRA",), ("ORD",), *SUMMER, "freighter", 3000),
        ("EUR", 110, {0: 5.1, 100: 2.85, 500: 2.6}),
        [("fuel", 0.4, "chargeable_kg")],
    ),
]


def summary(own):
    tariff = own.tariff
    return (
        (own.code, own.origins, own.destinations, own.valid_from, own.valid_until, own.aircraft, own.max_height),
        (tariff.currency, tariff.minimum_charge, {weight: float(rate) for weight, rate in tariff.rates}),
        [(extra.name, float(extra.amount), extra.per) for extra in tariff.surcharges],
    )


@pytest.mark.parametrize("title", LAYOUTS)
def test_a_layout_gives_the_same_services_however_it_is_saved(title, tmp_path):
    for path in saved_every_way(LAYOUTS[title], tmp_path):
        services, _, notes = read_services(path)
        assert list(map(summary, services)) == EXPECTED, said(notes)
        assert not said(notes, "warning")
