"""What the panel asks of a guided check."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from beatsync_pi._box.panel.control import Outcome
from beatsync_pi._box.panel.status import Prompt
from beatsync_pi._box.protocol import Report


class CheckResult(NamedTuple):
    prompt: Prompt  # for the OLED
    outcome: Outcome  # the same at more length, for `ctl`


class Check(ABC):
    @property
    @abstractmethod
    def prompt(self) -> Prompt: ...

    @abstractmethod
    def hear(self, report: Report) -> None: ...

    @abstractmethod
    def advance(self, now_s: float) -> CheckResult | None:
        """Gives the result once there is one."""

    def close(self, now_s: float) -> None:  # noqa: B027
        """Leaves the engine as it was found, whether the check ended or was cut short."""
