"""Converts a kernel's Kconfig files to a feature model. See docs/linux.md."""
