"""The verdict: what `assess` and the checks say together, and what would help."""

from typing import TYPE_CHECKING, NamedTuple

from gnies_core.data.replicates import ONE_FILE_EACH, replication_of
from gnies_core.support.result import FIRM, LIKELY, Support
from gnies_core.wording import count
from gnies_ui.present.verdict.claims import link_kind
from gnies_ui.present.verdict.judgement import judge

if TYPE_CHECKING:
    from gnies_core.analysis.checks import SupportReview
    from gnies_core.data.dataset import Dataset
    from gnies_core.search.knowledge import Knowledge

_KEEP_ONE_KIND = (
    "Until the rows are of one kind and within the instrument's range, neither more rows nor "
    "another treatment can show which way a link runs."
)
_MANY_ROWS = 1000


class Verdict(NamedTuple):
    headline: str
    fit: str  # whether to believe it; empty until the checks have run
    reasons: list[str]  # for ``fit``: what the self-test and the checks found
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
    support: Support, review: "SupportReview | None", dataset: "Dataset", knowledge: "Knowledge"
) -> Verdict:
    warnings, rows = list(support.warnings), replication_of(dataset).measurements
    warnings += [ONE_FILE_EACH] * (ONE_FILE_EACH in dataset.notes)
    fit, reasons, poor_fit = "", [], False
    if review is not None:
        judgement = judge(support, review)
        fit, reasons, poor_fit = judgement.sentence, judgement.reasons, judgement.warns
    said = headline(support) + _assumed(knowledge)
    hedged = review is None or poor_fit or bool(warnings) or support.hidden_factor is not None
    return Verdict(said, fit, reasons, warnings, poor_fit, _remedies(support, rows), hedged)


def headline(support: Support) -> str:
    links, directions = firm_counts(support)
    if not links:
        return "The data do not firmly support any link."
    found = f"The data firmly support {count(links, 'link')}"
    if links == 1:
        return f"{found}{' and' if directions else ', but not'} its direction."
    if directions in (0, links):
        return f"{found}{' and' if directions else ', but not'} their directions."
    return f"{found}, and the direction of {directions} of them."


def firm_counts(support: Support) -> tuple[int, int]:
    """Of links, and of directions."""
    links = support.links
    return sum(link.firm for link in links), sum(link.firm_direction for link in links)


def _assumed(knowledge: "Knowledge") -> str:
    if knowledge.required:
        return f" This includes {count(len(set(knowledge.required)), 'arrow')} that you required."
    return (
        ""
        if knowledge == type(knowledge)()
        else " This assumes that the knowledge you gave is right."
    )


def _remedies(support: Support, rows: int) -> list[str]:
    links = firm_counts(support)[0]
    possible = sum(LIKELY <= link.probability < FIRM for link in support.links)
    found = []
    if not links and not possible and rows >= _MANY_ROWS:
        found.append(
            f"With {rows:,} rows, any strong link among these variables would have shown. "
            "Measuring other variables is more likely to help than adding rows."
        )
    elif not links:
        found.append(
            "Either these variables are unrelated, or the experiment is too small to show their "
            "links. A larger experiment would tell."
        )
    elif 3 * possible >= links:
        more = "1 more link is" if possible == 1 else f"{possible} more links are"
        found.append(f"{more} likely but not firm. A larger experiment could decide.")
    elif "few rows" in support.concerns:
        found.append("A larger experiment would help most.")
    if links and "mixture" in support.concerns:
        return [_KEEP_ONE_KIND]
    undirected = any(link_kind(link) == "link" for link in support.links)
    if undirected and support.concerns.keys() & {"conditions differ", "no direction"}:
        found.append(
            "To learn which way a link runs, use a treatment that acts on only one of its two "
            "variables, and measure it side by side with its own control."
        )
    elif undirected:
        found.append(
            "To learn which way a link runs, add a treatment that acts on only one of its two "
            "variables, or say what your treatments are known to act on."
        )
    return found
