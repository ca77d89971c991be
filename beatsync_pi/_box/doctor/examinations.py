"""One examination for each part. Each stops at the first thing that is wrong."""

import re
from importlib.util import find_spec

from beatsync_pi._box.outputs.gadget import LONGEST_QLEN, Gadget
from beatsync_pi._box.system.real_time import PRIORITY
from beatsync_pi._engine.errors import install_remedy, pip_command
from beatsync_pi._formats.settings import AUTO, GADGET, DisplaySettings, Settings
from beatsync_pi._formats.settings.settings import LINK

from .finding import Finding
from .link import examine_link
from .machine import Machine

FAST_I2C_HZ = 400_000
LOCKED_MEMORY_MB = 256
_CAP_IPC_LOCK, _CAP_SYS_NICE = 14, 23
_QLEN_FILES = (
    "sys/kernel/config/usb_gadget/*/functions/midi.*/qlen",
    "sys/module/g_midi/parameters/qlen",
)
_BOOT_CONFIG = "/boot/firmware/config.txt"


def examine(machine: Machine, settings: Settings) -> dict[str, Finding]:
    uses_link = any(output.profile == LINK for output in settings.outputs)
    return {
        "Sound card": _card(machine, settings),
        "USB gadget": _gadget(machine, settings),
        **({"Link": examine_link(machine)} if uses_link else {}),
        "Display": _display(machine, settings.display),
        "GPIO": _gpio(machine),
        "Priority": _priority(machine),
    }


def _card(machine: Machine, settings: Settings) -> Finding:
    if settings.midi_drums:
        return Finding("not needed with MIDI drums")
    cards = [card for card in machine.cards() if card.captures]
    if not cards:
        return Finding(
            "no card has an input",
            f"seat the HAT, add its dtoverlay line to {_BOOT_CONFIG} and reboot; "
            "or plug in a USB interface",
        )
    device = settings.audio.device
    named = re.match(r"(?:plughw|hw|dsnoop|sysdefault):(?:CARD=)?([^,]+)", device)
    chosen = [card for card in cards if not named or named[1] in (card.id, str(card.number))]
    if not chosen:
        return Finding(
            f"there is no {device}",
            f'plug it in, or set device to "{AUTO}" or "hw:{cards[0].id}" in settings.toml',
        )
    if not all(map(machine.may_use, machine.find(f"dev/snd/pcmC{chosen[0].number}D*c"))):
        return _forbidden(chosen[0].name, "audio")
    names = ", ".join(f"{card.name} (hw:{card.id})" for card in chosen)
    return _lacking("alsaaudio", "pyalsaaudio") or Finding(names)


def _gadget(machine: Machine, settings: Settings) -> Finding:
    if all(output.destination.casefold() != GADGET for output in settings.outputs):
        return Finding("not used by any output")
    if not machine.find("sys/class/udc/*"):
        return Finding(
            "the USB port is not in device mode",
            f"add dtoverlay=dwc2,dr_mode=peripheral to {_BOOT_CONFIG} and reboot",
        )
    gadget = Gadget(machine.root)
    if (device := gadget.device()) is None:
        return Finding(
            "there is no MIDI gadget",
            f"set one up through configfs, or run: sudo modprobe g_midi qlen={LONGEST_QLEN}",
        )
    if not machine.may_use(device):
        return _forbidden("the gadget", "audio")
    for qlen in (machine.text(path) for where in _QLEN_FILES for path in machine.find(where)):
        if qlen.isdecimal() and int(qlen) > LONGEST_QLEN:
            return Finding(
                f"its qlen is {qlen}, so a laptop that wakes is sent stale ticks",
                f"set the gadget up with a qlen of {LONGEST_QLEN}",
            )
    if not machine.find("dev/snd/seq"):
        return Finding("ALSA's sequencer is not loaded", "run: sudo modprobe snd-seq")
    if not gadget.has_host():
        return Finding(
            "no computer has taken the gadget",
            "use a cable that carries data, from the USB-C port of a Pi 4 or 5 or the port "
            "marked USB of a Zero",
        )
    # The state stays "configured" after the cable is pulled, so no more can be said.
    return _lacking("rtmidi", "python-rtmidi") or Finding("a computer has taken it since boot")


def _display(machine: Machine, display: DisplaySettings) -> Finding:
    if display.driver == "none":
        return Finding("turned off in the settings")
    bus, on_i2c = display.bus, display.bus == "i2c"
    node = f"i2c-{display.i2c_port}" if on_i2c else f"spidev{display.spi_port}.{display.spi_device}"
    if not machine.find(f"dev/{node}"):
        return Finding(
            f"there is no /dev/{node}", f"run: sudo raspi-config nonint do_{bus} 0, and reboot"
        )
    if not machine.may_use(f"dev/{node}"):
        return _forbidden(f"/dev/{node}", bus)
    speed_hz = int.from_bytes(machine.read(f"sys/bus/i2c/devices/{node}/of_node/clock-frequency"))
    if 0 < speed_hz < FAST_I2C_HZ:
        return Finding(
            f"/dev/{node} runs at {speed_hz // 1000} kHz, so the beat is drawn late",
            f"add dtparam=i2c_arm_baudrate={FAST_I2C_HZ} to {_BOOT_CONFIG} and reboot",
        )
    lacking = _lacking("luma", "luma.oled") or (None if on_i2c else _lacking("spidev", "spidev"))
    return lacking or Finding(f"/dev/{node} is ready; beatsync ctl tells if the OLED answers")


def _gpio(machine: Machine) -> Finding:
    chips = machine.find("dev/gpiochip*")
    if not chips:
        return Finding(
            "there are no GPIO pins",
            "on a machine that is no Raspberry Pi, use: beatsync run --panel none",
        )
    if not any(map(machine.may_use, chips)):
        return _forbidden(f"/dev/{chips[0].name}", "gpio")
    is_pi_5 = "Raspberry Pi 5" in machine.text("proc/device-tree/model")
    if is_pi_5 and find_spec("RPi") and not find_spec("lgpio"):
        return Finding(
            "the original RPi.GPIO does not work on a Pi 5",
            f"run: {pip_command('uninstall RPi.GPIO')} && {pip_command('install rpi-lgpio')}",
        )
    return _lacking("RPi", "rpi-lgpio") or Finding(f"/dev/{chips[0].name} is ready")


def _priority(machine: Machine) -> Finding:
    who = "the running engine" if machine.engine_process else "this shell"
    may_hurry = machine.limit("realtime priority") >= PRIORITY
    if not (may_hurry or machine.has_capability(_CAP_SYS_NICE)):
        return _raise_limit(f"{who} may not run in real time", "RTPRIO", str(PRIORITY))
    may_lock = machine.limit("locked memory") >= LOCKED_MEMORY_MB * 2**20
    if not (may_lock or machine.has_capability(_CAP_IPC_LOCK)):
        return _raise_limit(f"{who} may not lock its memory", "MEMLOCK", "unlimited")
    return Finding(f"{who} may run in real time and lock its memory")


def _raise_limit(seen: str, limit: str, value: str) -> Finding:
    return Finding(
        seen,
        f"give the service Limit{limit}={value.replace('unlimited', 'infinity')}; for a login, "
        f"add '@audio - {limit.lower()} {value}' to /etc/security/limits.conf and log in again",
    )


def _forbidden(what: str, group: str) -> Finding:
    return Finding(
        f"this user may not use {what}", f"run: sudo usermod -aG {group} $USER, and log in again"
    )


def _lacking(module: str, package: str) -> Finding | None:
    if find_spec(module):
        return None
    return Finding(f"{package} is not installed", install_remedy(package))
