"""Writes a known list in a random layout, as people and their tools do.

A case is `plain` if it has only everyday names and headings. Otherwise features are named like
values, headings, keys and numbers, or the headings are words that the reader does not know.
"""

import csv
import io
import json
import random
from typing import NamedTuple

import yaml


def _listed(text):
    return [item.strip() for item in text.split(",")]


def _pairs(text):
    return [tuple(pair.split("/")) for pair in _listed(text)]


USUAL = _listed("Lamp, Rack, Bell, Oven, GPS, Heart Rate, Wi-Fi, Größe, usb_c, MP3, F1")
AWKWARD = _listed(
    """X, Y, Z, N, T, M, No, Yes, On, Off, True, Name, Feature, Option, Value, Selected, Wanted,
    Enabled, enabled, Disabled, Version, Priority, Rank, High, Low, Medium, Total, Type, Model,
    Comment, Price, Config, Features, Include, Exclude, Must, Optional, Standard, Status, id, Not,
    With, And, 1, 2, 3, 0, 10, A, B, c1, P1"""
)
VALUES = _pairs(
    """true/false, TRUE/FALSE, yes/no, Yes/No, Y/N, 1/0, on/off, ja/nein, oui/non, ✓/✗, ✅/❌, x/-,
    selected/deselected, include/exclude, wanted/not wanted"""
)
CROSSES = _pairs("✓/x, ✔/X, ✅/x, yes/x, ☑/☒, √/×, v/x")

# Each pair has the everyday words and the unknown ones.
NAME_HEADS = _listed("Feature, Name, Option, feature, Requirement, Merkmal"), ["Teil", "Thing"]
FOR_HEADS = (
    _listed("Wanted, Selected, Value, enabled, Customer wants, Include?, Gewählt, Needed"),
    _listed("Anna, Bestellt, Go, Approved, Priority"),
)
FOR = (
    _listed("Wanted, Selected, include, enabled, I want, Required, active, Gewünscht"),
    _listed("Allowed, Bestellt, Good, Pros, Thumbs up"),
)
AGAINST = (
    _listed("Not wanted, Excluded, exclude, disabled, Don't want, Unwanted, deselected"),
    _listed(
        """Prohibited, inactive, Tabu, Dealbreakers, Verboten, Interdit, Cons, Nope, Vietato,
        Scrapped, Ongewenst, Showstoppers, Pfui, Struck, Kielletty, 不要, Leave out, Thumbs down,
        Steer clear, Hard pass, Keep away, Pas besoin"""
    ),
)
REFUSALS = _listed(
    """not wanted, no, prohibited, excluded, don't want this, leave out, nicht nötig, no thanks,
    rejected by Anna, scrapped, never, unnecessary, skip, off"""
)
REMARKS = _listed("for hiking, light, ask Anna, as last time, safety first, Sommer")
TITLES = _listed("My wishes, Order of May, Kit configuration, Anna's list, Requirements")
TOPICS = _listed("Extras, Accessories, Hardware, Comfort, Safety")
SCALES = _pairs(
    """High/Medium/Low, Must have/Should have/Could have, 1 - High/2 - Medium/3 - Low, P1/P2/P3,
    ★★★/★★/★, hoch/mittel/niedrig, 1/2/3"""
)
ODD_SCALES = _pairs(
    """3 - High/2 - Medium/1 - Low, High (3)/Medium (2)/Low (1), 3 - Vital/2 - Handy/1 - Meh,
    5: critical/3: normal/1: minor"""
)


class Case(NamedTuple):
    layout: str
    features: list
    expected: list
    file: str
    text: str
    plain: bool


