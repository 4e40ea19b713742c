"""Bytes to text: the one place where encodings are decided."""

import codecs
import re
import unicodedata
from contextlib import suppress

from engine.errors import Fault, InputError
from engine.formats.values import vocabulary

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
    "cp1254",
    "cp1253",
    "cp1256",
)
_RARER_CODE_PAGES = ("cp1255", "cp1257", "cp874", "cp850", "mac_roman")
_SAMPLE_BYTES = 20_000
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]+)""")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[A-Za-z][¹³¿¥£¯ŸŽ‚„ƒ†‡ˆ‰][A-Za-z]|(?<![A-Za-z])[À-ÿ]{2,}(?![A-Za-z])"
)
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff\ufffe\uffff\ud800-\udfff]"
)
_ODD_SPACE = re.compile("[\xa0\u2007\u2009\u202f]")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, list[str]]:
    """The text, with a warning if its encoding had to be inferred."""
    if encoding := encoding or _marked_encoding(data):
        try:
            return data.decode(encoding).removeprefix("\ufeff"), []
        except (LookupError, ValueError):
            remedy = "Save it as UTF-8, or name its encoding, such as --encoding cp1252."
            raise InputError(Fault(f'The file cannot be read as "{encoding}" text.', remedy)) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode(), []
    if (declared := _DECLARED.match(data)) and not declared[1].lower().startswith(b"utf"):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode()), []

    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    as_utf8 = sample.decode(errors="surrogateescape")
    strays = len(_STRAY_BYTE.findall(as_utf8))
    if sum(not letter.isascii() for letter in as_utf8) >= 2 * strays and not _reads_as_asian(sample, strays):
        mended = _STRAY_BYTE.sub(_western_letter, data.decode(errors="surrogateescape"))
        return mended, ["The file is UTF-8 with some letters in another encoding, which were read as cp1252."]
    encoding = _code_page(sample)
    warning = f"The text was read as {encoding}. If names look wrong, set the encoding (--encoding)."
    return data.decode(encoding, errors="replace"), [warning]


def encoding_of(data: bytes) -> str | None:
    """The one that `decode` takes, for writing more text in it. None for ASCII."""
    if data.isascii():
        return None
    text = decode(data)[0]
    encodings = (*_CODE_PAGES, *_RARER_CODE_PAGES)
    return next((each for each in encodings if data.decode(each, errors="replace") == text), "utf-8")


def code_page_for(text: str) -> str:
    """The first of Windows's that can write it and that `decode` then recognises, or else UTF-8."""
    for encoding in (*_CODE_PAGES, "cp1255", "cp1257", "cp874"):
        with suppress(UnicodeEncodeError):
            if decode(text.encode(encoding))[0] == text:
                return encoding
    return "utf-8"


def opening(data: bytes) -> str:
    """Enough of the text to tell its format."""
    return clean(data[:2000].decode(_marked_encoding(data) or "utf-8", errors="ignore")).lstrip()


def clean(text: str) -> str:
    """Without invisible characters, with ordinary spaces, and with accents joined to their letters."""
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _western_letter(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _reads_as_asian(sample: bytes, strays: int) -> bool:
    """Two-byte code pages often pass for UTF-8 by chance, but leave stray bytes side by side."""
    return strays > 1 and bool(re.search("[\udc80-\udcff]{2}", sample.decode(errors="surrogateescape")))


def _code_page(sample: bytes) -> str:
    readings = {}
    for encoding in _CODE_PAGES + _RARER_CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[encoding] = codecs.getincrementaldecoder(encoding)().decode(sample)
    known = {encoding: _known_headers(text) for encoding, text in readings.items()}
    likely = [encoding for encoding in readings if known[encoding] == max(known.values())]
    if "cp1252" in likely and not _NOT_WESTERN.search(readings["cp1252"]):
        return "cp1252"
    if known[likely[0]]:
        return likely[0]
    from charset_normalizer import from_bytes

    common = [encoding for encoding in likely if encoding in _CODE_PAGES]
    # Separators and digits around a few letters would drown the evidence.
    letters = b" ".join(re.findall(rb"[^\x00-\x1f,;]*[\x80-\xff][^\x00-\x1f,;]*", sample[:4000]))
    best = from_bytes(letters, cp_isolation=common).best() or from_bytes(letters, cp_isolation=likely).best()
    encoding = best.encoding if best else likely[0]
    # The two share their byte ranges, but Korean is seldom written with Chinese characters.
    if encoding == "cp949" and "gb18030" in likely and re.search("[\u4e00-\u9fff]", readings["cp949"]):
        return "gb18030"
    return encoding


def _known_headers(text: str) -> int:
    cells = re.split(r"[,;\t\n(]", text[:1000])
    return sum(
        not "".join(filter(str.isalpha, cell)).isascii() and vocabulary.meaning("headers", cell) is not None
        for cell in cells
    )
