"""What the core is told about a song."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

from beatsync_pi._engine.errors import UserError

from ._native import lib
from .chart import Chart
from .cues import SectionCue
from .learnt import Learnt
from .meter import Meter
from .ruler import Ruler

MIN_BPM: int = lib.BS_MIN_BPM
MAX_BPM: int = lib.BS_MAX_BPM
MIN_COUNT_TAPS: int = lib.BS_MIN_COUNT_TAPS
MAX_COUNT_TAPS: int = lib.BS_MAX_COUNT_TAPS


class StartMode(StrEnum):
    COUNT_IN = "count-in"
    LISTEN = "listen"


class Tracker(StrEnum):
    RIVALS = "rivals"
    BEATSYNC = "beatsync"
    BKEEPER = "bkeeper"
    DAVIES = "davies"


@dataclass(frozen=True)
class Song:
    meter: Meter = field(default_factory=Meter)
    expected_bpm: float | None = None  # as written: see `Meter.written_bpm`
    start: StartMode = StartMode.COUNT_IN
    responsiveness: float = 0.5  # 0 steady to 1 tight
    tracker: Tracker = Tracker.RIVALS
    count_taps: int | None = None  # None for one bar
    chart: Chart | None = None
    learnt: Learnt | None = None
    follows_form: bool = False  # the clock goes to the section in which the band is heard
    section_cues: tuple[SectionCue, ...] = ()
    daw_start_tick: int = 0  # where the song begins in the DAW's project

    @property
    def form(self) -> Chart | None:
        """The chart in force: its own, or else the one that was learnt with it."""
        return self.chart or (self.learnt.chart if self.learnt else None)

    @cached_property
    def ruler(self) -> Ruler:
        return Ruler.of(self.meter, self.form)

    def __post_init__(self) -> None:
        if self.expected_bpm is not None and not MIN_BPM <= self.expected_bpm <= MAX_BPM:
            raise UserError(f"tempo {self.expected_bpm:g} is not within {MIN_BPM} to {MAX_BPM} BPM")
        if self.count_taps is not None and not MIN_COUNT_TAPS <= self.count_taps <= MAX_COUNT_TAPS:
            raise UserError(
                f"count {self.count_taps} is not within {MIN_COUNT_TAPS} to {MAX_COUNT_TAPS} taps"
            )
        if not 0 <= self.responsiveness <= 1:
            raise UserError(
                f"responsiveness {self.responsiveness:g} is not within 0 (steady) to 1 (tight)"
            )
