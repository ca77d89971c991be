"""Compiles a probe with the core as it stands, and loads it."""

import ctypes
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

CORE = Path(__file__).resolve().parents[2] / "csrc"

# These mirror grid.h, stroke.h and observation.h.
PLACES = 12
VOICES = 7
VOICE_LANES = 8
STROKE = np.dtype([("seconds", "f8"), ("drum", "i4"), ("strength", "f4")], align=True)
OBSERVATION = np.dtype(
    [("seconds", "f8"), ("voice", "i4"), ("softness", "f4"), ("hurry", "f4"), ("novelty", "f4")],
    align=True,
)

Array = NDArray[Any]


def load(source: str = "probe.c") -> ctypes.CDLL:
    sources = [Path(__file__).with_name(source), *CORE.rglob("*.c")]
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder) / "probe.so"
        flags = [
            "-O3",
            "-march=native",
            "-flto",
            "-fno-math-errno",
            "-shared",
            "-Wl,-Bsymbolic",
            "-fno-semantic-interposition",
            "-fPIC",
            f"-I{CORE}",
        ]
        subprocess.run(["cc", *flags, *sources, "-lm", "-o", library], check=True)
        return ctypes.CDLL(str(library))


def address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)
