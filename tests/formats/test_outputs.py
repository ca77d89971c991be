import os
from pathlib import Path

import pytest

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.outputs import refuse_overwriting, text_output


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old.csv"
    path.write_text("old")
    return path


def write(path, text, then=lambda: None):
    with text_output(path) as file:
        file.write(text)
        then()


def test_an_interruption_leaves_the_old_file_and_nothing_else(old):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write(old, "new" * 100_000, then=interrupt)
    assert old.read_text() == "old"
    assert list(old.parent.iterdir()) == [old]


def test_a_link_and_its_targets_permissions_are_kept(old):
    old.chmod(0o600)
    link = old.with_name("link")
    link.symlink_to(old)
    write(link, "new")
    assert (old.read_text(), old.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_pipe_is_written_directly():
    reader, writer = os.pipe()
    write(Path(f"/dev/fd/{writer}"), "new")
    os.close(writer)
    with os.fdopen(reader) as pipe:
        assert pipe.read() == "new"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux")
def test_a_full_disk_is_blamed_on_the_right_file(old):
    full = Path("/dev/full")
    with (
        pytest.raises(UserError, match="/dev/full: No space"),
        text_output(full) as file,
        text_output(old),
    ):
        file.write("new" * 100_000)
    assert old.read_text() == "old"


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_an_input_is_known_under_another_name(old, link):
    link(old.with_name("link"), old)
    with pytest.raises(UserError, match="it is an input"):
        refuse_overwriting([old], [old.with_name("link")])
