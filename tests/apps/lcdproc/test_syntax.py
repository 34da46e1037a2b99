import random
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcdui.apps.lcdproc._syntax import Lines, Refused, loose_number, split
from lcdui.apps.lcdproc._text import text_of


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b" a\tb \r", ["a", "b"]),
        (b"\r", []),
        (b'"" {}', ["", ""]),
        (b'a"b c"d', ["ab c", "d"]),
        (b"{a{b}c}", ["a{b", "c}"]),
        (b"'a b'", ["'a", "b'"]),
        (rb'a\ b "\"\n\q" {\}}', ["a b", '"\nq', "}"]),
    ],
)
def test_words(line, words):
    assert split(line) == words


@pytest.mark.parametrize(
    "line", [b'"a', b"a {b", b"a\\", b'a"', b'"a\\"', b"{" * 8000, b"a " * 129]
)
def test_a_line_that_cannot_be_parsed(line):
    with pytest.raises(Refused, match="Could not parse"):
        split(line)


@given(st.lists(st.binary(max_size=20), max_size=10), st.sampled_from(['""', "{}"]))
def test_any_bytes_survive_quoting(words, quotes):
    words = [word.decode("latin-1") for word in words]
    escaped = ["".join(c if c.isalpha() else f"\\{c}" for c in word) for word in words]
    assert split(" ".join(word.join(quotes) for word in escaped).encode("latin-1")) == words


def test_lines_do_not_depend_on_where_packets_end():
    stream = Path(__file__).with_name("commands.txt").read_bytes()
    chance, lines, found, place = random.Random(1), Lines(), [], 0
    while place < len(stream):
        found += lines.feed(stream[place : (place := place + chance.randint(1, 60))])
    assert found == stream.splitlines()


def test_a_long_line_is_reported_at_once_and_only_once():
    lines = Lines()
    assert list(lines.feed(b"x" * 8192)) == []
    assert list(lines.feed(b"x")) == [None]
    assert list(lines.feed(b"x" * 9000 + b"\nnoop\n")) == [b"noop"]


@pytest.mark.parametrize(
    ("word", "number"), [("12.7", 12), ("-3x", -3), ("x", 0), ("007", 7), ("9" * 5000, 2**31 - 1)]
)
def test_numbers_are_read_as_far_as_they_go(word, number):
    assert loose_number(word) == number


def test_text_is_utf8_or_else_latin1():
    assert text_of("é°".encode().decode("latin-1")) == text_of("é°") == "é°"
