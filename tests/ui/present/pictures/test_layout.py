from itertools import combinations

import numpy as np
import pytest

from gnies_core.graph.completion import complete
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.pictures.placement.geometry import distances_along
from gnies_ui.present.pictures.placement.labels import wrap
from gnies_ui.present.pictures.placement.layout import layout
from gnies_ui.present.pictures.shapes import positions_of, scene_of
from tests.core.graph.brute_force import random_dag


def names_for(size):
    return [f"phospho-p44/42 MAP kinase {j}" if j % 3 == 0 else f"X{j}" for j in range(size)]


def inside(points, box):
    return (np.abs(points - (box.x, box.y)) < (box.width / 2, box.height / 2)).all(axis=-1)


def assert_apart(boxes):
    for one, other in combinations(boxes, 2):
        apart = abs(one.x - other.x) > (one.width + other.width) / 2
        assert apart or abs(one.y - other.y) > (one.height + other.height) / 2


def dense_points(stroke):
    path = np.array([*stroke.path, *stroke.head[:1]])
    along = distances_along(path)
    return np.column_stack([np.interp(np.arange(0, along[-1]), along, axis) for axis in path.T])


@pytest.mark.parametrize(("size", "degree"), [(2, 1), (5, 4), (11, 6), (12, 1), (30, 4), (130, 3)])
def test_causes_are_above_effects_and_nothing_runs_through_a_node(size, degree):
    drawing = Drawing(names_for(size), complete(random_dag(size, size, degree)))
    boxes, strokes, _ = scene_of(drawing)
    assert_apart(boxes)
    for (source, end, directed, _), stroke in zip(drawing.edges(), strokes, strict=True):
        assert not directed or boxes[source].y < boxes[end].y
        assert bool(stroke.head) == directed
        points = dense_points(stroke)
        assert not any(inside(points, box).any() for box in boxes)
        for point, box in ((points[0], boxes[source]), (points[-1], boxes[end])):
            assert inside(point, box._replace(width=box.width + 10, height=box.height + 10))


def test_thirty_long_names_stay_legible_in_a_small_window():
    names = [f"phospho-p44/42 MAP kinase {j}" for j in range(30)]
    left, top, right, bottom = scene_of(Drawing(names, random_dag(0, 30, 2.7))).bounds()
    assert min(900 / (right - left), 680 / (bottom - top)) > 0.7


@pytest.mark.parametrize("graph", [[[0]], np.zeros((7, 7)), np.roll(np.eye(4), 1, axis=1)])
def test_empty_graphs_and_loops_get_distinct_places(graph):
    positions = layout(np.array(graph), names_for(len(graph)))
    assert len(np.unique(positions, axis=0)) == len(graph)


def test_nodes_stay_put_unless_an_arrow_would_point_up():
    dag, names = random_dag(3, 10, 2.7), names_for(10)
    positions = layout(dag, names)
    cause, effect = np.argwhere(dag)[0]
    dag[cause, effect] = 0
    assert (layout(dag, names, positions) == positions).all()
    moved = layout(dag.T, names, positions)
    assert all(moved[i, 1] < moved[j, 1] for i, j in np.argwhere(dag.T))


def test_treatments_find_room_and_leave_the_variables_where_they_were():
    plain = drawing = Drawing(names_for(12), random_dag(1, 12, 2.4))
    for j in range(8):
        drawing = drawing.with_node("treatment", f"drug {j}", {j: Mark("hit")} if j else {})
    assert (positions_of(drawing)[:12] == positions_of(plain)).all()
    assert_apart(scene_of(drawing).boxes)


@pytest.mark.parametrize("spread", [0, 60, 5000])
def test_nodes_can_be_dropped_anywhere_even_on_each_other(spread):
    drawing = Drawing(names_for(9), random_dag(1, 9, 4))
    places = spread * np.random.default_rng(0).normal(size=(8, 2))
    positions = positions_of(drawing, dict(zip(drawing.names, places, strict=False)))
    boxes, strokes, _ = scene_of(drawing.placed(positions))
    assert_apart(boxes)
    assert all(np.isfinite([*stroke.path, *stroke.head]).all() for stroke in strokes)
    assert (positions[:8] == places).all() == (spread == 5000)


@pytest.mark.parametrize(
    "name", ["a", "TNF-α", "x" * 70, "Comp-PE-Cy7-A :: CD45RA (log)", "a_b_" * 9]
)
def test_wrapping_loses_no_character(name):
    lines = wrap(name)
    assert "".join(lines).replace(" ", "") == name.replace(" ", "") and len(lines) <= 4
