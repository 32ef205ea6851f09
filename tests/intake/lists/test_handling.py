import pytest


def boxes(packing_list, header, cells):
    text = f"Cartons;Size cm;kg/ctn;{header}\n" + "".join(f"1;60x40x30;9;{cell}\n" for cell in cells)
    return packing_list(text).shipments[0].boxes


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Stackable", "YES.", "no"),
        ("Stackable (Y/N)", "Y", "N"),
        ("Can be stacked?", "TRUE", "FALSE"),
        ("Stackable", "1.0", "0"),
        ("Stackable", "x", ""),
        ("Stackable", "✓", "x"),
        ("Stackable", "yes", "-"),
        ("Stackability", "Stackable", "Non-stackable"),
        ("Non-stackable", "no", "yes"),
        ("NON STACKABLE", "", "X"),
        ("non_stackable", "stackable", "not stackable"),
        ("Do not stack", "", "yes"),
        ("No stack", "N", "Y"),
        ("Stacking forbidden", "no", "yes"),
        ("Stapelbar", "ja", "Nein"),
        ("Nicht stapelbar (ja/nein)", "nein", "ja"),
        ("Gerbable", "Oui", "Non"),
        ("Non gerbable", "N", "O"),
        ("Apilable (sí/no)", "Sí", "No"),
        ("No apilable", "no", "si"),
        ("Non sovrapponibile", "no", "sì"),
        ("是否可堆叠", "是", "否"),
        ("不可堆叠", "否", "是/Yes"),
        ("Remarks", "Fragile", "Glass, do not stack"),
        ("Bemerkung", "", "nicht stapelbar"),
    ],
)
def test_stacking_is_read_in_either_polarity(packing_list, header, yes, no):
    assert [box.stackable for box in boxes(packing_list, header, [yes, no])] == [True, False]


@pytest.mark.parametrize(
    ("header", "upright", "free"),
    [
        ("This side up", "yes", "no"),
        ("THIS WAY UP", "x", ""),
        ("Keep upright", "1", "0"),
        ("Tiltable", "no", "yes"),
        ("Tiltable", "", "yes"),
        ("Do not tilt", "Y", "N"),
        ("Not tiltable", "yes", "no"),
        ("Kippbar", "nein", "ja"),
        ("Nicht kippen", "ja", "nein"),
        ("Basculable", "non", "oui"),
        ("Este lado arriba", "sí", "no"),
        ("Ribaltabile", "no", "sì"),
        ("此面向上", "是", "否"),
        ("Orientation", "This side up", "any"),
        ("vertical", "H", "h, w, l"),
    ],
)
def test_tilting_is_read_in_either_polarity(packing_list, header, upright, free):
    assert [box.vertical for box in boxes(packing_list, header, [upright, free])] == ["h", "lwh"]


def test_where_two_columns_disagree_the_carton_stays_upright(packing_list):
    assert boxes(packing_list, "This side up;Tiltable", ["yes;yes"])[0].vertical == "h"


def test_one_line_that_needs_a_freighter_binds_the_shipment(packing_list):
    (shipment,), _ = packing_list("Ctns,Size cm,kg/ctn,Cargo aircraft only\n1,60x40x30,9,\n1,60x40x30,9,yes\n")
    assert shipment.freighter_only


def test_an_answer_that_is_neither_yes_nor_no_is_refused(packing_list):
    assert "'maybe' is neither yes nor no" in packing_list.refusal("Ctns,Size cm,kg/ctn,Stackable\n1,60x40x30,9,maybe")
