"""Which parts of an analysis a report, a workbook or a script is about."""

from typing import TYPE_CHECKING, NamedTuple

from gnies_ui.present.verdict.answers import Answers, without_search_advice

if TYPE_CHECKING:
    from gnies_core.analysis.checks import Review
    from gnies_core.analysis.penalty_path import PenaltyPath
    from gnies_core.search.result import Result
    from gnies_core.storage import Analysis
    from gnies_core.support.result import Support


class Contents(NamedTuple):
    """The answers to the scientist's questions, the paper's best-scoring graph, or both."""

    analysis: "Analysis"
    answers: Answers | None
    best_graph: bool = False
    graph_review: "Review | None" = None
    path: "PenaltyPath | None" = None

    @property
    def support(self) -> "Support | None":
        return None if self.answers is None else self.analysis.support

    @property
    def result(self) -> "Result | None":
        return self.analysis.result if self.best_graph else None

    @property
    def reading_notes(self) -> list[str]:
        dataset = self.analysis.dataset
        return dataset.notes if self.best_graph else without_search_advice(dataset.notes, dataset)
