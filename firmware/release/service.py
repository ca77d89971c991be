"""The running box, as systemd and `beatsync ctl` tell of it."""

import json
import subprocess
import time
from collections.abc import Callable
from typing import NamedTuple

_UNIT, _PAGE_UNIT = "beatsync.service", "beatsync-page.service"
_SETTLING_S = 20
_PROBATION_S = 5  # longer than the watchdog takes


class Status(NamedTuple):
    state: str
    faults: list[str]


class Service:
    def status(self, wanted: Callable[[Status], bool] = lambda status: True) -> Status | None:
        """Waits a little for one that is wanted, since a panel may just be starting."""
        give_up_s, status = time.monotonic() + _SETTLING_S, None
        while self._property("ActiveState") == "active" and time.monotonic() < give_up_s:
            answer = _output("/usr/local/bin/beatsync", "ctl", "status", "--json")
            if answer:
                fields = json.loads(answer)
                if wanted(status := Status(fields["state"], fields["faults"])):
                    break
            time.sleep(1)
        return status

    def restart(self) -> bool:
        """True if it became ready and stayed so."""
        if _output("systemctl", "restart", _UNIT) is None:
            return False
        invocation = self._property("InvocationID")
        _output("systemctl", "restart", "--no-block", _PAGE_UNIT)  # from the same release
        time.sleep(_PROBATION_S)
        return self._property("InvocationID") == invocation

    @staticmethod
    def _property(name: str) -> str | None:
        return _output("systemctl", "show", "--value", f"--property={name}", _UNIT)


def _output(*command: str) -> str | None:
    done = subprocess.run(command, capture_output=True, text=True)
    return None if done.returncode else done.stdout.strip()
