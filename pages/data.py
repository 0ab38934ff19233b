import streamlit as st

from gnies_ui import widgets
from gnies_ui.data_page import account, draft, preview, selection, status, transforms, upload
from gnies_ui.simulation_form import simulation_form

with st.container(horizontal=True, vertical_alignment="center"):
    widgets.heading("Data", "Bring your own measurements, or simulate some from a known graph.")
    source = upload.choose_source()
if source == "simulate":
    simulation_form()
    st.stop()

upload.ask_for_files()
edited = draft.current()
if edited is None:
    upload.explain_files()
    st.stop()

with st.container(gap="xsmall"):
    outcome = draft.work_out(edited)
    if outcome is None:
        st.stop()
    status.show_status(edited, outcome)
    transforms.offer_suggestion(outcome)

titles = ["Variables and conditions", "Preview", "Transform", "How your files were read"]
chosen, previewed, transformed, told = st.tabs(titles, key="data tab")
with chosen:
    selection.show_selection(edited, outcome)
with previewed:
    preview.show_preview(outcome.dataset)
with transformed:
    transforms.show_transforms(outcome)
with told:
    account.show_account(edited, outcome)
