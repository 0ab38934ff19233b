from gnies_ui.advice import show_advice

from gnies_ui import state, text, widgets
from gnies_ui.graph_page import page

widgets.heading("Graph", text.DEFINITIONS["I-CPDAG"])
result = state.require_result()
show_advice(result)
page.show(result)
