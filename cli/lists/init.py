"""The command that writes files to start from."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from .. import console

_TEMPLATES = {"list.csv": "template-list.csv", "services.toml": "template-services.toml"}


def init(folder: Annotated[Path, typer.Argument(help="Where to write them.", file_okay=False)] = Path()) -> None:
    """Write a commented services file and a list template. Files that exist are kept."""
    from ...intake.cells.vocabulary import data_file

    folder.mkdir(parents=True, exist_ok=True)
    for name, template in _TEMPLATES.items():
        try:
            with (folder / name).open("x", encoding="utf-8") as file:
                file.write(data_file(template))
        except FileExistsError:
            console.warn(f"{folder / name} exists, and is kept as it is")
        else:
            console.note(f"Wrote {folder / name}")
    packing_list, services = (shlex.quote(str(folder / name)) for name in _TEMPLATES)
    console.note(f"Try: atucp pack {packing_list} --services {services}")
