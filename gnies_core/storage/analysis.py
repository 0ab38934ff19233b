"""Everything that is needed to pick up a piece of work again."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from gnies_core import __version__
from gnies_core.data.dataset import Dataset
from gnies_core.search.settings import Settings

if TYPE_CHECKING:
    from gnies_core.analysis.bootstrap import Bootstrap
    from gnies_core.data.truth import Truth
    from gnies_core.search.result import Result
    from gnies_core.support.result import Support

LARGEST_WITH_FILES = 900 * 10**6  # bytes; the app takes uploads of 1,000 MB, and must reopen it


@dataclass(frozen=True, eq=False)
class Analysis:
    """``dataset`` is the data as fitted, after any transform; ``control`` indexes its conditions.

    ``reading`` holds the choices under which the files were read, and ``scenario`` the controls
    of the simulation that made the data, each as plain JSON. ``version`` is that of the program
    that computed the result. ``positions`` says where the user put the nodes, by name.

    ``result`` is None where `fit` refuses the data. ``files`` holds the name and the bytes of
    each file that was read, so that their rows can be grouped and gated anew.
    """

    dataset: Dataset
    result: "Result | None"
    bootstrap: "Bootstrap | None" = None
    control: int = 0
    truth: "Truth | None" = None
    title: str = "Analysis"
    reading: dict[str, Any] | None = field(default=None, repr=False)
    scenario: dict[str, Any] | None = field(default=None, repr=False)
    version: str = __version__
    support: "Support | None" = None
    positions: dict[str, tuple[float, float]] | None = field(default=None, repr=False)
    settings_without_result: Settings | None = field(default=None, repr=False)
    files: tuple[tuple[str, bytes], ...] = field(default=(), repr=False)

    @property
    def settings(self) -> Settings:
        if self.result is None:
            return self.settings_without_result or Settings()
        return self.result.settings

    @property
    def notes(self) -> list[str]:
        """On reading the data, on the fit and on the bootstrap."""
        parts = self.dataset, self.result, self.bootstrap
        return [note for part in parts if part is not None for note in part.notes]

    @property
    def size(self) -> int:
        """The bytes of the measurements and the files."""
        numbers = sum(sample.nbytes for sample in self.dataset.samples)
        return numbers + sum(len(content) for _, content in self.files)

    def within(self, size: int = LARGEST_WITH_FILES) -> "Analysis":
        """Without its files, if it is larger than ``size`` with them."""
        return self if self.size <= size else replace(self, files=())
