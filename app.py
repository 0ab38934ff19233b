"""The app. Start it with ``gnies-explorer`` or ``streamlit run app.py``."""

import streamlit as st

from gnies_ui.frame.server import launch

launch.skip_search_for_components()
app = st.App(
    launch.SHELL,
    lifespan=launch.lifespan,
    routes=launch.routes(),
    middleware=launch.middleware(),
    on_script_error=launch.apologise,
)
