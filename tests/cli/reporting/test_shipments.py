import json


def words(result):
    return " ".join(result.stdout.split())


def test_show_and_waybill_find_the_latest_run_that_holds_the_shipment(atucp, history):
    shown = words(atucp("show", "UNDATED", "--steps"))
    for expected in (
        "Run 2",
        "WIDE 1 × EUR1 205 256 256 588.00 EUR",
        "LOW (infeasible): box a",
        "256.00 EUR less than DEAR",
        "fuel 256 kg chargeable × 0.25 64.00",
        "if loose 192 kg 432.00",
        "12 a upright",
    ):
        assert expected in shown
    assert "is invalid in run 2" in words(atucp("show", "BAD"))
    assert "run 1 has no shipment LATE" in atucp("show", "LATE", "--run", 1, status=2).stderr
    assert "taller than" in atucp("show", "UNDATED", "--service", "LOW", status=2).stderr

    assert "Dimensions 1 @ 120x80x134.4 cm, 205 kg" in words(atucp("waybill", "UNDATED"))
    result = atucp("waybill", "--run", 2, "--service", "DEAR", "--format", "json")
    assert [(row["service"], row["pieces"], row["chargeable_kg"]) for row in json.loads(result.stdout)] == [
        ("DEAR", 1, 256)
    ] * 3
    assert "BAD is invalid" in result.stderr
    assert "taller than" in atucp("waybill", "UNDATED", "--service", "LOW", status=2).stderr
