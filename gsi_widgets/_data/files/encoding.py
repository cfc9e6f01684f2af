"""Turn a text file in any encoding into UTF-8."""

import codecs
import json
import re

from .source import Source

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_CODE_PAGES = [
    *(f"cp{page}" for page in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 874, 932, 949)),
    *("gb18030", "big5", "euc_jp", "koi8_r", "mac_roman"),
]
_SAMPLE = 65_536


def as_utf8(source: Source) -> bytes:
    """Return the file without marks and padding."""
    data = source.read()
    marked = json.detect_encoding(data) if data.startswith(_MARKS) else None
    encoding = marked or source.encoding or _unmarked_utf16(data)
    if encoding is None:
        _refuse_binary(source, data)
        encoding = _guess(source, data)
    try:
        data = data.decode(encoding).encode()
    except LookupError:
        raise source.error(f"⟦encoding={encoding!r}⟧ is unknown. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        problem = f"the text is not valid {encoding}. Give ⟦encoding=⟧, or save it again as UTF-8."
        raise source.error(problem, line) from None
    _refuse_binary(source, data)
    # The last two are left by DOS, and by Python's csv module on Windows.
    data = data.replace(codecs.BOM_UTF8, b"").replace(b"\0", b"").rstrip(b"\x1a")
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:2_000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    wide = max(even, odd) >= len(start) / 4 and min(even, odd) <= len(start) / 20
    return f"utf-16-{'be' if even > odd else 'le'}" if wide else None


def _refuse_binary(source: Source, data: bytes) -> None:
    start = data[:_SAMPLE]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise source.error("the file is binary, not text. Save it as CSV or xlsx.")


def _guess(source: Source, data: bytes) -> str:
    try:
        data.decode()
        return "utf-8"
    except UnicodeDecodeError as error:
        start, end = data.rfind(b"\n", 0, error.start) + 1, error.start + _SAMPLE
    if not data[:start].isascii():
        return "utf-8"  # With stray bytes, whose line the caller names.
    lines = data[start:end].splitlines()
    sample = b"\n".join(line for line in lines[:-1] or lines if not line.isascii()) or lines[0]
    page = _code_page(sample)
    source.note(f"Read {source.name} as {page}, not UTF-8. Give ⟦encoding=⟧ if names look wrong.")
    return page


def _code_page(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    # A detector has too little to go on in a few accents, and those are mostly Western.
    western = not re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample)
    if western and not re.search(rb"[\x80-\xff]{3}|[\x80-\xff]{2}[@-~][\x80-\xff]{2}", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return "cp1252" if best is None else best.encoding
