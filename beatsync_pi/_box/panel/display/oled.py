"""The OLED, through luma. It may be missing, or fail and come back, at any time.

luma sets a display up only when its driver is made, and keeps every driver until exit. So only one
is made, over a notepad, and what it wrote there is replayed to each new connection.
"""

import logging
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from luma.core.error import Error as LumaError
from luma.core.interface.serial import i2c, spi
from luma.oled import device as drivers
from PIL import Image

from beatsync_pi._box.panel.switches.gpio import Gpio
from beatsync_pi._formats.settings import DisplaySettings

BRIGHT, DIM = 255, 1
RETRY_S = 2.0
REFRESH_S = 1.0  # an unchanged picture is still sent, or a loose cable would go unnoticed
_HALF_TURN = 2
_RESET_PULSE_S = 0.001

Serial = Any  # one of luma's serial interfaces


def open_serial(display: DisplaySettings, gpio: Gpio | None, spidev: Any = None) -> Serial:
    if display.bus == "i2c":
        return i2c(port=display.i2c_port, address=display.i2c_address)
    if gpio is None:
        raise OSError("an SPI display needs GPIO")
    return spi(
        spi=spidev,
        gpio=gpio,
        port=display.spi_port,
        device=display.spi_device,
        gpio_DC=display.dc_pin,
        gpio_RST=display.reset_pin,
        reset_hold_time=_RESET_PULSE_S,
        reset_release_time=_RESET_PULSE_S,
    )


class _BufferedSerial:
    """A serial interface that keeps what luma writes, to be sent later."""

    def __init__(self) -> None:
        self._writes: list[tuple[bool, Sequence[int]]] = []

    def command(self, *values: int) -> None:
        self._writes.append((True, values))

    def data(self, values: Sequence[int]) -> None:
        self._writes.append((False, values))

    def cleanup(self) -> None:
        self._writes.clear()

    def drain(self) -> list[tuple[bool, Sequence[int]]]:
        writes, self._writes = self._writes, []
        return writes


class Oled:
    def __init__(self, display: DisplaySettings, connect: Callable[[], Serial]) -> None:
        self._connect = connect
        self._buffer = _BufferedSerial()
        rotation = _HALF_TURN if display.upside_down else 0
        self._driver = getattr(drivers, display.driver)(self._buffer, rotate=rotation)
        self._set_up = self._buffer.drain()
        self._serial: Serial | None = None
        self._shown: tuple[bytes, bool] | None = None
        self._due_s = float("-inf")
        self.failed = False

    def show(self, image: Image.Image, dimmed: bool, now_s: float) -> None:
        picture = (image.tobytes(), dimmed)
        if now_s < self._due_s and (self.failed or picture == self._shown):
            return
        try:
            if self._serial is None:
                self._serial = self._connect()
                self._transmit(self._set_up)
            self._driver.contrast(DIM if dimmed else BRIGHT)
            self._driver.display(image)
            self._transmit(self._buffer.drain())
        except (OSError, LumaError, ImportError) as error:
            if not self.failed:
                logging.warning("no display: %s", error)
            self._disconnect()
            self.failed, self._due_s = True, now_s + RETRY_S
        else:
            self.failed, self._shown, self._due_s = False, picture, now_s + REFRESH_S

    def close(self) -> None:
        """Leaves it dark: a frozen picture would look like a working box."""
        if self._serial is not None:
            self._driver.hide()
            with suppress(OSError, LumaError):
                self._transmit(self._buffer.drain())
        self._disconnect()

    def _transmit(self, notes: list[tuple[bool, Sequence[int]]]) -> None:
        assert self._serial is not None
        for is_command, values in notes:
            if is_command:
                self._serial.command(*values)
            else:
                self._serial.data(values)

    def _disconnect(self) -> None:
        serial, self._serial = self._serial, None
        if serial is not None:
            with suppress(OSError, LumaError):
                serial.cleanup()
