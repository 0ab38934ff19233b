"""A simulated mouse study that crosses four inhibitors with a knock-out, in both sexes."""

from itertools import product

import numpy as np
import pandas as pd

from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth

# Typical fluorescence in untreated wild-type females. Causes come before their effects.
_MARKERS = {
    "pZAP70": 420,
    "pERK": 1150,
    "pAKT": 760,
    "pS6": 2300,
    "FOXO1": 540,
    "CD69": 1800,
    "Ki67": 310,
    "CD62L": 4100,
}
_LINKS = {  # between logarithms
    ("pZAP70", "pERK"): 0.8,
    ("pZAP70", "pAKT"): 0.7,
    ("pERK", "pS6"): 0.6,
    ("pAKT", "pS6"): 0.6,
    ("pAKT", "FOXO1"): -0.8,
    ("pERK", "CD69"): 0.9,
    ("pS6", "Ki67"): 0.7,
    ("FOXO1", "CD62L"): 0.9,
}
_FOLD_CHANGES = {  # that mice with all these labels have, directly
    (("LCKi",), "pZAP70"): 0.35,
    (("MEKi",), "pERK"): 0.3,
    (("PI3Ki",), "pAKT"): 0.4,
    (("Rapamycin",), "pS6"): 0.3,
    (("KO",), "FOXO1"): 0.5,
    (("M",), "CD69"): 0.7,
    (("KO", "MEKi"), "Ki67"): 2.2,
}
_GENOTYPES, _TREATMENTS = ("WT", "KO"), ("Vehicle", "LCKi", "MEKi", "PI3Ki", "Rapamycin")
_NOT_RUN = ("KO", "Rapamycin")  # left for the user to predict
_MICE_OF_EACH_SEX = 6
_NOISE = 0.2  # SD of the logarithm


def bench_study(seed: int = 0) -> tuple[Dataset, Truth]:
    groups = [group for group in product(_GENOTYPES, _TREATMENTS) if group != _NOT_RUN]
    mice = [(*group, sex) for group in groups for sex in "FM" for _ in range(_MICE_OF_EACH_SEX)]
    markers = list(_MARKERS)
    weights, shifts = np.zeros((len(markers),) * 2), np.zeros((len(mice), len(markers)))
    for (cause, effect), weight in _LINKS.items():
        weights[markers.index(cause), markers.index(effect)] = weight
    for (labels, marker), fold in _FOLD_CHANGES.items():
        shifts[[set(labels) <= set(mouse) for mouse in mice], markers.index(marker)] += np.log(fold)
    spread = np.linalg.inv(np.eye(len(markers)) - weights)
    noise = _NOISE * np.random.default_rng(seed).standard_normal(shifts.shape)
    values = (np.exp((shifts + noise) @ spread) * list(_MARKERS.values())).round(1)
    dataset = Dataset(
        markers,
        [", ".join(group) for group in groups],
        np.split(values, len(groups)),
        design=pd.DataFrame(mice, columns=["Genotype", "Treatment", "Sex"]),
        covariates=("Sex",),
        row_noun="mouse",
    )
    hit = tuple(
        frozenset(np.flatnonzero(rows[0]).tolist()) for rows in np.split(shifts, len(groups))
    )
    return dataset, Truth((weights != 0).astype(int), frozenset().union(*hit), hit)
