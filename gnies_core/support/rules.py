"""The corrections that stand outside the model. `benchmarks.rules` switches each one off."""

from typing import NamedTuple


class Rules(NamedTuple):
    even_odds: bool = True  # for what equivalent graphs leave open
    leeway: bool = True  # a variable whose causes moved far may stray a little, untouched
    lesser_targets: bool = True  # in an open system, they may follow from a larger one
    time_order: bool = True  # rows that resemble their neighbours count for less
    screens: bool = True  # in single rows, a path is an arrow unless it could be mediated
    contradicted: bool = True  # data that contradict the model tell no direction
