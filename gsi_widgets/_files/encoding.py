"""Turn a text file in any encoding into UTF-8."""

import codecs
import re

from .source import Source

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    *(f"cp{page}" for page in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 874, 932, 949)),
    *("gb18030", "big5", "euc_jp", "koi8_r", "mac_roman"),
]
_SAMPLE = 65_536


def as_utf8(source: Source, most: int = -1) -> bytes:
    """Return the file, or its first `most` bytes, without marks and padding."""
    data = source.read(most)
    whole = len(data) != most
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or source.encoding or _unmarked_utf16(data)
    if encoding is None:
        _refuse_binary(source, data)
        encoding = _guess(source, data, whole)
    try:
        b"a".decode(encoding, "ignore")  # Refuses codecs that are not for text, such as hex.
        data = codecs.getincrementaldecoder(encoding)().decode(data, whole).encode()
    except LookupError:
        raise source.error(f"encoding={encoding!r} is unknown. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise source.error(
            f"the text is not valid {encoding}. Give encoding=, or save it again as UTF-8.", line
        ) from None
    _refuse_binary(source, data)
    # The last two are left by DOS, and by Python's csv module on Windows.
    data = data.replace(codecs.BOM_UTF8, b"").replace(b"\0", b"").rstrip(b"\x1a")
    data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data if whole else data[: data.rfind(b"\n") + 1]


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:2_000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < len(start) / 4 or min(even, odd) > len(start) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _refuse_binary(source: Source, data: bytes) -> None:
    start = data[:_SAMPLE]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise source.error("the file is binary, not text. Save it as CSV or xlsx.")


def _guess(source: Source, data: bytes, whole: bool) -> str:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data, whole)
    except UnicodeDecodeError as error:
        first = error.start
    else:
        return "utf-8"
    # Anchored at the first such line, so that a file's start gives the same guess as all of it.
    start = data.rfind(b"\n", 0, first) + 1
    lines = data[start : first + _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines[:-1] or lines if not line.isascii()) or lines[0]
    if not data[:start].isascii():
        return "utf-8"  # With stray bytes, whose line the caller names.
    source.guessed_encoding = encoding = _code_page(sample)
    source.notes.append(
        f"{source.name} is not UTF-8 and was read as {encoding}. "
        "Give encoding= if names look wrong."
    )
    return encoding


def _code_page(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    # A detector has too little to go on in a few accents, and those are mostly Western.
    western = not re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample)
    if western and not re.search(rb"[\x80-\xff]{3}|[\x80-\xff]{2}[@-~][\x80-\xff]{2}", sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return "cp1252" if best is None else best.encoding
