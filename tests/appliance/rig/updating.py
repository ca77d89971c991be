"""The update, rollback and logs playbooks."""

import re
import tempfile
from pathlib import Path

from . import guest, supplies
from .guest import sh
from .playing import RESET_PIN, count_in, laptop
from .provisioning import require_set_list


def refusal_in_a_song():
    before = guest.releases(), guest.service("InvocationID")
    try:
        count_in()
        ok, said = guest.playbook("update", supplies.variant("good"))
        assert not ok
        assert "a song is playing" in said, said
        assert guest.status()["bar"]
    finally:
        laptop(f"press:{RESET_PIN}")
    assert (guest.releases(), guest.service("InvocationID")) == before
    return "refused, and the song played on"


def good_update():
    wheels, (old, *_) = supplies.variant("good"), guest.releases()
    guest.succeeds("update", wheels=wheels)
    new = supplies.bundle(wheels).stem
    assert guest.releases() == [new, old]
    for unit in ("beatsync", "beatsync-page"):
        command = sh(f"cat /proc/$(systemctl show --value --property MainPID {unit})/cmdline")
        assert command.startswith(f"/data/releases/{new}/"), command
    require_set_list()
    return f"from {old} to {new}"


def broken_update():
    before = guest.releases()
    ok, said = guest.playbook("update", supplies.variant("broken"))
    assert not ok
    assert "did not become ready" in said, said
    assert guest.releases() == before
    assert guest.service("ActiveState") == "active"
    assert not any("Release" in fault for fault in guest.status()["faults"])
    require_set_list()
    return "passed its check, never became ready, and was rolled back"


def rollback():
    before = guest.releases()
    guest.succeeds("rollback")
    assert guest.releases() == before[::-1]
    require_set_list()
    return f"back to {before[1]}"


def logs():
    with tempfile.TemporaryDirectory() as folder:
        guest.succeeds("logs", beatsync_logs=folder)
        (log,) = Path(folder).iterdir()
        text = log.read_text()
    assert "beatsync: starting factory" in text
    assert text.count("-- Boot ") >= 1, "the journal of earlier boots is missing"
    assert re.search(r"System Journal .* max 32\.0M", text), "the journal is not bounded"
    return f"{len(text.splitlines())} lines, with earlier boots; journald's limit is 32 MB"
