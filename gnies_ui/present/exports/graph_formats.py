"""The graph as text for Cytoscape, Graphviz, DAGitty and Tetrad."""

import io
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gnies_core.support.result import FIRM
from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.pictures.shapes import positions_of
from gnies_ui.present.pictures.styles import NODE_STYLES
from gnies_ui.present.results.frequencies import link_frequency
from gnies_ui.present.results.phrases import number
from gnies_ui.present.verdict.claims import firm_hits

if TYPE_CHECKING:
    from gnies_core.storage import Analysis

_CONTROL = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
# What a name cannot hold in each format. Tetrad splits at spaces, commas and semicolons, and takes
# brackets around a name for a hidden variable; DAGitty reserves a few whole words.
NOT_IN_TETRAD = re.compile(r"[\s,;\x00-\x1f]+|^[(\[]")
NOT_IN_DAGITTY = re.compile(r"[\\\x00-\x1f\x7f]|^(?=(graph|node|constructor)$)")
_NOT_IN_XML_ID = re.compile(r"[^A-Za-z0-9_.:-]+")
_NOT_IN_DOT_ID = re.compile(r"[\\\x00-\x1f]|^%")  # Graphviz renames a node that starts with %
_DAGITTY_ROLES = {"hidden": "latent,", "treatment": "exposure,", "covariate": "adjusted,"}
_DAGITTY_UNIT = 100  # layout pixels
_BOOLEAN = re.compile(
    r'(?<=<data key="is_target">)(True|False)|(?<=<data key="in_loop">)(True|False)'
)


def respell(names: Sequence[str], forbidden: re.Pattern[str]) -> list[str]:
    """Distinct names with ``_`` for what is forbidden. A name that is allowed never changes."""
    taken = {name for name in names if not forbidden.search(name)}
    spellings = []
    for name in names:
        spelling = forbidden.sub("_", name)
        while spelling != name and spelling in taken:
            spelling += "_"
        taken.add(spelling)
        spellings.append(spelling)
    return spellings


def node_names(drawing: Drawing) -> list[str]:
    """Distinct, although a knock-out may be called after its gene."""
    keys = drawing.node_keys()
    return [
        key if drawing.names.count(name) > 1 else name
        for name, key in zip(drawing.names, keys, strict=True)
    ]


def to_graphml(drawing: Drawing, analysis: "Analysis", caption: str) -> str:
    """An undirected edge is two opposite edges: Cytoscape and NetworkX cannot mix the kinds."""
    import networkx as nx

    graph, size = nx.DiGraph(description=_CONTROL.sub(" ", caption)), drawing.variable_count
    ids, columns = respell(node_names(drawing), _NOT_IN_XML_ID), _node_measures(analysis)
    targets = {
        end for source, end, *_ in drawing.edges() if drawing.kinds.get(source) == "treatment"
    }
    for j, (x, y) in enumerate(positions_of(drawing).tolist()):
        graph.add_node(
            ids[j],
            name=_CONTROL.sub(" ", drawing.names[j]),
            kind=drawing.kinds.get(j, "variable"),
            is_target=j in targets or j in drawing.targets,
            x=x,
            y=y,
            **{key: values[j] for key, values in columns.items() if j < size},
        )
    measures = _edge_measures(analysis)
    for source, end, directed, mark in drawing.edges():
        kind = "directed" if directed else "undirected"
        for i, j in [(source, end), (end, source)][: 2 - directed]:
            data = {"strength": mark.strength, "probability": mark.probability}
            if i < size:
                data |= {key: float(values[i, j]) for key, values in measures[directed].items()}
            known = {key: value for key, value in data.items() if value is not None}
            graph.add_edge(ids[i], ids[j], interaction=kind, in_loop=mark.style == "loop", **known)
    nx.write_graphml_xml(graph, written := io.BytesIO(), named_key_ids=True)
    text = written.getvalue().decode()
    return _BOOLEAN.sub(lambda found: found[0].lower(), text)  # as the schema spells them


