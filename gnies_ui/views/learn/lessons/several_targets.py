"""Lesson 4: several targets at once, Assumption 1, and three notions of equivalence."""

from dataclasses import replace

import numpy as np

from gnies_core.graph.completion import complete, complete_for_conditions
from gnies_core.graph.members import count_members, list_members
from gnies_core.search.fit import fit
from gnies_core.search.result import Result
from gnies_core.simulation.linear_model import Condition, Intervention
from gnies_ui.present import text
from gnies_ui.present.results.drawings import result_drawing
from gnies_ui.views.learn.lessons.lesson import (
    CHAIN,
    CHAIN_PLACES,
    Card,
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    finds,
    small_model,
    spell_chain,
    truth_beside,
)

_FACTORS = {"different": (8.0, 2.0, 5.0, 0.4), "same": (4.0, 4.0, 4.0, 4.0)}
_CLEAR_LEAD = 10  # in score: luck alone rarely gives more than 3


def yang_class(dag: np.ndarray, targets: frozenset[int]) -> np.ndarray:
    """Yang et al. (2018): one new node for the condition, with an arrow to each of its targets."""
    size = len(dag)
    augmented = np.pad(dag, (0, 1))
    augmented[size, sorted(targets)] = 1
    return complete(augmented, {size})[:size, :size]


def _run(choices: Choices, seed: int) -> Outcome:
    model = small_model(CHAIN)
    names, dag = model.variables, model.truth.dag
    hit = frozenset(names.index(name) for name in choices["targets"])
    factors = {j: _FACTORS[choices["factors"]][j] for j in sorted(hit)}
    changes = tuple(Intervention(j, factor) for j, factor in factors.items())
    model = replace(model, conditions=(*model.conditions, Condition("perturbed", changes)))
    # Where luck decides, seed 0 happens to draw the true arrows, which would blur the point.
    dataset = model.sample(20_000, seed + 1)
    result = fit(dataset)
    broken = ", if Assumption 1 held" if choices["factors"] == "same" else ""
    classes = (
        ("GnIES", complete(dag, hit), broken),
        ("Hauser and Bühlmann", complete_for_conditions(dag, [(), hit]), ""),
        ("Yang et al.", yang_class(dag, hit), ""),
    )
    lead = _lead(result, hit)
    reading = "a clear lead" if lead > _CLEAR_LEAD else "a tie, so some arrows are luck"
    scaled = text.join(f"{names[j]} × {factor:g}" for j, factor in factors.items())
    return Outcome(
        dataset,
        result,
        truth_beside(model, result_drawing(result), CHAIN_PLACES),
        f"The noise variances change as follows: {scaled}. The true graph scores {lead:+,.1f} "
        f"against its best rival, which is {reading}. Three theories say what these targets can "
        "reveal:",
        tuple(
            Card(
                spell_chain(names, graph),
                f"{who}: {text.count(count_members(graph), 'graph')}{proviso}",
            )
            for who, graph, proviso in classes
        ),
    )


def _lead(result: Result, hit: frozenset[int]) -> float:
    """Of the true chain over the best graph that only the sizes of the factors can rule out."""
    dag = small_model(CHAIN).truth.dag
    rivals = [other for other in list_members(yang_class(dag, hit)) if (other != dag).any()]
    return result.score_of(dag, hit) - max(result.score_of(other, hit) for other in rivals)


LESSON = Lesson(
    "Targets",
    "One condition now multiplies the noise variance of several variables at once. How much "
    "that reveals depends on the factors.",
    (
        Control("targets", "Targets", {"ABCD": "All four", "AB": "A and B"}, "ABCD"),
        Control("factors", "Factors", {"different": "Different", "same": "The same"}, "different"),
    ),
    (
        Question(
            "Multiply every noise variance by the same factor, 4. What do we learn about the "
            "directions?",
            ("All three arrows", "Only the first arrow", "Nothing"),
            2,
            "The second condition is just the control in other units, so the rival graphs tie. "
            "The search still draws arrows, but by luck: press New sample and watch them flip. "
            "The paper's Assumption 1 rules this case out.",
            {"factors": "same"},
            lambda outcome: _lead(outcome.result, frozenset(range(4))) < _CLEAR_LEAD,
        ),
        Question(
            "Change only A and B, by different factors. Whose theory can tell the direction of "
            "the edge between them?",
            ("All three", "Only GnIES", "None"),
            1,
            "Hauser and Bühlmann's hard interventions cut that edge, and Yang et al. allow any "
            "change at all, so neither can tell its direction. GnIES assumes more, that the "
            "effect stays and only the noise changes, and so learns more.",
            {"targets": "AB"},
            finds(arrows=3, lines=0),
        ),
    ),
    _run,
)
