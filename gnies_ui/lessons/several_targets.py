"""Lesson 4: several targets at once, Assumption 1, and three notions of equivalence."""

from dataclasses import replace

import numpy as np

from gnies_core.data.linear_model import Condition, Intervention
from gnies_core.graph.completion import complete, complete_for_conditions
from gnies_core.graph.members import count_members, list_members
from gnies_core.search.fit import fit
from gnies_ui import text
from gnies_ui.lessons.lesson import (
    Choices,
    Control,
    Lesson,
    Outcome,
    Question,
    alternatives,
    small_model,
    truth_beside,
)
from gnies_ui.results.drawings import result_drawing

_FACTORS = {"different": (8.0, 2.0, 5.0, 0.4), "same": (4.0, 4.0, 4.0, 4.0)}
_CLEAR_LEAD = 10  # in score: luck alone rarely gives more than 3


def yang_class(dag: np.ndarray, targets: frozenset[int]) -> np.ndarray:
    """Yang et al. (2018): one new node for the condition, with an arrow to each of its targets."""
    size = len(dag)
    augmented = np.pad(dag, (0, 1))
    augmented[size, sorted(targets)] = 1
    return complete(augmented, {size})[:size, :size]


def _run(choices: Choices, seed: int) -> Outcome:
    model = small_model("A -> B -> C -> D")
    hit = frozenset(model.variables.index(name) for name in choices["targets"])
    changes = tuple(Intervention(j, _FACTORS[choices["factors"]][j]) for j in sorted(hit))
    model = replace(model, conditions=(*model.conditions, Condition("perturbed", changes)))
    result = fit(model.sample(2000, seed))
    dag = model.truth.dag
    classes = {
        "GnIES": complete(dag, hit),
        "Hauser and Bühlmann": complete_for_conditions(dag, [(), hit]),
        "Yang et al.": yang_class(dag, hit),
    }
    rivals = [other for other in list_members(yang_class(dag, hit)) if (other != dag).any()]
    lead = result.score_of(dag, hit) - max(result.score_of(other, hit) for other in rivals)
    reading = "a clear lead" if lead > _CLEAR_LEAD else "a tie, up to luck"
    panels = truth_beside(model, result_drawing(result))
    return Outcome(
        result,
        panels,
        f"The true graph scores {lead:+.1f} against its best rival with arrows turned: {reading}. "
        "Below, what each theory says these targets can reveal.",
        alternatives(
            panels[0],
            ((f"{who}: {text.count(count_members(g), 'graph')}", g) for who, g in classes.items()),
        ),
    )


LESSON = Lesson(
    "Several targets",
    "One condition now multiplies the noise variance of several variables at once. What counts "
    "is whether it multiplies them by different factors.",
    (
        Control("targets", "Targets", {"ABCD": "All four", "AB": "A and B"}, "ABCD"),
        Control("factors", "Factors", {"different": "All different", "same": "All 4"}, "different"),
    ),
    (
        Question(
            "Multiply every noise variance by the same factor, 4. What do we learn about the "
            "directions?",
            ("As much as before", "Nothing", "Only the first arrow"),
            1,
            "The second condition is just the control in other units, so the rival graphs tie. "
            "The search still draws arrows, but by luck: press New sample and watch them flip. "
            "The paper's Assumption 1 rules this out, and the Checks page looks for it.",
            {"factors": "same"},
        ),
        Question(
            "Hit only A and B, by different factors. Whose theory orients the edge between them?",
            ("All three", "Only GnIES", "None"),
            1,
            "Hauser and Bühlmann's hard interventions cut that edge, and Yang et al. allow any "
            "change at all, so neither can tell its direction. GnIES assumes more, that the "
            "effect stays and only the noise changes, and so learns more.",
            {"targets": "AB"},
        ),
    ),
    _run,
)
