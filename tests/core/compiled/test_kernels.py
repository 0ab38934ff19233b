"""Light kernels as plain Python, while their machine code is on its way."""

import math
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

from gnies_core import Scenario, fit, simulate
from gnies_core.compiled import (
    address_of,
    addresses,
    by_reference,
    kernel,
    kernels,
    light_kernel,
    store,
    subroutine,
)


class WaitedError(Exception):
    pass


@pytest.fixture
def forget_machine_code(monkeypatch):
    """Call it to be on a first launch, where waiting for the compiler raises."""

    def wait(_):
        raise WaitedError

    def forget():
        for each in kernels._kernels:
            monkeypatch.setattr(each, "_dispatcher", None)
        monkeypatch.setattr(store, "holds", lambda _: False)
        monkeypatch.setattr(kernels, "_compiles_elsewhere", lambda _: True)
        monkeypatch.setattr(kernels, "time", SimpleNamespace(sleep=wait))

    return forget


@pytest.mark.parametrize("approach", ["greedy", "rank", "exact"])
@pytest.mark.parametrize(("model", "center"), [("paper", True), ("flexible", False)])
def test_python_gives_the_answer_of_the_machine_code(forget_machine_code, approach, model, center):
    data = [simulate(Scenario(5, 2.4, conditions=3, rows=80, seed=seed)).dataset for seed in (0, 1)]
    compiled = [fit(each, approach=approach, model=model, center=center) for each in data]
    coefficients = [result.parameters.coefficients for result in compiled]
    forget_machine_code()
    for each, expected, effects in zip(data, compiled, coefficients, strict=True):
        result = fit(each, approach=approach, model=model, center=center)
        assert np.array_equal(result.dag, expected.dag) and result.targets == expected.targets
        assert type(result.score) is float and result.score == pytest.approx(expected.score, 1e-10)
        assert np.allclose(result.parameters.coefficients, effects)


def test_large_problems_and_timed_work_wait(forget_machine_code):
    forget_machine_code()
    with pytest.raises(WaitedError):
        fit(simulate(Scenario(variables=30)).dataset)
    with pytest.raises(WaitedError), kernels.only_machine_code():
        fit(simulate(Scenario(variables=5)).dataset)


def test_where_python_would_raise_the_machine_code_decides(forget_machine_code, monkeypatch):
    forget_machine_code()
    monkeypatch.setattr(kernels, "_kernels", [])
    logarithm = light_kernel(lambda value: math.log(value))
    assert logarithm(1.0) == 0
    with pytest.raises(WaitedError):
        logarithm(0.0)


def test_a_kernel_does_not_wait_for_the_callee_of_another(monkeypatch):
    data = simulate(Scenario(variables=5)).dataset
    expected = fit(data).score
    monkeypatch.setattr(kernels, "_kernels", [])
    monkeypatch.setattr(addresses, "unlinked", set())
    address = address_of(light_kernel(lambda value: 2 * value), 0.0)
    assert fit(data).score == expected and addresses.unlinked == {address}


class Inner(NamedTuple):
    values: np.ndarray
    step: float


class Outer(NamedTuple):
    first: Inner
    second: Inner


@subroutine
def add_steps(outer, inner):
    for i in range(len(inner.values)):
        inner.values[i] += outer.first.step + inner.step


@kernel
def step_by_reference(outer, takes_first):
    outer = by_reference(outer)
    add_steps(outer, outer.first if takes_first else outer.second)


def test_a_record_by_reference_reads_and_writes_the_same_fields():
    outer = Outer(Inner(np.zeros(2), 1.0), Inner(np.zeros(3), 10.0))
    step_by_reference(outer, False)
    step_by_reference(outer, True)
    assert [inner.values.tolist() for inner in outer] == [[2, 2], [11, 11, 11]]
