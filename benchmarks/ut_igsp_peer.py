"""Runs in the virtual environment of graphical-model-learning; see `benchmarks.ut_igsp`."""

import json
import random
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import conditional_independence as ci
import numpy as np
from graphical_model_learning import unknown_target_igsp


def testers(samples: np.ndarray, tests: str, alpha: float) -> tuple[Any, Any]:
    control, *others = samples
    if tests == "kernel":
        contexts: dict[Any, np.ndarray] = dict(enumerate(others))
        contexts["obs_samples"] = control
        return (
            ci.MemoizedCI_Tester(ci.kci_test, control, alpha=alpha),
            ci.MemoizedInvarianceTester(ci.kci_invariance_test, contexts, alpha=alpha),
        )
    correlations = ci.partial_correlation_suffstat(control)
    regressions = ci.gauss_invariance_suffstat(control, others)
    return (
        ci.MemoizedCI_Tester(ci.partial_correlation_test, correlations, alpha=alpha),
        ci.MemoizedInvarianceTester(ci.gauss_invariance_test, regressions, alpha=alpha),
    )


def answer(samples: np.ndarray, tests: str, alpha: float) -> dict[str, Any] | None:
    random.seed(0)
    np.random.seed(0)
    settings: list[dict] = [{"known_interventions": []} for _ in samples[1:]]
    start = time.process_time()
    try:
        nodes = set(range(samples.shape[2]))
        dag, targets = unknown_target_igsp(settings, nodes, *testers(samples, tests, alpha))
    except (np.linalg.LinAlgError, ValueError, ZeroDivisionError):  # too few rows for its tests
        return None
    return {
        "edges": [[int(i), int(j)] for i, j in dag.arcs],
        "targets": sorted(int(j) for j in set().union(*targets)),
        "seconds": time.process_time() - start,
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    data, output, kind, level = sys.argv[1:]
    answers = [answer(samples, kind, float(level)) for samples in np.load(data)]
    Path(output).write_text(json.dumps(answers))
