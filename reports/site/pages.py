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
    templates, folder = _templates(), Path(folder)
    shipment_page, index_row = templates.get_template("shipment.html"), templates.get_template("row.html")
    totals, rows, attention = Totals(), [], []
    with replacing_report(folder) as draft:
        common = {"title": title, "version": _write_assets(draft / ASSETS)}
        for reference, error in invalid:
            totals.add_invalid()
            rows.append(index_row.render(reference=reference, choice=None, concerns=[error], position=len(rows)))
            attention.append((reference, None, error))
        for choice in map(Choice.of, comparisons):
            path, concerns = page_path(choice.shipment.reference), choice.concerns
            shown = choice.priced[:MOST_SERVICES]
            data = drawing_data(choice.shipment, shown)
            _write(draft / path, shipment_page.render(common, root="../", choice=choice, shown=shown, data=data))
            totals.add(choice)
            rows.append(index_row.render(choice=choice, path=path, concerns=concerns, position=len(rows)))
            if concerns:
                attention.append((choice.shipment.reference, path, concerns[0]))
        index = templates.get_template("index.html")
        _write(
            draft / INDEX,
            index.render(common, root="", facts=facts or {}, totals=totals, rows=rows, attention=attention),
        )
    return folder / INDEX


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
    templates.filters |= {name: getattr(figures, name) for name in figures.__all__}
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
