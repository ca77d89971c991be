import subprocess
from pathlib import Path

import pytest

FIRMWARE = Path(__file__).parents[2] / "firmware"


@pytest.fixture
def pi(tmp_path):
    """The root of a fresh Pi."""
    image = Path(__file__).with_name("image")
    for source, target in (("config.txt", "boot/firmware/config.txt"), ("etc/fstab", "etc/fstab")):
        (tmp_path / target).parent.mkdir(parents=True)
        (tmp_path / target).write_bytes((image / source).read_bytes())
    return tmp_path


@pytest.fixture
def install(pi):
    return lambda hat: subprocess.run(
        [FIRMWARE / "install", pi, hat], capture_output=True, text=True
    )
