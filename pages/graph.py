from gnies_ui import state, text, widgets
from gnies_ui.graph_page import page

widgets.heading("Graph", text.DEFINITIONS["I-CPDAG"])
page.show(state.require_result())
