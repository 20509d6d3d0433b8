"""Bytes as text that is safe in a URL and in JSON: zlib in URL-safe Base64."""

import base64
import zlib


def spell(compressed: bytes) -> str:
    return base64.urlsafe_b64encode(compressed).decode().rstrip("=")


def pack(text: str) -> str:
    return spell(zlib.compress(text.encode()))


def unpack(packed: str, limit: int) -> bytes:
    """Raises ValueError if the text is damaged or cut off, or holds more than `limit` bytes."""
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), limit + 1)
    except zlib.error as error:
        raise ValueError("damaged") from error
    if not inflater.eof or len(data) > limit:
        raise ValueError("cut off")
    return data
