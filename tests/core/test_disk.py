"""The folders, the locks, and writing that is cut off."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import platformdirs.macos
import platformdirs.unix
import platformdirs.windows
import pytest

from gnies_core.disk import folders
from gnies_core.disk.locks import locked


def test_a_lock_has_one_holder_at_a_time(tmp_path):
    with locked(tmp_path / "new", "work") as first, locked(tmp_path / "new", "work") as second:
        assert (first, second) == (True, False)
    with locked(tmp_path / "new", "work") as later:
        assert later


def test_work_goes_on_where_no_lock_can_be_had(tmp_path):
    (tmp_path / "file").touch()
    with locked(tmp_path / "file", "work") as is_ours:
        assert is_ours


@pytest.mark.parametrize(
    ("system", "cache", "data"),
    [
        (platformdirs.unix.Unix, ".cache", ".local/share"),
        (platformdirs.macos.MacOS, "Library/Caches", "Library/Application Support"),
        (platformdirs.windows.Windows, "AppData/Local", "AppData/Local"),
    ],
)
@pytest.mark.skipif(sys.platform != "linux", reason="the other systems are imitated")
def test_downloads_and_analyses_are_found_where_the_first_release_put_them(
    monkeypatch, tmp_path, system, cache, data
):
    for name in "XDG_CACHE_HOME", "XDG_DATA_HOME", "GNIES_EXPLORER_DATA":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    local = {"CSIDL_LOCAL_APPDATA": str(tmp_path / "AppData/Local")}
    monkeypatch.setattr(platformdirs.windows, "get_win_folder", local.get)
    monkeypatch.setattr(platformdirs, "PlatformDirs", system)
    assert folders.cache_folder() == tmp_path / cache / "gnies-explorer"
    assert folders.data_folder() == tmp_path / data / "gnies-explorer"
    monkeypatch.setenv("XDG_CACHE_HOME", "~/elsewhere")
    assert folders.cache_folder() == tmp_path / "elsewhere" / "gnies-explorer"


WRITER = """
import os, sys, threading, time
from gnies_core.disk.atomic import leaving_no_drafts, replacing

def write():
    with replacing(sys.argv[1]) as file:
        file.write(b"measurements")
        print("writing", flush=True)
        time.sleep(60)

if sys.argv[2] == "command":
    write()
with leaving_no_drafts():
    threading.Thread(target=write).start()
    time.sleep(60)
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows sends no signal when a terminal closes")
@pytest.mark.parametrize("writer", ["command", "server"])
def test_closing_the_terminal_during_a_write_leaves_only_the_old_file(tmp_path, writer):
    (path := tmp_path / "saved.gnies").write_bytes(b"yesterday")
    script = (
        f"import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL){WRITER}"  # under nohup too
    )
    command, root = [sys.executable, "-c", script, path, writer], Path(__file__).parents[2]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() and len(list(tmp_path.iterdir())) == 2
        process.send_signal(signal.SIGHUP)
        assert process.wait(30) == -signal.SIGHUP
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"yesterday"
