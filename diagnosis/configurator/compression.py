"""Text compressed so that it is safe in a URL and in JSON: zlib in URL-safe Base64."""

import base64
import zlib


class TooLargeError(ValueError):
    """The content is larger than its reader allows."""


def spell(compressed: bytes) -> str:
    return base64.urlsafe_b64encode(compressed).decode().rstrip("=")


def pack(text: str) -> str:
    return spell(zlib.compress(text.encode(errors="replace")))


def unpack(packed: str, limit: int) -> bytes:
    """Raises TooLargeError past `limit` bytes, and ValueError if it is damaged or cut off."""
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(packed + "=="), limit + 1)
    except zlib.error as error:
        raise ValueError("damaged") from error
    if len(data) > limit:
        raise TooLargeError
    if not inflater.eof:
        raise ValueError("cut off")
    return data
