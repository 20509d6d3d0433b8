"""The models in memory, with their warm solvers. All sessions share them."""

import threading
from collections import OrderedDict
from dataclasses import dataclass
from weakref import WeakValueDictionary

from diagnosis import Anomalies
from diagnosis.configurator.sources import ModelSource
from diagnosis.formats.models import Progress
from diagnosis.model import FeatureModel, Rule
from diagnosis.solving import Stop, engine_of, release
from diagnosis.solving.stop import POLL_SECONDS, Cancel

# In features and clauses: room for Linux 6.1 and about ten times as much again.
CAPACITY = 1_000_000
_LEAST_WEIGHT = 10_000


@dataclass(eq=False)
class LoadedModel:
    """A model, and what has been worked out about it. A `void` one has no product."""

    key: str
    model: FeatureModel
    void: bool = False
    anomalies: Anomalies | None = None
    redundant: tuple[Rule, ...] | None = None

    @property
    def weight(self) -> int:
        return max(_LEAST_WEIGHT, len(self.model.features) + len(self.model.cnf.clauses))


class LoadedModels:
    """Evicts the least recently used models. One that is wanted again is read again."""

    def __init__(self, capacity: int = CAPACITY) -> None:
        self._capacity = capacity
        self._models: OrderedDict[str, LoadedModel] = OrderedDict()
        self._lock = threading.Lock()
        self._loading: WeakValueDictionary[str, threading.Semaphore] = WeakValueDictionary()

    def peek(self, key: str) -> LoadedModel | None:
        with self._lock:
            if key in self._models:
                self._models.move_to_end(key)
            return self._models.get(key)

    def get(
        self, source: ModelSource, progress: Progress | None = None, cancel: Cancel = None
    ) -> LoadedModel:
        """Raises StoppedError if the search for a first product is cancelled or takes a minute."""
        key = source.key()
        with self._lock:
            reading = self._loading.setdefault(key, threading.Semaphore())
        # A class that opens one model at once reads it once.
        while not reading.acquire(timeout=POLL_SECONDS):
            Stop(None, cancel).check()
        try:
            if loaded := self.peek(key):
                return loaded
            loaded = LoadedModel(key, source.load(progress))
            if progress:
                progress(0.9)
            loaded.void = engine_of(loaded.model).probe(Stop(cancel=cancel)).solution is None
            self._add(loaded)
            return loaded
        finally:
            reading.release()

    def _add(self, loaded: LoadedModel) -> None:
        with self._lock:
            models = self._models
            while (
                models and sum(s.weight for s in models.values()) + loaded.weight > self._capacity
            ):
                release(models.popitem(last=False)[1].model)
            models[loaded.key] = loaded


LOADED = LoadedModels()
