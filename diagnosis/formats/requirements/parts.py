"""Says which of a file's sheets, tables or sections make up the list, or asks."""

from collections import Counter
from collections.abc import Sequence

from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.columns import position
from diagnosis.formats.requirements.mapping import ALL, ListMapping, MappingError
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import SAMPLE, Table
from diagnosis.model.names import fold
from diagnosis.model.wording import listing


class Parts:
    """Each part is the tables of one sheet, or one table of a file that has no sheets."""

    def __init__(self, parts: list[list[Table]], phrases: Phrases, *, sheets: bool) -> None:
        self._parts, self._phrases, self._sheets = parts, phrases, sheets
        self._lexicon = phrases.lexicon
        titles = [self._title(part[0]) for part in parts]
        counts = Counter(map(fold, [*titles, ALL, ""]))
        self.labels = [t if counts[fold(t)] == 1 else str(n) for n, t in enumerate(titles, 1)]
        self.notes: list[str] = []

    def _title(self, table: Table) -> str:
        return table.titles[0 if self._sheets else -1].text if table.titles else ""

    def choose(self, mapping: ListMapping) -> list[int]:
        across = any(table.across for part in self._parts for table in part)
        given = mapping.sheet if mapping.sheet is not None or across else mapping.row
        if given is not None and fold(str(given)) != ALL:
            if (at := position(given, self.labels)) is None:
                kind = "sheet" if mapping.sheet is not None else "row"
                raise self._ask(f'there is no {kind} "{given}"', range(len(self._parts)))
            return [at]
        every = range(len(self._parts))
        if len(every) < 2:
            return [*every]
        chosen = [at for at in every if self._is_a_list(at)] or [0]
        if given is None and len(chosen) > 1:
            chosen = self._one_sheet(chosen) if self._sheets else self._sections(chosen)
        if unread := sorted(set(every) - set(chosen)):
            names = listing([f'"{self.labels[at]}"' for at in unread], longest=5)
            self.notes.append(f"Not read: {'sheet' if self._sheets else 'section'} {names}.")
        return chosen

    def _ask(self, question: str, parts: Sequence[int], *more: str) -> MappingError:
        field = "row" if all(self._parts[at][0].single for at in parts) else "sheet"
        candidates = [*(self.labels[at] for at in parts), *more]
        return MappingError(question, field, candidates, self._lexicon.file)

    def _features(self, part: int) -> set[str]:
        cells = (
            cell
            for table in self._parts[part]
            for record in table.records
            for cell in record.cells[: 1 if table.plain or table.across else 3]
        )
        found = (self._lexicon.find(cell) for cell in cells if not words.is_value(cell))
        return set(filter(None, found))

    def _is_a_list(self, part: int) -> bool:
        """A part with no feature is one all the same if it may hold mistyped ones."""
        for table in self._parts[part]:
            rows = table.records[:SAMPLE]
            if any(self._phrases.knows(cell) for r in rows for cell in r.filled[:20]):
                return True
            if self._sheets:
                continue
            if words.says_something(self._title(table)) or (table.plain and not table.titles):
                return True
            if any(words.is_truth(r.cell(1)) or self._lexicon.resembles(r.cell(0)) for r in rows):
                return True
        return False

    def _one_sheet(self, sheets: list[int]) -> list[int]:
        sheets = [at for at in sheets if not self._parts[at][0].hidden] or sheets
        lists = [at for at in sheets if not self._is_catalogue(self._parts[at][0])]
        if len(lists) == 1 and (len(sheets) == 1 or self._has_decisions(self._parts[lists[0]][0])):
            return lists
        stances = [words.stance(self.labels[at]) for at in sheets]
        if sorted(stance.name for stance in stances) == ["AGAINST", "FOR"]:
            return sheets
        names = listing([f'"{self.labels[at]}"' for at in sheets], longest=8)
        raise self._ask(f"the sheets {names} each hold features", sheets, ALL)

    def _is_catalogue(self, table: Table) -> bool:
        """Such as a price list: it describes features, and decides or ranks none."""
        heads = [words.heading(head) for head in table.heads or () if head.strip()]
        return not table.plain and len(heads) > 1 and set(heads) <= words.DESCRIBING_HEADS

    def _has_decisions(self, table: Table) -> bool:
        return any(words.is_truth(cell) for r in table.records[:SAMPLE] for cell in r.cells)

    def _sections(self, sections: list[int]) -> list[int]:
        """Sections are one list unless they are alternatives, or one only states a fact."""
        tables = [self._parts[at][0] for at in sections]
        stated = all(any(words.says_something(x.text) for x in t.titles) for t in tables)
        if stated and len({t.titles[:-1] for t in tables}) == 1:
            return sections
        seen: set[str] = set()
        for at in sections:
            if repeated := seen & (features := self._features(at)):
                kind = "rows" if all(table.single for table in tables) else "sections"
                question = (
                    f'several {kind} name "{min(repeated)}", so each may be a list of its own'
                )
                raise self._ask(question, sections, ALL)
            seen |= features
        if any(words.stance(self._title(table)) is words.Stance.FOR for table in tables):
            for at, title in zip(sections, map(self._title, tables), strict=True):
                if words.heading(title) in words.FACT_HEADS and not words.says_something(title):
                    question = f'"{self.labels[at]}" does not say whether its features are wanted'
                    raise self._ask(question, sections, ALL)
        return sections
