"""Commands that show and export results."""

import typer

commands = typer.Typer()
