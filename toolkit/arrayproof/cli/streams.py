"""Standard output and error, through which no control character passes."""

from typing import Any, TextIO

from arrayproof.core.printable import printable


class PrintableStream:
    """For `print`, tracebacks and the parser's complaints. A console writes its colors to `unfiltered`."""

    def __init__(self, stream: TextIO) -> None:
        self.unfiltered = stream

    def write(self, text: str) -> int:
        # The parser tells a text stream from a binary one by whether it refuses bytes.
        self.unfiltered.write(printable(text) if isinstance(text, str) else text)
        return len(text)

    def flush(self) -> None:
        self.unfiltered.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.unfiltered, name)
