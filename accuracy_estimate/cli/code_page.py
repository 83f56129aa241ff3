"""Output to a console or file whose code page lacks some characters, as on Windows."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "accuracy-estimate"
_SIGNS = {
    "–": "-",
    "—": "-",
    "−": "-",
    "·": "-",
    "±": "+/-",
    "×": "x",
    "Σ": "sum",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "’": "'",
    "«": '"',
    "»": '"',
    "“": '"',
    "”": '"',
    "œ": "oe",
    "¿": "",
    "¡": "",
}


def _spelling(character: str) -> str:
    """Return the nearest ASCII text, such as `e` for `é`, or else the character's code."""
    if character in _SIGNS:
        return _SIGNS[character]
    pieces = unicodedata.normalize("NFKD", character)
    bare = "".join(piece for piece in pieces if not unicodedata.combining(piece))
    if bare.isascii():
        return bare
    return character.encode("ascii", "backslashreplace").decode()


def _respell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


def respell_missing_characters() -> None:
    """Make standard output and standard error replace the characters that they cannot encode."""
    codecs.register_error(_HANDLER, _respell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)
