import json
import random
from itertools import pairwise

import pytest

from diagnosis import Requirement
from diagnosis.configurator.answer import answer_to
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.solving import Stop
from diagnosis.ui.diagram import Problem, View, problem_of, reply
from diagnosis.ui.diagram.branches import MOST_FEATURES, tree_of
from diagnosis.ui.diagram.scene import Scene
from tests.oracles import parse


def drawn(data):
    return [node["name"] for node in data["nodes"] if node["page"] is None]


def styles(data, name):
    (node,) = (node for node in data["nodes"] if node["name"] == name and node["page"] is None)
    return {word for shape in node["shapes"] for word in shape.style.split()}


def problem(model, *wanted):
    requirements = [Requirement(name.lstrip("-"), name[0] != "-") for name in wanted]
    stop = Stop(60)
    selection = Selection(ModelSource("any")).wanting(requirements)
    return problem_of(model, answer_to(model, selection, stop), stop)


KIT = """features
	Kit {abstract}
		mandatory
			Frame
				alternative
					Steel
					Wood
		optional
			Lamp
				or
					Front
					Rear
			Bags
				[1..2]
					Left
					Right
					Top
constraints
	Rear => Steel
	Top => Wood
"""


def test_each_part_of_a_model_has_its_sign_and_the_legend_has_only_those():
    data = reply(parse(KIT, "kit.uvl"), View())
    signs = {"mandatory", "optional", "abstract"}
    found = {name: styles(data, name) & signs for name in drawn(data)}
    assert {name: signs for name, signs in found.items() if signs} == {
        "Kit": {"abstract"},
        "Frame": {"mandatory"},
        "Lamp": {"optional"},
        "Bags": {"optional"},
    }
    arcs = [shape.style for shape in data["behind"] if "arc" in shape.style]
    assert arcs == ["arc alternative", "arc or", "arc cardinality"]
    assert [shape.text for shape in data["above"] if shape.text] == ["1..2"]
    assert ", ".join(word for word, _ in data["legend"]) == (
        "Mandatory, Optional, One or more, Exactly one, Cardinality, Feature, Abstract"
    )


def test_a_reason_is_a_path_with_a_link_for_each_rule():
    model = parse(KIT, "kit.uvl")
    numbers, marked = model.names.numbers, problem(model, "Rear", "Top")
    scene = Scene(model, View(why=numbers["Top"]), marked)
    name = scene.tree.name
    assert {(link.kind, name(link.start), *map(name, link.ends)) for link in scene.path} == {
        ("requires", "Rear", "Steel"),
        ("requires", "Top", "Wood"),
        ("tree", "Frame", "Steel", "Wood"),
    }
    data = reply(model, scene.view, marked)
    assert [shape.text for shape in data["above"] if shape.style == "step-text"] == ["1", "2", "3"]
    assert [row["features"] for row in data["rules"]["rows"]] == [k.features for k in scene.path]
    marks = {node["name"]: node["marks"] for node in data["nodes"]}
    assert [marks[name] for name in ("Rear", "Top", "Steel", "Wood", "Left")] == [
        *(["wanted"], ["wanted", "given-up"], ["forced-on"], ["forced-off"], [])
    ]
    forced = reply(model, View(why=numbers["Wood"]), marked)
    assert forced["rules"]["heading"] == "Why Wood is forced off"


def test_paging_reaches_every_child_of_a_flat_model_both_ways():
    names = [f"Option{number}" for number in range(1, 301)]
    lines = "".join(f"c {number} {name}\n" for number, name in enumerate(names, 1))
    model, steps = parse(f"{lines}p cnf 300 0\n", "flat.cnf"), []
    for side in -1, 1:  # The stand-in after the children, and then the one before them.
        seen = set()
        while True:
            data = reply(model, View(steps=tuple(steps)))
            seen.update(drawn(data)[1:])
            if (page := data["nodes"][side]["page"]) is None:
                break
            steps = [["unfold", 0, page]]
        assert seen == set(names)


@pytest.mark.parametrize("seed", range(5))
def test_whatever_is_unfolded_no_boxes_overlap_and_every_child_is_accounted_for(linux, seed):
    rng, tree, steps = random.Random(seed), tree_of(linux), []
    for _ in range(15):
        nodes = reply(linux, View(steps=tuple(steps)))["nodes"]
        boxes = sorted((node["y"], node["x"], node["width"]) for node in nodes)
        for (y, x, width), (next_y, next_x, next_width) in pairwise(boxes):
            assert y < next_y or next_x - x > (width + next_width) / 2
        for place, node in enumerate(nodes):
            below = [
                n["hidden"] if n["page"] is not None else 1 for n in nodes if n["parent"] == place
            ]
            if node["page"] is None:
                assert sum(below) + node["hidden"] == len(tree.children.get(node["feature"], ()))
        node = rng.choice([node for node in nodes if not node["leaf"]])
        unfold = ["unfold", node["feature"], node["page"] or 0]
        others = ["fold", node["feature"]], ["show", rng.randrange(1, 16_000)]
        steps.append(rng.choice([unfold, unfold, *others, ["constraint", rng.randrange(40_000)]]))


def test_a_reply_on_linux_has_only_what_is_open(linux):
    numbers, asked = linux.names.numbers, []
    marked = Problem([Requirement("BT_HCIBTUSB")], forced=lambda names: asked.extend(names) or {})
    steps = (["unfold", numbers["SND_SOC"], 0],)
    data = reply(linux, View(steps=steps, chosen=numbers["USB"], query="usb"), marked)
    assert {"BT", "BT_HCIBTUSB", "SND_SOC"} <= set(asked) <= set(drawn(data))
    assert len(asked) < 70 and len(json.dumps(data)) < 80_000
    assert data["rules"]["heading"].endswith(" constraints on USB")
    assert all(numbers["USB"] in row["features"] or row["within"] for row in data["rules"]["rows"])
    everything = reply(linux, View(steps=(["unfold all", linux.root],)))
    assert MOST_FEATURES <= len(drawn(everything)) < MOST_FEATURES + 40


def test_a_report_that_does_not_fit_the_model_gives_the_first_view():
    model = parse(KIT, "kit.uvl")
    steps = [["show", 999], ["unfold", 1], ["constraint", 99], "fold", ["fold", [1]], []]
    report = {"steps": steps, "start": [[], 999], "chosen": -4, "why": 77, "page": "2", "query": 1}
    assert reply(model, View().updated(report))["nodes"] == reply(model, View())["nodes"]
