"""run.py's choice of uv."""

import os

import pytest

import run


@pytest.mark.skipif(os.name == "nt", reason="the stand-ins for uv are shell scripts")
@pytest.mark.parametrize(
    ("script", "is_used"),
    [
        ("echo uv 0.10.0", True),
        ("echo 'uv 1.2.3 (Homebrew 2026-01-01)'", True),
        ("echo uv 0.9.30", False),
        ("echo uv 0.13.0; exit 127", False),
        ("echo no version is set", False),
    ],
)
def test_a_uv_on_the_path_is_used_only_if_it_is_new_enough(monkeypatch, tmp_path, script, is_used):
    (uv := tmp_path / "uv").write_text(f"#!/bin/sh\n{script}\n")
    uv.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(run, "TOOLS", tmp_path / "none")
    assert run.find_uv() == (str(uv) if is_used else None)
