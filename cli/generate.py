"""The command that makes instances with a known optimum."""

import typer

commands = typer.Typer()
