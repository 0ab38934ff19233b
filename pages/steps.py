from gnies_ui import state, widgets
from gnies_ui.graph_page.positions import stable_positions
from gnies_ui.steps.choice import chosen_search
from gnies_ui.steps.player import show_steps

widgets.heading("Steps", "Watch the search build the graph, one decision at a time.")
state.require_data()
result = chosen_search()
show_steps(result, "steps", stable_positions(result), height=465)
