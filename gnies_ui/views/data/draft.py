"""The files and choices being edited, which replace the current data once they give a data set."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import numpy as np
import streamlit as st

from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth
from gnies_core.errors import DataError
from gnies_core.reading import Choices, Upload
from gnies_core.reading.tables.names import guess_control, is_control
from gnies_core.simulation.scenario import Scenario
from gnies_ui.frame import jobs, state
from gnies_ui.present import text
from gnies_ui.views.data.outcome import Outcome, apply_choices, open_material

_SLOT = "draft"
_SAME_COLUMNS = {"blanks", "compensate", "data_start", "exclusions", "missing_codes"}
_PARTS = ("factors", "covariates", "replicate", "variables", "measured", "leave_out")
_HANDIWORK = ("transform", "cofactor", "gaps", "gates", "samples")  # outlasts a new layout


@dataclass(eq=False)
class Draft:
    material: list[Upload] | Dataset  # a data set, where the current data are not from uploads
    over: Dataset | None  # the current data; if another page replaces them, the draft is void
    choices: Choices = field(default_factory=Choices)
    published: Choices | None = None  # those that gave the current data
    columns: list[str] = field(default_factory=list)  # the current variables, before renaming
    earlier: "Draft | None" = None  # to go back to, until this one is published
    truth: Truth | None = None  # of the material
    scenario: Scenario | None = None
    key: str = field(default_factory=lambda: uuid4().hex)  # so that new data open on ``first_tab``
    first_tab: str = ""

    @property
    def files(self) -> list[Upload]:
        return [] if isinstance(self.material, Dataset) else self.material


def current() -> Draft | None:
    work = state.workspace()
    draft = work.extras.get(_SLOT)
    if draft is None or draft.over is not work.dataset:
        draft = None
        if (data := work.dataset) is not None:
            draft = Draft(data, data, published=Choices(), columns=data.variables)
            draft.truth, draft.scenario = work.truth, work.scenario
            if work.uploads:
                _return_to_files(draft, data)
        work.extras[_SLOT] = draft
    return draft


def _return_to_files(draft: Draft, data: Dataset) -> None:
    """A reopened analysis brings its files, so that its rows can be grouped and gated anew."""
    work = state.workspace()
    with suppress(DataError):  # the choices of a later release: the saved numbers remain
        draft.choices = draft.published = Choices.from_json(work.reading or {})
        draft.material = [Upload(*file) for file in work.uploads]
        originals = {new: old for old, new in draft.choices.variable_names}
        draft.columns = [originals.get(name, name) for name in data.variables]


def start(files: list[Upload]) -> None:
    """New files take the place of any that have not given a data set."""
    discard()
    if files:
        work = state.workspace()
        work.extras[_SLOT] = Draft(files, over=work.dataset, earlier=current())


def discard() -> None:
    """Go back to the files and choices behind the current data."""
    draft = current()
    if draft is not None and draft.published is None:
        state.workspace().extras[_SLOT] = draft.earlier
    elif draft is not None and draft.published is not None:
        draft.choices = draft.published


def choose(**changes: Any) -> None:
    """Change some choices. Those that name what may no longer exist are forgotten.

    A column that gets a new part loses its old one.
    """
    if (draft := current()) is None:
        return
    old = draft.choices
    new = replace(old, **changes)
    if new.of_format != old.of_format and not changes.keys() <= _SAME_COLUMNS:
        kept = (*_HANDIWORK, *("condition", "replicate", "paired") * bool(new.samples))
        new = replace(new.of_format, **{name: getattr(new, name) for name in kept})
    elif (new.condition, new.factors) != (old.condition, old.factors):
        new = replace(new, conditions=None, condition_names=())
    moved = {name for part in ("condition", *_PARTS) for name in changes.get(part) or ()}
    for part in (part for part in _PARTS if part not in changes and getattr(new, part)):
        own = {*(changes.get("condition") or ())} if part in ("factors", "replicate") else set()
        rest: dict[str, Any] = {part: [n for n in getattr(new, part) if n not in moved - own]}
        new = replace(new, **rest)
    draft.choices = new


def confirm(**changes: Any) -> None:
    """Make a guess of the reader a choice. The data stay as they are, so nothing is forgotten."""
    if (draft := current()) is not None:
        draft.choices = replace(draft.choices, **changes)


def work_out(draft: Draft) -> Outcome | None:
    """None while the work is under way. A usable outcome becomes the current data."""
    material, choices = draft.material, draft.choices
    opened = jobs.background(
        ("open", draft, choices.of_format),
        lambda monitor: open_material(material, choices, monitor),
        "Reading your files",
        keep=1,
    )
    if opened is None:
        return None
    outcome = jobs.background(
        ("choose", opened, choices),
        lambda _: apply_choices(opened, choices),
        "Sorting the rows",
        keep=1,
    )
    if outcome and outcome.dataset and choices != draft.published:
        # Responses need no graph, so data with several conditions are of use despite defects.
        is_useless = outcome.defects and len(outcome.dataset.conditions) < 2
        would_lose_good_data = draft.published is None and draft.over and is_useless
        if not would_lose_good_data:
            _publish(draft, outcome, outcome.dataset)
            st.rerun()  # the sidebar was drawn for the old data
    return outcome


def _publish(draft: Draft, outcome: Outcome, dataset: Dataset) -> None:
    work, is_new = state.workspace(), draft.published is None
    columns = [column.name for column in outcome.proposal.chosen] if outcome.proposal else []
    untouched = not draft.files and draft.choices == Choices()
    state.load(
        dataset,
        title=_title(draft.files) if is_new else work.title,
        origin="files" if is_new else work.origin,
        control=guess_control(dataset.conditions) if is_new else _control_in(dataset, draft),
        truth=None if is_new else _truth_for(draft, columns, dataset),
        scenario=draft.scenario if untouched else None,
        reading=draft.choices.to_json() if draft.files else None,
        keep_settings=not is_new,
    )
    work.uploads = tuple(draft.files)
    draft.over, draft.published, draft.columns, draft.earlier = (
        dataset,
        draft.choices,
        columns,
        None,
    )


def _control_in(dataset: Dataset, draft: Draft) -> int:
    """The same as before, unless it has gone or was only the first for lack of a better."""
    work, guessed = state.workspace(), guess_control(dataset.conditions)
    before = state.require_data().conditions
    name = dict(draft.choices.condition_names).get(before[work.control], before[work.control])
    was_default = work.control == 0 and not any(map(is_control, before))
    if name not in dataset.conditions or (was_default and is_control(dataset.conditions[guessed])):
        return guessed
    return dataset.conditions.index(name)


def _title(files: list[Upload]) -> str:
    others = f" and {text.count(len(files) - 1, 'more file')}" if len(files) > 1 else ""
    return files[0].name + others


def _truth_for(draft: Draft, columns: list[str], dataset: Dataset) -> Truth | None:
    """A reference network is cut down to the variables. A simulation's truth needs all the data."""
    known = [(state.workspace().truth, draft.columns)]
    if isinstance(material := draft.material, Dataset):
        known.append((draft.truth, material.variables))
        if columns == material.variables and len(dataset.samples) == len(material.samples):
            return known[0][0] if known[0][0] and draft.columns == columns else draft.truth
    for truth, names in known:
        if truth is not None and truth.targets is None and set(columns) <= set(names):
            kept = [names.index(name) for name in columns]
            return replace(truth, dag=truth.dag[np.ix_(kept, kept)])
    return None
