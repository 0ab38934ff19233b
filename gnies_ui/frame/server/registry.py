"""Every visitor's work, kept in the server's memory so that it survives a reload."""

import copy
import threading
import time
import uuid
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from gnies_core.data.dataset import Dataset
from gnies_core.search.settings import Settings
from gnies_ui.frame.server.background_threads import JobBoard

if TYPE_CHECKING:
    from gnies_core.data.truth import Truth
    from gnies_core.simulation.scenario import Scenario

MAX_WORKSPACES = 200
MAX_PER_VISITOR = 8
MAX_BYTES = 2 * 10**9
_RELOAD_SECONDS = 10  # for which the jobs of a closed tab go on


def new_id() -> str:
    return uuid.uuid4().hex[:12]


@dataclass(eq=False)
class Tab:
    """One load of the app in a browser tab. A reload closes it and opens another."""

    id: str = field(default_factory=new_id)
    closed_at: float | None = None

    def close(self) -> None:
        self.closed_at = time.monotonic()


@dataclass(eq=False)
class Workspace:
    """One data set and all that was decided and computed about it."""

    visitor: str = field(repr=False)
    id: str = field(default_factory=new_id)
    tab: Tab | None = None  # the one that shows it, or that did until it closed
    page: str = ""  # that the tab shows
    is_drawn: bool = False  # that page has asked for all the jobs that it needs
    dataset: Dataset | None = None
    data_id: str = field(default_factory=new_id)  # lasts through new versions, and new tabs
    title: str = ""
    origin: str = ""  # "example", "simulation", "files" or "saved"
    control: int = 0
    truth: "Truth | None" = None
    scenario: "Scenario | None" = None
    reading: dict[str, Any] | None = None
    uploads: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)
    settings: Settings = field(default_factory=Settings)
    bootstrap_runs: int = 100
    bootstrap_seed: int = 0
    source: dict[str, str] = field(default_factory=dict)  # the part of a link that names the data
    extras: dict[str, Any] = field(default_factory=dict, repr=False)  # pages' own slots
    # These two belong to the data: they are emptied when other data are loaded.
    positions: dict[str, tuple[float, float]] = field(default_factory=dict)  # of dragged nodes
    page_state: dict[Hashable, Any] = field(default_factory=dict, repr=False)
    last_kept: list[object] | None = field(default=None, repr=False)  # see `recent.keep`
    jobs: JobBoard = field(default_factory=JobBoard, repr=False)

    def change_settings(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)

    def twin(self) -> "Workspace":
        """The same work for another tab. They share the numbers, and nothing that can change."""
        return replace(
            self,
            id=new_id(),
            tab=None,
            positions=dict(self.positions),
            page_state={key: copy.copy(value) for key, value in self.page_state.items()},
            extras={key: copy.copy(value) for key, value in self.extras.items()},
            jobs=self.jobs.finished_only(),
        )

    @property
    def on_screen(self) -> bool:
        return self.tab is not None and self.tab.closed_at is None

    def stop_unwanted_jobs(self) -> None:
        """Those of a page that the visitor left, or of a tab that closed and did not reload."""
        tab = self.tab
        if tab is None or (tab.closed_at and time.monotonic() - tab.closed_at > _RELOAD_SECONDS):
            self.jobs.leave_pages()
        elif self.is_drawn:
            self.jobs.leave_pages(but=self.page)

    @property
    def irreplaceable(self) -> bool:
        """Does it hold the visitor's own data?"""
        return self.origin in ("files", "saved")

    def sizes(self) -> dict[int, int]:
        """The bytes in each of its large objects, by identity, since twins share them."""
        samples = self.dataset.samples if self.dataset else []
        uploads = {id(content): len(content) for _, content in self.uploads}
        return uploads | {id(sample): sample.nbytes for sample in samples}


class Registry:
    """Past its limits it drops the least recently used work, and visitors' own data last."""

    def __init__(self) -> None:
        self._workspaces: dict[str, Workspace] = {}
        self._lock = threading.RLock()

    def of(self, visitor: str) -> list[Workspace]:
        """A visitor's workspaces, the most recently used first."""
        with self._lock:
            return [w for w in reversed(self._workspaces.values()) if w.visitor == visitor]

    def use(self, workspace: Workspace) -> None:
        """Add a workspace or mark it as just used, and make room for it."""
        with self._lock:
            self._workspaces.pop(workspace.id, None)
            others = self._workspaces.values()
            while len(own := self.of(workspace.visitor)) >= MAX_PER_VISITOR:
                self._drop_one(own[::-1])
            while len(others) >= MAX_WORKSPACES:
                self._drop_one(list(others))
            while (filled := [w for w in others if w.sizes()]) and _too_big([workspace, *filled]):
                self._drop_one(filled)
            self._workspaces[workspace.id] = workspace

    def stop_unwanted_jobs(self) -> None:
        with self._lock:
            workspaces = list(self._workspaces.values())
        for work in workspaces:
            work.stop_unwanted_jobs()

    def _drop_one(self, oldest_first: list[Workspace]) -> None:
        holders = Counter(id(work.dataset) for work in oldest_first)

        def worth(work: Workspace) -> tuple[bool, bool]:
            spare = holders[id(work.dataset)] > 1 and not work.on_screen
            return work.irreplaceable and not spare, work.on_screen

        dropped = min(oldest_first, key=worth)
        del self._workspaces[dropped.id]
        dropped.jobs.discard(lambda key, job: True)


def _too_big(workspaces: list[Workspace]) -> bool:
    sizes = {key: size for work in workspaces for key, size in work.sizes().items()}
    return sum(sizes.values()) > MAX_BYTES


REGISTRY = Registry()
