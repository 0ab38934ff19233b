"""An example or a simulation, and its settings, as the parameters of a link.

Links are handed out and must keep working: docs/classroom.md lists the parameters. A link leaves
out what has its starting value, and never says anything about a visitor's own data.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

from gnies_core.data.dataset import Dataset
from gnies_core.errors import DataError
from gnies_core.search.knowledge import Knowledge
from gnies_core.search.settings import Settings
from gnies_core.simulation.scenario import Scenario
from gnies_ui.frame.parts.binding import LARGEST_WHOLE
from gnies_ui.frame.settings import presets
from gnies_ui.present import text

EXAMPLE, SIMULATE, LAMBDA = "example", "simulate", "lambda"
_RENAMED = {"lmbda": LAMBDA, "seed": "search_seed"}  # a simulation has a seed of its own


def names_data(query: Mapping[str, str]) -> bool:
    return EXAMPLE in query or SIMULATE in query


def name_example(name: str) -> dict[str, str]:
    return {EXAMPLE: name}


def name_scenario(scenario: Scenario) -> dict[str, str]:
    return {SIMULATE: "1"} | _differences(asdict(scenario), asdict(Scenario()))


def read_scenario(query: Mapping[str, Any]) -> Scenario:
    return Scenario(**_overlay(asdict(Scenario()), query))


def spell_settings(settings: Settings, dataset: Dataset) -> dict[str, str]:
    return _differences(_flatten(settings, dataset), _flatten(_start(dataset), dataset))


def read_settings(query: Mapping[str, str], dataset: Dataset) -> Settings:
    start = _start(dataset)
    values = _overlay(_flatten(start, dataset), query)
    values = {_original(name): value for name, value in values.items()}
    try:
        knowledge = Knowledge(**{name: values.pop(name) for name in asdict(start.knowledge)})
        values["lmbda"] = presets.lmbda_for(values["lmbda"], dataset)
        settings = replace(start, knowledge=knowledge, **values)
        settings, unknown = presets.by_name(settings, dataset.variables, dataset.variables)
        unknown += presets.absent_treatments(settings.knowledge, dataset)
    except (TypeError, IndexError):
        raise DataError("Its settings are damaged. Ask for the link again.") from None
    if unknown:
        raise DataError(f"Its settings mention {text.listing(unknown)}, which the data lack.")
    return settings


def _start(dataset: Dataset) -> Settings:
    return presets.starting(dataset, "example")


def _original(parameter: str) -> str:
    return next((name for name, renamed in _RENAMED.items() if renamed == parameter), parameter)


def _flatten(settings: Settings, dataset: Dataset) -> dict[str, Any]:
    values: dict[str, Any] = asdict(settings) | {"lmbda": presets.multiple_of(settings, dataset)}
    values |= values.pop("knowledge")
    return {_RENAMED.get(name, name): value for name, value in values.items()}


def _differences(values: Mapping[str, Any], usual: Mapping[str, Any]) -> dict[str, str]:
    return {name: _spell(value) for name, value in values.items() if value != usual[name]}


def _spell(value: object) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, default=sorted, separators=(",", ":"), ensure_ascii=False)


def _overlay(usual: Mapping[str, Any], query: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: _read(name, _spell(query[name]), value) if name in query else value
        for name, value in usual.items()
    }


def _read(name: str, spelt: str, usual: object) -> Any:
    """``spelt`` as a value of the same kind as ``usual``."""
    readers: dict[type, Callable[[str], Any]] = {
        str: str,
        int: int,
        float: float,
        bool: {"true": True, "false": False}.__getitem__,
    }
    try:
        value = readers.get(type(usual), json.loads)(spelt)
        if not isinstance(value, int) or value <= LARGEST_WHOLE:
            return value
    except (ValueError, KeyError, RecursionError):
        pass
    raise DataError(f"{name} cannot be {text.listing([spelt])}.")
