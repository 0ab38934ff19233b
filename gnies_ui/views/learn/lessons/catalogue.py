"""The lessons, by the name that links give them. Names of lessons and controls must not change."""

from gnies_ui.views.learn.lessons import (
    beyond_best,
    colliders,
    correlation,
    failures,
    interventions,
    open_systems,
    penalty,
    several_targets,
)

LESSONS = {
    "correlation": correlation.LESSON,
    "colliders": colliders.LESSON,
    "interventions": interventions.LESSON,
    "targets": several_targets.LESSON,
    "lambda": penalty.LESSON,
    "failures": failures.LESSON,
    "beyond": beyond_best.LESSON,
    "loops": open_systems.LESSON,
}
