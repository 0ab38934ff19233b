"""Graphs in the app: a Streamlit component around the vis-network script that pyvis ships."""

import hashlib
import json
from collections.abc import Callable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import streamlit as st

from gnies_ui.present.pictures.browser_json import film_of
from gnies_ui.present.pictures.drawing import Drawing, Selection

_FOLDER = Path(__file__).with_name("graph_scripts")
_SCRIPTS = ("dom.js", "strokes.js", "view.js", "charts.js", "player.js", "mount.js")


def show_graph(drawing: Drawing, key: str, height: int = 440) -> None:
    """Show a graph with its legend."""
    mount([drawing], {}, key, height, None)


def mount(
    drawings: Sequence[Drawing],
    extras: dict[str, Any],
    key: str,
    height: int,
    on_click: Callable[[Selection], None] | None,
    on_drag: Callable[[int, float, float], None] | None = None,
) -> None:
    """Send drawings that share their names and positions to the browser.

    ``on_click`` is called before the rerun with (variable,), (source, end), or () for the
    background. With ``on_drag``, nodes can be dragged; it is called with the node and where it
    was dropped.
    """

    def clicked() -> None:
        click = st.session_state[key].get("click")
        if on_click is not None and click is not None:
            on_click(tuple(click["indices"]))

    def dragged() -> None:
        drag = st.session_state[key].get("drag")
        if on_drag is not None and drag is not None:
            on_drag(drag["node"], drag["x"], drag["y"])

    data = {**film_of(drawings), **extras, "height": height}
    data |= {"clickable": on_click is not None, "draggable": on_drag is not None}
    data["signature"] = hashlib.sha256(json.dumps(data).encode()).hexdigest()
    _component()(key=key, data=data, on_click_change=clicked, on_drag_change=dragged)


@cache
def _component() -> Callable[..., Any]:
    scripts = [(_FOLDER / name).read_text("utf-8") for name in _SCRIPTS]
    return st.components.v2.component(
        "gnies_graph",
        css=(_FOLDER / "graph.css").read_text("utf-8"),
        js="\n".join([_vis_network(), *scripts]),
        isolate_styles=False,  # vis-network's gestures do not cross a shadow root
    )


def _vis_network() -> str:
    """The library as the constant ``vis``.

    The path is private to pyvis, whose own pages fetch scripts from the web, and importing which
    would load IPython.
    """
    package = find_spec("pyvis")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("pyvis is not installed. Reinstall gnies-explorer.")
    script = Path(package.origin).parent / "lib" / "vis-9.1.2" / "vis-network.min.js"
    source = script.read_text("utf-8").partition("//# sourceMappingURL")[0]
    return f"const vis = {{}};\n(function (exports, module) {{\n{source}\n}})(vis, {{}});"