def _node_measures(analysis: "Analysis") -> dict[str, list[Any]]:
    """A value for each variable, under a name that XML allows."""
    if (support := analysis.support) is None:
        return {}
    hits, columns = firm_hits(support), dict[str, list[Any]]()
    columns["firmly_hit_by"] = [
        _CONTROL.sub(" ", "; ".join(hit.condition for hit in hits if hit.variable == name))
        for name in support.variables
    ]
    columns["scale"] = support.scales
    arrays = {
        "target_probability": support.target_probability.max(axis=0),
        "loop_probability": support.loop_probability,
        "hidden_factor": support.hidden_factor,
    }
    columns |= {key: values.tolist() for key, values in arrays.items() if values is not None}
    if support.responses is not None:
        for (factor, level), rows in support.responses.groupby(["factor", "level"], sort=False):
            if rows["probability"].max() >= FIRM:
                for measure in ("change", "probability"):
                    columns[f"{measure}_{factor}_{level}"] = rows[measure].tolist()
    return dict(zip(respell(list(columns), _NOT_IN_XML_ID), columns.values(), strict=True))


def _edge_measures(analysis: "Analysis") -> dict[bool, dict[str, np.ndarray]]:
    """For arrows (True) and for lines."""
    lines, arrows = {}, {}
    if (support := analysis.support) is not None:
        lines["link_probability"] = support.link_probability
        lines["arrow_probability"] = support.arrow_probability
        if support.shared_cause_probability is not None:
            lines["shared_cause_probability"] = support.shared_cause_probability
    if (bootstrap := analysis.bootstrap) is not None and bootstrap.has_frequencies:
        lines["bootstrap_link_frequency"] = link_frequency(bootstrap)
        lines["bootstrap_frequency"] = bootstrap.line_frequency
        arrows["bootstrap_frequency"] = bootstrap.arrow_frequency
    return {True: lines | arrows, False: lines}


def to_dot(drawing: Drawing, caption: str) -> str:
    """``neato -n`` keeps the positions; ``dot`` finds its own."""
    ids = [_quoted(name) for name in respell(node_names(drawing), _NOT_IN_DOT_ID)]
    fill = NODE_STYLES["target"].fill
    looks = {
        "target": f', style="rounded,filled", fillcolor="{fill}", peripheries=2',
        "hidden": ', style="rounded,dashed"',
        "treatment": f', shape=hexagon, style=filled, fillcolor="{fill}"',
        "covariate": ", shape=hexagon, style=solid",
    }
    statements = [f"comment={_dot_label(caption)}"]
    statements += ['node [shape=box, style=rounded, fontname="Helvetica"]']
    for j, (x, y) in enumerate(positions_of(drawing)):
        look = looks.get(drawing.kind_of(j), "")
        statements += [
            f'{ids[j]} [label={_dot_label(drawing.names[j])}, pos="{x:.0f},{-y:.0f}"{look}]'
        ]
    for i, j, directed, mark in drawing.edges():
        said = [] if directed else ["dir=none", "style=dashed"]
        said += ["arrowhead=normalnormal"] * (mark.style == "loop")
        if mark.strength is not None and i < drawing.variable_count:
            said.append(f'label="{number(mark.strength, 2)}"')
        statements += [f"{ids[i]} -> {ids[j]} [{', '.join(said)}]"]
    return "digraph {\n" + "".join(f"  {statement};\n" for statement in statements) + "}\n"


def to_dagitty(drawing: Drawing) -> str:
    names = [_quoted(name) for name in respell(node_names(drawing), NOT_IN_DAGITTY)]
    edges = list(drawing.edges())
    lines = ["dag {" if all(edge.directed for edge in edges) else "pdag {"]
    lines += [
        f'{names[j]} [{_DAGITTY_ROLES.get(drawing.kind_of(j), "")}pos="{x:.3f},{y:.3f}"]'
        for j, (x, y) in enumerate(positions_of(drawing) / _DAGITTY_UNIT)
    ]
    lines += [f"{names[i]} {'->' if directed else '--'} {names[j]}" for i, j, directed, _ in edges]
    return "\n".join([*lines, "}\n"])


def to_tetrad(drawing: Drawing) -> str:
    names = respell(node_names(drawing), NOT_IN_TETRAD)
    nodes = [
        f"({name})" if drawing.kind_of(j) == "hidden" else name for j, name in enumerate(names)
    ]
    lines = ["Graph Nodes:", ";".join(nodes), "", "Graph Edges:"]
    lines += [
        f"{k}. {names[i]} {'-->' if directed else '---'} {names[j]}"
        for k, (i, j, directed, _) in enumerate(drawing.edges(), 1)
    ]
    return "\n".join([*lines, ""])


def _dot_label(name: str) -> str:
    """Graphviz reads backslash escapes and HTML entities in a label."""
    return _quoted(_CONTROL.sub(" ", name).replace("\\", "\\\\").replace("&", "&amp;"))


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'
