"""Builds the benchmarks' C programs around the core, with the flags that the package uses."""

import runpy
import shlex
import shutil
import subprocess
import sys
import sysconfig
from contextlib import chdir
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
C_FOLDER = Path(__file__).resolve().parent / "c"
COMMAND = shlex.join([sys.executable, "-m", "beatsync_pi"])
ARM_COMPILER = "aarch64-linux-gnu-gcc"

# Of the flags that Python hands to every extension, those that shape the code on any processor.
_PORTABLE_FLAGS = ("-O", "-D", "-fwrapv", "-fno-strict-overflow", "-fstack-protector")


class UnavailableError(Exception):
    """A part cannot run on this machine. The message says what would let it."""


def require(program, debian_packages):
    if not (path := shutil.which(program)):
        raise UnavailableError(f"{program} is not installed: apt install {debian_packages}")
    return path


def require_aubio():
    probe = ["cc", "-E", "-include", "aubio/aubio.h", "-x", "c", "/dev/null"]
    if subprocess.run(probe, capture_output=True).returncode:
        raise UnavailableError("aubio is not installed: apt install libaubio-dev")


@cache
def _package_build():
    with chdir(ROOT):
        *_, options = runpy.run_path("beatsync_pi/_engine/core/build_native.py")[
            "builder"
        ]._assigned_source
    return options


def core_sources():
    return [ROOT / source for source in _package_build()["sources"]]


def build(output, sources, *options, compiler="cc"):
    inherited = sysconfig.get_config_var("CFLAGS").split()
    flags = [flag for flag in inherited if flag.startswith(_PORTABLE_FLAGS)]
    flags += ["-fPIC", *_package_build()["extra_compile_args"], f"-I{ROOT / 'csrc'}"]
    subprocess.run([compiler, *flags, *sources, *options, "-lm", "-o", output], check=True)
    return output


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
