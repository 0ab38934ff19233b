"""The sidebar: which data are open, the view, and the settings that bear on the current page."""

from typing import Any, NamedTuple

import streamlit as st

from gnies_core.analysis.advice import WIDE
from gnies_core.data.dataset import Dataset
from gnies_core.search.settings import BIC, Settings
from gnies_ui.frame import choices, navigation, state
from gnies_ui.frame.parts.binding import bound
from gnies_ui.frame.parts.understood import show_understood
from gnies_ui.frame.server import engine
from gnies_ui.frame.settings import presets
from gnies_ui.frame.settings.advanced import show_advanced
from gnies_ui.frame.settings.knowledge import offer_suggested, show_knowledge
from gnies_ui.present import text
from gnies_ui.present.views import BEST_SCORING, SUPPORTED

_VIEWS = {SUPPORTED: "Four questions", BEST_SCORING: "Paper's method"}
_WITHOUT_RESULTS = ("", "data")  # Start has no name in the address
# Compare chooses its own searches and models, and two of its tabs their own λ too.
_FOLLOW_THE_SEARCH, _FOLLOW_NOTHING = ("Reference", "Would it be found?"), ("Studies",)

# BIC sits in the middle, where app.css marks it.
_MULTIPLES = (0.01, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, BIC, 0.6, 0.75, 1, 1.25, 1.5, 2, 3, 5)


class _Mode(NamedTuple):
    changes: dict[str, Any]
    sentence: str


_SEARCHES = {
    "Greedy": _Mode(
        {"approach": "greedy", "direction": "forward"},
        "As in the paper, it adds or removes one target at a time.",
    ),
    "Rank, forward": _Mode(
        {"approach": "rank", "direction": "forward"},
        "This shortcut adds targets in the order of how much their noise varies.",
    ),
    "Rank, backward": _Mode(
        {"approach": "rank", "direction": "backward"},
        "In this shortcut all variables start as targets, and the steadiest go first.",
    ),
    "Joint": _Mode(
        {"approach": "joint", "direction": "forward"},
        "It searches for graph and targets together, which suits many variables.",
    ),
    "Exact": _Mode(
        {"approach": "exact", "direction": "forward"},
        "It is certain to find the highest score, for up to 20 variables.",
    ),
}
_MODELS = {
    "The paper's": _Mode({"model": "paper"}, "Only the noise of a target changes."),
    "Flexible": _Mode(
        {"model": "flexible"},
        "A condition may also change how a target responds to its causes, as a knock-out does.",
    ),
}


def show_sidebar(page: str) -> None:
    work = state.workspace()
    with st.sidebar:
        with st.container():
            if not engine.is_ready():
                _announce_compiling()
        asking = page not in _WITHOUT_RESULTS and not choices.in_paper_view()
        understood = asking and page != "changes"  # which has those lines at its top
        if work.dataset is None:
            st.caption("No data are open yet.")
        else:
            _describe(work.title, work.dataset, with_sizes=not asking)
        _choose_view(page)
        if work.dataset is None or page in _WITHOUT_RESULTS:
            return
        if asking:
            if understood:
                show_understood(in_one_paragraph=False)
            offer_suggested(work.settings.knowledge, work.dataset)
            show_knowledge(work.settings.knowledge, work.dataset)
        elif page != "compare" or (tab := choices.tab_of(page)) in _FOLLOW_THE_SEARCH:
            _show_settings(work.settings, work.dataset)
        elif tab not in _FOLLOW_NOTHING:
            if tab != "Accuracy":
                _choose_penalty(work.settings, work.dataset)
            _show_assumptions(work.settings, work.dataset)


def _choose_view(page: str) -> None:
    """Where the other view lacks this page, its graph stands in."""

    def choose(view: str) -> None:
        choices.open_view(view)
        if navigation.view_for(page) != view:
            navigation.go("graph")

    st.segmented_control(
        "View",
        list(_VIEWS),
        format_func=_VIEWS.__getitem__,
        required=True,
        width="stretch",
        help=f"**{_VIEWS[SUPPORTED]}** says what your data support, with a probability for each "
        f"claim. **{_VIEWS[BEST_SCORING]}** runs GnIES as it was published, which gives the one "
        "graph that scores best. It is there for teaching and for comparison.",
        **bound("view", choices.view(), choose),
    )


