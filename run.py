"""Install GnIES Explorer inside this folder and run it. Needs nothing but Python and its pip.

python3 run.py               start the app
python3 run.py shortcut      any command of gnies-explorer, with its flags
python3 run.py test          run the tests; further arguments go to pytest

This file runs on Python 3.8 too, so that uv can fetch a newer one where the system's is too old.
"""

from __future__ import annotations

import platform
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

PROJECT = Path(__file__).resolve().parent
# Debian, Ubuntu and Homebrew let pip install into a folder, though not into their own Python.
TOOLS = PROJECT / ".tools"
OLDEST_UV = (0, 10)  # older ones do not know `exclude-dependencies`
UV = "uv>={}.{}".format(*OLDEST_UV)
# The Pythons for which numba has wheels. uv fetches one if the computer has none.
IS_INTEL_MAC = sys.platform == "darwin" and platform.machine() == "x86_64"
PYTHONS = ">=3.11,<3.14" if IS_INTEL_MAC else ">=3.11,<3.15"


def main(arguments: list[str]) -> int:
    uv = find_uv() or install_uv()
    if arguments[:1] == ["test"]:
        tests = arguments[1:] or ["-n", "2"]
        command = ["--directory", str(PROJECT), "--group", "dev", "pytest", *tests]
    else:
        command = ["--project", str(PROJECT), "gnies-explorer", *arguments]
    with subprocess.Popen([uv, "run", "--python", PYTHONS, *command]) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue  # the command got it too, and is ending


def find_uv() -> str | None:
    """One that is too old is passed over, and `install_uv` then gives this folder its own."""
    for folder in TOOLS / "bin", TOOLS / "Scripts", None:
        uv = shutil.which("uv", path=folder)
        if uv and version_of(uv) >= OLDEST_UV:
            return uv
    return None


def version_of(uv: str) -> tuple[int, ...]:
    """Empty for the stub that a version manager leaves on the path where uv is not installed."""
    try:
        answer = subprocess.run([uv, "--version"], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return ()
    found = re.match(rb"uv (\d+)\.(\d+)", answer)
    return tuple(map(int, found.groups())) if found else ()


def install_uv() -> str:
    print("Installing, once. This needs the network and takes a minute or two.", file=sys.stderr)
    pip = [sys.executable, "-m", "pip"]
    if find_spec("pip") is None:
        venv = subprocess.run([sys.executable, "-m", "venv", TOOLS / "pip"], capture_output=True)
        if venv.returncode:
            sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt install python3-pip")
        pip[0] = str(TOOLS / "pip" / ("Scripts" if sys.platform == "win32" else "bin") / "python")
    subprocess.run([*pip, "install", "--quiet", "--upgrade", "--target", str(TOOLS), UV])
    return find_uv() or sys.exit(
        "uv could not be installed. Check the network, and that you may write to this folder."
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
