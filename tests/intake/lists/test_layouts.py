from pathlib import Path

import pytest

from atucp.intake import read_lists
from support.intake_files import CARTONS, figures, layouts, said, saved_every_way

LAYOUTS = layouts(Path(__file__).parent / "layouts.txt")


@pytest.mark.parametrize("title", LAYOUTS)
def test_a_layout_gives_the_same_cartons_however_it_is_saved(title, tmp_path):
    for path in saved_every_way(LAYOUTS[title], tmp_path):
        (shipment,), notes = read_lists(path)
        assert figures(shipment) == CARTONS, said(notes)
        assert bool(said(notes, "warning")) == title.endswith("!"), said(notes)
