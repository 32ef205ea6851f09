import numpy as np

from support.paper_cases import box, problem, unit


def sorted_names(boxes, **parameters):
    posed = problem(boxes, unit(100, 100, 150, kg=1000), **parameters)
    return [posed.boxes[kind].name for kind in posed.queue(np.ones(len(boxes), np.int64), 0)]


def test_sort_goes_by_weight_cluster_then_base_cluster_then_height():
    boxes = [
        box("light, narrow, low", 70, 70, 10, kg=400),
        box("light, narrow, tall", 10, 10, 90, kg=0),
        box("light, wide", 80, 80, 5, kg=1),
        box("heavy", 10, 10, 5, kg=501),
    ]
    assert sorted_names(boxes, weight_clusters=2, base_clusters=2) == [box.name for box in reversed(boxes)]


def test_a_cluster_includes_its_upper_end():
    boxes = [box("at the limits", 100, 50, 10, kg=500), box("tall", 10, 10, 20, kg=1)]
    assert sorted_names(boxes, weight_clusters=2, base_clusters=2) == ["tall", "at the limits"]


def test_sort_lays_each_box_as_low_as_it_may_stand():
    boxes = [box("turnable", 10, 80, 90, vertical="lwh"), box("upright", 10, 80, 95), box("flat", 80, 90, 15)]
    assert sorted_names(boxes, base_clusters=2) == ["flat", "turnable", "upright"]
