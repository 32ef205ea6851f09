"""The command that shows how files are understood."""

import io
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from ... import intake
from .inputs import Reader, with_reading_flags


@with_reading_flags
def read(
    reader: Reader,
    lists: Annotated[list[Path] | None, typer.Argument(help="Packing lists.", metavar="[LIST]...")] = None,
    services: Annotated[
        list[Path] | None,
        typer.Option(help="Print this rate sheet or services file instead, as a services file.", metavar="FILE"),
    ] = None,
    output_format: Annotated[Literal["csv", "json"], typer.Option("--format", help="The form of a list.")] = "csv",
) -> None:
    """Print packing lists as they are understood, in canonical form. Assumptions go to standard error."""
    if bool(lists) == bool(services):
        raise intake.InputError("give either packing lists or --services FILE")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # The output is a file to be read again, whatever the terminal can show.
        sys.stdout.reconfigure(encoding="utf-8")
    if services:
        found, exchange = reader.services(services)
        intake.write_services(found, sys.stdout, exchange)
    else:
        write = intake.write_csv if output_format == "csv" else intake.write_json
        write(reader.lists(lists), sys.stdout)
