import subprocess

import pytest

from arrayproof.core.shell import command_line

ON_WINDOWS = {
    "out/Über-1": "out/Über-1",
    r"C:\boards\a.toml": r"C:\boards\a.toml",
    "my board (2)": '"my board (2)"',
    "it's;a,b&c": '"it\'s;a,b&c"',
    "$HOME's": "'$HOME''s'",
    "a\u201d\u2019b": "'a\u201d\u2019\u2019b'",
}


@pytest.mark.parametrize(("word", "typed"), ON_WINDOWS.items())
def test_windows_gets_the_quotes_of_its_own_shells(word, typed):
    assert command_line(["arrayproof", "-o", word], "win32") == f"arrayproof -o {typed}"


def test_a_posix_shell_gives_each_word_back():
    line = command_line(["printf", r"%s\n", *ON_WINDOWS], "linux")
    assert subprocess.check_output(["sh", "-c", line], encoding="utf-8").splitlines() == list(ON_WINDOWS)
