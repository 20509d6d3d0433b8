"""Plotly figures, as pure functions of a trace, a study or a model."""
