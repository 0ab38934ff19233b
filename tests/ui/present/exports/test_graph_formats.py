import io
import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from gnies_core import Dataset, assess, responses
from gnies_core.storage import Analysis
from gnies_ui.present.exports.files import graph_files
from gnies_ui.present.text import file_stem
from gnies_ui.present.views import BEST_SCORING, SUPPORTED
from tests.keeping import AWKWARD, GARDEN, analysis_of
from tests.supports import support_of

POSITIONS = np.arange(14.0).reshape(7, 2) * 50
NODE_LABELS = ".//{*}g[@class='node']/{*}text"
SYNTAX = ["a b", "a_b", 'q"&amp;', "back\\", "node", "(x)", "%CD4;é"]


@pytest.fixture(scope="module")
def plain():
    return made(analysis_of())


def files_of(analysis, view=BEST_SCORING):
    return {file.label: file for file in graph_files(analysis, view, POSITIONS)}


def made(analysis, view=BEST_SCORING):
    """The text formats, by label."""
    files = files_of(analysis, view)
    return {label: file.make() for label, file in files.items() if label != "PNG"}


@pytest.mark.parametrize("names", [AWKWARD, SYNTAX])
def test_graphml_reads_back_as_the_same_graph(names):
    analysis = analysis_of(names=names, runs=2)
    text = made(analysis)["Cytoscape"]
    read = nx.read_graphml(io.BytesIO(text.encode()))
    assert all(re.fullmatch(r"[A-Za-z0-9_.:-]+", node) for node in read)  # the schema's NMTOKEN
    assert text.count(">true<") == 2  # the schema's booleans are lower case
    read = nx.relabel_nodes(read, dict(read.nodes(data="name")))
    expected = analysis.result.to_networkx()
    assert dict(read.nodes(data="is_target")) == dict(expected.nodes(data="target"))
    assert {(a, b, kind == "directed") for a, b, kind in read.edges(data="interaction")} == set(
        expected.edges(data="directed")
    )
    assert read.edges[names[5], names[6]]["bootstrap_frequency"] == 1


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("names", [AWKWARD, SYNTAX])
def test_graphviz_draws_every_name_and_an_arrowhead_for_each_arrow(names):
    text = made(analysis_of(names=names))["Graphviz"]
    drawn = subprocess.run(["dot", "-Tsvg"], input=text.encode(), capture_output=True, check=True)
    picture = ElementTree.fromstring(drawn.stdout)
    assert sorted(label.text for label in picture.iterfind(NODE_LABELS)) == sorted(names)
    edges = picture.findall(".//{*}g[@class='edge']")
    assert sorted(len(edge.findall("{*}polygon")) for edge in edges) == [0, 1, 1, 1, 1]


def test_dot(plain):
    lines = plain["Graphviz"].splitlines()
    assert (lines[0], lines[3], lines[-1]) == ("digraph {", '  "A" [label="A", pos="0,-50"];', "}")
    unlabelled = {re.sub(r'label="−?[\d.]+"', "N", line) for line in lines}
    assert {'  "A" -> "B" [N];', '  "F" -> "G" [dir=none, style=dashed, N];'} < unlabelled
    assert [line[3] for line in lines if "peripheries=2" in line] == ["B", "C"]


def test_dagitty(plain):
    lines = plain["DAGitty"].splitlines()
    assert lines[:2] == ["pdag {", '"A" [pos="0.000,0.500"]']
    assert lines[8:] == ['"A" -> "B"', '"B" -> "C"', '"C" -> "E"', '"D" -> "C"', '"F" -- "G"', "}"]
    assert made(analysis_of(known_targets=["F"]))["DAGitty"].startswith("dag {")


def test_tetrad(plain):
    assert plain["Tetrad"] == (
        "Graph Nodes:\nA;B;C;D;E;F;G\n\nGraph Edges:\n"
        "1. A --> B\n2. B --> C\n3. C --> E\n4. D --> C\n5. F --- G\n"
    )


