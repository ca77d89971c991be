"""Changing, adding and removing the outputs in settings.toml, with its owner's comments."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from beatsync_pi._engine.errors import UserError

from .editing import as_spelt, edit_settings, put_values
from .folder import SETTINGS
from .sections import Section, find_sections

_UNEDITABLE = "outputs are added and removed here only if each is below its own [[output]] line"


class OutputEntry(NamedTuple):
    values: Mapping[str, object]  # by key, for the file's own readers to judge
    was_at: int | None  # its index in the file; None for a new output


def store_offset(folder: Path, output: int, destination: str, offset_ms: float) -> None:
    def edit(text: str) -> str:
        outputs = SETTINGS.parse(text, SETTINGS.find(folder)).outputs
        if output >= len(outputs) or outputs[output].destination != destination:
            raise UserError(f"output {output + 1} in {SETTINGS.file_name} is not {destination}")
        return _changed(text, output, {"offset_ms": offset_ms})

    edit_settings(folder, edit)


def with_outputs(text: str, path: Path, entries: Sequence[OutputEntry]) -> str:
    """Writes only what differs. The outputs that stay keep their order, and new ones follow."""
    before = SETTINGS.parse(text, path).outputs
    kept = [entry.was_at for entry in entries if entry.was_at is not None]
    if len(set(kept)) < len(kept) or not set(kept) <= set(range(len(before))):
        raise UserError("the change names an output that the box does not have")
    if not entries:  # a file with none means the default one
        raise UserError("the box needs one output; its port may be none")
    for values, at in entries:
        if at is None:
            text = _added(text, values)
        elif news := {key: new for key, new in values.items() if new != getattr(before[at], key)}:
            text = _changed(text, at, news)
    for at in sorted(set(range(len(before))) - set(kept), reverse=True):
        text = _removed(text, at)
    return text


def _changed(text: str, index: int, values: Mapping[str, object]) -> str:
    lines, sections = _output_sections(text)
    # With no sections, the outputs are written as one inline array.
    span = slice(sections[index].header, sections[index].keys_end) if sections else slice(None)
    document: Any = tomlkit.parse("\n".join(lines[span]) + "\n")
    put_values(document[as_spelt(document, "output")][0 if sections else index], values)
    lines[span] = tomlkit.dumps(document).removesuffix("\n").split("\n")
    return "\n".join(lines)


def _added(text: str, values: Mapping[str, object]) -> str:
    lines, sections = _output_sections(text)
    if not sections:
        raise UserError(_UNEDITABLE)
    last = sections[-1]
    lines[last.keys_end : last.keys_end] = ["", last.spelling, tomlkit.dumps(values).rstrip("\n")]
    return "\n".join(lines)


def _removed(text: str, index: int) -> str:
    lines, sections = _output_sections(text)
    if not sections:
        raise UserError(_UNEDITABLE)
    start = sections[index].start
    if start and not lines[start - 1].strip():
        start -= 1
    del lines[start : sections[index].keys_end]
    return "\n".join(lines)


def _output_sections(text: str) -> tuple[list[str], list[Section]]:
    document = tomlkit.parse(text)
    if as_spelt(document, "output") not in document:  # the default output has no section yet
        text = text.rstrip("\n") + "\n\n[[output]]\n"
    lines = text.split("\n")
    return lines, find_sections(lines, "output")
