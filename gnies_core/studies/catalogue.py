"""The studies: their settings and methods."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gnies_core.examples.catalogue import load_example
from gnies_core.examples.tunnel import TUNNEL_SETTINGS, read_tunnel, simulate_tunnel
from gnies_core.simulation.scenario import Scenario, lab_scenario
from gnies_core.simulation.worlds import WORLDS
from gnies_core.studies.sources import (
    Imitated,
    Measured,
    Resampled,
    Simulated,
    Size,
    Source,
    Worldly,
)

PAPER_SIZE = Size(models=100, datasets=10)
SMALL_SIZE = Size(models=10, datasets=1)

_PAPER_SCENARIO = Scenario(standardise=True)
_ROWS = (10, 100, 1000)
_SACHS_CONTROL = 2  # the Akt inhibitor: the paper's choice for UT-IGSP
_USUAL = ("greedy", "joint", "flexible", "ges", "ut-igsp")


class Setting(NamedTuple):
    """One panel of a study's figure."""

    name: str
    source: Source
    control: int = 0


class Study(NamedTuple):
    title: str
    question: str
    settings: Callable[[bytes | None], list[Setting]]  # given the tunnel's zip, if there is one
    methods: tuple[str, ...]
    uses_tunnel: bool = False
    timed: bool = False  # fits at the usual penalty alone, so that a time is that of one fit
    by_arrows: bool = False  # judges the arrows that are drawn, not the class


def _by_rows(variants: dict[str, dict], archive: bytes | None) -> list[Setting]:
    return [
        Setting(f"{prefix}{rows} rows", Simulated(replace(_PAPER_SCENARIO, rows=rows, **changes)))
        for prefix, changes in variants.items()
        for rows in _ROWS
    ]


def _worlds(archive: bytes | None) -> list[Setting]:
    scenarios = [(world.title, lab_scenario(name)) for name, world in WORLDS.items()]
    last = list(WORLDS).index("all-at-once")
    scenarios[last:last] = [(f"{rows} rows", lab_scenario("shift", rows=rows)) for rows in (20, 8)]
    return [Setting(title, Worldly(scenario)) for title, scenario in scenarios]


def _sachs(archive: bytes | None) -> list[Setting]:
    example = load_example("sachs")
    return [
        Setting("real", Measured(*example), _SACHS_CONTROL),
        Setting("semi-synthetic", Imitated(*example), _SACHS_CONTROL),
    ]


def _sachs_controls(archive: bytes | None) -> list[Setting]:
    source = Measured(*load_example("sachs"))
    return [Setting(name, source, e) for e, name in enumerate(source.dataset.conditions)]


def _tunnel(names: tuple[str, ...], archive: bytes | None) -> list[Setting]:
    load = simulate_tunnel if archive is None else partial(read_tunnel, archive)
    prefix = "simulated: " if archive is None else ""
    return [Setting(prefix + TUNNEL_SETTINGS[n].title, Resampled(*load(n))) for n in names]


STUDIES = {
    "matched": Study(
        "The matched model",
        "How well is the true class found when the paper's model holds?",
        partial(_by_rows, {"": {}}),
        ("greedy", "rank", "joint", "exact", "flexible", "ges", "ut-igsp", "sortnregress"),
    ),
    "dense": Study(
        "Denser graphs",
        "What changes with 4 edges at a variable, on average, instead of 2.7?",
        partial(_by_rows, {"": {"degree": 4.0}}),
        (*_USUAL, "sortnregress"),
    ),
    "targets": Study(
        "Several targets",
        "What changes when each condition hits 3 variables instead of 1?",
        partial(_by_rows, {"": {"targets_per_condition": 3}}),
        (*_USUAL, "sortnregress"),
    ),
    "hard": Study(
        "Hard interventions",
        "What if a condition cuts its target off from its causes? GIES is told the targets.",
        partial(_by_rows, {"": {"intervention": "hard"}}),
        (*_USUAL, "gies", "sortnregress"),
    ),
    "rank": Study(
        "Rank against greedy",
        "What does ranking the targets first save in time, and lose in accuracy?",
        partial(_by_rows, {"": {}}),
        ("greedy", "rank", "joint", "flexible"),
        timed=True,
    ),
    "scaling": Study(
        "Raw against standardised",
        "Which methods lean on the units of the variables?",
        partial(
            _by_rows,
            {
                "raw, ": {"standardise": False},
                "standardised, ": {},
                "hard, raw, ": {"standardise": False, "intervention": "hard"},
                "hard, standardised, ": {"intervention": "hard"},
            },
        ),
        (*_USUAL, "sortnregress"),
    ),
    "sachs": Study(
        "Cell signalling (Sachs)",
        "Is the consensus network found in the real data, and in copies where it is true?",
        _sachs,
        (*_USUAL, "ut-igsp-kernel"),
    ),
    "sachs-controls": Study(
        "The choice of control (Sachs)",
        "How much does UT-IGSP depend on which condition is called the control?",
        _sachs_controls,
        ("greedy", "joint", "flexible", "ut-igsp"),
    ),
    "tunnel": Study(
        "The light tunnel",
        "Is the known graph of a machine found, in bootstrap samples of its data?",
        partial(_tunnel, tuple(TUNNEL_SETTINGS)),
        (*_USUAL, "ut-igsp-kernel"),
        uses_tunnel=True,
    ),
    "times": Study(
        "Run times",
        "How long does one fit take on the light tunnel?",
        partial(_tunnel, ("angles",)),
        ("greedy", "rank", "joint", "exact", "flexible", "ges", "ut-igsp", "ut-igsp-kernel"),
        uses_tunnel=True,
        timed=True,
    ),
    "worlds": Study(
        "Data as labs produce them",
        "How many firm arrows are true when the data break the paper's model?",
        _worlds,
        ("assess", "flexible"),
        by_arrows=True,
    ),
}
