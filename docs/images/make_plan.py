"""Remakes plan.png. Needs Chromium on PATH: python docs/images/make_plan.py"""

import shutil
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from atucp.reports import write_report
from atucp.solver import Box, Service, Shipment, Tariff, UnitType, compare

BOXES = (
    Box("Pump housings", 600, 400, 400, 24_000, 14),
    Box("Filter kits", 400, 300, 300, 6_000, 20, vertical="lwh"),
    Box("Hose reels", 500, 500, 350, 14_000, 4),
    Box("Drive belts", 600, 200, 200, 4_500, 16, vertical="lwh"),
    Box("Seal packs", 300, 200, 200, 2_000, 24, vertical="lwh"),
    Box("Control panels", 500, 400, 200, 7_000, 4, stackable=False),
)
PALLET = UnitType("EUR2", 1200, 1000, 1_250_000, base_height=162, tare=35_000)
SERVICE = Service("WIDE", (PALLET,), 1600, Tariff("EUR", ((Decimal(0), Decimal(2)),)))


def main() -> None:
    comparison = compare(Shipment("PL-1", BOXES), [SERVICE])
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 980, "height": 1400})
        page.goto(write_report([comparison], Path(folder)).as_uri())
        page.click("#shipments a")
        max(page.locator(".strip button").all(), key=lambda tab: tab.locator(".hatched").count()).click()
        sides = page.locator(".scene .box:has(.hatched) .f0").all()
        max(sides, key=lambda side: side.bounding_box()["x"]).hover()
        page.locator("#build").screenshot(path=Path(__file__).with_name("plan.png"))


if __name__ == "__main__":
    main()
