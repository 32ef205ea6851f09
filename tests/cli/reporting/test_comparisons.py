import io

from rich.console import Console

from atucp.cli.reporting.comparisons import print_comparisons
from support.reporting import LOW, WIDE, compared, mixed, odd, service, twelve


def printed(comparisons, width=100):
    console = Console(file=io.StringIO(), width=width)
    print_comparisons(iter(comparisons), console)
    return console.file.getvalue()


def test_a_few_shipments_get_a_table_each_with_the_cheapest_first():
    text = " ".join(printed([twelve(), mixed()]).split())
    assert "WIDE 1 × EUR1 205 256 256 588.00 EUR 17.6% DEAR" in text
    assert "ELSEWHERE (ineligible): the service flies from AMS, not from FRA" in text
    assert "Total: 2,427.38 EUR" in text


def test_many_shipments_get_a_summary_with_those_that_need_attention():
    text = printed([*(twelve(f"PL-{n}") for n in range(20)), twelve("STUCK", [LOW])])
    assert "PL-" not in text
    assert "WIDE 20 20 0 5,120 11,760.00 EUR 5,120.00" in " ".join(text.split())
    assert "STUCK: No service can take it" in text


def test_hundreds_of_services_take_a_few_lines():
    services = [service(f"S{n}", str(3 + n), origins=("AMS",) * (n > 30)) for n in range(300)]
    text = printed([compared(mixed().shipment, mixed().best.offer.plan, [*services, WIDE])])
    assert len(text.splitlines()) < 25
    assert "22 dearer services" in text
    assert "269 services that cannot take it" in text


def test_markup_and_control_characters_have_no_effect():
    text = printed([odd()], width=300)
    assert "\x1b" not in text
    assert "[red]" in text
