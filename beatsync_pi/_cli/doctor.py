"""Checks the sound card, USB gadget, display bus, GPIO and priority, and gives each remedy."""

import argparse
from pathlib import Path

from beatsync_pi._box.doctor import Machine, engine_process, examine, examine_songs
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import load_settings

from .config_option import add_config_argument
from .console import print_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_config_argument(parser)


def run(args: argparse.Namespace, root: Path = Path("/")) -> None:
    loaded = load_settings(args.config, keep_copy=False)
    if loaded.warning:
        print_line(loaded.warning)
    findings = examine(Machine(root, engine_process()), loaded.content)
    if songs := examine_songs(args.config):
        findings["Songs"] = songs
    for part, (seen, remedy) in findings.items():
        print_line(f"{'FIX' if remedy else 'ok':3}  {part:10}  {seen}")
        if remedy:
            print_line(f"{'':15}  -> {remedy}")
    if unwell := [part.lower() for part, finding in findings.items() if finding.remedy]:
        raise UserError(f"to be fixed: {', '.join(unwell)}")
