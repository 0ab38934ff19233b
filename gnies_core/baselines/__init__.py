"""The methods that the paper compares with. Each takes data as `fit` does."""

from gnies_core.baselines.equivalence_search import ges, gies
from gnies_core.baselines.unknown_target_igsp import ut_igsp
from gnies_core.baselines.variance_sorting import sortnregress, varsortability

__all__ = ["ges", "gies", "sortnregress", "ut_igsp", "varsortability"]
