"""A small PNG encoder, for pictures that are sent as images."""

import struct
import zlib

import numpy as np

from ..._types import Ints


def png(pixels: Ints) -> bytes:
    """Encode rows of red, green, blue and alpha."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width, _ = pixels.shape
    lines = np.pad(pixels.astype(np.uint8).reshape(height, -1), ((0, 0), (1, 0)))
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    parts = (header, b"IDAT" + zlib.compress(lines.tobytes()), b"IEND")
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, parts))


BLANK = png(np.zeros((1, 1, 4), dtype=np.intp))
