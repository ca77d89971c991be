"""All that the engine's loop works with, opened beforehand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import mido

from beatsync_pi._box.inputs.source import Source
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._box.protocol import (
    Report,
    Request,
    Server,
)
from beatsync_pi._box.recording.take_feed import TakeFeed
from beatsync_pi._box.system.child import Child
from beatsync_pi._box.system.supervisor import Supervisor


@dataclass(frozen=True)
class LoopParts:
    source: Source
    outputs: Sequence[Output]
    server: Server[Request, Report]
    panel: Child | None = None
    log: Callable[[str], None] = lambda line: None
    wire: Callable[[float, mido.Message], None] | None = None  # gets what the first output sends
    supervisor: Supervisor | None = None
    takes: TakeFeed = field(default_factory=TakeFeed)
    settings: dict[str, Any] = field(default_factory=dict)  # as a take shows them
