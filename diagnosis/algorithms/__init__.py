"""The centre: algorithms, look-aheads and the scheduler. Start with algorithm.py and scan.py.

The symbols follow Le et al., AAAI 2023; docs/glossary.md lists them.
"""
