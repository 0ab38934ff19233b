from gnies_ui.frame.choices import in_paper_view

if in_paper_view():
    from gnies_ui.views.paper.page import show
else:
    from gnies_ui.views.graph.page import show

show()
