"""Requirements as people type them: `GPS`, `not GPS`, `c13: GPS = f`, `- [x] GPS`, `A & ~B`."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.lexicon import LONGEST_NAME, Lexicon
from diagnosis.formats.requirements.rows import ABSENT, Record, too_many
from diagnosis.formats.spreadsheets import unguarded
from diagnosis.model import limits
from diagnosis.model.bounds import looks_like_bound

BULLET = re.compile(r"(?:[-*+–—](?=\s)|[•◦▪‣·●○]|[│\s]*+[├└]─*)\s*")
_NUMBER = re.compile(r"(?:[(#]?(\d{1,9})(?:[.):](?!\d)|\s-(?=\s)|(?=\s))|[a-z][.)](?=\s))\s*")
_LABEL = re.compile(r"[$(]?[A-Za-z]{1,3}[_-]?\{?\d{1,9}\}?\$?(?:\s?[:.)=]|\s)\s*")
_BOX = re.compile(r"(\[[ xX✓✔]?\]|[☐⬜☑☒])\ufe0f?\s*")
_SET = re.compile(r"(?:[\w$\\{}]{1,12}\s?=\s?)?\\?\{(?=\s*\S)")
_REFUSAL = r"(?:(?:I )?(?:don['’]t|do not) (?:want|need)|without|exclude|disable|deselect)[\s:]+"
_WIDE_NEGATION = re.compile(_REFUSAL, re.IGNORECASE)
_AGAINST = re.compile(
    rf"{_REFUSAL}|not?[\s:]+|not(?=\()|--(?:no|without|disable)-|#undef\s+|\\(?:neg|lnot)\s*"
    r"|[!¬~✗✘❌]\s*|[-−–](?!\s)",
    re.IGNORECASE,
)
_FOR = re.compile(
    r"(?:(?:I )?(?:want|need)|with|yes|include|enable|select|export|#define)[\s:]+"
    r"|--(?:with|enable)-|(?-i:-D)|[+✓✔✅]\ufe0f?\s*",
    re.IGNORECASE,
)
_WRAPPERS = ("** **", '" "', "' '", "` `", "“ ”", "„ “", "\u2018 ’", "$ $", "( )", " .", " ;", " ,")
_ASSIGNS = re.compile(r"(?::BOOL)?(?:!=|≠|:=|==?|:)|\s(?:->|→|[-–—]|is)\s|\s\(")
_AND = re.compile(r"(&&?|∧|\\(?:land|wedge)\b|/\\|[,;\t]|(?<![&∧;:])\sand\s(?![&∧=]))", re.I)
_OR = re.compile(r"\|\|?|\u2228|<?=>|⇒|→|->|\s(?:x?or|implies|requires|excludes)\s|^[!¬~]?\(", re.I)
_USUAL = re.compile(r"(\w++) ?(?:[=:]|- ) ?(\w++)")
_PRIORITY = re.compile(r"(?:priority|prio|rank|p)[\s:=]*(\d{1,9})", re.IGNORECASE)
_WORDS = re.compile(r"[A-Za-z' ]{3,20}")
_LONGEST_RUN = 6
_STEPS = 450_000  # A usual line takes up to four.


class Term(NamedTuple):
    """`value` is as typed, and ABSENT where the name stands alone."""

    name: str
    value: str = ABSENT
    rank: str = ""
    remark: str = ""


def _negated(term: Term) -> Term | None:
    truth = True if term.value is ABSENT else words.truth(term.value)
    return None if truth is None else term._replace(value=words.NEGATED if truth else "true")


class Phrases:
    """Reads the lines of one list."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self._steps = 0
        self._recent: dict[str, Term | None] = {}

    def knows(self, cell: str) -> bool:
        """Whether a cell is one requirement on a feature of the model."""
        if self.lexicon.find(cell):
            return True
        short = len(cell) <= LONGEST_NAME and not _is_word(cell)
        return short and self._known(self._item(cell).name) is not None

    def begins(self, cell: str) -> bool:
        """Whether a cell begins with such a requirement."""
        if (known := self.knows(cell)) or _is_word(cell):
            return known
        first = _AND.split(_unbraced(cell[:LONGEST_NAME].strip()), maxsplit=1)[0]
        return self.knows(first) or self._all_names(first)

    def ends(self, text: str) -> bool:
        last = _AND.split(text[-LONGEST_NAME:])[-1]
        return words.is_truth(last) or self.knows(last)

    def read(self, record: Record) -> list[Record]:
        """The requirements of one line, in order, as rows of a plain table."""
        terms = self._terms(record.filled, record.line)
        return [Record(record.line, t[: 3 if t.rank else 2], t.remark) for t in terms]

    def _terms(self, cells: Sequence[str], line: int) -> list[Term]:
        if not cells:
            return []
        if len(cells) <= _LONGEST_RUN and (feature := self.lexicon.find(", ".join(cells))):
            return [Term(feature)]
        if len(cells) == 1 and _is_word(cells[0]):
            return [Term(cells[0])]
        first = self._item(cells[0])
        cells = [first.name, *cells[1:]]
        if cells[-1].rstrip(" .$").endswith("}") and (opening := _SET.match(cells[0].strip())):
            cells[0] = cells[0].strip()[opening.end() :]
            cells[-1] = cells[-1].rstrip(" .$").removesuffix("}").removesuffix("\\")
        terms: list[Term] = []
        refusal = False
        for piece in (piece for cell in cells for piece in self._pieces(cell)):
            bare = bool(terms) and terms[-1].value is ABSENT
            if bare and words.is_truth(piece) and not self.lexicon.is_exact(piece.split()[-1]):
                terms[-1] = terms[-1]._replace(value=piece.strip())
                continue
            if len(terms) > limits.REQUIREMENTS:
                raise too_many(self.lexicon.file)
            item = self._item(piece)
            term = self._known(item.name) or self._unknown(item.name, line)
            if refusal and term.value is ABSENT:
                cause = f'"{term.name}" may be wanted or not; put "not" before each unwanted one'
                raise InputError(cause, self.lexicon.file, line)
            refusal = term.value == words.NEGATED and bool(_WIDE_NEGATION.match(item.name.strip()))
            term = self._without_remark(term._replace(rank=item.rank or first.rank))
            terms.append(_boxed(term, item.value or first.value))
        return terms

    def _item(self, cell: str) -> Term:
        """A cell without its bullet, number, tick box and label. The box gives the value."""
        text, number, box = cell, "", ""
        for mark in BULLET, _NUMBER, _BOX, _LABEL:
            if self.lexicon.find(text):
                break
            match = mark.match(text := text.strip())
            if not match or match.end() == len(text):
                continue
            rest = text[match.end() :]
            if mark in (_LABEL, _NUMBER) and self._is_operand(match[0], rest):
                continue
            if mark is _BOX:
                box = match[1] if words.truth(match[1]) else words.UNTICKED
            elif mark is _LABEL and words.is_value(rest):
                continue
            elif mark is _NUMBER or _PRIORITY.fullmatch(match[0].strip(" :.)")):
                number = "".join(filter(str.isdigit, match[0]))
            text = rest
        return Term(text, box, number)

    def _is_operand(self, mark: str, rest: str) -> bool:
        """Whether what looks like a number or a label is a name, as in "1 & 2" or "F1 F2"."""
        if mark.rstrip()[-1] in ".)" and self._known(rest):
            return False
        label = mark.rstrip().endswith(":") and not self.lexicon.has_colons
        may_begin = not label or self.lexicon.find(mark.rstrip()[:-1])
        if _AND.match(f" {rest}") or _AND.match(rest) or (may_begin and self._known(mark + rest)):
            return True
        numbering = mark.strip().isdigit() and not rest.lstrip("-!~")[:1].isdigit()
        return not numbering and self.lexicon.find(mark) is not None

    def _pieces(self, cell: str) -> Iterator[str]:
        """The operands of a conjunction. A name may hold an "and" or a comma itself."""
        text = cell.strip()
        if text[:1] + text[-1:] == "()" and text.count("(") == 1 and not self.lexicon.find(cell):
            cell = text[1:-1]
        parts = _AND.split(cell, maxsplit=limits.REQUIREMENTS)
        if len(parts) > 2 * limits.REQUIREMENTS:
            raise too_many(self.lexicon.file)
        self._spend(len(parts) // 4)
        at = 0
        while at < len(parts):
            # In a long conjunction, looking ahead from every operand would take too long.
            long = len(parts) > 200 and (at > 200 or self.knows(parts[at]))
            joined = self.lexicon.has_joined_names or "(" in parts[at] or " - " in parts[at]
            run = _LONGEST_RUN if joined and not long else 1
            ends = range(min(len(parts), at + 2 * run - 1), at + 1, -2)
            end = next((end for end in ends if self._is_one("".join(parts[at:end]))), at + 1)
            piece = "".join(parts[at:end])
            if not self.knows(piece) and self._all_names(piece):
                yield from piece.split()
            elif piece.strip():
                yield piece
            at = end + 1

    def _all_names(self, text: str) -> bool:
        names = text.split(maxsplit=limits.REQUIREMENTS)
        return len(names) > 1 and all(map(self._known, names)) and not words.says_something(text)

    def _is_one(self, text: str) -> bool:
        term = self._known(self._item(text).name)
        return term is not None and words.is_value(term.value)

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _STEPS:
            cause = "more free text than the limit; give a list this long as CSV"
            raise InputError(cause, self.lexicon.file)

    def _known(self, text: str, depth: int = 4) -> Term | None:
        if feature := self.lexicon.find(text):
            return Term(feature)
        if not depth or len(text) > LONGEST_NAME or _is_word(text := text.strip()):
            return None
        if depth < 4:
            return self._parse(text, depth)
        if _WORDS.fullmatch(text) and words.says_something(text):  # "Not wanted" is a title.
            return self._parse(text, depth) if self.lexicon.is_exact(text.split()[-1]) else None
        if text not in self._recent:  # A phrase is asked about several times in a row.
            if len(self._recent) > 100:
                self._recent.clear()
            self._recent[text] = self._parse(text, depth)
        return self._recent[text]

    def _parse(self, text: str, depth: int) -> Term | None:
        self._spend(1 + len(text) ** 2 // 4_000)
        usual = _USUAL.fullmatch(text)
        if usual and words.is_value(usual[2]) and (feature := self.lexicon.find(usual[1])):
            return Term(feature, usual[2])
        if (match := _FOR.match(text)) and (term := self._known(text[match.end() :], depth - 1)):
            return term._replace(value="true") if term.value is ABSENT else term
        if (match := _AGAINST.match(text)) and (
            term := self._known(text[match.end() :], depth - 1)
        ):
            return _negated(term)
        if (inside := _unwrapped(text)) and (term := self._known(inside, depth - 1)):
            return term
        for name, sign, value in _assignments(text):
            term = self._known(name, 0) or self._known(_unwrapped(name.strip()), 0)
            if term and sign == "remark":
                if not any(map(self.lexicon.find, _AND.split(value)[2::2])):
                    return term._replace(remark=value)
            elif term:
                term = term._replace(value=value)
                return _negated(term) if sign in ("!=", "≠") else term
        return None

    def _unknown(self, text: str, line: int) -> Term:
        """The likeliest name in a phrase that has no known one, for the message."""
        text, file = text.strip(), self.lexicon.file
        if len(text) > LONGEST_NAME:
            cause = f"is longer than the limit of {LONGEST_NAME:,} characters for a requirement"
            raise InputError(f'"{text[:40]}…" {cause}', file, line)
        if _is_word(text):
            return Term(text)
        self._spend(15 + len(text) // 3)
        operands = _OR.split(text)
        if len(operands) > 1 and any(self._known(part.strip(" ()")) for part in operands):
            cause = "is a formula. A list holds features and their negations, all of them wanted"
            raise InputError(f'"{text[:80]}" {cause}', file, line)
        if not looks_like_bound(text):
            for name, sign, given in _assignments(text):
                if sign != "remark" and words.is_truth(given) and not name.endswith(("<", ">")):
                    return Term(unguarded(name.strip()), given)
        if (negation := _AGAINST.match(text)) and negation.end() < len(text):
            return Term(text[negation.end() :], words.NEGATED)
        return Term(unguarded(text.removeprefix("+").strip() or text))

    def _without_remark(self, term: Term) -> Term:
        """The brackets of "Rack (for the shopping)" may also hold a priority. A number or a
        feature in them goes on as the value, and is refused if it is none."""
        if not (remark := term.remark):
            return term
        if priority := _PRIORITY.fullmatch(remark):
            return term._replace(rank=f"P{priority[1]}", remark="")
        if words.grade(remark) is not None:
            return term._replace(rank=remark, remark="")
        doubtful = remark.isdigit() or words.is_rank_heading(remark) or self.lexicon.find(remark)
        return term._replace(value=remark) if doubtful and term.value is ABSENT else term


def _is_word(text: str) -> bool:
    return not text or text.isalnum() or text.isidentifier()


def _is_remark(text: str) -> bool:
    """A single sign is a mark, even one that we do not know."""
    return len(text) != 1 and not words.is_value(text)


def _boxed(term: Term, box: str) -> Term:
    """An unticked "not GPS" is no wish at all."""
    if box and term.value is ABSENT:
        return term._replace(value=box)
    return term._replace(value="") if box == words.UNTICKED else term


def _unbraced(text: str) -> str:
    return text[match.end() :] if (match := _SET.match(text)) else text.removeprefix("(")


def _unwrapped(text: str) -> str:
    """What stands inside quotes, brackets or emphasis, or before a full stop; else nothing."""
    for wrapper in _WRAPPERS:
        opening, _, closing = wrapper.partition(" ")
        if text.endswith(closing) and text.startswith(opening):
            return text[len(opening) : -len(closing)]
    return ""


def _assignments(text: str) -> Iterator[tuple[str, str, str]]:
    """The ways to read a text as a name, a sign and a value. The sign may be "remark"."""
    for match in reversed(list(_ASSIGNS.finditer(text))[:4]):
        sign, value = match[0].strip(), text[match.end() :].strip()
        if sign == "(" and (not value.endswith(")") or ")" in value[:-1]):
            continue
        value = value[:-1] if sign == "(" else value.rstrip(";,.").strip("\"'`*$")
        if value.startswith(">") or (sign != "(" and _OR.search(value)):
            continue
        if sign in ("(", "-", "–", "—") and (value.isdigit() or _is_remark(value)):
            yield text[: match.start()], "remark" if value not in ("0", "1") else sign, value
        elif words.is_value(value) or sign not in ("is", "->", "→"):
            yield text[: match.start()], sign, value
    for count in 3, 2, 1:
        name, *rest = text.rsplit(maxsplit=count)
        if len(rest) == count and words.is_truth(value := " ".join(rest)):
            yield name, "", value
