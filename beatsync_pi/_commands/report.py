"""Reviews a take or a recording with hindsight."""

import argparse

from .._errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> None:
    raise UserError("report is not built yet")
