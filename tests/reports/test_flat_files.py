import csv
import io

import pytest

from atucp.reports import write_csv
from support.reporting import ODD_TEXT, mixed, odd, twelve


def rows(comparisons, table, **options):
    stream = io.StringIO(newline="")
    write_csv(comparisons, stream, table, **options)
    return list(csv.DictReader(io.StringIO(stream.getvalue(), newline="")))


def cells(row, columns):
    return [row[column] for column in columns.split()]


def test_the_plans_table_has_a_row_for_every_answer_the_best_first():
    found = rows([mixed(), twelve("NONE", services=[])], "plans", invalid=[("BAD", "it has no boxes")])
    assert [cells(row, "shipment service is_best status price") for row in found] == [
        ["MIX", "WIDE", "yes", "ok", "1839.38"],
        ["MIX", "DEAR", "no", "ok", "2640.88"],
        ["MIX", "LOW", "no", "infeasible", ""],
        ["MIX", "ELSEWHERE", "no", "ineligible", ""],
        ["NONE", "", "no", "ineligible", ""],
        ["BAD", "", "no", "invalid", ""],
    ]
    assert cells(found[0], "units pieces gross_kg chargeable_kg ready_date") == [
        "3",
        "5",
        "288.25",
        "801.5",
        "2027-03-02",
    ]
    assert [bool(row["reason"]) for row in found] == [False, False, True, True, True, True]


def test_the_waybill_groups_outer_dimensions_with_their_counts():
    waybill = rows([mixed()], "waybill")[0]
    assert waybill["dimensions"] == "2 @ 250x20x20 cm; 1 @ 120x80x84.9 cm; 2 @ 120x80x54.4 cm"
    figures = cells(waybill, "pieces boxes gross_kg chargeable_kg outer_volume_m3 billed_volume_m3")
    assert figures == ["5", "16", "288.25", "801.5", "2.05952", "4.808"]


def test_pieces_and_charges_add_up_to_the_plan():
    pieces = [row for row in rows([mixed()], "pieces") if row["is_best"] == "yes"]
    assert sum(int(row["quantity"]) * float(row["gross_kg"]) for row in pieces) == 288.25
    assert cells(pieces[3], "unit loose_box quantity length_cm billed_height_cm") == ["", "tube", "2", "250", "20"]
    assert [row["amount"] for row in rows([mixed()], "charges")][:3] == ["1603.00", "200.38", "36.00"]


def test_placements_carry_their_step_and_the_side_that_is_up():
    tipped, glass = rows([mixed()], "placements")[12:14]
    assert cells(tipped, "unit step box dz_cm vertical stackable") == ["3", "5", "tipped", "30.5", "w", "yes"]
    assert cells(glass, "step vertical stackable") == ["6", "h", "no"]


@pytest.mark.parametrize("table", ["plans", "charges", "waybill", "pieces", "placements"])
def test_no_text_can_be_taken_for_a_formula(table):
    assert cells(rows([odd()], table)[0], "shipment service") == [f"'{ODD_TEXT}"] * 2


@pytest.mark.parametrize("reference", ["+1", "-1", "@SUM(1)", "\t=1"])
def test_every_start_of_a_formula_is_disarmed(reference):
    assert rows([twelve(reference)], "plans")[0]["shipment"] == f"'{reference}"
