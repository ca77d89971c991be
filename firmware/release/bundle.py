"""Turns what deploy/bundle.py packed into a checked release: a virtual environment."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
import zipfile
from pathlib import Path

from .shelf import RefusedError, move_durably

FORMAT = 1
# A release is 220 MB on aarch64, and its wheels 60 more. Takes leave only 300 MB free for this.
ROOM_NEEDED_MB = 280
_LIBRARIES = Path(f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages")
_PIP = ("-m", "pip", "--no-cache-dir", "--disable-pip-version-check")
_LONGEST_STEP_S = 3600


class Bundle:
    def __init__(self, path: Path) -> None:
        self._path = path
        try:
            with zipfile.ZipFile(path) as archive:
                label = archive.comment.decode(errors="replace")
        except zipfile.BadZipFile:
            label = ""
        if not (found := re.fullmatch(rf"beatsync bundle {FORMAT}: (\d[\w.+-]*)", label)):
            raise RefusedError(f"{path} is not a bundle that this box knows; provision it again")
        self.name = found[1]

    def build(self, parent: Path, like: Path) -> None:
        """Makes `parent/name` whole or not at all. The libraries of `like` spare a download."""
        if shutil.disk_usage(parent).free < ROOM_NEEDED_MB * 2**20:
            raise RefusedError(f"{parent} is full: a release needs {ROOM_NEEDED_MB} MB")
        with tempfile.TemporaryDirectory(dir=parent, prefix=".building-") as name:
            scratch = Path(name)
            try:
                with zipfile.ZipFile(self._path) as archive:
                    archive.extractall(scratch)
            except zipfile.BadZipFile as error:
                raise RefusedError(f"{self._path} is damaged: {error}") from None
            _install(scratch, scratch / "release", like)
            shutil.rmtree(parent / self.name, ignore_errors=True)
            move_durably(scratch / "release", parent / self.name)


def _install(unpacked: Path, release: Path, like: Path) -> None:
    def python(failure: str, *arguments: str | Path) -> None:
        _run(failure, [release / "bin/python", "-P", *arguments], unpacked)

    requirements, wheels = unpacked / "requirements.txt", unpacked / "wheels"
    if _has_libraries(like, requirements):
        _run("the libraries could not be copied", ["cp", "-a", like, release], unpacked)
    else:
        # Raspberry Pi OS has lgpio and rtmidi ready-built for Pythons that PyPI has not.
        venv.create(release, system_site_packages=True, symlinks=True)
        source = ["--no-index", f"--find-links={wheels}"] if wheels.is_dir() else []
        install = [*_PIP, "install", "--no-compile", *source]
        python("the libraries did not install", *install, "-r", requirements)
        shutil.copy(requirements, release)
    if not wheels.is_dir():
        alone = ["--no-index", "--no-deps", "--no-build-isolation", f"--wheel-dir={wheels}"]
        python("it did not build", *_PIP, "wheel", *alone, unpacked / "source")
    _replace_package(release / _LIBRARIES, next(wheels.glob("beatsync_pi-*.whl")))
    python("it failed its check", unpacked / "self_check.py")


def _replace_package(libraries: Path, wheel: Path) -> None:
    """Ours has only modules, so unpacking it is all that pip would do, and far quicker."""
    for old in libraries.glob("beatsync_pi*"):
        shutil.rmtree(old)
    shutil.unpack_archive(wheel, libraries, "zip")


def _has_libraries(release: Path, requirements: Path) -> bool:
    theirs = release / requirements.name
    is_usable = (release / _LIBRARIES).is_dir() and theirs.is_file()
    return is_usable and theirs.read_bytes() == requirements.read_bytes()


def _run(failure: str, command: list[str | Path], scratch: Path) -> None:
    done = subprocess.run(
        ["nice", "ionice", "--class=idle", *command],  # a song may begin meanwhile
        cwd=scratch,
        env={**os.environ, "TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        timeout=_LONGEST_STEP_S,
    )
    if done.returncode:
        last_words = done.stdout.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        raise RefusedError(f"nothing was changed, because {failure}: {last_words}")
