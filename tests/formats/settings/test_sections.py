import pytest

from beatsync_pi._formats.settings.sections import find_sections


def cut(text, name="song"):
    lines = text.split("\n")
    return [lines[each.start : each.end] for each in find_sections(lines, name)]


def test_a_section_has_the_comments_directly_above_and_below_it():
    text = "version = 1\n\n# apart\n\n# above\n[[song]]\nbpm = 90\n# below\n\n# apart\n"
    assert cut(text) == [["# above", "[[song]]", "bpm = 90", "# below"]]


def test_a_comment_between_two_sections_belongs_to_the_second():
    assert cut("[[song]]\nbpm = 90\n# capo\n[[song]]") == [
        ["[[song]]", "bpm = 90"],
        ["# capo", "[[song]]"],
    ]


def test_the_files_title_belongs_to_no_section():
    assert cut("# Friday\n[[song]]\nbpm = 90") == [["[[song]]", "bpm = 90"]]


def test_any_other_table_ends_a_section():
    text = "[[output]]\nchannel = 2\n# the blue one\n[display]\nwidth = 1"
    assert cut(text, "output") == [["[[output]]", "channel = 2"]]


@pytest.mark.parametrize("line", ["[[song]]", "[intro]"])
def test_a_bracket_inside_a_long_string_is_no_header(line):
    song = ["[[song]]", 'name = """', line, '"""', "bpm = 90"]
    assert cut("\n".join(song)) == [song]


def test_the_headers_spelling_is_kept_without_its_comment():
    (section,) = find_sections(['  [[ "Song" ]]  # first'], "song")
    assert section.spelling == '[[ "Song" ]]'
