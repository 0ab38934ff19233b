import subprocess
import sys
from pathlib import Path


def test_start_waits_for_no_heavy_library():
    """Each would add a tenth of a second or more to every launch."""
    script = """
import sys, app, gnies_ui.views.start.page, gnies_ui.frame.settings.sidebar
from gnies_ui.frame import address_bar, older_method
print(*sorted({"pandas", "networkx", "scipy", "sklearn", "numba"} & set(sys.modules)))
"""
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[4],
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
