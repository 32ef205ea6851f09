"""The published JSON Schemas."""

from pathlib import Path
from typing import Literal


def json_schema(name: Literal["lists", "plans"]) -> str:
    return (Path(__file__).parent / "schemas" / f"{name}.json").read_text("utf-8")