class Writer:
    """Each layout is a method that returns a file's name and text, and may reorder `items`."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        awkward = rng.sample(AWKWARD, rng.choice([0, 0, 1, 3, 12]))
        self.features = [*rng.sample(USUAL, 6), *awkward]
        self.plain = not awkward
        listed = rng.sample(self.features, rng.randint(2, 6))
        self.items = [(name, rng.random() < 0.6) for name in listed]

    def word(self, words):
        odd = self.rng.random() < 0.25
        self.plain &= not odd
        return self.rng.choice(words[odd])

    def values(self):
        yes, no = self.word((VALUES, CROSSES))
        if no == "-" or (yes, no) in CROSSES:  # These say no only beside a yes.
            self.items[0] = self.items[0][0], True
        return lambda selected: yes if selected else no

    def sides(self):
        """The names under a heading for each side, as far as that side has any."""
        self.items.sort(key=lambda item: item[1], reverse=self.rng.random() < 0.8)
        heads = {True: self.word(FOR), False: self.word(AGAINST)}
        sides = {}
        for name, selected in self.items:
            sides.setdefault(heads[selected], []).append(name)
        return sides

    def graded(self, scale):
        """Up to three items with their grades, in any order."""
        self.items = self.items[:3]
        return self.rng.sample(list(zip(self.items, scale, strict=False)), len(self.items))

    def grid(self, rows, *, headed=True, shuffled=False):
        rng = self.rng
        if shuffled:
            order = rng.sample(range(len(rows[0])), len(rows[0]))
            rows = [[row[at] for at in order] for row in rows]
        if headed and rng.random() < 0.25:
            top, *rest = ("| " + " | ".join(map(str, row)) + " |" for row in rows)
            return "a.md", "\n".join(["# Kit", "", top, "|" + "---|" * len(rows[0]), *rest])
        if headed and rng.random() < 0.2:
            rows = [[rng.choice(TITLES)] + [""] * (len(rows[0]) - 1), [], *rows]
        csv.writer(stream := io.StringIO(), delimiter=rng.choice(",,;\t")).writerows(rows)
        return "a.csv", stream.getvalue()

    def document(self, data):
        if self.rng.random() < 0.3:
            data = {"name": "Mine", self.rng.choice(["requirements", "features", "config"]): data}
        if self.rng.random() < 0.5:
            return "a.json", json.dumps(data, indent=self.rng.choice([None, 2]))
        return "a.yaml", yaml.safe_dump(data, sort_keys=False, allow_unicode=True)

    def phrases(self):
        no = self.rng.choice(["not ", "no ", "!", "~", "-", "¬", "without "])
        return [name if selected else no + name for name, selected in self.items]

    def pairs(self):
        value = self.values()
        rows = [[name, value(selected)] for name, selected in self.items]
        return self.grid(rows, headed=False, shuffled=self.rng.random() < 0.2)

    def table(self):
        value, rng = self.values(), self.rng
        rows = [[self.word(NAME_HEADS), self.word(FOR_HEADS), "Comment", "Price", "No."]]
        for number, (name, selected) in enumerate(self.items, 1):
            rows.append([name, value(selected), rng.choice(REMARKS), rng.randrange(99), number])
        width = rng.choice([2, 2, 3, 4, 5])
        return self.grid([row[:width] for row in rows], shuffled=rng.random() < 0.4)

    def turned_column(self):
        self.plain = False
        yes, no = self.rng.choice(VALUES[:9])
        rows = [[name, no if selected else yes] for name, selected in self.items]
        return self.grid([["Feature", self.word(AGAINST)], *rows])

    def tick_columns(self):
        heads = self.rng.choice([["Yes", "No"], [self.word(FOR), self.word(AGAINST)]])
        mark = self.rng.choice("xX✓")
        rows = [[name, mark * selected, mark * (not selected)] for name, selected in self.items]
        return self.grid([["Feature", *heads], *rows])

    def ranked(self):
        value, scale = self.values(), self.word((SCALES, ODD_SCALES))
        head = self.word((["Priority", "Prio"], ["Urgency", "Dringlichkeit", "How badly"]))
        rows = [[name, value(selected), rank] for (name, selected), rank in self.graded(scale)]
        return self.grid([["Feature", "Wanted", head], *rows], shuffled=True)

    def ranked_names(self):
        self.items = [(name, True) for name, _ in self.items]
        rows = [[name, rank] for (name, _), rank in self.graded(self.rng.choice(SCALES[:2]))]
        headed = self.rng.random() < 0.5
        return self.grid([["Feature", "Priority"]] * headed + rows, headed=headed)

    def rows_of_titles(self):
        value, rows = self.values(), [["Feature", "Wanted"]]
        if self.rng.random() < 0.5:
            titled = self.graded(["Must have", "Should have", "Nice to have"])
        else:
            titled = list(zip(self.items, TOPICS * 2, strict=False))
        for (name, selected), title in titled:
            rows += [title, ""], [name, value(selected)]
        return self.grid(rows)

    def side_by_side(self):
        self.items[:2] = (self.items[0][0], True), (self.items[1][0], False)
        sides = self.sides()
        depth = max(map(len, sides.values()))
        columns = [[head, *names] + [""] * (depth - len(names)) for head, names in sides.items()]
        return self.grid(list(zip(*columns, strict=True)))

    def across(self):
        value = self.values()
        columns = [("id", "mine")] * self.rng.randrange(2)
        columns += [(name, value(selected)) for name, selected in self.items]
        return self.grid(list(zip(*columns, strict=True)))

    def lines(self):
        mark = self.rng.choice(["", "", "- ", "* ", "{}. ", "{}) ", "• "])
        lines = [mark.format(n) + text for n, text in enumerate(self.phrases(), 1)]
        title = self.rng.choice(["", "", f"{self.rng.choice(TITLES)}\n\n", "# by Anna\n"])
        return "a.txt", title + "\n".join(lines)

    def one_line(self):
        phrases = [text.replace("without ", "not ") for text in self.phrases()]
        return "a.txt", self.rng.choice([", ", " & ", " and ", "; "]).join(phrases)

    def assignments(self):
        value = self.values()
        form = self.rng.choice(["{1} = {2}", "{1}: {2}", "{1}={2}", "c{0}: {1} = {2}", "{1} - {2}"])
        lines = (form.format(n, name, value(s)) for n, (name, s) in enumerate(self.items, 10))
        return "a.txt", "\n".join(lines)

    def remarks(self):
        rng = self.rng
        form = rng.choice(["{}  # {}", "{} ({})", "- {} - {}", "{} // {}", "  - {}  # {}", "{};{}"])
        self.plain &= all(selected for _, selected in self.items)
        lines = [form.format(n, rng.choice(REMARKS if s else REFUSALS)) for n, s in self.items]
        top = {"  - {}  # {}": ["features:"], "{};{}": ["Feature;Note"]}.get(form, [])
        return "a.txt", "\n".join(top + lines)

    def sections(self):
        title, item = self.rng.choice(
            [
                ("{}:", "{}"),
                ("## {}", "- {}"),
                ("[{}]", "{}"),
                ("{}:", "  - {}"),
                ("**{}**", "* {}"),
            ]
        )
        parts = (
            "\n".join([title.format(head), *map(item.format, names)])
            for head, names in self.sides().items()
        )
        return "a.md" if title[0] in "#*" else "a.txt", "\n\n".join(parts)

    def titled_lines(self):
        return "a.txt", "\n".join(f"{head}: {', '.join(n)}" for head, n in self.sides().items())

    def graded_sections(self):
        phrases = dict(zip(self.items, self.phrases(), strict=True))
        titles = self.rng.choice([*SCALES[:2], ["Priority 1", "Priority 2", "Priority 3"]])
        parts = (f"{title}:\n- {phrases[item]}" for item, title in self.graded(titles))
        return "a.txt", "\n\n".join(parts)

    def tasks(self):
        lines = (f"- [{'x' if selected else ' '}] {name}" for name, selected in self.items)
        return "a.md", "\n".join([f"# {self.rng.choice(TITLES)}", "", *lines])

    def flat(self):
        about = self.rng.choice([{}, {}, {"version": 1}, {"name": "Mine"}, {"model": "Kit"}])
        number = self.rng.choice([bool, bool, int])
        return self.document(about | {name: number(selected) for name, selected in self.items})

    def keyed_sections(self):
        return self.document(self.sides())

    def array(self):
        return self.document(self.phrases())

    def records(self):
        name, value = self.word(NAME_HEADS), self.word(FOR_HEADS)
        return self.document([{name: n, value: selected} for n, selected in self.items])

    def keyed_records(self):
        value = self.rng.choice(["enabled", "selected", "value"])
        return self.document({name: {value: selected} for name, selected in self.items})

    def toml(self):
        lines = (f"{json.dumps(head)} = {json.dumps(n)}" for head, n in self.sides().items())
        return "a.toml", "\n".join(lines)


LAYOUTS = _listed(
    """pairs, table, turned_column, tick_columns, ranked, ranked_names, rows_of_titles,
    side_by_side, across, lines, one_line, assignments, remarks, sections, titled_lines,
    graded_sections, tasks, flat, keyed_sections, array, records, keyed_records, toml"""
)


def case(seed):
    writer, layout = Writer(seed), LAYOUTS[seed % len(LAYOUTS)]
    file, text = getattr(writer, layout)()
    return Case(layout, ["Kit", *writer.features], writer.items, file, text, writer.plain)
