"""Which channels of which audio files feed the engine's inputs."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.audio.audio_file import AudioFile, Block

DITHER_PEAK = 1e-4  # the most that dither puts into a silent 16-bit file
_ABOVE_DITHER = 100


class ChannelMix(NamedTuple):
    """What feeds one input: the mean of some channels, counted from 0, of one file."""

    file: int
    channels: tuple[int, ...]


class Routing(NamedTuple):
    sources: Sequence[ChannelMix]  # the kick's and the snare's, or one for the whole kit
    layout: str


def route(files: Sequence[AudioFile], chosen: Sequence[int]) -> Routing:
    """`files` is one file, or the kick's and the snare's. `chosen` channels count from 1."""
    if chosen:
        return _route_chosen(files, chosen)
    for file in files:
        if file.channels > 2:
            raise UserError(
                f"{file.path} has {file.channels} channels; "
                "say which are kick and snare, as in --channels 1,2"
            )
    if len(files) == 2:
        sources = [
            ChannelMix(index, tuple(range(file.channels))) for index, file in enumerate(files)
        ]
        return Routing(sources, "kick and snare from two files")
    if files[0].channels == 1 or _is_mono_saved_as_stereo(files[0]):
        return Routing(_unchanged(1), "mono")
    return Routing(_unchanged(2), "kick left, snare right")


def routed_blocks(files: Sequence[AudioFile], sources: Sequence[ChannelMix]) -> Iterator[Block]:
    """A column for each source. The shorter of two files goes on as silence."""
    if len(files) == 1 and list(sources) == _unchanged(files[0].channels):
        return files[0].blocks()  # the usual case, with no copying
    return _gathered_blocks(files, sources)


def _unchanged(channels: int) -> list[ChannelMix]:
    return [ChannelMix(0, (channel,)) for channel in range(channels)]


def _gathered_blocks(files: Sequence[AudioFile], sources: Sequence[ChannelMix]) -> Iterator[Block]:
    nothing = np.empty((0, max(file.channels for file in files)), np.float32)
    for blocks in zip_longest(*(file.blocks() for file in files), fillvalue=nothing):
        routed = np.zeros((max(map(len, blocks)), len(sources)), np.float32)
        for column, (file, channels) in enumerate(sources):
            block = blocks[file]
            with np.errstate(invalid="ignore"):  # NaN samples are reported later, in one line
                for channel in channels:
                    routed[: len(block), column] += block[:, channel] / len(channels)
        yield routed


def _route_chosen(files: Sequence[AudioFile], chosen: Sequence[int]) -> Routing:
    if len(chosen) < len(files):
        raise UserError("with --snare, --channels needs a channel for each file, as in 1,1")
    if len(files) == 1 and len(set(chosen)) < len(chosen):
        chosen = chosen[:1]
    sources = [ChannelMix(index % len(files), (each - 1,)) for index, each in enumerate(chosen)]
    for source, channel in zip(sources, chosen, strict=True):
        file = files[source.file]
        if channel > file.channels:
            raise UserError(f"{file.path} has no channel {channel}, only {file.channels}")
    if len(chosen) == 1:
        return Routing(sources, f"channel {chosen[0]}")
    return Routing(sources, f"kick on channel {chosen[0]}, snare on channel {chosen[1]}")


def _is_mono_saved_as_stereo(file: AudioFile) -> bool:
    """True stereo shows itself in the first block that is not silent."""
    peak = difference = 0.0
    for block in file.blocks():
        left, right = np.nan_to_num(block, posinf=0, neginf=0).astype(np.float64).T
        difference = max(difference, np.abs(left - right).max())
        if difference > DITHER_PEAK:
            return False
        peak = max(peak, np.abs(left).max())
    return peak > _ABOVE_DITHER * difference
