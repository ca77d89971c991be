import subprocess
import sys

from support.system import PATIENCE_S


def loaded_by(statements):
    script = f"import sys; {statements}; print(*sys.modules)"
    said = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=PATIENCE_S)
    return set(said.split())


def test_the_page_leaves_numpy_and_scipy_to_the_reports_process():
    loaded = loaded_by(
        "import beatsync_pi._cli.page, beatsync_pi._box.page.routes, "
        "beatsync_pi._box.panel.display.painter, beatsync_pi._box.panel.display.screens, "
        "beatsync_pi._box.outputs.gadget, beatsync_pi._box.system.midi_ports"
    )
    assert not loaded & {"numpy", "scipy", "soundfile", "matplotlib"}


def test_bottle_and_the_routes_wait_for_the_first_request(folder):
    loaded = loaded_by(
        "import pathlib; from beatsync_pi._cli.page import PageServer; "
        f"PageServer(pathlib.Path({str(folder)!r}), port=0, interfaces=list)"
    )
    assert "waitress" in loaded
    assert not loaded & {"bottle", "beatsync_pi._box.page.routes", "PIL", "mido"}
