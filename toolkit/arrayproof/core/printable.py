"""Users' text without the characters that drive a terminal, break a file's lines or reorder what is read."""

import re

# C0 but for tab and line feed, DEL, C1, line separators, bidirectional overrides and isolates, and the
# lone surrogates that stand for a file name's undecodable bytes.
CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_BREAKS = re.compile("[\t\n\v\f\r\x85\u2028\u2029]+")


def printable(text: str) -> str:
    """`text` with each control character spelled out as Python would. Tabs and line ends stay."""
    return CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text.replace("\r\n", "\n"))


def printable_line(text: str) -> str:
    """The same on one line: tabs and line ends become a space."""
    return printable(_BREAKS.sub(" ", text))
