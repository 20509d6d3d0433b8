from diagnosis.formats.cache import read_model_cached

__all__ = ["read_model_cached"]
