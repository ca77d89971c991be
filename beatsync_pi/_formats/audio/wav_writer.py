"""Writing 16-bit WAV, block by block."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from beatsync_pi._engine.errors import UserError

from .audio_file import Block

_MAX_PLAIN_WAV_SAMPLES = 2**31 - 1024  # past 4 GiB the sizes need RF64


def write_wav(
    file: BinaryIO, shown_as: Path, blocks: Iterable[Block], rate_hz: int, shape: tuple[int, int]
) -> None:
    """`shape` is the frames and the channels of all the blocks together."""
    if not file.seekable():
        raise UserError(f"cannot write {shown_as}: a WAV file cannot go down a pipe")
    frames, channels = shape
    kind = "WAV" if frames * channels <= _MAX_PLAIN_WAV_SAMPLES else "RF64"
    descriptor = os.dup(file.fileno())
    try:
        with soundfile.SoundFile(descriptor, "w", rate_hz, channels, "PCM_16", format=kind) as wav:
            for block in blocks:
                wav.write(np.clip(block, -1, 1))
    except soundfile.LibsndfileError:
        raise UserError(f"cannot write {shown_as}: the disk is full or failing") from None
