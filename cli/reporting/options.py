"""Arguments that several of these commands take."""

from typing import Annotated, Literal

import typer

RunArgument = Annotated[int | None, typer.Argument(metavar="RUN", help="Defaults to the latest.", show_default=False)]
ShipmentsOption = Annotated[
    list[str] | None, typer.Option("--shipment", metavar="REFERENCE", help="Only this shipment. Repeatable.")
]
RowFormat = Annotated[Literal["table", "csv", "json"], typer.Option("--format", help="How to print it.")]
