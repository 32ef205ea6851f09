from dataclasses import replace
from decimal import Decimal

import pytest

from atucp.solver import Box, Shipment, Surcharge, centring, fill_unit, solve
from support.paper_cases import box, service, unit
from support.tariffs import tariff

EURO = unit(120, 80, 160)


def loads_of(boxes, carrier):
    return solve(Shipment("S", boxes), carrier).plan.loads


@pytest.mark.parametrize(
    ("pallet", "carton", "in_a_layer"),
    [
        ((120, 80), (40, 30), 8),
        ((120, 100), (40, 30), 10),
        ((110, 110), (60, 45), 4),
        ((110, 110), (58, 20), 8),
        ((120, 120), (50, 35), 6),
        ((120, 100), (35, 21), 15),
    ],
)
def test_identical_cartons_get_the_best_grid_or_pinwheel_layers(pallet, carton, in_a_layer):
    cartons = box("a", *carton, 30, quantity=5 * in_a_layer)
    assert len(loads_of([cartons], service(unit(*pallet, 160), support="0.75"))) == 1


def test_cartons_that_differ_only_in_weight_are_stacked_alike_with_the_heavy_ones_low():
    cartons = [Box(f"c{n}", 600, 450, 400, 5000 + 500 * n) for n in range(16)]
    (load,) = loads_of(cartons, service(unit(110, 110, 160), support="0.75"))
    assert {placed.box for placed in load.placements if placed.z == 0} == {"c12", "c13", "c14", "c15"}


def test_non_stackable_boxes_ride_on_top_of_every_pallet():
    boxes = [box("a", 60, 40, 40, quantity=36), box("glass", 60, 40, 35, quantity=12, stackable=False)]
    assert len(loads_of(boxes, service(EURO, support="0.75"))) == 3


def test_dense_and_light_boxes_are_mixed_to_use_both_payload_and_volume():
    boxes = [box("steel", 60, 40, 40, kg=120, quantity=24), box("foam", 60, 40, 40, kg=2, quantity=24)]
    assert len(loads_of(boxes, service(EURO, support="0.75"))) == 3


def test_where_the_built_height_is_billed_the_load_is_as_low_as_can_be():
    (load,) = loads_of(
        [box("a", 40, 30, 50, quantity=12, vertical="lwh")], service(unit(120, 100, 290), billed_height="built")
    )
    assert load.height == 600


@pytest.mark.parametrize(("per_piece", "pallets"), [(0, 2), (200, 1)])
def test_the_real_price_decides_between_less_volume_and_fewer_pallets(per_piece, pallets):
    handling = tariff("2", surcharges=(Surcharge("handling", Decimal(per_piece), "piece"),))
    carrier = replace(service(unit(80, 60, 160), unit(120, 100, 160)), tariff=handling)
    assert len(loads_of([box("a", 60, 40, 40, quantity=16)], carrier)) == pallets


def test_a_small_load_sits_in_the_middle_with_its_heavy_box_below():
    boxes = {"light": box("light", 100, 70, 50, kg=5), "heavy": box("heavy", 100, 70, 30, kg=90)}
    carrier = service(EURO, support="0.75")
    (load,) = loads_of(boxes.values(), carrier)
    assert [placed.box for placed in load.placements] == ["heavy", "light"]
    assert centring(load, carrier, boxes).xy == 0


def test_one_unit_is_filled_with_the_most_volume():
    boxes = [box("tempting", 110, 70, 150), box("tile", 40, 40, 40, quantity=30)]
    load = fill_unit(boxes, service(EURO, support="1"), EURO)
    assert [placed.box for placed in load.placements] == ["tile"] * 24


@pytest.mark.parametrize("seed", range(3))
def test_a_level_platform_is_built_for_non_stackable_boxes_to_save_a_pallet(seed):
    boxes = [box("brochures", 32, 23, 25, quantity=15), box("screens", 112, 18, 72, quantity=4, stackable=False)]
    assert len(solve(Shipment("S", boxes), service(unit(120, 80, 145), support="0.75"), seed=seed).plan.loads) == 1
