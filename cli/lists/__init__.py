"""Commands that read and write input files."""

import typer

commands = typer.Typer()
