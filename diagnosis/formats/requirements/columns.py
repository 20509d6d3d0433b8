"""Says which columns of a table hold the name, the value and the priority, or asks."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from diagnosis.errors import InputError
from diagnosis.formats.requirements import ranks, words
from diagnosis.formats.requirements.mapping import HEADINGS, NONE, ListMapping, MappingError
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import (
    CELLS,
    SAMPLE,
    Record,
    Table,
    letters,
    too_many_cells,
)
from diagnosis.model.names import fold
from diagnosis.model.wording import listing

_GROUPINGS = ("type", "category", "level", "group", "section")


def position(given: str | int, names: Sequence[str]) -> int | None:
    """Where a name stands among `names`; failing that, a number from 1."""
    if isinstance(given, str):
        for spell in str, fold, words.heading:
            fits = [at for at, name in enumerate(names) if spell(name) == spell(given)]
            if len(fits) == 1:
                return fits[0]
    digits = str(given).strip()
    known = digits.isdecimal() and len(digits) < 10 and 0 < int(digits) <= len(names)
    return int(digits) - 1 if known else None


class Columns:
    """Each of `name`, `value` and `rank` is a column's index or None, and raises MappingError
    if the table leaves it in doubt. `labels` calls each column by its heading or its letter.

    Finding `value` also sets `ticks`, the further columns to tick, such as "No" beside "Yes",
    and `confirmed`, which tells that the user chose the column or a second one agrees with it.
    """

    def __init__(self, table: Table, mapping: ListMapping, phrases: Phrases) -> None:
        self.table, self._mapping, self._phrases = table, mapping, phrases
        self._lexicon = phrases.lexicon
        if table.width * len(table.records) > CELLS + len(table.records):
            raise too_many_cells(self._lexicon.file)
        heads = [" ".join(table.head(at).split()) for at in range(table.width)]
        counts = Counter(map(fold, [*heads, NONE, ""]))
        self.labels = [h if counts[fold(h)] == 1 else letters(at) for at, h in enumerate(heads)]
        self._heads = [words.heading(head) for head in heads]
        self._cells: dict[int, list[str]] = {}
        self.ticks: list[int] = []
        self.confirmed = table.across or mapping.value is not None

    def _ask(self, question: str, field: str, columns: Sequence[int], *more: str) -> MappingError:
        """`{}` in the question stands for the columns."""
        field = "row" if self.table.across and field == "value" else field
        labels = [self.labels[at] for at in columns]
        question = question.replace("{}", listing([f'"{label}"' for label in labels]), 1)
        return MappingError(question, field, [*labels, *more], self._lexicon.file)

    def _given(self, given: str | int, field: str) -> int | None:
        skipped = int(self.table.across and field != "name")
        at = position(given, self.labels[skipped:])
        if at is None and field != "name" and fold(str(given)) in (NONE, HEADINGS):
            return None
        if at is None and not self.table.across:
            at = position(given, [letters(at) for at in range(len(self.labels))])
        if at is None:
            question = f'there is no {"row" if skipped else "column"} "{given}"'
            raise self._ask(question, field, range(skipped, len(self.labels)))
        return at + skipped

    def _filled(self, column: int) -> list[str]:
        """A column's cells as `words.word` spells them, in the rows that have a name."""
        if column not in self._cells:
            cells = (words.word(r.cells[column]) for r in self._named if column < len(r.cells))
            self._cells[column] = [cell for cell in cells if cell]
        return self._cells[column]

    def _of_boolean_features(self, column: int) -> list[str]:
        find, type_of = self._lexicon.find, self._lexicon.type_of
        return [r.cell(column) for r in self._named if not type_of(find(r.cell(self.name)))]

    @cached_property
    def _named(self) -> list[Record]:
        def is_name(cell: str) -> bool:
            return bool(cell) and (cell.casefold() not in words.TOTALS or self._phrases.knows(cell))

        return [record for record in self.table.records if is_name(record.cell(self.name))]

    def _others(self, *taken: int | None) -> list[int]:
        return [at for at in range(len(self.labels)) if at not in taken]

    def _describes(self, column: int) -> bool:
        """Whether the heading explains a column as a comment, a price or the like."""
        head = self._heads[column]
        return head in words.DESCRIBING_HEADS or self._lexicon.is_attribute(head)

    @cached_property
    def name(self) -> int:
        if self._mapping.name is not None:
            return self._given(self._mapping.name, "name") or 0
        if self.table.plain or self.table.across:
            return 0
        sample = self.table.records[:SAMPLE]
        columns = [[r.cell(at) for r in sample] for at in self._others()[:SAMPLE]]
        known = [sum(map(self._phrases.knows, cells)) for cells in columns]
        titled = [at for at, head in enumerate(self._heads[:SAMPLE]) if head in words.NAME_HEADS]
        if fitting := [at for at in titled if known[at]]:
            return max(fitting, key=known.__getitem__)
        # A column of values or priorities may spell features too, such as "No", "2" or "High".
        texts = [at for at, cells in enumerate(columns) if self._holds_text(at, cells)]
        found = [at for at, count in enumerate(known) if count]
        found = [at for at in found if self._heads[at] not in words.REMARK_HEADS] or found
        if not found:
            return next(iter([*titled, *texts, 0]))
        if worded := [at for at in found if at in texts]:
            most = max(worded, key=known.__getitem__)
            full = (at for at in worded if 2 * known[at] > sum(map(bool, columns[at])))
            return self._members(sorted({most, *full}))
        found = [at for at in found if known[at] == max(known[other] for other in found)]
        unlike_values = [at for at in found if not all(map(words.is_value, columns[at]))]
        return self._members(unlike_values or found[:1])

    def _holds_text(self, column: int, cells: list[str]) -> bool:
        """Under an unknown heading, "High" is rather the feature than a priority."""
        head = self.table.head(column)
        named = any(
            words.grade(cell) is not None and self._lexicon.is_exact(cell) for cell in cells
        )
        unknown = bool(head) and not (words.is_heading(head) or words.says_something(head))
        return (named and unknown) or not all(map(words.is_datum, cells))

    def _members(self, columns: list[int]) -> int:
        """Of several columns with features, the one with the members and not their groups."""
        sample, lexicon = self.table.records[:SAMPLE], self._lexicon
        first, *others = columns
        if not self.table.heads:  # Past the value, `_refuse_strays` has the better message.
            top = sample[0].cells
            others = [at for at in others if not any(map(words.is_truth, top[first + 1 : at]))]
        for other in others:
            pairs = [(r.cell(first), r.cell(other)) for r in sample]
            pairs = [(a, b) for a, b in pairs if lexicon.find(a) and lexicon.find(b)]
            if pairs and all(lexicon.is_below(b, a) for a, b in pairs):
                first = other
            elif not all(a == b or lexicon.is_below(a, b) for a, b in pairs):
                raise self._ask_about_names(columns)
        return first

    def _ask_about_names(self, columns: list[int]) -> MappingError:
        """Two columns that are the whole table may also be the wanted and the unwanted."""
        error = self._ask("the columns {} hold features", "name", columns)
        sides = error.candidates if self.table.heads and len(self.labels) == 2 else ()
        others = [("unwanted", side) for side in sides]
        return MappingError(error.question, "name", error.candidates, error.file, others=others)

    @cached_property
    def value(self) -> int | None:
        mapping = self._mapping
        given = mapping.row if self.table.across and mapping.row is not None else mapping.value
        if given is not None:
            return self._given(given, "value")
        if self.table.plain:  # Its values may turn out to be priorities, as in "GPS: 2".
            cells = self._of_boolean_features(1)
            places = "0" not in cells and len(set(cells)) > 1 and ranks.are_places(cells)
            return None if places else 1
        ranked = None if mapping.rank is None else self._given(mapping.rank, "rank")
        others = self._others(self.name, ranked)
        free = [at for at in others if not self._has_rank_heading(at)]
        if self.table.across:
            return self._only(free, "each row is a configuration") if free else None
        found = [at for at in free if self._holds_values(at)]
        if any(not words.is_number(cell) for at in found for cell in self._filled(at)[:1]):
            found = [at for at in found if self._heads[at] or not _counts_up(self._filled(at))]
        if found and not self.table.heads:
            found = [at for at in found if all(map(words.is_value, self._filled(at)))] or found[:1]
            self._refuse_strays(found)
        if found:
            return self._choose(found, free)
        answered = [at for at in others if at not in free and self._answers_instead(at)]
        return answered[0] if answered else self._without_values(free)

    def _has_rank_heading(self, column: int) -> bool:
        """An "Order" may be a purchase, and a "Weight" may be in grams."""
        head, core, cells = self.table.head(column), self._heads[column], self._filled(column)
        if not words.is_rank_heading(head) or self._lexicon.is_attribute(core):
            return False
        if cells and all(map(words.is_value, cells)) and words.speaks_of_wanting(head):
            return False
        if "weight" in core.split():
            return ranks.are_weights(head, cells)
        return core not in words.PLACE_WORDS or ranks.keys(cells[:1]) is not None

    def _answers_instead(self, column: int) -> bool:
        """Whether a column under "Priority" says yes and no, as no other column does."""
        cells = self._filled(column)
        graded = words.grade(self.table.head(column)) is not None  # "High priority"
        if graded or not (cells and all(map(words.is_value, cells))):
            return False
        if any(cell in words.NO and not words.is_number(cell) for cell in cells):
            return True
        marked = any(cell in words.YES and cell not in ("1", "m") for cell in cells)
        if "0" in cells or (marked and sum(c in words.YES for c in cells) < len(self._named)):
            question = "the column {} could say what is wanted, or give the priority"
            raise self._ask(question, "value", [column], NONE)
        return marked

    def _holds_values(self, column: int) -> bool:
        head, cells = self._heads[column], self._filled(column)
        if head in words.WISH_HEADS and head != "decision":
            return True
        if self._describes(column) or head in words.AMOUNT_HEADS:
            return False
        if not (truths := [cell for cell in cells if cell in words.TRUTH]):
            return words.DASHES.issuperset(cells) and words.stance(head) is words.Stance.FOR
        if not all(map(words.is_number, truths)):
            return len(truths) == len(cells) or not ranks.are_grades(cells)
        if head in words.NUMBER_HEADS or (column < self.name and not head and _counts_up(cells)):
            return False
        return all(map(words.is_value, self._of_boolean_features(column)))

    def _refuse_strays(self, values: list[int]) -> None:
        """Without headings, a second feature or value in a row is no remark."""
        beyond = [at for at in self._others(self.name, *values) if at > min(values[0], self.name)]
        beyond = [at for at in beyond if not ranks.are_priorities(self._filled(at))]
        for number, record in enumerate(self._named if beyond else ()):
            for cell in (record.cell(at).strip() for at in beyond):
                if self._lexicon.is_exact(cell) or (number < SAMPLE and self._lexicon.find(cell)):
                    stray = not self._lexicon.is_below(record.cell(self.name), cell)
                else:
                    stray = words.is_bare_truth(cell) and not words.is_number(cell)
                if stray:
                    cause = f'"{cell}" is one too many; give one feature and one value a row'
                    raise InputError(cause, self._lexicon.file, record.line)

    def _choose(self, found: list[int], free: list[int]) -> int:
        """The column of values, among those that hold yes and no."""
        heads = {at: self.table.head(at) for at in free}
        deciding = [at for at in found if self._heads[at] not in words.FACT_HEADS]
        if (first := self._to_tick(found)) is not None:
            self.ticks = [at for at in found if at != first]
            return first
        wanting = [at for at in free if words.speaks_of_wanting(heads[at])]
        rivals = [at for at in found if at in wanting or words.is_negative(heads[at])]
        titled = [at for at in found if self._heads[at] in words.WISH_HEADS]
        against = any(self._overrules(at, titled) for at in found)
        if len(titled) == 1 and not against and set(found) & set(wanting) <= set(titled):
            return titled[0]
        if len(deciding) == 1 and self._heads[deciding[0]] in words.VALUE_HEADS and not rivals:
            return deciding[0]
        if not (deciding or wanting):
            raise self._ask("the column {} may not say what is wanted", "value", found, NONE)
        if not rivals:  # Its words may be none that we know.
            found = sorted({*found, *(at for at in wanting if not self._describes(at))})
        self.confirmed = len(found) > 1
        return self._only(found, "the columns {} could each say what is wanted")

    def _overrules(self, column: int, wishes: list[int]) -> bool:
        """Whether a column refuses features, as "Vetoed" may do in a row that also says wanted."""
        head = self._heads[column]
        if words.stance(head) is words.Stance.AGAINST:
            return True
        if " " in head or head in words.FACT_HEADS or not words.is_negative(head):
            return False
        return any(all(words.truth(r.cell(at)) for at in (column, *wishes)) for r in self._named)

    def _to_tick(self, columns: list[int]) -> int | None:
        """If each row ticks one of these columns, the one that most plainly says yes."""
        stances = {at: words.stance(self.table.head(at)) for at in columns}
        stated = [at for at in columns if words.says_something(self.table.head(at))]
        first = next((at for at in stated if stances[at] is words.Stance.FOR), None)
        if len(columns) == 2 and {*stances.values()} == {words.Stance.FOR, words.Stance.AGAINST}:
            return first
        facts = any(self._heads[at] in words.FACT_HEADS for at in columns if at not in stated)
        if len(columns) < 2 or facts or not stated:
            return None
        first = stated[0] if first is None else first
        others = [at for at in columns if at != first]
        ticked = [r for r in self._named if any(_is_tick(r.cell(at)) for at in others)]
        alone = not any(record.cell(first).strip() for record in ticked)
        return first if alone and (ticked or not any(map(self._filled, others))) else None

    def _only(self, columns: list[int], question: str) -> int:
        """The one column, or the first of several that agree."""

        def meaning(column: int) -> list[object]:
            cells = (words.word(record.cell(column)) for record in self.table.records)
            negative = words.is_negative(self.table.head(column))
            return [negative, *(words.TRUTH.get(cell, cell) for cell in cells)]

        first = meaning(columns[0]) if len(columns) > 1 else None
        if any(meaning(other) != first for other in columns[1:]):
            raise self._ask(question, "value", columns)
        return columns[0]

    def _without_values(self, free: list[int]) -> int | None:
        """With no column of yes and no, each listed feature is wanted, unless a column that we
        cannot read may say otherwise."""
        sample, lexicon = self.table.records[:SAMPLE], self._lexicon
        for at in free:
            head, cells = self._heads[at], self._filled(at)
            members = any(lexicon.is_below(r.cell(at), r.cell(self.name)) for r in sample)
            valued = head in words.VALUE_HEADS and not ranks.are_grades(cells)
            typed = cells and not head and not any(self._of_boolean_features(at))
            if members or valued or typed or head in words.AMOUNT_HEADS:
                return at
        for at in free:
            head, cells = self._heads[at], self._filled(at)
            groups = at < self.name and all(map(lexicon.find, cells))
            zero = at > self.name and not head and "0" in cells
            numbers = all(map(words.is_number, cells)) and not zero
            if not (self._describes(at) or groups or numbers or ranks.are_grades(cells)):
                held = "0" if zero else cells[0][:60]
                question = f'the column {{}} holds "{held}", and no column says yes or no'
                raise self._ask(question, "value", [at], NONE)
        return None

    @cached_property
    def remarks(self) -> list[int]:
        """The columns of free text, whose words could refuse a feature."""
        others = self._others(self.name, self.value, *self.ticks)
        if self._mapping.value is not None or self.table.plain or self.table.across:
            return []
        texts = (at for at in others if not all(map(words.is_datum, self._filled(at)[:SAMPLE])))
        return sorted({*texts, *(at for at in others if self._describes(at) and self._filled(at))})

    @cached_property
    def rank(self) -> int | None:
        if self._mapping.rank is not None:
            return self._given(self._mapping.rank, "rank")
        others = [at for at in self._others(self.name, self.value, *self.ticks) if self._filled(at)]
        titled = [at for at in others if self._has_rank_heading(at)]
        if len(titled) > 1 and not all(ranks.in_order(self._filled(at)) for at in titled):
            raise self._ask("the columns {} could each give the priority", "rank", titled, NONE)
        others = [at for at in others if self._heads[at] not in words.MEASURE_HEADS]
        for at in filter(self._describes, others) if len(titled) == 1 else ():
            if ranks.disagree(self._filled(titled[0]), self._filled(at)):
                raise self._ask(
                    "the columns {} could each give the priority", "rank", [*titled, at], NONE
                )
        if titled or self.table.across:
            return next(iter(titled), None)
        for at in others:
            head, cells = self._heads[at], self._filled(at)
            index = self.table.heads and not head and not at  # As pandas writes it.
            explained = index or self._describes(at) or head in words.AMOUNT_HEADS
            grades = ranks.are_grades(cells)
            if grades and self.value is None and (head in _GROUPINGS or not explained):
                return at
            flags = head.startswith("must") and not any(map(words.is_number, cells))  # "Must have"
            may_rank = grades if explained else flags or ranks.are_priorities(cells)
            if (may_rank or self.table.plain) and not ranks.in_order(cells):
                question = "the column {} may give the priority, and the rows are in another order"
                raise self._ask(question, "rank", [at], NONE)
        return None

    def label(self, field: str) -> str | None:
        """What the mapping could call a field's column; None while that is in doubt."""
        try:
            column = getattr(self, field)
        except InputError:
            return None
        return NONE if column is None else self.labels[column]

    @property
    def unread(self) -> list[str]:
        """The columns that hold something, and have no part in the mapping."""
        used = {self.label(field) for field in ("name", "value", "rank")}
        others = () if self.table.plain or self.table.across else self._others(*self.ticks)
        return [self.labels[a] for a in others if self.labels[a] not in used and self._filled(a)]


def _is_tick(cell: str) -> bool:
    return (word := words.word(cell)) in words.YES or word in words.STRIKES


def _counts_up(cells: list[str]) -> bool:
    """Whether cells number their rows."""
    return cells in ([str(n + start) for n in range(len(cells))] for start in (0, 1))
