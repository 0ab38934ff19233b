"""Factors, covariates and the roles of the other columns."""

from itertools import product

import numpy as np
import pytest

from benchmarks.layouts.judging import ASKED, RIGHT, WRONG, draw_case, judge
from gnies_core import DataError, assess, fit, read_dataset, responses
from gnies_core.analysis.checks import run_checks
from gnies_core.arguments import condition_position
from gnies_core.data.independence import independent_rows
from gnies_core.data.overview import overview
from gnies_core.data.replicates import replication_of
from gnies_core.reading import Choices, Upload, read, survey
from gnies_core.reading.design.column_pool import pool_dataset
from gnies_core.reading.design.fixes import other_readings
from gnies_core.reading.design.proposal import propose
from gnies_core.reading.design.to_dataset import assemble
from tests.core.reading.forms import as_csv, numbers, read_files, told


def table(offsets=0, **columns):
    """With three measurements; ``a`` is the row's number plus a fraction."""
    rows = list(zip(*columns.values(), strict=True))
    values = numbers(len(rows)) + offsets
    return [
        [*columns, "a", "b", "c"],
        *(
            [*row, k + own[0] % 1, *own[1:]]
            for k, (row, own) in enumerate(zip(rows, values, strict=True))
        ),
    ]


def crossed(each=6, **levels):
    rows = [row for row in product(*levels.values()) for _ in range(each)]
    return dict(zip(levels, map(list, zip(*rows, strict=True)), strict=True))


def factors(dataset):
    return [name for name in dataset.design if name not in dataset.covariates]


MICE = crossed(4, Genotype=["KO", "WT"], Treatment=["drug", "vehicle"], Sex=["F", "M"])


def test_the_design_stays_with_its_rows_through_shuffles_gates_and_gaps():
    order = np.random.default_rng(0).permutation(32)
    rows = table(**MICE)
    rows[5][-1] = "NA"
    first = read_files([rows[0], *(rows[k + 1] for k in order)], gates=["a>1"]).dataset
    assert first.conditions == ["WT, vehicle", "WT, drug", "KO, vehicle", "KO, drug"]
    second = assemble(propose(pool_dataset(first), Choices(gates=["a<30"]))).dataset
    for dataset, size in ((first, 31), (second, 29)):
        numbers = np.vstack(dataset.samples)[:, 0].astype(int)
        assert dataset.design.to_numpy().tolist() == [rows[k + 1][:3] for k in numbers]
        assert (dataset.covariates, len(numbers)) == (("Sex",), size)


def test_factors_and_covariates_can_be_named_or_declined():
    rows = table(**MICE)
    named = read_files(rows, factors=["sex", "Treatment"], covariates=[]).dataset
    assert (list(named.design), named.left_out) == (["Sex", "Treatment"], ("Genotype",))
    declined = read_files(rows, factors=[], covariates=[]).dataset
    assert (declined.design, declined.conditions) == (None, ["KO", "WT"])
    with pytest.raises(DataError, match="both a factor and a covariate"):
        read_files(rows, factors=["Sex"], covariates=["Sex"])


def test_calls_that_name_one_factors_conditions_still_work():
    rows = table(**MICE)
    by_column = read_files(rows, condition="Treatment").dataset
    assert (by_column.conditions, by_column.covariates) == (
        ["drug", "vehicle"],
        ("Genotype", "Sex"),
    )
    assert read_files(rows, conditions=["WT"]).dataset.conditions == ["WT"]
    assert condition_position("drug", read_files(rows).dataset.conditions) == 1


def test_a_factor_that_would_leave_too_few_rows_is_not_crossed():
    dataset = read_files(table(**crossed(2, Drug=["DMSO", "A"], Day=[1, 3, 7]))).dataset
    assert (dataset.conditions, factors(dataset)) == (["DMSO", "A"], ["Drug", "Day"])
    assert fit(dataset).variables == ["a", "b", "c"]


def test_a_column_that_spells_out_the_factors_only_names_the_conditions():
    names = [f"{g}_{t}" for g, t in zip(MICE["Genotype"], MICE["Treatment"], strict=True)]
    dataset = read_files(table(Group=names, **MICE)).dataset
    assert (dataset.conditions[0], factors(dataset)) == ("KO_drug", ["Genotype", "Treatment"])


