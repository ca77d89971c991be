"""Writes fitted numbers as C."""

import textwrap

import numpy as np
from probe import CORE, Array

CREDIT = """\
/* Written by tools/fit/fit_{part}.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT). */
"""


def write_table(part: str, declaration: str, fields: dict[str, Array]) -> None:
    """Defines the struct that `part`.h declares."""
    body = "".join(f"    .{field} = {_braced(value)},\n" for field, value in fields.items())
    text = f'{CREDIT.format(part=part)}#include "{part}.h"\n\n/* clang-format off */\n'
    text += f"const {declaration} = {{\n{body}}};\n"
    (CORE / "rivals" / f"{part}_table.c").write_text(text, encoding="utf-8")


def _braced(values: Array) -> str:
    if values.ndim == 0:
        return np.format_float_positional(float(values), 3, fractional=False, trim="0") + "f"
    if values.ndim == 2:
        return "{\n" + "".join(f"        {_braced(row)},\n" for row in values) + "    }"
    numbers = ", ".join(_braced(np.asarray(value)) for value in values)
    return "{" + "\n        ".join(textwrap.wrap(numbers, 90)) + "}"
