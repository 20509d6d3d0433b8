"""AFM, FaMa's plain text with attributes. Follows FaMa's grammar and flamapy's `afmparser`."""

from diagnosis.formats.afm.reader import read_afm

__all__ = ["read_afm"]
