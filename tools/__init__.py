"""Maintainers' tools. They are not installed, and the app never imports them."""
