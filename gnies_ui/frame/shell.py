"""The script that Streamlit runs on every interaction: the frame around the current page."""

import streamlit as st

from gnies_core.errors import DataError
from gnies_ui.frame import address_bar, browser_tab, choices, jobs, navigation, recent, state
from gnies_ui.frame.older_method import offer_to_compute_again
from gnies_ui.frame.parts import theme
from gnies_ui.frame.settings.sidebar import show_sidebar
from gnies_ui.present import text
from gnies_ui.present.views import SUPPORTED

theme.apply()
view = choices.view() if browser_tab.WORKSPACE in st.session_state else SUPPORTED
page = navigation.current(view)
is_lesson = page.url_path == "learn"  # lessons bring their own data, settings and links
address_bar.synchronise(page.url_path, page_owns_address=is_lesson)
if choices.view() != view:  # the bar had to be drawn before the address could be read
    st.rerun()
browser_tab.reset_widgets_for_new_data(page.url_path)
if not is_lesson:
    show_sidebar(page.url_path)
work = browser_tab.workspace()
keeping = work.irreplaceable and recent.on_own_computer()
if failure := recent.take_failure(work):
    browser_tab.notify(failure)
with st.container():
    if page.url_path not in navigation.MOVED and (notices := browser_tab.notices(page.url_path)):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning("  \n".join(map(text.markdown, notices)))
            st.button("Dismiss", on_click=browser_tab.dismiss_notices, type="tertiary")
    if work.origin == "saved" and not choices.in_paper_view():
        offer_to_compute_again(work, page.url_path)
try:
    with jobs.drawing(page.url_path, work):
        page.run()
except DataError as error:
    jobs.explain(error)
finally:  # also after `st.stop`, when Streamlit may no longer be called
    if keeping and (analysis := state.finished_analysis(work)):
        recent.keep(work, analysis)
