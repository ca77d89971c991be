import os
from types import SimpleNamespace

import pytest

from beatsync_pi._box.panel.storage import storage_faults


def test_a_sound_data_area_or_none_is_no_fault(tmp_path, monkeypatch):
    assert storage_faults() == []
    monkeypatch.setenv("BEATSYNC_DATA_AREA", str(tmp_path))
    assert storage_faults() == []
    tmp_path.rmdir()
    assert storage_faults() == ["Data area damaged: nothing is saved"]


@pytest.mark.parametrize(
    ("flags", "free_blocks", "word"), [(0, 3, "full"), (os.ST_RDONLY, 10**6, "damaged")]
)
def test_it_follows_what_the_launcher_found(monkeypatch, flags, free_blocks, word):
    monkeypatch.setenv("BEATSYNC_FAULT", "Release damaged")
    monkeypatch.setenv("BEATSYNC_DATA_AREA", "/data/settings")
    status = SimpleNamespace(f_flag=flags, f_bavail=free_blocks, f_frsize=4096)
    monkeypatch.setattr(os, "statvfs", lambda path: status)
    assert storage_faults() == ["Release damaged", f"Data area {word}: nothing is saved"]