@pytest.mark.parametrize(("off", "on"), [(0, 1), ("-", "+"), ("", "x")])
def test_one_column_for_each_drug(off, on):
    dataset, questions = read_files(table(**crossed(1, **{d: [off, on] for d in "EFGH"})))
    assert (dataset.conditions[:4], questions) == (["untreated", "H", "G", "G + H"], [])
    assert dataset.design.to_numpy().tolist() == list(map(list, product([0, 1], repeat=4)))


def test_a_covariate_that_follows_the_treatment_is_pointed_out():
    dataset, (warning,) = read_files(table(group=MICE["Treatment"][:16], Sex="F" * 8 + "M" * 8))
    assert "'Sex' cannot be told apart from 'group'" in warning.text
    assert dataset.design is None


def test_an_unknown_column_is_adjusted_for_and_asked_about():
    dataset, (question,) = read_files(
        table(group=MICE["Treatment"], Coat=MICE["Sex"][::-1], Room="pq" * 16)
    )
    assert dataset.covariates == ("Coat", "Room")
    changed = read_files(
        table(group=MICE["Treatment"], Room="pq" * 16), **question.answers["I changed it"]
    )
    assert factors(changed.dataset) == ["group", "Room"]


@pytest.mark.parametrize(("size", "kind"), [(0, "independent"), (20, "cells")])
def test_mice_of_a_cage_are_never_averaged_and_count_once_only_if_alike(size, kind):
    cages = np.arange(32) // 4
    offsets = size * np.random.default_rng(1).normal(size=(8, 3))[cages]
    rows = table(offsets, Treatment=MICE["Treatment"], Cage=cages + 1)
    dataset = read_files(rows, leave_out=["a"]).dataset
    assert replication_of(dataset).kind == kind
    assert sum(map(len, independent_rows(dataset).dataset.samples)) == 32
    assert "8 cages" in overview(dataset)[0].text


