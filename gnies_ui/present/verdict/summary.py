"""The verdict: what `assess` and the checks say together, and what would help."""

from typing import TYPE_CHECKING, NamedTuple

from gnies_core.data.replicates import ONE_FILE_EACH, replication_of
from gnies_core.support.result import FIRM, LIKELY, Support
from gnies_core.wording import count
from gnies_ui.present.verdict import model_fit

if TYPE_CHECKING:
    from gnies_core.analysis.checks import Review
    from gnies_core.data.dataset import Dataset
    from gnies_core.search.knowledge import Knowledge

KEEP_ONE_KIND = (
    "Keep one kind with a gate on the Data page. Until then, neither more rows nor another "
    "treatment can settle a direction."
)
_MANY_ROWS = 1000


class Verdict(NamedTuple):
    headline: str
    fit: str  # empty until the checks have run
    warnings: list[str]
    poor_fit: bool
    remedies: list[str]  # what would make more of it firm
    hedged: bool  # then even a firm arrow only "may lead to" something

    @property
    def needs_care(self) -> bool:
        return self.poor_fit or bool(self.warnings)

    @property
    def sentences(self) -> list[str]:
        return [f"{self.headline} {self.fit}".strip(), *self.warnings]


def verdict_of(
    support: Support, review: "Review | None", dataset: "Dataset", knowledge: "Knowledge"
) -> Verdict:
    warnings, rows = list(support.warnings), replication_of(dataset).measurements
    warnings += [ONE_FILE_EACH] * (ONE_FILE_EACH in dataset.notes)
    poor_fit = review is not None and model_fit.fits_poorly(support, review)
    fit = "" if review is None else model_fit.fit_sentence(support, review)
    said = headline(support) + _assumed(knowledge)
    hedged = review is None or poor_fit or bool(warnings) or support.hidden_factor is not None
    return Verdict(said, fit, warnings, poor_fit, _remedies(support, rows), hedged)


def headline(support: Support) -> str:
    links, directions = firm_counts(support)
    if not links:
        return "No link is firm."
    if links == 1:
        return f"1 link is firm, {'and so is' if directions else 'but not'} its direction."
    if directions == links:
        return f"{links} links are firm, and so are their directions."
    some = f"and {directions}" if directions else "but none"
    return f"{links} links are firm, {some} of their directions."


def firm_counts(support: Support) -> tuple[int, int]:
    """Of links, and of directions."""
    links = support.links
    return sum(link.firm for link in links), sum(link.firm_direction for link in links)


def _assumed(knowledge: "Knowledge") -> str:
    if knowledge.required:
        return f" That includes {count(len(set(knowledge.required)), 'edge')} that you required."
    return "" if knowledge == type(knowledge)() else " That takes your knowledge as true."


def _remedies(support: Support, rows: int) -> list[str]:
    links, directions = firm_counts(support)
    possible = sum(LIKELY <= link.probability < FIRM for link in support.links)
    found = []
    if not links and not possible and rows >= _MANY_ROWS:
        found.append(
            f"With {rows:,} rows, any link among these variables is weak at most. "
            "Other variables are likelier to help than more rows."
        )
    elif not links:
        found.append(
            "Either these variables are unrelated, or the rows are too few to show it. More rows "
            "would tell, and so might fewer variables, chosen beforehand."
        )
    elif 3 * possible >= links:
        more = "1 more link is" if possible == 1 else f"{possible} more links are"
        found.append(f"{more} likelier than not. More rows may decide.")
    elif "few rows" in support.concerns:
        found.append("More rows would help most, or fewer variables, chosen beforehand.")
    if links and model_fit.is_mixture(support):
        return [KEEP_ONE_KIND]
    if directions < links and model_fit.conditions_differ_broadly(support):
        found.append(
            "Directions need a cleaner experiment: a treatment that acts on one end alone, "
            "measured side by side with its own control."
        )
    elif directions < links:
        found.append(
            "An open direction needs a treatment that acts on one end alone, or your knowledge "
            "of what each treatment hits."
        )
    return found
