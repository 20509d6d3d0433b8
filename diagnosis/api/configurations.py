from diagnosis.api.models import load_configuration
from diagnosis.formats.bases import read_configuration
from diagnosis.model import FeatureModel
from diagnosis.model.changes import Configuration

__all__ = ["load_configuration", "read_configuration", "read_kernel_lines"]


def read_kernel_lines(data: bytes, file: str, model: FeatureModel) -> Configuration | None:
    return model.kind.read(data, file)