@st.fragment(run_every=1)
def _announce_compiling() -> None:
    if not engine.is_ready():
        st.info(engine.PREPARING, icon=":material/hourglass_top:")


def _describe(title: str, dataset: Dataset, with_sizes: bool) -> None:
    sizes = {
        "variable": len(dataset.variables),
        "condition": len(dataset.conditions),
        "row": sum(map(len, dataset.samples)),
    }
    with st.container(gap=None):
        st.markdown(f"**{text.markdown(title)}**")
        if with_sizes:
            st.caption(" · ".join(text.count(size, noun) for noun, size in sizes.items()))


def _show_settings(settings: Settings, dataset: Dataset) -> None:
    _choose_penalty(settings, dataset)
    search = settings.direction if settings.approach == "rank" else "forward"
    _choose_mode("Outer procedure", _SEARCHES, {"approach": settings.approach, "direction": search})
    _choose_mode("Model", _MODELS, {"model": settings.model})
    _choose_preset(settings, dataset)
    _show_assumptions(settings, dataset)


def _show_assumptions(settings: Settings, dataset: Dataset) -> None:
    st.multiselect(
        "Known targets",
        dataset.variables,
        placeholder="None: find them from the data",
        help=f"{text.DEFINITIONS['target']} The search takes those named here as targets.",
        **bound(
            "setting known_targets",
            [name for name in dataset.variables if name in settings.known_targets],
            lambda names: state.change_settings(known_targets=names),
        ),
    )
    show_knowledge(settings.knowledge, dataset)
    show_advanced(settings, dataset.variables)


def _choose_preset(settings: Settings, dataset: Dataset) -> None:
    def choose(preset: str | None) -> None:
        if preset is not None:
            work = state.workspace()
            work.settings = presets.apply(preset, work.settings, dataset)

    st.segmented_control(
        "Preset",
        (presets.PAPER, presets.THOROUGH),
        width="stretch",
        help=(
            f"**{presets.PAPER}** is the published method: greedy search and the paper's model. "
            f"**{presets.THOROUGH}** is the flexible model with the most thorough quick search. "
            "A higher score need not mean a truer graph."
        ),
        **bound("setting preset", presets.matching(settings, dataset), choose),
    )
    if presets.is_wide(dataset) and settings.approach == "joint" and settings.ebic:
        st.caption(
            f"With more than {WIDE} variables, the app uses the joint search and a stricter "
            "penalty on edges, which keeps chance edges out."
        )


def _choose_penalty(settings: Settings, dataset: Dataset) -> None:
    current = presets.multiple_of(settings, dataset)
    options = [float(multiple) for multiple in _MULTIPLES]
    if current not in options:  # from a link or a saved file
        same_side = [m for m in options if m != BIC and (m > BIC) == (current > BIC)]
        options[options.index(min(same_side, key=lambda m: abs(m - current)))] = current

    def choose(multiple: float) -> None:
        state.change_settings(lmbda=presets.lmbda_for(multiple, dataset))

    with st.container(gap=None, key="penalty"):
        st.select_slider(
            "Penalty λ, in multiples of log N",
            options,
            format_func=lambda multiple: f"{multiple:.3g}",
            help="N is the number of independent rows. BIC, at 0.5, is the standard choice.",
            **bound("setting lambda", current, choose),
        )
        st.caption(text.DEFINITIONS["λ"])


def _choose_mode(label: str, modes: dict[str, _Mode], current: dict[str, Any]) -> None:
    chosen = next(name for name, mode in modes.items() if mode.changes == current)

    def choose(name: str) -> None:
        state.change_settings(**modes[name].changes)

    with st.container(gap="xxsmall"):
        st.selectbox(
            label,
            list(modes),
            help="\n\n".join(f"**{name}.** {mode.sentence}" for name, mode in modes.items()),
            **bound(f"setting {label.lower()}", chosen, choose),
        )
        st.caption(modes[chosen].sentence)
