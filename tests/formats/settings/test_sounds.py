import pytest

from beatsync_pi._formats.settings.editing import with_sounds

KEYS = f"kick_db = {[-9] * 8}\nsnare_db = {[-3] * 8}\n"
OUTPUT = '# the DAW\n[[output]]\nport = "none"\n'


@pytest.mark.parametrize(
    ("text", "left"),
    [
        (f"[sounds]\n{KEYS}{OUTPUT}", OUTPUT),
        (f"{OUTPUT}['Sounds']\n{KEYS}", OUTPUT),
        (OUTPUT, OUTPUT),
        (f"[sounds]\n{KEYS}", "version = 1\n"),
    ],
)
def test_forgetting_keeps_the_rest_and_never_leaves_an_empty_file(text, left):
    assert with_sounds(text, None).strip() == left.strip()
