"""`--config`. Apart from options.py, so that a replay does not load the settings' modules."""

import argparse
from pathlib import Path

from beatsync_pi._formats.settings import default_folder


def add_config_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--config",
        type=_folder,
        default=default_folder(),
        metavar="FOLDER",
        help="where settings.toml and setlist.toml are (default: %(default)s)",
    )


def _folder(text: str) -> Path:
    """A slip here would otherwise play with the defaults, and never say so."""
    if not (folder := Path(text)).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return folder
