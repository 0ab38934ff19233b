"""Can I trust this graph?"""

from gnies_ui import state, widgets
from gnies_ui.checks_page.views import current_review, show_review

widgets.heading(
    "Checks", "Can I trust this graph? Each check tests one assumption of the search on your data."
)
review = current_review(state.require_result())
if review is not None:
    show_review(review)
