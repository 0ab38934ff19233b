"""Keeping users' text literal, and the sentences that explain the app's terms."""

import html
import re
from collections.abc import Iterable

from gnies_core.wording import count, join, listing

__all__ = ["DEFINITIONS", "bullets", "count", "file_stem", "join", "listing", "markdown", "plotly"]

CHANGED, DRIVES = "What did the treatments change?", "What drives what?"
WHAT_IF, TRUST = "What if?", "Can I believe it?"

DEFINITIONS = {
    "condition": "A condition is one setting that you measured, such as a control or a drug.",
    "target": "A target is a variable that a treatment acts on directly, not through others.",
    "firm": (
        "A result is called firm if its probability is 80% or more. An arrow points from cause to "
        "effect, and a line is a firm link whose direction is not known."
    ),
    "I-CPDAG": (
        "Several graphs can share the best score. Their I-CPDAG has an arrow where they all agree "
        "on the direction, and a line where they differ."
    ),
    "noise": (
        "Noise is the part of a variable that its causes do not explain. "
        "Variability is the variance of that noise."
    ),
    "λ": "λ is the penalty for each edge and target: the higher it is, the fewer are found.",
}

_LONGEST_STEM = 60
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds these after it has removed the escapes: icons, emoji, links and typography.
_STILL_MARKUP = re.compile(
    r"(?<=:)(?=[\w+/-]+:|//)|(?<=www)(?=\.)|(?<=\w@)(?=\w)|(?<=[-<>~])(?=[->=](?:>|\s|$))",
    re.IGNORECASE,
)
_WORD_JOINER = "\u2060"  # invisible, and enough to break a pattern


def markdown(text: object) -> str:
    """``text`` for anywhere that Streamlit renders Markdown: labels, alerts, captions, options."""
    one_line = " ".join(str(text).split())
    return _PUNCTUATION.sub(r"\\\1", _STILL_MARKUP.sub(_WORD_JOINER, one_line))


def bullets(lines: Iterable[str]) -> str:
    """Plain sentences as a Markdown list."""
    return "\n".join(f"- {markdown(line)}" for line in lines)


def file_stem(title: str) -> str:
    return re.sub(r"[\W_]+", "-", title.lower())[:_LONGEST_STEM].strip("-") or "analysis"


def plotly(text: object) -> str:
    """``text`` for a Plotly title, tick, legend or hover label."""
    return html.escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")
