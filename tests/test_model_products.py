import time
from functools import partial

from diagnosis import count
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.ui.model import products
from tests.oracles import parse


def share_line(loaded, feature):
    """Asks as the diagram does, until the line is final."""
    while (answer := products.share_of(loaded, feature))[1]:
        assert answer[0] == "Counting its share of the products…"
        time.sleep(0.02)
    return answer[0]


def test_huge_totals_are_rounded_and_shares_are_put_in_words():
    options = "".join(f"\t\t\tF{number}\n" for number in range(72))
    model = parse(f"features\n\tKit\n\t\toptional\n{options}constraints\n\t!F0\n\tF1 => F2\n")
    loaded = LoadedModel("kit", model)
    assert [share_line(loaded, name) for name in ("Kit", "F0", "F1")] == [
        "In every product",
        "In no product",
        "In 33.3% of all products",
    ]
    assert products._total_so_far(loaded) == "About 1.77 × 10²¹ products"  # 3 times 2 to the 69th


def test_a_model_that_is_too_hard_says_so_and_is_not_tried_again(linux, monkeypatch):
    monkeypatch.setattr(products, "count", partial(count, time_limit=0.2))
    monkeypatch.setattr(products, "_too_hard", {})
    assert share_line(LoadedModel("a", linux), "USB") == "Its share of the products is not counted"
    monkeypatch.delattr(products, "count")
    assert products._total_so_far(LoadedModel("b", linux)) == "Products not counted in 0.2 s"
