import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from benchmarks.responses import cases
from gnies_core import DataError, Dataset
from gnies_core.changes.combinations import predict_combination
from gnies_core.changes.table import changes_of
from gnies_core.data.transforms import transform
from gnies_core.examples.catalogue import load_example
from gnies_core.simulation.designs import simulate_study
from gnies_core.support.result import Route
from gnies_ui.present.responses.canvas import GUIDE
from gnies_ui.present.responses.plots import forest_plot, variable_plot
from gnies_ui.present.responses.sentences import cautions, findings, methods, summary
from gnies_ui.present.responses.sizes import Size
from gnies_ui.present.responses.tables import response_table

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

BENCH = changes_of(load_example("bench")[0])
ROUTES = [
    Route("Treatment", "MEKi", "pERK", "direct", ("pERK",)),
    Route("Treatment", "MEKi", "pS6", "through", ("pERK", "pS6")),
    Route("Treatment", "MEKi", "Ki67", "through", ("pERK", "pS6", "Ki67")),
    Route("Treatment", "MEKi", "CD69", "open", ()),
]


def texts(chart):
    return [element.text for element in ElementTree.fromstring(chart.svg).findall("{*}text")]


def points(chart):
    return len(ElementTree.fromstring(chart.svg).findall("{*}path"))


def test_small_changes_among_unlabelled_cells_come_with_a_caution():
    assert any("one dish" in note for note in cautions(changes_of(load_example("sachs")[0])))
    assert not any("one dish" in note for note in cautions(BENCH))


def test_the_summary_gives_sizes_and_routes():
    lines = summary(BENCH, ROUTES)
    (line,) = [line for line in lines if line.startswith("MEKi")]
    assert line.startswith("MEKi lowered pERK 3.6-fold (95% interval 3.2 to 4.1), directly.")
    assert "Through pERK, it lowered pS6 and Ki67." in line and "CD69, but the data" in line
    assert "Genotype KO and MEKi interact" in lines[-2] and "where Sex is M" in lines[-1]


def test_an_effect_that_interacts_says_where_it_holds():
    (finding,) = [finding for finding in findings(BENCH) if finding.level == "MEKi"]
    assert finding.title == "MEKi vs Vehicle" and finding.variables[0] == "pERK"
    assert finding.sentence.endswith("For Ki67, this holds where Genotype is WT.")


def test_the_table_marks_each_route():
    table = response_table(BENCH, ROUTES, term=2, firm_only=True).set_index("Variable")
    assert table.Route.to_dict() == {
        "pERK": "direct",
        "CD69": "not known",
        "pS6": "through pERK",
        "Ki67": "through pERK → pS6",
    }
    assert list(table.loc["pERK"])[:2] == ["3.6-fold lower", "3.2 to 4.1"]


@pytest.mark.parametrize(
    ("size", "words"),
    [
        (Size(*np.log([1.04, 1.02, 1.06]), "fold"), "1.04-fold higher (1.02 to 1.06)"),
        (
            Size(*np.log([0.77, 0.5, 1.3]), "fold"),
            "1.3-fold lower (2.0-fold lower to 1.3-fold higher)",
        ),
        (Size(-1250, -2000, -500, "none"), "lower by 1,250 (500 to 2,000)"),
    ],
)
def test_sizes_in_words(size, words):
    assert f"{size.comparison} ({size.interval})" == words


def test_a_fold_change_of_counts_is_near_the_ratio_of_their_means():
    rng = np.random.default_rng(0)
    counts = [rng.poisson(mean, (4000, 1)).astype(float) for mean in (3, 1.5)]
    fold = response_table(changes_of(Dataset(["x"], ["a", "b"], counts))).Change[0]
    assert fold.endswith("-fold lower") and 1.8 <= float(fold[:3]) <= 2.3


def test_a_plot_has_a_point_for_each_mouse_and_exports():
    chart = variable_plot(BENCH, "Ki67")
    assert points(chart) == 108 + 2  # with the legend
    assert {"Treatment", "Genotype", "Rapamycin", "KO", "Ki67"} <= set(texts(chart))
    picture = Image.open(io.BytesIO(chart.png()))
    assert picture.width > 4 * chart.width and len(picture.getcolors(1 << 20)) > 100


