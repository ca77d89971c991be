"""Writes fitted numbers as C."""

import textwrap

import numpy as np
from probe import CORE, Array

COLUMNS = 100
CREDIT = """\
/* Written by tools/fit/{script}; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), played at moving tempos that include the Beatles beat annotations (Centre
 * for Digital Music, Queen Mary) from the Beat This! collection (CPJKU; MIT),
 * and on the Jazz Trio Database's annotations (Cheston and colleagues; MIT). */
"""


def write_table(header: str, declaration: str, fields: dict[str, Array], script: str) -> None:
    """Defines, beside a header in the core, the struct that it declares."""
    path = CORE / header
    body = "".join(_initialiser(f"    .{field} = ", values) for field, values in fields.items())
    text = f'{CREDIT.format(script=script)}#include "{path.name}"\n\n/* clang-format off */\n'
    text += f"const {declaration} = {{\n{body}}};\n"
    path.with_name(f"{path.stem}_table.c").write_text(text, encoding="utf-8")


def _initialiser(start: str, values: Array) -> str:
    if values.ndim == 2:
        rows = "".join(_initialiser(" " * 8, row) for row in values)
        return f"{start}{{\n{rows}    }},\n"
    numbers = ", ".join(_literal(value) for value in values.flat)
    text = f"{{{numbers}}}," if values.ndim else f"{numbers},"
    return textwrap.fill(text, COLUMNS, initial_indent=start, subsequent_indent=" " * 8) + "\n"


def _literal(value: float) -> str:
    return np.format_float_positional(float(value), 3, fractional=False, trim="0") + "f"
