"""`beatsync demo --live`: the engine, its panel and the page, in a folder that is thrown away."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from beatsync_pi._box.page.server import TEND_INTERVAL_S, PageServer
from beatsync_pi._box.protocol import RUNTIME_VARIABLE
from beatsync_pi._cli.console import print_line
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import SET_LIST, SETTINGS
from beatsync_pi._formats.takes import TAKES_VARIABLE

_SETTINGS = 'version = 1\n\n[[output]]\nport = "none"\n'
_SONGS = (
    ("Café Noir", "4/4", 112),
    ("Last Train Home", "4/4", 138),
    ("Paper Waltz", "3/4", 150),
    ("Slow One", "6/8", 62),
    ("Lights Out", "4/4", 96),
)
_ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
_LEAVING_S = 10


def run_live(seed: int) -> None:
    for ending in _ENDINGS:
        signal.signal(ending, _leave)
    with suppress(KeyboardInterrupt), tempfile.TemporaryDirectory(prefix="beatsync-") as scratch:
        folder = _furnish(Path(scratch))
        with PageServer(folder, port=0) as page, _engine(folder, seed) as engine:
            print_line(f"A simulated drummer is at the pedal: {page.url}")
            print_line("Nothing is kept. Ctrl-C ends it.")
            _open_browser(page.url)
            while engine.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    engine.wait(TEND_INTERVAL_S)
                page.tend()
            raise UserError("the demo's engine has stopped")


def _leave(*_: object) -> None:
    """Once only, so that a second Ctrl-C leaves nothing behind."""
    for ending in _ENDINGS:
        signal.signal(ending, signal.SIG_IGN)
    raise KeyboardInterrupt


def _furnish(folder: Path) -> Path:
    os.environ[RUNTIME_VARIABLE] = str(folder / "run")
    os.environ[TAKES_VARIABLE] = str(folder / "takes")
    os.environ.pop("NOTIFY_SOCKET", None)  # or the engine would leave restarting to systemd
    songs = [
        f'[[song]]\nname = "{name}"\nmeter = "{meter}"\nbpm = {bpm}\n'
        for name, meter, bpm in _SONGS
    ]
    (folder / SET_LIST.file_name).write_text("\n".join(songs), encoding="utf-8")
    (folder / SETTINGS.file_name).write_text(_SETTINGS)
    return folder


@contextmanager
def _engine(folder: Path, seed: int) -> Iterator["subprocess.Popen[bytes]"]:
    command = [sys.executable, "-P", "-m", f"{__package__}.engine_process", f"--config={folder}"]
    command += ["--panel=none", f"--seed={seed}", f"--parent={os.getpid()}"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, process_group=0) as engine:
        try:
            yield engine
        finally:
            engine.terminate()
            with suppress(subprocess.TimeoutExpired):
                engine.wait(_LEAVING_S)
            engine.kill()


def _open_browser(url: str) -> None:
    """With no desktop it would be a text browser, which cannot show the page."""
    if sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"}:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
