"""What the reader tells and asks the user."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gnies_core.errors import DataError


class Question(NamedTuple):
    """``answers`` maps what the user may say to the fields of `Choices` that it sets."""

    text: str
    answers: dict[str, dict[str, Any]]


class Undecided(DataError):
    """The files can be read in several ways, and no guess is safe."""

    def __init__(self, finding: str, fix: str = "", answers: dict | None = None) -> None:
        super().__init__(f"{finding} {fix}".strip())
        self.question = Question(finding, answers or {})


def is_about_the_layout(error: DataError) -> bool:
    """Until it is known which way round a table is, questions about its columns are idle."""
    answers = error.question.answers.values() if isinstance(error, Undecided) else ()
    return any("transposed" in changes for changes in answers)


class NoTable(DataError):
    """A file or sheet is sound but holds nothing to analyse."""


class OverLimit(DataError):
    """More data than one analysis takes."""


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def ask(self, guess: str, answers: dict[str, dict[str, Any]], settled: object = None) -> None:
        """Note a guess that may be wrong, and ask unless the user's choice has ``settled`` it.

        The first answer confirms the guess.
        """
        self.note(guess)
        asked = [list(question.answers.values()) for question in self.questions]
        if settled is None and list(answers.values()) not in asked:
            self.questions.append(Question(guess, answers))

    def warn(self, sentence: str) -> None:
        """A note that must be seen: a question that has no answers."""
        self.note(sentence)
        if (warning := Question(sentence, {})) not in self.questions:
            self.questions.append(warning)

    def extend(self, other: "Remarks", without: str | None = None) -> None:
        """Take over its remarks, but for those that begin with ``without``."""
        asked = {question.text: question.answers for question in other.questions}
        for note in other.notes:
            if without is None or not note.startswith(without):
                self.ask(note, asked.get(note, {}), settled=note not in asked or None)

    def copy(self) -> "Remarks":
        return Remarks(list(self.notes), list(self.questions))
