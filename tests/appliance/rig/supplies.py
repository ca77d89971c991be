"""What is made on the host: the card's image, wheels for the guest, and releases to update to."""

import shutil
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .guest import CHECKOUT, WORK

_PIP = [sys.executable, "-m", "pip", "--quiet", "wheel"]
# Added to the end of one module of the real wheel.
_CHANGES = {
    "broken": ("_box/system/supervisor.py", "Supervisor.tend = lambda *_: sys.exit('broken')"),
}


def prepare():
    WORK.mkdir(parents=True, exist_ok=True)
    image = CHECKOUT / "tests/appliance/image"
    with ThreadPoolExecutor() as beside:
        wheels = beside.submit(_build_wheels)
        if _is_stale(WORK / "card.img", *image.rglob("*")):
            subprocess.run([image / "build", WORK], check=True)
        wheels.result()


def _build_wheels():
    lists, wheels = list(CHECKOUT.glob("deploy/requirements*.txt")), WORK / "wheels"
    if _is_stale(wheels, *lists):
        shutil.rmtree(wheels, ignore_errors=True)
        subprocess.run([*_PIP, "-w", wheels, *(f"-r{each}" for each in lists)], check=True)
    subprocess.run([*_PIP, "-w", wheels, "--no-deps", "--no-build-isolation", CHECKOUT], check=True)


def variant(name):
    """A folder with our wheel alone, so that an update must reuse the box's libraries."""
    module, line = _CHANGES.get(name, ("__init__.py", f"# {name}"))
    (wheel,) = (WORK / "wheels").glob("beatsync_pi-*.whl")
    folder = WORK / "variants" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    with zipfile.ZipFile(wheel) as real, zipfile.ZipFile(folder / wheel.name, "w") as changed:
        for entry in real.infolist():
            addition = f"import sys\n{line}\n" if entry.filename == f"beatsync_pi/{module}" else ""
            changed.writestr(entry, real.read(entry) + addition.encode())
    return folder


def bundle(wheels=""):
    command = [sys.executable, CHECKOUT / "deploy/bundle.py", CHECKOUT, WORK / "bundles"]
    command += [f"--wheels={wheels}", "--link=yes"]
    return Path(subprocess.check_output(command, text=True).strip())


def _is_stale(made, *sources):
    return not made.exists() or made.stat().st_mtime < max(each.stat().st_mtime for each in sources)
