"""Commands that store, plan and operate."""

import typer

commands = typer.Typer()
