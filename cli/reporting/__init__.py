"""Commands that show and export results."""

import typer

from . import analysis, files, shipments

commands = typer.Typer()
for command in (
    files.report,
    shipments.show,
    shipments.waybill,
    files.export,
    analysis.spend,
    analysis.diff,
    files.schema,
):
    commands.command(rich_help_panel="Results")(command)
