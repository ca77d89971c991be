"""Compiles the core and its cffi binding. The build runs this from the project's root."""

from pathlib import Path

from cffi import FFI

CORE = Path("csrc")


def declarations() -> str:
    """The public header without its preprocessor lines, which cffi cannot read."""
    lines = (CORE / "beatsync.h").read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if not line.startswith("#"))


def core_files(suffix: str) -> list[str]:
    return sorted(str(path) for path in CORE.rglob(f"*{suffix}"))


builder = FFI()
builder.cdef(declarations())
builder.set_source(
    "beatsync_pi._engine.core._native",
    '#include "beatsync.h"',
    sources=core_files(".c"),
    depends=core_files(".h"),
    include_dirs=[str(CORE)],
    libraries=["m"],
    # No fused multiply-add, so that ARM and x86 round alike.
    extra_compile_args=["-std=c11", "-O3", "-fno-math-errno", "-ffp-contract=off"],
)
