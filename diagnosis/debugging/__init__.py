"""Tests of a feature model, and the repair of a model that fails them.

The method is DirectDebug (Le et al., ICSE-NIER 2021): a diagnosis whose items are the model's
rules, where a set of rules holds if each test, taken alone, is consistent with it.
"""
