"""The `atucp` command."""

import typer

from . import generate, lists, planning, reporting

app = typer.Typer(
    help="Build loose cartons onto pallets at the lowest price for each air service.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for group in (planning, lists, reporting, generate):
    app.add_typer(group.commands)


def main() -> None:
    app()
