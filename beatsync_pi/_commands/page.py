"""Serves the running box's set-up page."""

import argparse

from .._errors import UserError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> None:
    raise UserError("page is not built yet")
