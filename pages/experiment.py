from gnies_ui import experiment_page, state, widgets

widgets.heading(
    "Next experiment", "Which variable to intervene on next, to give undirected edges a direction."
)
experiment_page.show(state.require_result())
