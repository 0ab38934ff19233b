import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from gnies_ui.frame.server import engine

ROOT = Path(__file__).parents[4]


def test_the_helper_leaves_every_kernel_in_the_store():
    """Else each launch would count as the first."""
    script = """
import importlib, pkgutil, gnies_core
from gnies_core.compiled import kernels, machine_code
from gnies_ui.frame.server import engine
engine._compile_in_turn([])
for module in pkgutil.walk_packages(gnies_core.__path__, "gnies_core."):
    importlib.import_module(module.name)
missed = [k.__name__ for k in kernels._kernels if not machine_code.dispatcher_of(k).overloads]
print(missed, kernels.all_stored())
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.strip() == "[] True", done.stderr


@pytest.fixture
def started(monkeypatch):
    """On a first launch: what each helper was told to begin with. None of them ever ends."""
    firsts, helper = [], SimpleNamespace(poll=lambda: None)
    monkeypatch.setattr(engine, "_helpers", {})
    monkeypatch.setattr(engine, "_start_helper", lambda first: firsts.append(first) or helper)
    monkeypatch.setattr(engine.kernels, "all_stored", lambda: False)
    return firsts


def test_a_command_says_once_that_it_compiles_and_gets_what_it_waits_for_first(started):
    said = []
    with engine.answering_early(said.append):
        for module in "support.evidence", "support.graphs.walk", "score.local":
            assert engine.kernels._compiles_elsewhere(f"gnies_core.{module}")
    assert said == [engine.PREPARING] and started == [engine._SUPPORT, engine._SEARCHES]


def test_the_server_starts_no_helper_until_the_first_pages_are_out(started, monkeypatch):
    seen = []

    def lull(*_, **__):
        is_coming = engine._helper_is_compiling("gnies_core.score.local")
        seen.append((is_coming, engine.is_ready(), len(started)))

    monkeypatch.setattr(engine, "_await_lull", lull)
    monkeypatch.setattr(engine, "_COMPILED", ())
    engine._prepare()
    assert set(seen) == {(True, False, 0)}
    assert started == [engine._SEARCHES] and not engine.is_ready()
