"""The encoding of a text file."""

import codecs
import re

from accuracy_estimate.choices import Basis, Choice
from accuracy_estimate.errors import InputError, quoted
from accuracy_estimate.files import Input
from accuracy_estimate.messages import Notice
from accuracy_estimate.readers import limits

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The encodings that Excel writes for Windows, MS-DOS, Macintosh, central Europe and Cyrillic.
_LEGACY = ("cp1252", "cp850", "mac_roman", "cp1250", "cp1251")
_BLOCK = 2**20
_ACCENT_IN_UTF8 = re.compile(rb"\xc3[\x80-\xbf]")
# When another encoding is read as Windows-1252, symbols appear inside words, or words consist
# only of accented letters.
_GARBLED = re.compile(rb"[a-z][\x82-\x84\x86-\x8b\x8e\xa1-\xa5][a-z]|[\xc0-\xff]{4}")


def _first_bad_row(file: Input, encoding: str) -> int | None:
    """Return the first row that cannot be decoded or has a NUL, as binary files do, or None."""
    decoder, row = codecs.getincrementaldecoder(encoding)(), 1
    with file.open() as stream:
        while True:
            block = stream.read(_BLOCK)
            try:
                text = decoder.decode(block, final=not block)
            except UnicodeError as error:
                return row + block[: getattr(error, "start", 0)].count(b"\n")
            if "\0" in text:
                return row + text[: text.index("\0")].count("\n")
            if not block:
                return None
            row += text.count("\n")
            limits.check_shape(file.name, row, 1)


def _standard_name(given: str) -> str:
    try:
        "".encode(given)
    except LookupError:
        choices = ("utf-8", *_LEGACY)
        raise InputError.of(
            "encoding_unknown", option="encoding", choices=choices, value=quoted(given)
        ) from None
    return codecs.lookup(given).name


def _family(encoding: str) -> str:
    return re.sub(r"-(sig|le|be)$", "", encoding)


def _candidates(head: bytes, declared: str | None) -> list[str]:
    if marked := next((name for mark, name in _BYTE_ORDER_MARKS if head.startswith(mark)), None):
        return [marked]
    if declared:
        return ["utf-8", declared]  # one option serves several files, of which some are UTF-8
    if head[:200].count(0) > len(head[:200]) // 4:
        return ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    # If a file is partly UTF-8, reading it as Windows-1252 would give one class two spellings.
    return ["utf-8"] if _ACCENT_IN_UTF8.search(head) else ["utf-8", "cp1252"]


def _assume_windows_1252(file: Input, head: bytes) -> Choice:
    """Record Windows-1252 as a guess: no file declares it, and a wrong guess changes accents."""
    if _GARBLED.search(head):
        reason = Notice("encoding_doubtful", file=file.name)
        return Choice("encoding", "cp1252", Basis.DOUBTFUL, reason, _LEGACY[1:])
    reason = Notice("encoding_assumed", file=file.name)
    return Choice("encoding", "cp1252", Basis.ASSUMED, reason, _LEGACY[1:])


def choose_encoding(file: Input, given: str | None) -> Choice:
    """Choose the encoding of a text file.

    A byte-order mark decides, if there is one. Otherwise UTF-8 is tried first, and then the given
    encoding or Windows-1252. The basis is GIVEN only if the chosen encoding gives the same text as
    the given one.
    """
    head = file.read(_BLOCK)
    given = _standard_name(given) if given else None
    opened_as = None if file.encoding in ("utf-8", "utf-8-sig", "ascii") else file.encoding
    for encoding in _candidates(head, given or opened_as):
        row = _first_bad_row(file, encoding)
        if row is not None:
            continue
        if given and (_family(given) == _family(encoding) or head.isascii()):
            return Choice("encoding", encoding, Basis.GIVEN)
        if encoding == "cp1252" and not opened_as:
            return _assume_windows_1252(file, head)
        return Choice("encoding", encoding, Basis.STATED)
    is_unicode = _candidates(head, None) != ["utf-8", "cp1252"]
    usable = [] if is_unicode else [name for name in _LEGACY if not _first_bad_row(file, name)]
    raise InputError.of(
        "text_unreadable", source=file.name, option="encoding", choices=usable, row=row
    )
