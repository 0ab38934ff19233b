from gnies_ui.views.checks.page import show

show()
