from gnies_ui import state, widgets
from gnies_ui.steps.choice import show_chosen_search

widgets.heading("Steps", "Watch the search build the graph, one decision at a time.")
state.require_data()
show_chosen_search()