def test_a_name_that_a_program_cannot_read_is_respelt_and_the_user_is_told():
    files = files_of(analysis_of(names=SYNTAX))
    assert files["Tetrad"].make().splitlines()[1] == 'a_b_;a_b;q"&amp_;back\\;node;_x);%CD4_é'
    assert "'a b' as 'a_b_'" in files["Tetrad"].caveat
    assert '"q\\"&amp;" -> "_node"' in files["DAGitty"].make()
    assert "'back\\' as 'back_' and 'node' as '_node'" in files["DAGitty"].caveat


def test_other_names_pass_unchanged_into_every_format():
    for file in files_of(analysis_of(names=AWKWARD)).values():
        content = file.make()
        assert not file.caveat
        assert content.startswith(b"\x89PNG") if file.label == "PNG" else "TNF-α" in content


@pytest.mark.parametrize(
    ("title", "stem"),
    [("Cell signalling (Sachs)", "cell-signalling-sachs"), ("../*?", "analysis")],
)
def test_a_title_becomes_a_safe_file_name(title, stem):
    assert file_stem(title) == stem


def test_every_format_has_the_firm_graph_with_its_signs_and_graphml_its_numbers():
    analysis = analysis_of(replace(GARDEN, graph="A -> B: -1; B -> C; D -> C; C -> E; F -> G"))
    support = assess(analysis.dataset)
    analysis = replace(analysis, support=support, positions={"A": (7.0, 9.0)})
    files = made(analysis, SUPPORTED)
    read = nx.parse_graphml(files["Cytoscape"])
    firm = [link for link in support.links if link.firm]
    assert read.number_of_edges() == sum(2 - link.firm_direction for link in firm) == 6
    for link in firm:
        edge = read.edges[link[:2]]
        numbers = [edge[key] for key in ("link_probability", "arrow_probability", "strength")]
        assert numbers == pytest.approx(link[2:5])
    assert read.nodes["B"]["target_probability"] > 0.8
    assert (read.nodes["A"]["x"], read.nodes["A"]["y"]) == (7, 9)
    assert "A --> B" in files["Tetrad"] and '"A" -> "B" [label="−0.' in files["Graphviz"]
    for view in (SUPPORTED, BEST_SCORING):
        assert all(word in made(analysis, view)["SVG"] for word in ("negative", "stronger"))


def test_every_format_carries_a_loop_a_shared_cause_and_a_treatment_named_after_its_gene():
    samples = list(np.random.default_rng(0).normal(size=(2, 30, 4)))
    samples[1][:, 0] += 3
    dataset, arrows = Dataset(list("ABCD"), ["control", "A"], samples), np.zeros((4, 4))
    arrows[0, 1] = arrows[1, 0] = 0.9
    table = responses(dataset)
    support = support_of(arrows, effects=arrows[None], responses=table, direct_effects=table)
    shared = support.links[0]._replace(source="C", target="D", direction=0, reverse=0, shared=0.9)
    analysis = Analysis(dataset, None, support=replace(support, links=[*support.links, shared]))
    files = {file.label: file for file in graph_files(analysis, SUPPORTED, treatments=True)}
    read = nx.parse_graphml(files["Cytoscape"].make())
    assert {(a, b) for a, b, looped in read.edges(data="in_loop") if looped} == {
        ("A", "B"),
        ("B", "A"),
    }
    assert dict(read.nodes(data="kind")).items() > {("A_treatment_", "treatment")}
    assert read.nodes["A"]["change_condition_A"] == pytest.approx(3, abs=0.6)
    assert set(read["Unmeasured_cause"]) == {"C", "D"}
    for label in ("DAGitty", "Graphviz"):
        arrows = re.findall(r'"(.+?)" -> "(.+?)"', files[label].make())
        assert {"AB", "BA", "Unmeasured causeD", "A (treatment)A"} < set(map("".join, arrows))
    assert '"Unmeasured cause" [latent,' in files["DAGitty"].make()
    assert "(Unmeasured_cause)" in files["Tetrad"].make() and "B --> A" in files["Tetrad"].make()
