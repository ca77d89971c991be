"""What settings.toml holds. The defaults are a working box."""

import re
from dataclasses import dataclass, field
from typing import Annotated, NamedTuple

from beatsync_pi._engine.core import Sounds, Tracker
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import GENERAL_MIDI, PADS, DrumNotes, Notes, parse_notes

from .hat import refuse_pins_of_the_hat
from .page import PageSettings
from .schema import ClashError, Table, Tables
from .sounds import SoundSettings
from .takes import TakeSettings
from .values import flag, number, one_of, shown, text, whole

AUTO = "auto"
GADGET = "gadget"
MAX_OFFSET_MS = 120
MOST_OUTPUTS = 8
LINK = "link"
PROFILE_NAMES = ("clock", "mainstage", "cc", LINK)
SWITCH_KEYS = ("count", "reset", "nudge_back", "nudge_forward")
CONTROLLER_KEYS = (*SWITCH_KEYS, "hold_tempo", "repeat_section", "next_section")

_input = whole(1, 32)
_gain_db = number(-60, 60)
_midi_value = whole(0, 127)
_pin = whole(0, 27)
_SPI_CLOCK_PINS = {0: 11, 1: 21}


class Trigger(NamedTuple):
    """The MIDI message that works a switch, on any channel."""

    kind: str  # "cc", "note" or "program"
    number: int  # as sent, from 0


def _trigger(value: object) -> Trigger:
    if written := re.fullmatch(r"(cc|note|program)\s*([0-9]{1,3})", str(value).strip().lower()):
        kind = written[1]
        sent = int(written[2]) - (kind == "program")  # programs are counted from 1
        if 0 <= sent <= 127:
            return Trigger(kind, sent)
    raise UserError(f'must be like "cc 80", "note 60" or "program 1", not {shown(value)}')


def _refuse_shared(section: object, keys: tuple[str, ...], what: str) -> None:
    owners: dict[object, str] = {}
    for key in keys:
        value = getattr(section, key)
        if value is not None and (owner := owners.setdefault(value, key)) != key:
            raise ClashError(f"{owner} and {key} have the same {what}", owner, key)


@dataclass(frozen=True)
class AudioSettings:
    device: Annotated[str, text] = AUTO  # or an ALSA name
    rate_hz: Annotated[int, whole(22_050, 96_000)] = 48_000
    period_frames: Annotated[int | None, whole(32, 1024)] = None  # None: the usual one
    kick: Annotated[int, _input] = 1  # from 1; the same for both means one input for the whole kit
    snare: Annotated[int, _input] = 2
    kick_gain_db: Annotated[float | None, _gain_db] = None  # None: leave the card as it is
    snare_gain_db: Annotated[float | None, _gain_db] = None

    @property
    def inputs(self) -> tuple[int, ...]:
        """The card's channels, from 0, in the order that the core takes them."""
        return (self.kick - 1,) if self.kick == self.snare else (self.kick - 1, self.snare - 1)


@dataclass(frozen=True)
class MidiDrumSettings:
    port: Annotated[str, text]
    kick_notes: Annotated[Notes, parse_notes] = ()  # none: General MIDI's
    snare_notes: Annotated[Notes, parse_notes] = ()
    hat_notes: Annotated[Notes, parse_notes] = ()

    def __post_init__(self) -> None:
        try:
            self.notes()
        except UserError as error:
            raise ClashError(str(error), *(f"{pad}_notes" for pad in PADS)) from None

    def notes(self) -> DrumNotes:
        return DrumNotes(self.kick_notes, self.snare_notes, self.hat_notes)


@dataclass(frozen=True)
class OutputSettings:
    port: Annotated[str, text] = GADGET
    profile: Annotated[str, one_of(*PROFILE_NAMES)] = "clock"
    # Added to the time of each message, so a DAW that sounds late needs a negative one.
    offset_ms: Annotated[float, number(-MAX_OFFSET_MS, MAX_OFFSET_MS)] = 0.0
    feedback_port: Annotated[str | None, text] = None  # None: the input side of `port`
    channel: Annotated[int, whole(1, 16)] = 1  # of controllers and program changes
    coarse_cc: Annotated[int, _midi_value] = 20
    fine_cc: Annotated[int, _midi_value] = 21
    notes: Annotated[bool, flag] = False

    def __post_init__(self) -> None:
        if self.coarse_cc == self.fine_cc:
            raise ClashError("coarse_cc and fine_cc are the same", "coarse_cc", "fine_cc")

    @property
    def destination(self) -> str:
        """Link goes over the network, whatever `port` says."""
        return LINK if self.profile == LINK else self.port


