"""The panel's process, as `beatsync run` starts it: `[--config FOLDER] [--no-hardware]`."""

import argparse
import logging
import os
import signal
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

from beatsync_pi._box.protocol import Server, connect_to_engine, runtime_directory
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import default_folder, load_settings

from .control import ANSWERS, ORDERS, panel_socket
from .hardware import Hardware
from .loop import StepQueue, serve, subscribe
from .panel import Devices, Panel

# A press waits for the drawing thread at each system call, and by default for 5 ms each time.
THREAD_TURN_S = 0.0002


def run(folder: Path, with_hardware: bool) -> None:
    sys.setswitchinterval(THREAD_TURN_S)
    settings = load_settings(folder).content
    with ExitStack() as stack:
        engine = stack.enter_context(connect_to_engine())
        control = stack.enter_context(Server(panel_socket(), ORDERS, ANSWERS))
        steps = stack.enter_context(StepQueue())
        hardware = Hardware(settings, steps.put, time.monotonic, stack)
        if with_hardware:
            os.chdir(runtime_directory())  # rpi-lgpio needs somewhere to write
            hardware.open_switches()
            hardware.open_display()
        hardware.open_controller()
        devices = Devices(hardware.faults, hardware.gains, hardware.power_off)
        panel = Panel(folder, subscribe(engine), engine.send, devices, time.monotonic())
        serve(panel, engine, steps, control, hardware.show, time.monotonic)


def leave(*_: object) -> None:
    """Once only: systemd and the engine each send SIGTERM, and the OLED must still go dark."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt


def main() -> int:
    parser = argparse.ArgumentParser(prog="beatsync panel")
    parser.add_argument("--config", type=Path, default=default_folder())
    parser.add_argument("--no-hardware", action="store_true", help="no OLED and no GPIO")
    args = parser.parse_args()
    logging.basicConfig(format="beatsync: %(message)s")
    signal.signal(signal.SIGTERM, leave)
    try:
        with suppress(KeyboardInterrupt, ConnectionError):
            run(args.config.absolute(), not args.no_hardware)
    except UserError as error:
        logging.error("%s", error)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
