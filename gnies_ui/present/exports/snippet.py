"""Python code that reproduces a result, using only the library's public names."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from gnies_core.search.knowledge import Knowledge
from gnies_core.search.settings import Settings
from gnies_core.storage import Analysis
from gnies_core.support.result import METHOD
from gnies_ui.present.exports.contents import Contents
from gnies_ui.present.text import CHANGED, DRIVES, TRUST, WHAT_IF

_ALWAYS_SHOWN = ("approach", "model")
_PUBLIC = ("Knowledge", "assess", "bootstrap", "fit", "open_analysis", "responses", "self_test")


def to_python(contents: Contents, saved_name: str) -> str:
    """The data come from the saved file, which holds them after every reading choice."""
    code = [f"data = open_analysis({saved_name!r}).dataset"]
    if contents.answers is not None:
        code += _questions(contents.analysis)
    if contents.result is not None:
        code += _best_graph(contents.analysis, contents.result.score)
    used = [name for name in _PUBLIC if any(f"{name}(" in line for line in code)]
    opening = [
        "import sys",
        "",
        f"from gnies_core import {', '.join(used)}",
        "",
        'if hasattr(sys.stdout, "reconfigure"):  # a console may lack Greek letters',
        '    sys.stdout.reconfigure(encoding="utf-8")',
        "",
    ]
    return "\n".join([*opening, *code, ""])


def _questions(analysis: Analysis) -> Iterator[str]:
    support, knowledge = analysis.support, analysis.settings.knowledge
    yield f"control = {analysis.dataset.conditions[analysis.control]!r}"
    yield from ("", f"# {CHANGED}", "changes = responses(data, control)")
    yield 'print(changes.query("probability >= 0.8").to_string())'
    if support is None:
        return
    yield from ("", f"# {DRIVES}")
    arguments = f"data, control, seed={support.seed}"
    if support.method < METHOD:
        yield "# An older release computed the saved probabilities, so these will differ."
    if knowledge != Knowledge():
        yield f"knowledge = {_literal(knowledge)}"
        arguments += ", knowledge=knowledge"
    yield f"support = assess({arguments})"
    yield "for link in support.links:  # with the probabilities of a loop and of a shared cause"
    yield "    if link.firm:"
    yield "        print(link)"
    yield 'print(support.direct_effects.query("probability >= 0.8").to_string())'
    yield 'print(*support.notes, sep="\\n")'
    reach = (
        support.arrow_probability
        if support.reach_probability is None
        else support.reach_probability
    )
    cause = support.variables[int(reach.sum(axis=1).argmax())]
    yield from ("", f"# {WHAT_IF} Changes are in standard deviations.")
    yield f"print(support.predict({{{cause!r}: -1.0}}).to_string())"
    yield from ("", f"# {TRUST}", f"print(self_test({arguments}).skill)")


def _best_graph(analysis: Analysis, score: float) -> Iterator[str]:
    settings, bootstrap = analysis.settings, analysis.bootstrap
    seed, search_seed = (
        f", {name}={settings.seed}" if settings.seed else "" for name in ("seed", "search_seed")
    )
    yield from ("", "# The paper's best-scoring graph", "options = dict(")
    yield from (f"    {argument}," for argument in _arguments(settings) if argument[:5] != "seed=")
    yield from (")", f"result = fit(data{seed}, **options)", f"print(result.score)  # {score:.2f}")
    yield from ("print(result.target_names)", "print(result.edges)")
    if bootstrap is not None:
        runs = f"runs={bootstrap.runs}, seed={bootstrap.seed}{search_seed}"
        yield from ("", f"stability = bootstrap(data, {runs}, **options)")
        yield "print(stability.arrow_frequency)"


def _arguments(record: Settings | Knowledge) -> Iterator[str]:
    usual = type(record)()
    for field in fields(record):
        value = getattr(record, field.name)
        if value != getattr(usual, field.name) or field.name in _ALWAYS_SHOWN:
            yield f"{field.name}={_literal(value)}"


def _literal(value: Any) -> str:
    if isinstance(value, Knowledge):
        return f"Knowledge({', '.join(_arguments(value))})"
    if isinstance(value, tuple | frozenset):
        items = map(_literal, value)
        return f"[{', '.join(items if isinstance(value, tuple) else sorted(items))}]"
    return repr(value.item() if isinstance(value, np.generic) else value)
