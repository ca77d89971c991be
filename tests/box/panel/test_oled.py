"""luma's real drivers and serial interfaces, over buses that keep what is written to them."""

import errno
import threading
import time

import pytest
from luma.core.interface.serial import i2c
from support.scenes import LOCKED, STOPPED
from support.system import PATIENCE_S, wait_until

from beatsync_pi._box.panel.display.oled import BRIGHT, DIM, RETRY_S, Oled, open_serial
from beatsync_pi._box.panel.display.painter import Painter
from beatsync_pi._box.panel.display.screens import draw
from beatsync_pi._box.panel.switches.fake_gpio import FakeGpio
from beatsync_pi._formats.settings import DisplaySettings

OFF, ON, CONTRAST = 0xAE, 0xAF, 0x81
IMAGE = draw(LOCKED, 0)


class Chip:
    """Stands at the far end of smbus2 or spidev."""

    def __init__(self, display):
        self.display, self.gpio = display, FakeGpio()
        self.gpio.setmode(self.gpio.BCM)
        self.commands, self.data = [], bytearray()
        self.error = None

    def connect(self):
        if self.display.bus == "i2c":
            return i2c(bus=self, address=self.display.i2c_address)
        return open_serial(self.display, self.gpio, spidev=self)

    def write_i2c_block_data(self, address, mode, values):
        assert address == 0x3C
        self._take(mode == 0x40, values)

    def writebytes(self, values):
        self._take(self.gpio.input(self.display.dc_pin), values)

    def open(self, port, device):
        assert (port, device) == (0, 0)

    def close(self):
        pass

    def _take(self, is_data, values):
        if self.error:
            raise OSError(self.error, "bus error")
        self.data.extend(values) if is_data else self.commands.append(tuple(values))

    def shows(self, image):
        pages = self.data[-1024:]
        return len(pages) == 1024 and all(
            bool(pages[y // 8 * 128 + x] >> y % 8 & 1) == bool(image.getpixel((x, y)))
            for x in range(128)
            for y in range(64)
        )


def wired(**settings):
    chip = Chip(DisplaySettings(**settings))
    return chip, Oled(chip.display, chip.connect)


@pytest.mark.parametrize("bus", ["i2c", "spi"])
@pytest.mark.parametrize("driver", ["ssd1306", "sh1106"])
def test_the_picture_reaches_the_chip_and_closing_darkens_it(driver, bus):
    chip, oled = wired(driver=driver, bus=bus)
    oled.show(IMAGE, False, 0)
    assert (ON,) in chip.commands
    assert chip.shows(IMAGE)
    oled.close()
    assert chip.commands[-1] == (OFF,)


def test_upside_down():
    chip, oled = wired(upside_down=True)
    oled.show(IMAGE, False, 0)
    assert chip.shows(IMAGE.rotate(180))


def test_only_a_change_is_sent_at_once():
    chip, oled = wired()
    oled.show(IMAGE, False, 0)
    assert (CONTRAST, BRIGHT) in chip.commands
    chip.commands.clear()
    oled.show(IMAGE, False, 0.1)
    assert chip.commands == []
    oled.show(IMAGE, True, 0.2)
    assert (CONTRAST, DIM) in chip.commands


@pytest.mark.parametrize("error", [errno.EREMOTEIO, errno.ETIMEDOUT])
@pytest.mark.parametrize("from_the_start", [True, False])
def test_after_a_bus_error_it_is_set_up_again(error, from_the_start, caplog):
    chip, oled = wired()
    if not from_the_start:
        oled.show(IMAGE, False, 0)
    chip.error = error
    for now_s in range(2, 20):
        oled.show(IMAGE, False, now_s)
    assert (oled.failed, len(caplog.records)) == (True, 1)
    chip.error, chip.commands, chip.data = None, [], bytearray()
    oled.show(IMAGE, False, 20 + RETRY_S)
    assert (oled.failed, (ON,) in chip.commands, chip.shows(IMAGE)) == (False, True, True)


@pytest.mark.parametrize("display", [DisplaySettings(i2c_port=31), DisplaySettings(bus="spi")])
def test_a_missing_bus_is_a_fault(display):
    oled = Oled(display, lambda: open_serial(display, None))
    oled.show(IMAGE, False, 0)
    assert oled.failed


def test_a_hung_bus_holds_nobody_up_and_then_the_latest_status_is_drawn():
    chip, hung, freed = Chip(DisplaySettings()), threading.Event(), threading.Event()

    def connect():
        hung.set()
        freed.wait()
        return chip.connect()

    painter = Painter(Oled(chip.display, connect), time.monotonic)
    painter.show(STOPPED, False)
    assert hung.wait(PATIENCE_S)
    painter.show(LOCKED, False)
    freed.set()
    wait_until(lambda: chip.shows(IMAGE))
    painter.close()
