import shutil

import pytest

from atucp.reports import ReportError, check_report_folder, write_report
from atucp.reports.site.folder import page_path
from support.reporting import ELSEWHERE, WIDE, compared, mixed, service, twelve


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_writing_again_drops_stale_pages_and_keeps_other_files(tmp_path):
    write_report([twelve("OLD"), twelve("KEPT")], tmp_path)
    own = {"notes.txt", "assets/logo.png", "shipments/mine-0123456789ab.html"}
    for name in own:
        (tmp_path / name).write_text("mine")
    shutil.copy(tmp_path / page_path("OLD"), tmp_path / "shipments/saved copy.html")

    write_report([twelve("KEPT")], tmp_path)

    report = {"index.html", "assets/atucp.js", "assets/atucp.css", page_path("KEPT")}
    assert files(tmp_path).keys() == own | report | {"shipments/saved copy.html"}


def test_another_sites_index_is_not_replaced(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(ReportError, match="not an atucp report"):
        write_report([twelve()], tmp_path)
    assert files(tmp_path) == {"index.html": b"mine"}


def test_a_file_in_the_way_is_named(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(ReportError, match="taken is not a folder"):
        check_report_folder(tmp_path / "taken" / "report")


def test_a_report_that_breaks_off_leaves_the_last_one_whole(tmp_path):
    write_report([twelve("OLD")], tmp_path)
    before = files(tmp_path)

    def breaking():
        yield twelve("NEW")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_report(breaking(), tmp_path)
    assert files(tmp_path) == before


def test_every_reference_gets_a_page_of_its_own_inside_the_folder(tmp_path):
    references = ["a/b", "a?b", "A/B", "../../up", "index", "CON", "货物", "貨物", "x" * 400]
    write_report(map(twelve, references), tmp_path / "site")
    pages = [name.casefold() for name in files(tmp_path) if name.startswith("site/shipments/")]
    assert len(set(pages)) == len(references) == len(files(tmp_path)) - 3
    assert all(name.isascii() and len(name) < 100 for name in pages)


def test_a_page_stays_small_with_hundreds_of_services(tmp_path):
    other_lanes = [service(f"OFF {n}", "1", origins=(f"X{n}",)) for n in range(300)]
    dearer = [service(f"ON {n}", str(3 + n)) for n in range(100)]
    base = mixed()
    expired = service("EXPIRED", "1", valid_until=base.shipment.ready_date.replace(year=2026))
    write_report(
        [compared(base.shipment, base.best.offer.plan, [ELSEWHERE, *other_lanes, *dearer, expired, WIDE])], tmp_path
    )
    page = (tmp_path / page_path("MIX")).read_text("utf-8")
    assert len(page) < 50_000
    assert "81 dearer services" in page
    assert "301 services that cannot take it" in page
    assert "the rates end on 2026-03-02" in page
