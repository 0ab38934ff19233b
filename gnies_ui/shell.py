"""The script that Streamlit runs on every interaction: the frame around the current page."""

import streamlit as st

from gnies_core.errors import DataError
from gnies_ui import address, jobs, navigation, session, text, theme
from gnies_ui.sidebar.panel import show_sidebar

theme.apply()
page = navigation.current()
is_lesson = page.url_path == "learn"  # lessons bring their own data, settings and links
address.synchronise(page_owns_address=is_lesson)
if not is_lesson:
    show_sidebar()
with st.container():
    for notice in session.take_notices():
        st.warning(text.markdown(notice))
try:
    page.run()
except DataError as error:
    jobs.explain(error)
