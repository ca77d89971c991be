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
_SOURCES = ("pyproject.toml", "setup.py", "README.md", "beatsync_pi/**/*.py", "csrc/**/*.[ch]")


def pack(checkout: Path, folder: Path, wheels: Path | None) -> Path:
    release = {name: checkout / "deploy" / name for name in ("requirements.txt", "self_check.py")}
    if wheels:
        if len(list(wheels.glob("beatsync_pi-*.whl"))) != 1:
            sys.exit(f"{wheels} must hold one wheel of beatsync_pi")
        release |= _found(wheels, "wheels/", "*.whl")
    else:
        release |= _found(checkout, "source/", *_SOURCES, "csrc/build_binding.py")
    digest = hashlib.sha256()
    for name, path in sorted(release.items()):
        digest.update(name.encode() + hashlib.sha256(path.read_bytes()).digest())
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    title = f"{project['version']}-{digest.hexdigest()[:8]}"

    folder.mkdir(parents=True, exist_ok=True)
    draft = folder / f".{os.getpid()}.part"  # each box of an inventory packs at the same time
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.comment = f"beatsync bundle {FORMAT}: {title}".encode()
        for name, path in (release | _found(checkout, "", "firmware/**/*")).items():
            archive.write(path, name)
    return draft.replace(folder / f"{title}.zip")


def _found(folder: Path, prefix: str, *patterns: str) -> dict[str, Path]:
    paths = {path.relative_to(folder) for pattern in patterns for path in folder.glob(pattern)}
    return {
        prefix + path.as_posix(): folder / path
        for path in sorted(paths)
        if (folder / path).is_file() and not path.name.startswith(".") and path.suffix != ".pyc"
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--wheels", default="")
    args = parser.parse_args()
    print(pack(args.checkout, args.folder, Path(args.wheels) if args.wheels else None).resolve())
