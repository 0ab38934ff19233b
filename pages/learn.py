"""Six lessons on live fits, a sandbox and a glossary."""

from gnies_ui.lessons.page import show_learn

show_learn()
