"""The pieces that every page is made of."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import streamlit as st

from gnies_ui.frame import navigation
from gnies_ui.present import text

if TYPE_CHECKING:
    import pandas as pd

WARNING = ":orange[:material/warning:]"


def heading(title: str, sentence: str) -> None:
    """What a page is called and what it is for. Both are Markdown."""
    with st.container(gap="xxsmall"):
        st.title(title, anchor=False)
        st.markdown(f":gray[{sentence}]")


def table(
    frame: "pd.DataFrame", name: str, in_full: "pd.DataFrame | None" = None, **options: Any
) -> Any:
    """A table and its download; ``options`` and the return value are those of `st.dataframe`.

    Where ``frame`` is rounded for show, ``in_full`` is what to download.
    """
    from gnies_ui.present.exports.spreadsheets import safe_csv

    options.setdefault("hide_index", frame.index.name is None and frame.index.dtype.kind == "i")
    with st.container(gap="xxsmall", horizontal_alignment="right"):
        selection = st.dataframe(frame, **options)
        st.download_button(
            "Download CSV",
            lambda: safe_csv(frame if in_full is None else in_full),
            file_name=f"{text.file_stem(name)}.csv",
            mime="text/csv",
            key=f"download {name}",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )
    return selection


def icon_lines(lines: Iterable[tuple[str, str]]) -> None:
    """Plain sentences, each behind its icon."""
    with st.container(gap="xsmall"):
        for icon, line in lines:
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                st.markdown(icon, width="content")
                st.markdown(text.markdown(line), width="stretch")


def cautions(sentences: Iterable[str]) -> None:
    if lines := [f"{WARNING} :small[{text.markdown(sentence)}]" for sentence in sentences]:
        st.markdown("  \n".join(lines))


def facts(named: Mapping[str, str]) -> None:
    st.markdown("  \n".join(f"**{name}:** {text.markdown(fact)}" for name, fact in named.items()))


def problem(error: Exception | str) -> None:
    st.error(text.markdown(error), icon=":material/error:")


def next_step(sentence: str, *pages: str) -> None:
    """Say why there is nothing to show, and link to the pages where that can change."""
    with st.container(border=True):
        st.markdown(sentence)
        with st.container(horizontal=True):
            for page in pages:
                navigation.link(page)
