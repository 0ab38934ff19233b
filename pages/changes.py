from gnies_ui.views.changes.page import show

show()
