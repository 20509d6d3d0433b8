"""The models that can be opened by name: bundled, downloaded, and in the user's folders."""

from diagnosis.catalogue.listing import Entry, entries
from diagnosis.catalogue.paper import download

__all__ = ["Entry", "download", "entries"]
