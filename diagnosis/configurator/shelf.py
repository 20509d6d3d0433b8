"""Other names for those of `loaded`."""

from diagnosis.configurator.loaded import LOADED as SHELF
from diagnosis.configurator.loaded import LoadedModel as Shelved
from diagnosis.configurator.loaded import LoadedModels as Shelf

__all__ = ["SHELF", "Shelf", "Shelved"]
