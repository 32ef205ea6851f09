from support.paper_cases import box, floor_with, points_of, problem, unit

PALLET = unit(120, 80, 100)
SPECK = box("speck", 1, 1, 1)


def points(boxes, load):
    """Each extreme point with its residual space, in cm."""
    found = points_of(floor_with(problem([*boxes, SPECK], PALLET), load))
    rows = found[["x", "y", "z", "free_x", "free_y", "free_z"]].tolist()
    by_corner = {tuple(v // 10 for v in row[:3]): tuple(v // 10 for v in row[3:]) for row in rows}
    assert len(by_corner) == len(rows)
    return by_corner


def new_points(boxes, load):
    return points(boxes, load).keys() - points(boxes, load[:-1]).keys()


def test_the_first_box_replaces_the_origin_by_three_points():
    assert points([box("a", 30, 20, 10)], [("a", 0, 0, 0)]) == {
        (30, 0, 0): (90, 80, 100),
        (0, 20, 0): (120, 60, 100),
        (0, 0, 10): (120, 80, 90),
    }


def test_the_five_projections_reach_the_base_and_the_sides_of_the_unit():
    boxes = [box("post", 10, 10, 20), box("top", 30, 25, 10)]
    assert new_points(boxes, [("post", 40, 30, 0), ("top", 40, 30, 20)]) == {
        (70, 0, 0),
        (0, 55, 0),
        (40, 30, 30),
        (40, 0, 30),
        (0, 30, 30),
    }


def test_the_five_projections_stop_at_the_first_box_they_meet():
    boxes = [box("slab", 120, 80, 5), box("south", 100, 8, 60), box("west", 12, 72, 60)]
    boxes += [box("post", 10, 10, 20), box("top", 30, 25, 10)]
    load = [("slab", 0, 0, 0), ("south", 0, 0, 5), ("west", 0, 8, 5), ("post", 40, 30, 5), ("top", 40, 30, 25)]
    assert new_points(boxes, load) == {(70, 8, 5), (12, 55, 5), (40, 30, 35), (40, 8, 35), (12, 30, 35)}


def test_a_non_stackable_box_gives_no_point_on_its_top():
    assert points([box("a", 30, 20, 10, stackable=False)], [("a", 0, 0, 0)]).keys() == {(30, 0, 0), (0, 20, 0)}


def test_a_new_box_shortens_the_residual_space_of_older_points():
    boxes = [box("a", 30, 20, 10), box("east", 10, 10, 50), box("north", 10, 10, 50), box("roof", 70, 10, 5)]
    found = points(boxes, [("a", 0, 0, 0), ("east", 60, 0, 0), ("north", 0, 45, 0), ("roof", 0, 0, 50)])
    assert found[0, 0, 10] == (60, 45, 40)
