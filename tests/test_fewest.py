"""Alternatives in both orders, against brute force."""

import threading
from functools import partial

import pytest

from diagnosis import InputError, Requirement, StoppedError, alternatives, random_requirements
from tests.oracles import matching, parse, problems, subsets
from tests.priced import random_shop


def minimal_diagnoses(products_with, wanted, keep):
    """In preference order."""
    free = set(wanted) - set(keep)
    repairs = [lost for lost in subsets(free) if products_with(set(wanted) - lost)]
    minimal = [lost for lost in repairs if lost and not any(other < lost for other in repairs)]
    minimal.sort(key=lambda lost: [item in lost for item in wanted])
    return [tuple(item for item in wanted if item in lost) for lost in minimal]


def cases():
    for model, valid, wanted in problems(200, longest=9):
        yield model, partial(matching, valid), wanted
    for seed in range(40):
        shop = random_shop(seed, rules=seed % 2)
        yield parse(shop.text), shop.matching, shop.wishes(5, 1 + seed % 2)


def test_both_orders_are_those_of_brute_force():
    reordered = 0
    for number, (model, products_with, wanted) in enumerate(cases()):
        keep = wanted[-1 - number % 2 :] if number % 3 == 0 else []
        expected = minimal_diagnoses(products_with, wanted, keep)
        fewest = sorted(expected, key=len)
        assert list(alternatives(model, wanted, keep=keep)) == expected
        assert list(alternatives(model, wanted, keep=keep, order="fewest")) == fewest
        reordered += fewest != expected
    assert reordered > 5


def test_the_fewest_come_lazily_on_linux_and_can_be_cancelled(linux):
    wanted, cancel = random_requirements(linux, 200, seed=1), threading.Event()
    ways = alternatives(linux, wanted, order="fewest", cancel=cancel)
    assert len(next(ways)) <= len(next(ways)) < len(next(alternatives(linux, wanted)))
    cancel.set()
    with pytest.raises(StoppedError):
        next(ways)


def test_an_unknown_order_is_refused(watch):
    with pytest.raises(InputError, match="choose from priority, fewest"):
        alternatives(watch, [Requirement("GPS")], order="smallest")
