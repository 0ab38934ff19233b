"""Other methods and known networks beside this graph, and data where the answer is known."""

from collections.abc import Callable

from gnies_ui.frame import choices, state
from gnies_ui.frame.parts import widgets
from gnies_ui.views.compare.accuracy import show_accuracy
from gnies_ui.views.compare.choice import choose_methods, setups
from gnies_ui.views.compare.graphs import show_graphs
from gnies_ui.views.compare.pooled import show_pooled
from gnies_ui.views.compare.recovery import show_recovery
from gnies_ui.views.compare.reference import show_reference

BY_METHOD = {"Graphs": show_graphs, "Accuracy": show_accuracy, "Bootstrap": show_pooled}


def show(show_studies: Callable[[], None]) -> None:
    widgets.heading(
        "Compare", "Other methods, a network that you trust, and data where the answer is known."
    )
    tab = choices.tabs("compare", [*BY_METHOD, "Reference", "Would it be found?", "Studies"])
    if tab == "Studies":
        show_studies()
        return
    dataset = state.require_data()
    if tab in BY_METHOD:
        BY_METHOD[tab](dataset, setups(dataset, choose_methods(dataset)))
    elif tab == "Reference":
        show_reference()
    else:
        show_recovery(dataset)
