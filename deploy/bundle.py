"""Packs a checkout for a box, and prints the bundle's path.

A release is named by its version and a digest of what it is built from, so that the same checkout
is never installed twice.
"""

import argparse
import hashlib
import os
import sys
import tomllib
import zipfile
from pathlib import Path

FORMAT = 1
_SOURCES = (
    *("pyproject.toml", "setup.py", "README.md", "LICENSE", "csrc/**/*.[ch]"),
    *(f"beatsync_pi/**/*.{kind}" for kind in ("py", "css", "html", "js", "svg", "typed")),
)


def pack(checkout: Path, folder: Path, wheels: Path | None, with_link: bool) -> Path:
    release = _found(checkout / "deploy", "", "requirements.txt", "self_check.py")
    if with_link:
        release["requirements.txt"] += (checkout / "deploy/requirements-link.txt").read_bytes()
    if wheels:
        if len(list(wheels.glob("beatsync_pi-*.whl"))) != 1:
            sys.exit(f"{wheels} must hold one wheel of beatsync_pi")
        release |= _found(wheels, "wheels/", "*.whl")
    else:
        release |= _found(checkout, "source/", *_SOURCES)
    digest = hashlib.sha256()
    for name, content in sorted(release.items()):
        digest.update(name.encode() + hashlib.sha256(content).digest())
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    title = f"{project['version']}-{digest.hexdigest()[:8]}"

    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f".{os.getpid()}.part"  # each box of an inventory packs at the same time
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.comment = f"beatsync bundle {FORMAT}: {title}".encode()
        for name, content in (release | _found(checkout, "", "firmware/**/*")).items():
            archive.writestr(name, content)
    return draft.replace(folder / f"{title}.zip")


def _found(folder: Path, prefix: str, *patterns: str) -> dict[str, bytes]:
    paths = {path.relative_to(folder) for pattern in patterns for path in folder.glob(pattern)}
    return {
        prefix + path.as_posix(): (folder / path).read_bytes()
        for path in sorted(paths)
        if (folder / path).is_file() and not path.name.startswith(".") and path.suffix != ".pyc"
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--wheels", default="")
    parser.add_argument("--link", choices=["no", "yes"], default="no")
    args = parser.parse_args()
    wheels = Path(args.wheels) if args.wheels else None
    print(pack(args.checkout, args.folder, wheels, args.link == "yes").resolve())
