import subprocess
import sys


def test_the_page_needs_none_of_the_libraries_that_the_box_lacks():
    lacking = ("numpy", "scipy", "soundfile", "matplotlib")
    imports = "beatsync_pi._cli.page, beatsync_pi._box.panel.display.painter"
    script = f"import sys; sys.modules.update(dict.fromkeys({lacking})); import {imports}"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
