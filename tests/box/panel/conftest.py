import pytest
from support.pedalboard import Pedalboard

SET_LIST = """
[[song]]
name = "One"
program = 5

[[song]]
name = "Waltz"
meter = "3/4"
bpm = 150

[[song]]
name = "Three"
"""


@pytest.fixture
def board(tmp_path):
    (tmp_path / "setlist.toml").write_text(SET_LIST)
    board = Pedalboard(tmp_path)
    board.wait(1)
    return board
