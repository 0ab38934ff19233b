"""The probabilities as tables: a row for each link, and one for each direct effect."""

import numpy as np
import pandas as pd

from gnies_core.support.result import Support
from gnies_ui.present.verdict.claims import change_phrase, link_kind
from gnies_ui.present.verdict.drawings import FAINTEST

_MEASURED = 0.25  # the strength of a less probable link rests on a few odd graphs
_FIRM = {"arrow": "arrow", "loop": "both arrows", "shared": "shared cause", "link": "link only"}
MEANINGS = {
    "Firm": "What has a probability of 80% or more.",
    "Link": "The probability that one acts directly on the other, or that they share a cause.",
    "From → To": "The probability that the first acts directly on the second.",
    "To → From": "The probability of the opposite arrow. In a feedback loop, both can be high.",
    "Shared cause": "The probability that something that was not measured drives both.",
    "Strength": "By how many standard deviations one moves when the other rises by one.",
    "Low": "The lower end of the strength's 95% interval.",
    "High": "The upper end of the strength's 95% interval.",
    "Probability": "The probability that the variable changed in this way.",
    "Found as a link": "The share of bootstrap resamples whose best graph links the two.",
    "Found as an arrow": "The share of bootstrap resamples whose best graph has From → To.",
    "Found as a target": "The share of bootstrap resamples whose best graph has it as a target.",
    "λ for the link": "The λ, in multiples of log N, at which the best graph links the two.",
    "λ for the arrow": "The λ, in multiples of log N, at which the best graph has From → To.",
    "λ for the target": "The λ, in multiples of log N, at which the best graph has it as a target.",
}
PROBABILITIES = ("Link", "From → To", "To → From", "Shared cause", "Probability")
FREQUENCIES = ("Found as a link", "Found as an arrow", "Found as a target")
STRENGTHS = ("Strength", "Low", "High")


def link_table(support: Support, least: float = FAINTEST) -> pd.DataFrame:
    """Every link that is at least so probable, the likeliest first."""
    rows = [
        (
            *(link.source, link.target, _FIRM.get(link_kind(link), "no")),
            *(link.probability, link.direction, link.reverse, link.shared),
            *(
                (link.strength, link.low, link.high)
                if link.probability >= _MEASURED
                else 3 * [np.nan]
            ),
        )
        for link in support.links
        if link.probability >= least
    ]
    table = pd.DataFrame(rows, columns=["From", "To", "Firm", *PROBABILITIES[:4], *STRENGTHS])
    return table.drop(columns=["Shared cause"] * (support.shared_cause_probability is None))


def hit_table(support: Support) -> pd.DataFrame:
    rows = [
        (hit.condition, hit.variable, hit.probability, change_phrase(hit))
        for hit in support.hits
        if hit.probability >= FAINTEST
    ]
    return pd.DataFrame(rows, columns=["Condition", "Variable", "Probability", "Direct effect"])
