"""Where a model comes from. A session holds this, never the model, so models can be evicted."""

import hashlib
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

from diagnosis import catalogue
from diagnosis.errors import InputError
from diagnosis.formats import read_model
from diagnosis.formats.cache import read_model_cached
from diagnosis.formats.models import Progress
from diagnosis.model import FeatureModel


@dataclass(frozen=True)
class ModelSource:
    """A catalogue name, or a user's own files with their `digest`, each zlib-compressed.

    A name is only ever looked up in the catalogue, so a link cannot open a file on the server.
    """

    name: str
    digest: str = ""
    packed: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def uploaded(cls, files: Mapping[str, bytes]) -> Self:
        digest = hashlib.sha256()
        for name, data in sorted(files.items()):
            digest.update(f"{name!r} {len(data)} ".encode())
            digest.update(data)
        packed = {name: zlib.compress(data, 1) for name, data in files.items()}
        name = next(iter(files)) + (f" and {len(files) - 1} more" if len(files) > 1 else "")
        return cls(name, digest.hexdigest(), packed)

    @property
    def id(self) -> str:
        """What the browser files the model's selections and drafts under."""
        return self.digest or self.name

    @property
    def files(self) -> dict[str, bytes]:
        return {name: zlib.decompress(data) for name, data in self.packed.items()}

    def entry(self) -> catalogue.Entry | None:
        return None if self.digest else catalogue.entries().get(self.name)

    def key(self) -> str:
        """Changes with the model's content."""
        if self.digest:
            return self.digest
        if not (entry := self.entry()):
            raise InputError("this server's catalogue has no such model", self.name)
        return f"{self.name} {entry.require().stat().st_mtime_ns}"

    def load(self, progress: Progress | None = None) -> FeatureModel:
        entry = self.entry()
        if entry:
            return read_model_cached(entry.require(), progress)
        return read_model(self.files, progress)
