"""The sound card's input gain, through ALSA's mixer. Cards with jumpers or knobs have none."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from beatsync_pi._engine.errors import UserError

_STEPPED_CONTROLS = ("PGA Gain Left", "PGA Gain Right")  # HiFiBerry DAC+ ADC Pro
_VOLUME_CONTROLS = ("Capture", "Aux", "Mic", "Line")  # Audio Injector, Codec Zero, USB interfaces
_UNITS_PER_DB = 100
_LOWEST_DB, _HIGHEST_DB = -60, 60  # as in the settings; and some cards' lowest step is mute


class Gain(ABC):
    """Of one input. Its calls raise UserError if the card has gone."""

    @property
    @abstractmethod
    def db(self) -> float: ...

    @abstractmethod
    def set(self, db: float) -> None:
        """To the nearest that the card has."""


def find_gains(card: str, channels: Sequence[int]) -> list[Gain]:
    """One for each channel of a card such as `hw:1`, or none unless each has its own."""
    import alsaaudio

    try:
        controls = alsaaudio.mixers(device=card)
    except alsaaudio.ALSAAudioError:
        return []
    if set(_STEPPED_CONTROLS) <= set(controls) and max(channels) < len(_STEPPED_CONTROLS):
        return [_SteppedGain(card, _STEPPED_CONTROLS[channel]) for channel in channels]
    for control in (each for each in _VOLUME_CONTROLS if each in controls):
        try:
            with _mixer(card, control) as mixer:
                lowest, highest = mixer.getrange(alsaaudio.PCM_CAPTURE, alsaaudio.VOLUME_UNITS_DB)
                if lowest < highest and max(channels) < len(mixer.getvolume(alsaaudio.PCM_CAPTURE)):
                    return [_VolumeGain(card, control, channel) for channel in channels]
        except UserError:  # it is only a switch, or only for playback
            continue
    return []


@dataclass(frozen=True)
class _SteppedGain(Gain):
    """A list of choices such as "-11.5dB"."""

    card: str
    control: str

    @property
    def db(self) -> float:
        with _mixer(self.card, self.control) as mixer:
            return float(mixer.getenum()[0].removesuffix("dB"))

    def set(self, db: float) -> None:
        with _mixer(self.card, self.control) as mixer:
            misses = [abs(float(step.removesuffix("dB")) - db) for step in mixer.getenum()[1]]
            mixer.setenum(misses.index(min(misses)))


@dataclass(frozen=True)
class _VolumeGain(Gain):
    card: str
    control: str
    channel: int

    @property
    def db(self) -> float:
        from alsaaudio import PCM_CAPTURE, VOLUME_UNITS_DB

        with _mixer(self.card, self.control) as mixer:
            units = mixer.getvolume(PCM_CAPTURE, VOLUME_UNITS_DB)[self.channel]
        return _within_limits(units / _UNITS_PER_DB)

    def set(self, db: float) -> None:
        from alsaaudio import PCM_CAPTURE, VOLUME_UNITS_DB

        units = round(_within_limits(db) * _UNITS_PER_DB)
        with _mixer(self.card, self.control) as mixer:
            mixer.setvolume(units, self.channel, PCM_CAPTURE, VOLUME_UNITS_DB)


def _within_limits(db: float) -> float:
    return min(max(db, _LOWEST_DB), _HIGHEST_DB)


@contextmanager
def _mixer(card: str, control: str) -> Iterator[Any]:
    """Opened for each use: an open one goes stale when the card or another program changes it."""
    import alsaaudio

    try:
        with closing(alsaaudio.Mixer(control, device=card)) as mixer:
            yield mixer
    except alsaaudio.ALSAAudioError as error:
        raise UserError(f"cannot set the gain: {error}") from None