def test_mice_that_are_numbered_in_each_group_are_followed_over_time():
    design = crossed(1, Treatment=["vehicle", "drug"], Mouse=range(1, 7), Day=[1, 3, 7])
    offsets = 20 * np.random.default_rng(1).normal(size=(12, 3))[np.arange(36) // 3]
    found = replication_of(read_files(table(offsets, **design), leave_out=["a"]).dataset)
    assert (found.kind, found.donors) == ("paired", 12)


def test_a_ratio_is_left_out_unless_it_is_asked_for():
    random = np.random.default_rng(0)
    height = random.normal(1.7, 0.1, 60).round(2)
    weight = (25 * height**2 * np.exp(random.normal(0, 0.15, 60))).round(1)
    rows = table(BMI=(weight / height**2).round(1), weight=weight, height=height)
    dataset = read_files(rows).dataset
    assert dataset.left_out == ("BMI",)
    assert "'weight' divided by the square of 'height'" in told(dataset)
    kept, (warning,) = read_files(rows, measured=["BMI"])
    assert "BMI" in kept.variables and "is derived" in warning.text


def test_too_few_rows_bring_another_reading_of_the_design():
    wide = [["Drug", "Dose", *(f"v{j}" for j in range(20))]]
    design = zip(*crossed(3, Drug=["DMSO", "A"], Dose=[1, 5, 10, 50]).values(), strict=True)
    wide += [[*row, *own] for row, own in zip(design, numbers(24, 20), strict=True)]
    readings = other_readings(survey([Upload("x.csv", as_csv(wide))], Choices()))
    assert (
        len(
            fit(
                read_files(wide, **readings["Take the conditions from 'Drug' alone"]).dataset
            ).variables
        )
        == 20
    )


# file: variables, conditions, factors, covariates, what the rows are
FILES = {
    "design/cytokines_2x2.xlsx": (13, 4, ["Genotype", "Treatment"], ["Sex"], "32 mice in 8 cages"),
    "design/dose_time.xlsx": (12, 12, ["Dose (mg/kg)", "Time (h)"], [], "72 mice"),
    "design/sex.csv": (5, 3, ["group"], ["Sex"], "300 rows"),
    "design/second_factor.csv": (5, 6, ["Treatment", "Genotype"], [], "300 rows"),
    "design/numeric_factors.txt": (3, 4, ["Temp", "Salinity"], ["Family"], "48 rows"),
    "design/visits.csv": (3, 1, [], [], "72 rows from 12 subjects"),
    "design/ratio.csv": (5, 3, [], [], "300 rows"),
    "design/midas_one_row_each.csv": (
        *(3, 36, ["egf", "tnf", "igf", "il1", "ifn", "meki", "pi3ki", "time"], [], "36 rows"),
    ),
    "reading/repeat_numbers_past_9.csv": (
        *(4, 2, [], [], "144 rows from 12 mice, with technical repeats averaged"),
    ),
    "reading/cytof_cd_markers": (7, 2, [], [], "300 cells"),
    "reading/background_metals": (3, 2, [], [], "160 cells"),
    "reading/outcome_named_day.csv": (4, 3, [], [], "60 rows"),
    "reading/parent_ids.csv": (2, 3, [], [], "180 calves from 68 cows"),
    "reading/groups_of_two_in_names.csv": (3, 4, [], [], "10 mice"),
    "../data/outside/screens/size100_1.csv.gz": (100, 201, [], [], "210 rows"),
    "../data/outside/sockshop.csv.gz": (38, 2, [], [], "574 rows"),
}


@pytest.mark.parametrize("name", FILES)
def test_the_shared_files(shared, name):
    data = read_dataset(shared / "inputs" / name)
    changed = [] if data.design is None else factors(data)
    found = len(data.variables), len(data.conditions), changed, list(data.covariates)
    assert (*found, overview(data)[0].text) == FILES[name]


def test_coded_arms_are_offered_and_the_outcomes_kept(shared):
    files = [shared / "inputs/reading/coded_arm_outcomes_missing.csv"]
    dataset, questions = read(files, Choices())
    assert (dataset.variables, len(dataset.samples[0])) == (["score_a", "score_b"], 128)
    assert (
        len(read(files, Choices(**questions[0].answers["By 'programme'"])).dataset.conditions) == 3
    )


def test_generated_studies_are_read_rightly_or_asked_about():
    verdicts = [judge(draw_case(seed)).verdict for seed in range(40)]
    assert WRONG not in verdicts
    assert verdicts.count(RIGHT) >= 30 and verdicts.count(RIGHT) + verdicts.count(ASKED) >= 38


def test_rows_with_gaps_are_kept_for_the_responses(shared):
    data = read_dataset(shared / "inputs/design/numeric_factors.txt")
    assert list(map(len, data.samples)) == [12] * 4
    assert np.isnan(np.vstack(data.samples)).sum(axis=0).tolist() == [0, 0, 8]
    assert np.isfinite(responses(data).query("factor == 'Temp'")["change"]).all()


def with_gaps(rows, places):
    for k in places:
        rows[k][-1] = ""
    return rows


@pytest.mark.parametrize("donors", [{}, {"Donor": [f"d{k % 8}" for k in range(32)]}])
def test_the_search_passes_over_gaps_as_if_their_rows_were_dropped(donors):
    columns = crossed(8, Genotype=["WT", "KO"], Drug=["vehicle", "drug"])
    rows = with_gaps(table(**columns, **donors), [2, 12, 13, 30])
    kept, dropped = (read_files(rows, gaps=rule).dataset for rule in (None, "drop"))
    assert [sum(map(len, own.samples)) for own in (kept, dropped)] == [32, 28]
    result = fit(kept)
    assert result.score == fit(dropped).score
    assert "left out 4 rows with missing values" in " ".join(result.notes)
    reviews = [run_checks(own, result).checks for own in (kept, dropped)]
    assert all(reviews[0][key].verdict == check.verdict for key, check in reviews[1].items())
    first = independent_rows(kept).origins[0].tolist()
    assert first == [0, 2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("columns", "places"),
    [
        (crossed(16, Drug=["vehicle", "drug"]), [2, 20]),
        (crossed(8, Genotype=["WT", "KO"], Drug=["vehicle", "drug"]), range(1, 9)),
    ],
)
def test_rows_with_gaps_go_without_a_design_or_where_a_graph_needs_it(columns, places):
    data = read_files(with_gaps(table(**columns), places)).dataset
    assert np.isfinite(np.vstack(data.samples)).all()


def test_more_variables_than_a_graph_holds_have_responses():
    values = numbers(12, 400)
    values[6:, 7] += 40
    rows = [["wt" if k < 6 else "ko", *row] for k, row in enumerate(values)]
    rows = with_gaps([["genotype", *(f"g{j}" for j in range(400))], *rows], range(1, 7))
    data = read_files(rows).dataset
    assert np.vstack(data.samples).shape == (12, 400)
    assert responses(data).query("probability > 0.9")["variable"].tolist() == ["g7"]
    for graph in (fit, assess):
        with pytest.raises(DataError, match=r"400 variables.*Choose at most"):
            graph(data)


@pytest.mark.parametrize("each", [2, 3, 6])
@pytest.mark.parametrize("groups", [("Sham", "TAC"), ("WT", "Het", "KO")])
@pytest.mark.parametrize(
    "spelling",
    [
        "{group}-{letter}",
        "{group}_{capital}",
        "Specimen_001_{group}{number}_{number:03}.fcs",
        "Specimen_001_{group}{number}_{tube:03}.fcs",
        "Specimen_001_{group} {number}_{number:03}.fcs",
    ],
)
def test_the_group_is_found_in_the_names_of_samples(spelling, groups, each):
    labels = [
        spelling.format(
            group=group, letter="abcdef"[k], capital="ABCDEF"[k], number=k + 1, tube=tube + 1
        )
        for tube, (group, k) in enumerate(product(groups, range(each)))
    ]
    assert read_files(table(Sample=labels)).dataset.conditions == list(groups)


@pytest.mark.parametrize("found", [1, 4, 9])
def test_readings_that_are_nearly_all_zero_are_no_factors_unasked(found):
    traces = {
        name: [0.25 * (k % 120 // found == 3 * j + 1) for k in range(120)]
        for j, name in enumerate(["Rutile", "Sphene", "Zircon"])
    }
    dataset, questions = read_files(table(**traces))
    assert any("'Rutile'" in question.text for question in questions)
    assert found > 1 or (len(dataset.conditions), len(dataset.variables)) == (1, 6)


@pytest.mark.parametrize(("noise", "is_asked"), [(0.1, True), (2, False)])
def test_visits_are_asked_about_only_if_they_could_be_repeated_readings(noise, is_asked):
    random, subjects = np.random.default_rng(0), np.arange(48) // 4
    values = 20 + random.normal(size=(12, 3))[subjects] + noise * random.normal(size=(48, 3))
    rows = [[f"s{k}", *own] for k, own in zip(subjects, values.round(2), strict=True)]
    dataset, questions = read_files([["Subject", "a", "b", "c"], *rows])
    assert (dataset.technical_repeats, bool(questions)) == (False, is_asked)


def test_ear_tags_after_the_measurements_need_no_question():
    tags = np.random.default_rng(0).choice(np.arange(1000, 9999), 16, replace=False)
    rows = [[*row, tag] for row, tag in zip(numbers(16), tags.tolist(), strict=True)]
    dataset, questions = read_files([["a", "b", "c", "Rat"], *rows])
    assert (dataset.variables, questions) == (list("abc"), [])


@pytest.mark.parametrize("name", ["Wt1", "Rep15", "swelling", "prepulse"])
def test_counts_stay_variables_under_names_that_only_contain_a_label(name):
    counts = np.random.default_rng(1).poisson([12, 300, 500], (60, 3))
    assert read_files([[name, "Jun", "Fos"], *counts.tolist()]).dataset.variables[0] == name


def test_counts_are_not_taken_as_the_animals_without_a_question():
    counts = np.random.default_rng(1).negative_binomial(5, [0.2, 0.02, 0.01], (60, 3))
    rows = [["Mice", "Jun", "Fos"], *counts.tolist()]
    (question,) = read_files(rows).questions
    measured = read_files(rows, **question.answers["I measured them"]).dataset
    assert (measured.variables, measured.replicates) == (rows[0], None)


def test_scores_are_not_taken_as_the_treatments_without_a_question():
    scores = np.random.default_rng(0).choice([3, 4, 5, 6, 7], 40, p=[0.1, 0.1, 0.1, 0.2, 0.5])
    rows = table(**{"treatment satisfaction": scores.tolist()})
    (question,) = read_files(rows).questions
    assert read_files(rows, **question.answers["I measured them"]).dataset.variables == rows[0]
