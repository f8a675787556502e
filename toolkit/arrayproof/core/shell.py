"""A command as the user is to type it."""

import re
import shlex
import sys
from collections.abc import Iterable

_PLAIN = re.compile(r"[\w./\\:+-]+")
# PowerShell reads the typographic quotes as quotes too.
_ACTIVE_IN_DOUBLE_QUOTES = re.compile('[$`%!"\u201c-\u201e]')
_SINGLE_QUOTE = re.compile("['\u2018-\u201b]")


def command_line(words: Iterable[str], platform: str = sys.platform) -> str:
    """For a POSIX shell, or on Windows, for both cmd and PowerShell. Where those differ, for PowerShell."""
    return " ".join(map(_windows_word if platform == "win32" else shlex.quote, words))


def _windows_word(word: str) -> str:
    if _PLAIN.fullmatch(word):
        return word
    if not _ACTIVE_IN_DOUBLE_QUOTES.search(word):
        return f'"{word}"'
    return "'" + _SINGLE_QUOTE.sub(r"\g<0>\g<0>", word) + "'"
