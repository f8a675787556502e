"""Users' text files and paths. All decoding happens here."""

import codecs
import difflib
import locale
from collections.abc import Iterable
from pathlib import Path

from arrayproof.core.errors import InputError

MAX_FILE_BYTES = 50_000_000

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    """The content of a file that is within the limit on size."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        with path.open("rb") as stream:
            raw = stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the file ({error.strerror}).") from None
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path}: the file is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return raw


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, -16, -32 or a Windows code page, with `\\n` line ends."""
    try:
        text = _decode(read_bytes(path))
    except UnicodeDecodeError:
        raise InputError(f"{path}: the file is cut short or damaged. Save it again as UTF-8.") from None
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Save it as CSV or plain text.")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def read_exported(path: Path) -> str:
    """The text of a file that another program wrote."""
    if not (text := read_text(path)).strip():
        raise InputError(f"{path}: the file is empty. Export it again.")
    return text


def encoding_hint(path: Path) -> str:
    """For a fault in a file whose code page had to be assumed: a line that says so. Otherwise nothing."""
    raw, text = read_bytes(path), read_text(path)
    if b"\0" in raw or text.isascii() or raw.decode(errors="replace").count("\ufffd") == 0:
        return ""
    return f"\n{path}: the file is not UTF-8, so letters such as λ may be misread. Save it as UTF-8."


def _decode(raw: bytes) -> str:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return raw.decode(encoding)
    # Mostly-ASCII UTF-16 with no mark has a zero in every other byte.
    for high_bytes, encoding in ((raw[1::2], "utf-16-le"), (raw[::2], "utf-16-be")):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return raw.decode(encoding)
    text = raw.decode("utf-8", errors="replace")
    faults = text.count("\ufffd") - raw.count("\ufffd".encode())
    if not faults or sum(not letter.isascii() for letter in text) > 3 * faults:
        return text  # UTF-8, at worst with a stray byte
    # No file names its code page. Digits and keys are the same in all of them; only prose differs.
    system = locale.getencoding()
    return raw.decode(
        system if system.startswith("cp") and system != "cp65001" else "cp1252", errors="replace"
    )


def resolve_path(written: str, folder: Path | None) -> Path:
    """The absolute path of a file that a design names, with either kind of slash."""
    if "\0" in written:
        raise InputError(f"{written!r} is not a file name.")
    path = Path(written.strip().replace("\\", "/"))
    if path.parts[:1] == ("~",):
        path = path.expanduser()
    return ((folder or Path.cwd()) / path).resolve()


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to a mistyped one, and lists them all."""
    choices = list(known)
    nearest = difflib.get_close_matches(word.lower(), choices, n=1, cutoff=0.5)
    offer = f'Did you mean "{nearest[0]}"? ' if nearest else ""
    return f"{offer}Known: {', '.join(choices)}."


def by_word(**meanings: str) -> dict[str, str]:
    """The meaning of each word, from each meaning's synonyms with blanks between them."""
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}
