"""Lesson 8: feedback and unmeasured causes, which no DAG of the measured variables can show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gnies_core.search.fit import fit
from gnies_core.simulation.linear_model import Condition, Intervention, LinearModel
from gnies_core.support.result import FIRM, Support
from gnies_ui.present.pictures.drawing import Drawing, Mark
from gnies_ui.present.results.drawings import result_drawing
from gnies_ui.present.verdict import claims
from gnies_ui.present.verdict.drawings import firm_part, support_drawing
from gnies_ui.present.verdict.summary import headline
from gnies_ui.views.learn.lessons.lesson import Choices, Control, Lesson, Outcome, Panel, Question


class _World(NamedTuple):
    places: dict[str, tuple[int, int]]  # of the measured variables
    effects: dict[tuple[str, str], float]
    hidden: str = ""


# Variables that nothing moves show that the conditions are otherwise alike.
_WORLDS = {
    "loop": _World(
        {
            "Raf": (0, 0),
            "Mek": (130, 45),
            "Erk": (0, 100),
            "Actin": (10, 170),
            "Tubulin": (120, 170),
        },
        {("Raf", "Mek"): 0.8, ("Mek", "Erk"): 0.8, ("Erk", "Raf"): -0.6},
    ),
    "shared": _World(
        {"Ice cream": (0, 100), "Sunburn": (140, 100), "Bread": (70, 160)},
        {("Sun", "Ice cream"): 1.0, ("Sun", "Sunburn"): 1.0},
        hidden="Sun",
    ),
}
_ROWS, _SHIFT = 500, 2.0
_UNMEASURED_PLACE = (70, 0)


def _model(world: _World, treated: bool) -> LinearModel:
    names = [*world.places, *filter(None, [world.hidden])]
    weights = np.zeros((len(names), len(names)))
    for (cause, effect), size in world.effects.items():
        weights[names.index(cause), names.index(effect)] = size
    treatments = [
        Condition(f"more {name}", (Intervention(j, 1.0, mean=_SHIFT),))
        for j, name in enumerate(world.places)
        if treated and weights[:, j].any()
    ]
    conditions = (Condition("control"), *treatments)
    return LinearModel(names, weights, np.ones(len(names)), conditions, bool(world.hidden))


def _truth(model: LinearModel) -> Drawing:
    size = len(model.measured)
    marks = {
        (i, j): Mark("loop", strength=model.weights[i, j])
        for i, j in np.argwhere(model.truth.dag).tolist()
    }
    drawing = Drawing(model.measured, model.truth.dag, marks=marks)
    for name, effects in zip(model.variables[size:], model.weights[size:], strict=True):
        driven = dict.fromkeys(np.flatnonzero(effects).tolist(), Mark("loading"))
        drawing = drawing.with_node("hidden", name, driven)
    return drawing


def _run(choices: Choices, seed: int) -> Outcome:
    from gnies_core import assess

    world = _WORLDS[choices["world"]]
    model = _model(world, choices["treatments"] == "each")
    dataset = model.sample(_ROWS, seed)
    result, support = fit(dataset, approach="exact", center=False), assess(dataset)
    drawings = {
        "The truth": _truth(model),
        "Best-scoring graph": result_drawing(result),
        "What is firm": firm_part(support_drawing(support)),
    }
    panels = tuple(Panel(name, _placed(drawing, world)) for name, drawing in drawings.items())
    said = claims.loop_sentences(support) + claims.shared_cause_sentences(support)
    return Outcome(dataset, result, panels, " ".join(said) or headline(support), support=support)


def _placed(drawing: Drawing, world: _World) -> Drawing:
    """Without its targets, which would distract from the arrows."""
    places = [*world.places.values(), *[_UNMEASURED_PLACE] * len(drawing.kinds)]
    return replace(drawing, targets=(), positions=np.array(places, float))


def _support(outcome: Outcome) -> Support:
    assert outcome.support is not None
    return outcome.support


def _finds_the_loop(outcome: Outcome) -> bool:
    ring = _model(_WORLDS["loop"], False).truth.dag
    return np.array_equal(_support(outcome).arrow_probability >= FIRM, ring)


def _firm_kinds(outcome: Outcome) -> list[str]:
    return [claims.link_kind(link) for link in claims.firm_links(_support(outcome))]


LESSON = Lesson(
    "Loops",
    "The paper's graphs have no loops and no unmeasured causes. Living systems have both, and "
    "the probabilities allow for them. It takes experiments to show them.",
    (
        Control("world", "World", {"loop": "Feedback loop", "shared": "Hidden cause"}, "loop"),
        Control("treatments", "Treatments", {"none": "None", "each": "Raise each in turn"}, "none"),
    ),
    (
        Question(
            "Raf activates Mek, Mek activates Erk, and Erk inhibits Raf. We raise each of them in "
            "turn. Which answer can show all three arrows?",
            ("The best-scoring graph", "The firm links", "Both"),
            1,
            "Whichever of the three we raise, the other two move. Without a loop, one of them "
            "would come last and move nothing. The best-scoring graph is not allowed a loop, so "
            "it must lose or turn an arrow.",
            {"treatments": "each"},
            _finds_the_loop,
        ),
        Question(
            "Ice cream sales and sunburn rise together, and nobody measured the sun. Without an "
            "experiment, what can the data say?",
            ("Ice cream causes sunburn", "They have a hidden cause", "Only that they are linked"),
            2,
            "An arrow one way, an arrow the other way and a hidden cause all give the same "
            "correlation. So the link is firm, and its explanation is not.",
            {"world": "shared"},
            lambda outcome: _firm_kinds(outcome) == ["link"],
        ),
        Question(
            "Now we hand out ice cream, and sunburn stays the same. We send people to a sunbed, "
            "and ice cream sales stay the same. What is left?",
            ("The link was chance", "They have a hidden cause"),
            1,
            "Neither acts on the other, yet they still rise together within every condition. Only "
            "something that drives both can do that. The best-scoring graph has nothing but an "
            "edge to explain it with.",
            {"world": "shared", "treatments": "each"},
            lambda outcome: _firm_kinds(outcome) == ["shared"],
        ),
    ),
    _run,
    has_steps=False,
)
