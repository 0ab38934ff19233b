"""Reading a page that AppTest has run."""

import re

from gnies_ui.frame import browser_tab
from gnies_ui.frame.server.registry import REGISTRY

_TEXT = ("title", "header", "subheader", "markdown", "caption", "text", "code")
_ALERTS = ("info", "success", "warning", "error")


def workspace_of(page):
    own = REGISTRY.of(page.session_state[browser_tab.VISITOR])
    return next(work for work in own if work.id == page.session_state[browser_tab.WORKSPACE])


def shown(page):
    """All the text of a page or of a block in it, without Markdown's escapes."""
    values = [element.value for kind in (*_TEXT, *_ALERTS) for element in getattr(page, kind)]
    return re.sub(r"\\(.)|\u2060", r"\1", "\n".join(values))


def labelled(elements, label):
    (element,) = [element for element in elements if element.label == label]
    return element


def switch(page, name, label="Show"):
    """Open a tab, or with the label "View" one of the two views."""
    labelled(page.segmented_control, label).set_value(name).run()
    assert not page.exception
    return page


def table_with(page, column):
    return next(table.value for table in page.dataframe if column in table.value)


def press(page, label):
    labelled(page.button, label).click().run()
    assert not page.exception
