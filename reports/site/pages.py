"""Renders the index and a page for each shipment."""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from ...solver import Comparison, price_loose
from .. import figures
from ..choice import Choice
from ..totals import Totals
from ..waybill import Waybill
from .drawing_data import drawing_data
from .folder import ASSETS, INDEX, page_path, replacing_report

# A rate sheet can offer hundreds of services on one lane. A page details the cheapest.
MOST_SERVICES = 20
ROWS_AT_ONCE = 100


def write_report(
    comparisons: Iterable[Comparison],
    folder: Path,
    title: str = "Plans",
    facts: Mapping[str, str] | None = None,
    invalid: Iterable[tuple[str, str]] = (),
) -> Path:
    """Writes a site that works offline, and returns its index. `facts` are shown under the title.

    `invalid` pairs the reference of each shipment that could not be read with its error.
    """
    folder, totals, rows = Path(folder), Totals(), []
    with replacing_report(folder) as draft:
        common = {"title": title, "version": _write_assets(draft / ASSETS)}
        for reference, error in invalid:
            totals.add_invalid(reference, error)
            rows.append(_render("row.html", choice=None, reference=reference, concerns=[error], position=len(rows)))
        for choice in map(Choice.of, comparisons):
            totals.add(choice)
            rows.append(_render("row.html", choice=choice, concerns=choice.concerns, position=len(rows)))
            shown = choice.priced[:MOST_SERVICES]
            data = drawing_data(choice.shipment, shown)
            page = _render("shipment.html", **common, root="../", choice=choice, shown=shown, data=data)
            _write(draft / page_path(choice.shipment.reference), page)
        _write(draft / INDEX, _render("index.html", **common, root="", facts=facts or {}, totals=totals, rows=rows))
    return folder / INDEX


def _render(template: str, **values: object) -> str:
    return _templates().get_template(template).render(values)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__ or ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    templates.filters |= {name: getattr(figures, name) for name in figures.__all__} | {"page_path": page_path}
    templates.globals |= {
        "price_loose": price_loose,
        "waybill_of": Waybill.of,
        "ROWS_AT_ONCE": ROWS_AT_ONCE,
        "MOST_SERVICES": MOST_SERVICES,
    }
    return templates


def _write_assets(folder: Path) -> str:
    """Joins the sources into one script and one style sheet. Their digest keeps browsers off stale copies."""
    script, style = (
        "\n".join(path.read_text("utf-8") for path in sorted(Path(__file__).parent.glob(pattern)))
        for pattern in ("scripts/*.js", "styles/*.css")
    )
    _write(folder / "atucp.js", f'"use strict";\n{script}')
    _write(folder / "atucp.css", style)
    return hashlib.sha256((script + style).encode()).hexdigest()[:8]


def _write(path: Path, text: str) -> None:
    path.write_text(text, "utf-8", errors="replace")