@dataclass(frozen=True)
class SwitchSettings:
    """BCM pin numbers. These four are free on every HAT that the box knows."""

    count: Annotated[int, _pin] = 4
    reset: Annotated[int, _pin] = 5
    nudge_back: Annotated[int, _pin] = 6
    nudge_forward: Annotated[int, _pin] = 22
    pressed: Annotated[str, one_of("low", "high")] = "low"
    pull: Annotated[str, one_of("up", "down")] = "up"

    def __post_init__(self) -> None:
        _refuse_shared(self, SWITCH_KEYS, "pin")
        refuse_pins_of_the_hat(**{key: getattr(self, key) for key in SWITCH_KEYS})


@dataclass(frozen=True)
class ControllerSettings:
    port: Annotated[str, text]
    count: Annotated[Trigger | None, _trigger] = None
    reset: Annotated[Trigger | None, _trigger] = None
    nudge_back: Annotated[Trigger | None, _trigger] = None
    nudge_forward: Annotated[Trigger | None, _trigger] = None
    momentary: Annotated[bool, flag] = True  # it also sends a message when the foot lifts
    hold_tempo: Annotated[Trigger | None, _trigger] = None
    repeat_section: Annotated[Trigger | None, _trigger] = None
    next_section: Annotated[Trigger | None, _trigger] = None

    def __post_init__(self) -> None:
        _refuse_shared(self, CONTROLLER_KEYS, "message")


@dataclass(frozen=True)
class DisplaySettings:
    driver: Annotated[str, one_of("ssd1306", "sh1106", "none")] = "ssd1306"
    bus: Annotated[str, one_of("i2c", "spi")] = "i2c"
    upside_down: Annotated[bool, flag] = False
    i2c_port: Annotated[int, whole(0, 31)] = 1
    i2c_address: Annotated[int, whole(0x08, 0x77)] = 0x3C
    spi_port: Annotated[int, whole(0, 10)] = 0
    spi_device: Annotated[int, whole(0, 2)] = 0
    dc_pin: Annotated[int, _pin] = 24
    reset_pin: Annotated[int, _pin] = 25

    def __post_init__(self) -> None:
        if self.bus == "spi" and self.driver != "none":
            refuse_pins_of_the_hat(dc_pin=self.dc_pin, reset_pin=self.reset_pin)
            if self.spi_port in _SPI_CLOCK_PINS:
                refuse_pins_of_the_hat(spi_port=_SPI_CLOCK_PINS[self.spi_port])


@dataclass(frozen=True)
class Settings:
    tracker: Annotated[Tracker, one_of(*Tracker)] = Tracker.RIVALS
    audio: Annotated[AudioSettings, Table(AudioSettings)] = field(default_factory=AudioSettings)
    # If it is given, it is the input instead of audio.
    midi_drums: Annotated[MidiDrumSettings | None, Table(MidiDrumSettings)] = None
    outputs: Annotated[
        tuple[OutputSettings, ...], Tables(OutputSettings, "output", MOST_OUTPUTS)
    ] = (OutputSettings(),)
    switches: Annotated[SwitchSettings, Table(SwitchSettings)] = field(
        default_factory=SwitchSettings
    )
    controller: Annotated[ControllerSettings | None, Table(ControllerSettings)] = None
    display: Annotated[DisplaySettings, Table(DisplaySettings)] = field(
        default_factory=DisplaySettings
    )
    takes: Annotated[TakeSettings, Table(TakeSettings)] = field(default_factory=TakeSettings)
    page: Annotated[PageSettings, Table(PageSettings)] = field(default_factory=PageSettings)
    sounds: Annotated[SoundSettings | None, Table(SoundSettings)] = None

    def __post_init__(self) -> None:
        if sum(output.profile == LINK for output in self.outputs) > 1:
            raise ClashError("only one output can be link; it leads every peer", "output")
        if self.display.bus != "spi":
            return
        for key in SWITCH_KEYS:
            if (pin := getattr(self.switches, key)) in (
                self.display.dc_pin,
                self.display.reset_pin,
            ):
                raise ClashError(f"the display and the {key} switch share pin {pin}", "display")

    @property
    def taught_sounds(self) -> Sounds | None:
        return Sounds(self.sounds.kick_db, self.sounds.snare_db) if self.sounds else None

    @property
    def drum_notes(self) -> DrumNotes:
        return self.midi_drums.notes() if self.midi_drums else GENERAL_MIDI
