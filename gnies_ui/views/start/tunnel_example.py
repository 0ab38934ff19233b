"""Opening the light tunnel: downloaded, uploaded or simulated."""

import streamlit as st

from gnies_core.errors import DataError
from gnies_core.examples import tunnel, tunnel_archive
from gnies_ui.frame import navigation, state
from gnies_ui.frame.parts import widgets
from gnies_ui.present import text

_HELD = "tunnel archive"


def tunnel_example() -> None:
    st.markdown(
        "A real machine with a lamp, two polarisers and sensors, so the true graph is known. "
        "Choose one of the paper's three settings."
    )
    settings = tunnel.TUNNEL_SETTINGS
    name = st.radio(
        "Setting",
        list(settings),
        index=1,
        format_func=lambda key: settings[key].title.capitalize(),
        captions=[text.markdown(setting.description) for setting in settings.values()],
        key="tunnel setting",
        label_visibility="collapsed",
    )
    archive = _held_archive() or _obtain_archive()
    with st.container(horizontal=True):
        real = archive is not None and st.button("Open the real data", type="primary")
        simulated = st.button("Open a simulated tunnel", help="Needs no download.")
    st.caption(text.markdown(f"Real data: {tunnel.CREDIT}"))
    if real and archive is not None:
        dataset, truth = tunnel.read_tunnel(archive, name)
    elif simulated:
        dataset, truth = tunnel.simulate_tunnel(name)
    else:
        return
    title = f"{'Light tunnel' if real else 'Simulated light tunnel'}: {settings[name].title}"
    state.load(dataset, title=title, origin="example", truth=truth)
    navigation.go_to_results()


def _held_archive() -> bytes | None:
    """The visitor's own copy serves where the cache cannot be written."""
    return state.workspace().extras.get(_HELD) or tunnel_archive.cached_archive()


def _obtain_archive() -> bytes | None:
    offer = st.empty()
    with offer.container():
        archive = _offer_download() or _offer_upload()
    if archive is not None:
        state.workspace().extras[_HELD] = archive
        offer.success("The real data are here, and their checksum is right.")
    return archive


def _offer_download() -> bytes | None:
    """Nothing is requested before the click, and each click is a new attempt."""
    if st.button("Download the real data (4 MB)", type="primary", icon=":material/download:"):
        with st.spinner("Downloading from the publishers"):
            try:
                return tunnel_archive.download_archive()
            except DataError as error:
                widgets.problem(error)
    return None


def _offer_upload() -> bytes | None:
    with st.expander("Offline? Open a copy of the zip"):
        st.markdown("On a computer with a network, get this file:")
        st.code(tunnel_archive.ADDRESS, language=None, wrap_lines=True)
        upload = st.file_uploader("The publishers' zip", type="zip", key="tunnel zip")
    if upload is not None:
        try:
            return tunnel_archive.accept_archive(upload.getvalue())
        except DataError as error:
            widgets.problem(error)
    return None