def test_doses_make_curves_in_the_units_that_were_measured():
    dataset = simulate_study("dose-time", 1).dataset
    raw, logged = (
        variable_plot(changes_of(d), 8, "Dose") for d in (dataset, transform(dataset, "log"))
    )
    assert {"0", "1", "10", "100", "Time"} <= set(texts(raw)) and texts(raw) == texts(logged)


def test_many_cells_are_drawn_as_their_animals():
    chart = variable_plot(changes_of(load_example("mice")[0]), 0)
    assert points(chart) == 20 and "the mean of one" in chart.caption


def test_pairs_are_joined():
    chart = variable_plot(changes_of(cases.HARDER["10 paired donors"](0).dataset), 0)
    assert chart.svg.count(GUIDE) == 10 and "Grey lines join" in chart.caption


def test_names_stay_text():
    rows = np.random.default_rng(0).normal(size=(2, 6, 1))
    changes = changes_of(Dataset(['<a b="">&\x00'], ["</svg>", "<script>"], list(rows)))
    assert {'<a b="">&', "<script>"} <= set(texts(variable_plot(changes, 0)))
    assert '<a b="">&' in texts(forest_plot(changes, 0))


def odd_study(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.choice([[0, 1, 1, 1, 2], [1], [2, 3], [1, 6, 14]][seed % 4], rng.integers(1, 10))
    sizes[0] += not sizes.any()
    rows, width = sizes.sum(), rng.integers(1, 5)
    normal = rng.normal(size=(rows, width)) + 4 * np.repeat(rng.random(len(sizes)), sizes)[:, None]
    forms = [normal, np.exp(normal), 1e12 + normal, 1e-9 * normal, (normal > 2) * 1.0, 0 * normal]
    values = np.column_stack([forms[rng.integers(6)][:, j] for j in range(width)])
    values[rng.random(values.shape) < rng.choice([0, 0, 0.3, 0.9])] = np.nan
    columns = {
        "Drug": rng.choice(["none", "A", "B", None], rows),
        "Dose": rng.choice([0, 1, 100, np.nan][: rng.integers(2, 5)], rows),
        "Weight": np.exp(2 * rng.normal(size=rows)),
        "Cage": np.arange(rows) // 3 * 1.0,
        "On": rng.integers(2, size=rows),
    }
    design = pd.DataFrame({name: x for name, x in columns.items() if rng.random() < 0.4})
    labels = np.split(
        rng.integers(rng.integers(1, 8), size=rows).astype(str), np.cumsum(sizes)[:-1]
    )
    return Dataset(
        [f"V{j}" for j in range(width)],
        [f"C{e}" for e in range(len(sizes))],
        np.split(values, np.cumsum(sizes)[:-1]),
        replicates=labels if rng.random() < 0.4 else None,
        design=design if len(design.columns) else None,
        covariates=tuple(name for name in design if rng.random() < 0.4),
    )


def check_odd_study(seed):
    changes = changes_of(odd_study(seed))
    table = changes.table()
    assert table.probability.between(0, 1).all()
    firm = table[table.probability >= 0.8]
    assert np.isfinite(firm[["change", "low", "high"]]).all(axis=None)
    said = [*summary(changes), *cautions(changes), methods(changes)]
    said += [finding.sentence for finding in findings(changes)]
    said += [response_table(changes).to_csv()]
    said += [variable_plot(changes, 0, factor).svg for factor in [None, *set(table.factor)]]
    said += [forest_plot(changes, k).svg for k in range(len(changes.terms.terms))[:2]]
    assert not any("nan" in text or "inf" in text for text in said)
    try:
        wanted = {factor.name: factor.levels[-1] for factor in changes.terms.factors}
        assert len(predict_combination(changes, wanted)) == len(changes.dataset.variables)
    except DataError as error:
        assert "cannot be told" in str(error)


def test_odd_studies_are_answered_in_words_and_pictures():
    for seed in range(60):
        check_odd_study(seed)


@pytest.mark.parametrize(
    ("column", "level", "subject"),
    [("group", "fat", "fat"), ("Diet", "fat", "Diet fat"), ("group", "B", "group B")],
)
def test_a_short_word_goes_without_a_column_name_that_says_nothing(column, level, subject):
    samples = np.random.default_rng(0).normal(size=(2, 20, 2))
    samples[1, :, 0] += 5
    data = Dataset(["x", "y"], ["chow", level], list(samples), condition_column=column)
    assert summary(changes_of(data))[0].startswith(f"{subject} raised x")
