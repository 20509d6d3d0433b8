"""Measures the goals of docs/performance.md: `python run.py goals`."""
