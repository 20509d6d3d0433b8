"""Says which columns of a table hold the name, the value and the rank, or asks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from string import ascii_uppercase

from diagnosis.errors import InputError
from diagnosis.formats.requirements import ranks, words
from diagnosis.formats.requirements.mapping import NONE, ListMapping, MappingError
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import ABSENT, CELLS, SAMPLE, Record, Table, too_many_cells
from diagnosis.model.names import fold
from diagnosis.model.wording import listing

_EXPLAINED = words.REMARK_HEADS | words.ID_HEADS | words.NAME_HEADS


def _letters(column: int) -> str:
    high, low = divmod(column, 26)
    return (_letters(high - 1) if high else "") + ascii_uppercase[low]


def labels(table: Table) -> list[str]:
    """What to call each column: its heading, or without a clear one its letter."""
    heads = [" ".join(table.head(at).split()) for at in range(table.width)]
    counts = Counter(map(fold, heads))
    return [
        head if head and counts[fold(head)] == 1 and fold(head) != NONE else _letters(at)
        for at, head in enumerate(heads)
    ]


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
    if the table leaves it in doubt. `refusal` is the "no" column beside a "yes" column."""

    def __init__(self, table: Table, mapping: ListMapping, phrases: Phrases) -> None:
        self.table, self._mapping, self._phrases = table, mapping, phrases
        self._lexicon = phrases.lexicon
        if table.width * len(table.records) > CELLS + len(table.records):
            raise too_many_cells(self._lexicon.file)
        self.labels = labels(table)
        self._heads = [words.heading(table.head(at)) for at in range(len(self.labels))]
        self._cells: dict[int, list[str]] = {}
        self.refusal: int | None = None

    def _ask(self, question: str, field: str, columns: Sequence[int], *more: str) -> MappingError:
        field = "row" if self.table.across and field == "value" else field
        candidates = [*(self.labels[at] for at in columns), *more]
        return MappingError(question, field, candidates, self._lexicon.file)

    def _quoted(self, columns: Sequence[int]) -> str:
        return listing([f'"{self.labels[at]}"' for at in columns[:9]], longest=8)

    def _given(self, given: str | int, field: str) -> int | None:
        if fold(str(given)) == NONE and field != "name":
            return None
        skipped = int(self.table.across and field != "name")
        at = position(given, self.labels[skipped:])
        letters = [_letters(at) for at in range(len(self.labels))]
        if at is None and not self.table.across and str(given).upper() in letters:
            at = letters.index(str(given).upper())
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

    @cached_property
    def _named(self) -> list[Record]:
        def is_name(cell: str) -> bool:
            return bool(cell) and (cell.casefold() not in words.TOTALS or self._phrases.knows(cell))

        return [record for record in self.table.records if is_name(record.cell(self.name))]

    def _others(self, *taken: int | None) -> Iterator[int]:
        return (at for at in range(len(self.labels)) if at not in taken)

    @cached_property
    def name(self) -> int:
        if self._mapping.name is not None:
            return self._given(self._mapping.name, "name") or 0
        if self.table.plain or self.table.across:
            return 0
        known: Counter[int] = Counter()
        for record in self.table.records[:SAMPLE]:
            known.update(at for at, c in enumerate(record.cells[:SAMPLE]) if self._phrases.knows(c))
        titled = [at for at, head in enumerate(self._heads) if head in words.NAME_HEADS]
        if fitting := [at for at in titled if known[at]]:
            return max(fitting, key=known.__getitem__)
        found = sorted(at for at in known if self._heads[at] not in words.REMARK_HEADS)
        if not found:
            return next(iter([*titled, *sorted(known), self._first_with_text()]))
        most = max(known[at] for at in found)
        return self._one_of([at for at in found if 2 * known[at] > most])

    def _first_with_text(self) -> int:
        cells = self.table.records[0].cells if self.table.records else ()
        texts = (at for at, c in enumerate(cells) if not (words.is_value(c) or words.is_number(c)))
        return next(texts, 0)

    def _one_of(self, columns: list[int]) -> int:
        """Of several columns with features, the one with the members and not their groups."""
        sample = self.table.records[:SAMPLE]
        first, *others = columns
        if others and sample[0].cell(first) == "0":  # It numbers the rows, as no variable is 0.
            first, *others = others
        others = [at for at in others if not all(words.is_value(r.cell(at)) for r in sample)]
        if not self.table.heads:  # Past the value, `_refuse_strays` has the better message.
            others = [
                at for at in others if not any(map(words.is_truth, sample[0].cells[first + 1 : at]))
            ]
        for other in others:
            pairs = [(r.cell(first), r.cell(other)) for r in sample]
            pairs = [(a, b) for a, b in pairs if self._lexicon.find(a) and self._lexicon.find(b)]
            if pairs and all(self._lexicon.is_below(b, a) for a, b in pairs):
                first = other
            elif not all(a == b or self._lexicon.is_below(a, b) for a, b in pairs):
                asked = [first, *(at for at in others if at != first)]
                raise self._ask(f"the columns {self._quoted(asked)} hold features", "name", asked)
        return first

    @cached_property
    def value(self) -> int | None:
        mapping = self._mapping
        given = mapping.row if self.table.across and mapping.row is not None else mapping.value
        if given is not None:
            return self._given(given, "value")
        if self.table.plain:  # Its values may turn out to be ranks, as in "GPS: 2".
            cells = list(self._of_boolean_features(1))
            places = "0" not in cells and len(set(cells)) > 1 and ranks.are_places(cells)
            return None if places else 1
        ranked = None if mapping.rank is None else self._given(mapping.rank, "rank")
        free = [at for at in self._others(self.name, ranked) if not self._has_rank_heading(at)]
        if self.table.across:
            return self._only(free, "each row is a configuration") if free else None
        found = [at for at in free if self._holds_values(at)]
        if any(not words.is_number(cell) for at in found for cell in self._filled(at)[:1]):
            found = [at for at in found if self._heads[at] or not _counts_up(self._filled(at))]
        if not self.table.heads:
            whole = [at for at in found if all(map(words.is_value, self._filled(at)))]
            found = whole or found[:1]
            if found:
                self._refuse_strays(found)
        return self._choose(found, free) if found else self._without_values(free)

    def _has_rank_heading(self, column: int) -> bool:
        """An "Order" may be a purchase, and a "Weight" may be in grams."""
        head, core = self.table.head(column), self._heads[column]
        if not words.is_rank_heading(head) or self._lexicon.is_attribute(core):
            return False
        flags = self._filled(column) and all(map(words.is_value, self._filled(column)))
        if flags and words.speaks_of_wishes(head):
            return False
        if "weight" in core.split():
            return ranks.are_weights(head, self._filled(column))
        return core not in words.PLACE_WORDS or ranks.are_readable(self._filled(column)[:1])

    def _holds_values(self, column: int) -> bool:
        head, cells = self._heads[column], self._filled(column)
        if head in words.WISH_HEADS and head != "decision":
            return True
        if head in _EXPLAINED | words.AMOUNT_HEADS or self._lexicon.is_attribute(head):
            return False
        truths = [cell for cell in cells if cell in words.TRUTH]
        if not truths:
            return head in ("yes", "no") and not cells
        if any(not words.is_number(cell) for cell in truths):
            graded = all(words.grade(cell) is not None for cell in cells)
            return not graded or len(truths) == len(cells)
        if head in words.VALUE_HEADS:
            return all(map(words.is_value, self._of_boolean_features(column)))
        if head in words.NUMBER_HEADS or (column < self.name and not head and _counts_up(cells)):
            return False
        return all(map(words.is_value, self._of_boolean_features(column)))

    def _of_boolean_features(self, column: int) -> Iterator[str]:
        find, type_of = self._lexicon.find, self._lexicon.type_of
        return (r.cell(column) for r in self._named if not type_of(find(r.cell(self.name))))

    def _refuse_strays(self, values: list[int]) -> None:
        """Without headings, a second feature or value in a row is no remark."""
        beyond = [at for at in self._others(self.name, *values) if at > min(values[0], self.name)]
        beyond = [at for at in beyond if not ranks.are_places(self._filled(at))]
        features = self._lexicon.model.names.numbers
        for number, record in enumerate(self._named if beyond else ()):
            for cell in (record.cell(at).strip() for at in beyond):
                if cell in features or (number < SAMPLE and self._lexicon.find(cell)):
                    stray = not self._lexicon.is_below(record.cell(self.name), cell)
                else:
                    stray = words.is_bare_truth(cell) and not words.is_number(cell)
                if stray:
                    cause = f'"{cell}" is one too many; give one feature and one value a row'
                    raise InputError(cause, self._lexicon.file, record.line)

    def _choose(self, found: list[int], free: list[int]) -> int:
        if len(found) == 2 and (pair := self._yes_and_no(found)):
            self.refusal = pair[1]
            return pair[0]
        wishing = [at for at in free if words.speaks_of_wishes(self.table.head(at))]
        rivals = [at for at in found if at in wishing or self._speaks_against(at)]
        titled = [at for at in found if self._heads[at] in words.WISH_HEADS]
        if len(titled) == 1 and set(rivals) <= set(titled):
            return titled[0]
        deciding = [at for at in found if self._heads[at] not in words.FACT_HEADS]
        if len(deciding) == 1 and self._heads[deciding[0]] in words.VALUE_HEADS and not rivals:
            return deciding[0]
        if not (deciding or wishing):
            question = f"the column {self._quoted(found[:1])} may not say what is wanted"
            raise self._ask(question, "value", found, NONE)
        if not rivals:  # Its words may be none that we know.
            found = sorted({*found, *(at for at in wishing if self._heads[at] not in _EXPLAINED)})
        return self._only(found, f"the columns {self._quoted(found)} could each say what is wanted")

    def _speaks_against(self, column: int) -> bool:
        return words.stance(self.table.head(column)) is words.Stance.AGAINST

    def _yes_and_no(self, pair: list[int]) -> tuple[int, int] | None:
        """Two columns of which each row ticks one."""
        yes, no = sorted(pair, key=lambda at: words.is_negative(self.table.head(at)))
        stances = [words.stance(self.table.head(at)) for at in (yes, no)]
        return (yes, no) if stances == [words.Stance.FOR, words.Stance.AGAINST] else None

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
        for at in free:
            head, cells = self._heads[at], self._filled(at)
            if head in words.AMOUNT_HEADS or self._chooses_members(at):
                return at
            if head in words.VALUE_HEADS and not ranks.are_grades(cells):
                return at
        for at in free:
            head, cells = self._heads[at], self._filled(at)
            if self._holds_typed_values(at):
                return at
            if head in _EXPLAINED or self._lexicon.is_attribute(head):
                doubt = (c for c in cells if _may_refuse(c) and not words.is_number(c))
            elif ranks.are_grades(cells) or all(map(words.is_number, cells)):
                doubt = (cell for cell in cells if at > self.name and cell == "0" and not head)
            elif all(map(self._lexicon.find, cells)) and at < self.name:
                continue
            else:
                doubt = (cell for cell in cells)
            if (cell := next(doubt, None)) is not None:
                question = f'the column "{self.labels[at]}" holds "{cell[:60]}", and no column '
                raise self._ask(f"{question}says yes or no for its features", "value", [at], NONE)
        return None

    def _chooses_members(self, column: int) -> bool:
        rows = self.table.records[:SAMPLE]
        return any(self._lexicon.is_below(r.cell(column), r.cell(self.name)) for r in rows)

    def _holds_typed_values(self, column: int) -> bool:
        cells = self._of_boolean_features(column)
        return bool(self._filled(column)) and not self._heads[column] and not any(cells)

    @cached_property
    def rank(self) -> int | None:
        if self._mapping.rank is not None:
            return self._given(self._mapping.rank, "rank")
        given = self._mapping.value is not None or self._mapping.row is not None
        others = self._others(self.name, self.value if given else None)
        titled = [at for at in others if self._has_rank_heading(at) and self._filled(at)]
        if len(titled) > 1 and not all(ranks.in_order(self._filled(at)) for at in titled):
            question = f"the columns {self._quoted(titled)} could each give the priority"
            raise self._ask(question, "rank", titled, NONE)
        if titled or self.table.across:
            return next(iter(titled), None)
        for at in filter(self._filled, self._others(self.name, self.value, self.refusal)):
            head, cells = self._heads[at], self._filled(at)
            if head in _EXPLAINED - {"type", "category", "level"} | words.AMOUNT_HEADS:
                continue
            if ranks.are_grades(cells) and self.value is None:
                return at
            if self._may_rank(at, cells) and not ranks.in_order(cells):
                question = f'the column "{self.labels[at]}" may give the priority'
                raise self._ask(
                    f"{question}, and the rows are in another order", "rank", [at], NONE
                )
        return None

    def _may_rank(self, column: int, cells: list[str]) -> bool:
        head = self._heads[column]
        if ranks.are_grades(cells):
            return not head or any(cell.startswith(("must", "nice")) for cell in cells)
        if self.table.plain:
            return True
        index = self.table.heads and not head and not column  # As pandas writes it.
        explained = head in _EXPLAINED or self._lexicon.is_attribute(head)
        return not (index or explained) and ranks.are_places(cells)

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
        if self.table.plain or self.table.across:
            return []
        used = {self.name, self.value, self.rank, self.refusal}
        filled = {
            at for r in self.table.records for at, c in enumerate(r.cells) if c is not ABSENT and c
        }
        return [self.labels[at] for at in sorted(filled - used)]


def _counts_up(cells: list[str]) -> bool:
    """Whether cells number their rows."""
    return cells in ([str(n + start) for n in range(len(cells))] for start in (0, 1))


def _may_refuse(cell: str) -> bool:
    """Whether a remark begins like a no."""
    return words.TRUTH.get(cell) is False or words.is_negative(" ".join(cell.split()[:2]))
