"""Each view checks the model that it shows."""

from gnies_ui.frame import choices
from gnies_ui.views.checks import best_scoring, supported


def show() -> None:
    (best_scoring if choices.in_paper_view() else supported).show()
