from diagnosis.ui.model.editor import editor

__all__ = ["editor"]
