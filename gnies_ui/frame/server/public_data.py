"""Examples and simulations: one copy for all visitors, and the only data whose jobs they share."""

import threading
from collections.abc import Callable, Hashable
from weakref import WeakKeyDictionary, WeakValueDictionary

from gnies_core.data.dataset import Dataset
from gnies_core.data.truth import Truth

_lock = threading.Lock()
# Each lasts as long as some visitor has it open.
_datasets: WeakValueDictionary[Hashable, Dataset] = WeakValueDictionary()
_truths: WeakKeyDictionary[Dataset, Truth] = WeakKeyDictionary()


def made_once(recipe: Hashable, make: Callable[[], tuple[Dataset, Truth]]) -> tuple[Dataset, Truth]:
    """``recipe``, such as the name of an example, must be all that ``make`` depends on."""
    if (dataset := _datasets.get(recipe)) is None:
        made, truth = make()  # not under the lock: one large simulation must not hold up the class
        with _lock:
            dataset = _datasets.setdefault(recipe, made)
            _truths.setdefault(dataset, truth)
    return dataset, _truths[dataset]


def is_public(dataset: Dataset | None, truth: Truth | None) -> bool:
    """By identity, so that no upload can be: neither data, nor a network loaded beside these."""
    return dataset is not None and dataset in _truths and _truths[dataset] is truth
