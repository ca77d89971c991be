"""Serves the box's web page: on loopback and the USB link, and with a PIN also on Wi-Fi."""

import argparse
import logging
import signal
import time
from contextlib import suppress

from beatsync_pi._box.page.server import TEND_INTERVAL_S, PageServer

from .config_option import add_config_argument
from .console import print_line

_HIGHEST_PORT = 65_535


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_config_argument(parser)
    parser.add_argument(
        "--port", type=_port, default=8080, metavar="N", help="0 takes a free one (default: 8080)"
    )


def run(args: argparse.Namespace) -> None:
    logging.basicConfig(format="beatsync: %(message)s")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), PageServer(args.config, args.port) as server:
        print_line(f"The page is at {server.url}")
        while True:
            time.sleep(TEND_INTERVAL_S)
            server.tend()


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > _HIGHEST_PORT:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to {_HIGHEST_PORT}")
    return int(text)
