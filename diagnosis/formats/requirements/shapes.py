"""Turns the tree of a JSON, YAML or TOML document into tables."""

from collections.abc import Iterable
from dataclasses import replace

from diagnosis.errors import InputError
from diagnosis.formats.requirements import words
from diagnosis.formats.requirements.documents import Document, Items, Leaf, Members, Node
from diagnosis.formats.requirements.phrases import Phrases
from diagnosis.formats.requirements.rows import (
    ABSENT,
    CELLS,
    RECORDS,
    Label,
    Record,
    Role,
    Source,
    Table,
    plain_table,
    too_many,
    too_many_cells,
)
from diagnosis.model.wording import listing

Titles = tuple[Label, ...]
_NAME, _VALUE, _REMARK = "\0name", "\0value", "\0remark"
_VALUE_KEYS = words.VALUE_HEADS | {"manual"}


def tables_of(document: Document, phrases: Phrases) -> Source:
    shapes = _Shapes(phrases)
    shapes.section(document.root, ())
    return Source(document.format, shapes.tables, shapes.notes())


class _Shapes:
    """Walks a document in order. Rows gather as fields by key, until a section ends."""

    def __init__(self, phrases: Phrases) -> None:
        self._phrases, self._lexicon = phrases, phrases.lexicon
        self.tables: list[Table] = []
        self._rows: list[tuple[int, dict[str, str]]] = []
        self._titles: Titles = ()
        self._single = False
        self._count = 0
        self._holding: dict[int, bool] = {}
        self._unread: list[str] = []
        self._numbers: list[str] = []

    def notes(self) -> list[str]:
        notes = [f"Not read: {listing(self._unread, longest=8)}."] if self._unread else []
        if self._numbers:
            unused = listing(self._numbers, longest=8)
            notes.append(f"Numbers are not requirements, so {unused} went unused.")
        return notes

    def section(self, node: Node, titles: Titles, *, single: bool = False) -> None:
        self._close()
        outer, self._titles, self._single = (self._titles, self._single), titles, single
        self._walk(node)
        self._close()
        self._titles, self._single = outer

    def _walk(self, node: Node) -> None:
        if isinstance(node, Leaf):
            self._phrase(node)
        elif len(node) > RECORDS:
            raise too_many(self._lexicon.file)
        elif isinstance(node, Items):
            self._array(node)
        elif self._is_record(node, alone=True):
            self._record(node)
        elif not self._columns(node):
            self._object(node)

    def _add(self, line: int, fields: dict[str, str]) -> None:
        self._rows.append((line, fields))
        self._count += 1
        if self._count > RECORDS:
            raise too_many(self._lexicon.file)

    def _close(self) -> None:
        rows, self._rows = self._rows, []
        keys = list(dict.fromkeys(key for _, fields in rows for key in fields if key != _REMARK))
        if len(keys) * len(rows) > CELLS:
            raise too_many_cells(self._lexicon.file)
        if set(keys) <= {_NAME, _VALUE}:
            pairs = [
                Record(at, (f[_NAME], f.get(_VALUE, ABSENT)), f.get(_REMARK, "")) for at, f in rows
            ]
            table = plain_table(pairs, self._titles)
        else:
            # A bare name or pair between records goes into their columns.
            own = [key for key in keys if key not in (_NAME, _VALUE)]
            name = next((k for k in own if words.heading(k) in words.NAME_HEADS), "feature")
            value = next((k for k in own if words.heading(k) in _VALUE_KEYS), "value")
            if _NAME in keys and any(_NAME in fields and name in fields for _, fields in rows):
                name = "key" if name == "feature" else "feature"
            renamed = {_NAME: name, _VALUE: value}
            heads = list(dict.fromkeys(renamed.get(key, key) for key in keys))
            named = [(at, {renamed.get(k, k): v for k, v in f.items()}) for at, f in rows]
            records = [
                Record(at, [f.get(head, ABSENT) for head in heads], f.get(_REMARK, ""))
                for at, f in named
            ]
            table = Table(records, heads, self._titles, verbatim=True)
        if rows:
            self.tables.append(replace(table, single=self._single))

    def _holds_features(self, node: Node) -> bool:
        if isinstance(node, Leaf):
            return not _is_scalar(node) and self._phrases.begins(node.text)
        if id(node) not in self._holding:
            if isinstance(node, Items):
                holds = any(map(self._holds_features, node))
            else:
                holds = any(self._is_feature(k) or self._holds_features(v) for k, v in node)
            self._holding[id(node)] = holds
        return self._holding[id(node)]

    def _is_feature(self, leaf: Node) -> bool:
        return isinstance(leaf, Leaf) and self._lexicon.exactly(leaf.text) is not None

    def _phrase(self, leaf: Leaf) -> None:
        if self._is_feature(leaf):
            self._add(leaf.line, {_NAME: leaf.text})
            return
        if leaf.text.count("\n") > RECORDS:
            raise too_many(self._lexicon.file)
        for number, text in enumerate(leaf.text.split("\n")):
            for record in self._phrases.read(Record(leaf.line + number, [text])):
                rank = {"priority": record.cell(2)} if record.cell(2) else {}
                fields = {_NAME: record.cells[0], _VALUE: record.cell(1), _REMARK: record.remark}
                self._add(record.line, fields | rank)

    def _array(self, items: Items) -> None:
        rows = [item for item in items if isinstance(item, Items)]
        flat = all(isinstance(cell, Leaf) for row in rows for cell in row)
        if rows and len(rows) == len(items) and flat and not all(map(self._is_pair, rows)):
            self._grid(rows)
            return
        for item in items:
            if isinstance(item, Leaf):
                self._phrase(item)
            elif isinstance(item, Items) and self._is_pair(item):
                self._pair(*_leaves(item))
            elif isinstance(item, Members) and self._is_record(item, alone=False):
                self._record(item)
            elif isinstance(item, Members) and len(item) == 1:
                self._object(item)
            else:
                self.section(
                    item, (*self._titles, Label(self._own_title(item), 0, Role.NAME)), single=True
                )

    def _own_title(self, node: Node) -> str:
        """What one configuration among several calls itself."""
        for key, value in node if isinstance(node, Members) else ():
            about = words.heading(key.text) in words.ID_HEADS | {"name", "title"}
            if about and isinstance(value, Leaf) and not self._is_feature(key):
                return value.text
        return ""

    def _is_pair(self, row: Items) -> bool:
        match row:
            case [Leaf() as name, Leaf() as value]:
                heading = words.is_heading(name.text) and not self._is_feature(name)
                return not heading and (words.is_value(value.text) and not _is_scalar(name))
        return False

    def _grid(self, rows: Iterable[Node], heads: list[str] | None = None) -> None:
        leaves = [[c for c in row if isinstance(c, Leaf)] for row in rows if isinstance(row, Items)]
        records = [Record(row[0].line, [_cell(leaf) for leaf in row]) for row in leaves if row]
        records = [record for record in records if record.filled]
        top = [Record(0, heads)] if heads and any(map(str.strip, heads)) else []
        self._close()
        self.tables.append(Table([*top, *records], titles=self._titles, verbatim=True))

    def _is_record(self, node: Members, *, alone: bool) -> bool:
        """Whether an object is about one feature, as {"name": "GPS", "value": true} is."""
        leaves = [(key, value) for key, value in node if isinstance(value, Leaf)]
        texts = [(key, value) for key, value in leaves if not _is_scalar(value)]
        names = [v for k, v in texts if words.heading(k.text) in words.NAME_HEADS | {"id"}]
        nested = [v for _, v in node if not isinstance(v, Leaf) and self._holds_features(v)]
        decided = any(words.heading(key.text) in _VALUE_KEYS for key, _ in leaves)
        if any(map(self._holds_features, names)):
            if nested or any(self._is_feature(k) and not words.is_heading(k.text) for k, _ in node):
                return decided and not alone
            return True
        if alone or nested or any(self._is_feature(key) for key, _ in node):
            return False
        return bool(names) or (len(node) > 1 and any(self._is_feature(v) for _, v in texts))

    def _record(self, node: Members, name: Leaf | None = None) -> None:
        fields = {key.text: _cell(value) for key, value in node if isinstance(value, Leaf)}
        nested = [(key, value) for key, value in node if not isinstance(value, Leaf)]
        inner = (pair for _, value in nested if isinstance(value, Members) for pair in value)
        for key, value in inner:  # As in "meta": {"priority": 2}.
            if isinstance(value, Leaf) and _is_field(key.text) and not self._is_feature(key):
                fields.setdefault(key.text, _cell(value))
        tags = (leaf.text for _, value in nested for leaf in _leaves(value))
        fields[_REMARK] = next((tag for tag in tags if words.is_negative(tag)), "")
        leaves = (value for _, value in node if isinstance(value, Leaf))
        named = name or next((leaf for leaf in leaves if not _is_scalar(leaf)), node[0][0])
        self._add(named.line, {_NAME: name.text} | fields if name else fields)
        for key, value in nested:
            if words.heading(key.text) in ("children", "features", "subfeatures", "options"):
                self._walk(value)
            elif words.heading(key.text) in _VALUE_KEYS:
                raise self._no_value(named)
            elif key.text not in self._unread[:20]:
                self._unread.append(key.text)

    def _columns(self, node: Members) -> bool:
        """Reads a table that is given column by column, or as "columns" and "data"."""
        fields = {key.text: value for key, value in node}
        heads, rows = fields.get("columns"), fields.get("data", fields.get("rows"))
        rows = rows if isinstance(rows, Items) else Items()
        if isinstance(heads, Items) and rows and all(isinstance(row, Items) for row in rows):
            self._grid(rows, [head.text if isinstance(head, Leaf) else "" for head in heads])
            return True
        columns = [_leaves(value) for _, value in node]
        if len(columns) < 2 or not all(columns) or len({len(column) for column in columns}) > 1:
            return False
        named = [any(map(self._holds_features, column)) for column in columns]
        across = all(self._is_feature(key) for key, _ in node) and not any(named)
        if not across and (
            sum(named) != 1 or not words.is_heading(node[named.index(True)][0].text)
        ):
            return False
        if not across and not any(_is_scalar(column[0]) for column in columns):
            return False
        self._grid(map(Items, zip(*columns, strict=True)), [key.text for key, _ in node])
        return True

    def _object(self, node: Members) -> None:
        # Beside the key that holds the list, the others describe the document.
        wraps = any(
            words.heading(key.text) in words.LIST_KEYS and not isinstance(value, Leaf)
            for key, value in node
        )
        # A switch such as "mode": "exclude" or "invert": true may turn that list round.
        switches = [Label(text, k.line) for k, v in node if wraps and (text := self._switch(k, v))]
        outer, self._titles = self._titles, (*self._titles, *switches)
        for key, value in node:
            if isinstance(value, Leaf):
                if not self._is_about_document(key, value, node):
                    self._entry(key, value, wraps=wraps)
            elif isinstance(value, Members) and self._describes_feature(key, value):
                self._record(value, key)
            elif self._is_feature(key) and not (
                _opens_list(key.text) or words.is_negative(key.text)
            ):
                if value and not self._holds_features(value) and not self._may_hold_typos(value):
                    raise self._no_value(key)
                self._walk(value)
            elif self._is_list(key, value, wraps=wraps):
                self.section(value, (*self._titles, Label(key.text, key.line)))
            elif value:
                self._unread.append(key.text)
        self._titles = outer

    def _switch(self, key: Leaf, value: Node) -> str:
        """The words of a setting beside a list, if they sound like a refusal."""
        if not isinstance(value, Leaf) or self._is_feature(key) or self._holds_features(value):
            return ""
        if words.is_bare_truth(value.text):
            refuses = (
                words.is_negative(key.text) if words.truth(value.text) else _is_field(key.text)
            )
            return f"{key.text}: {value.text}" if refuses else ""
        about = words.heading(key.text) in words.ABOUT_KEYS
        against = words.stance(value.text) is words.Stance.AGAINST
        return value.text if against or (words.is_negative(value.text) and not about) else ""

    def _is_about_document(self, key: Leaf, value: Leaf, node: Members) -> bool:
        """Whether "version": 1 describes the document, although a feature has that name."""
        lexicon = self._lexicon
        if words.heading(key.text) not in words.ABOUT_KEYS or not self._is_feature(key):
            return False
        if lexicon.type_of(lexicon.exactly(key.text)) or lexicon.is_below(value.text, key.text):
            return False
        if not words.is_number(value.text) or not words.is_value(value.text):
            return not words.is_value(value.text) and not lexicon.is_exact(key.text)
        others = [(k, v) for k, v in node if k is not key and self._is_feature(k)]
        odd_name = not lexicon.is_exact(key.text) and any(
            lexicon.is_exact(k.text) for k, _ in others
        )
        values = [v.text for _, v in others if isinstance(v, Leaf)]
        odd_value = bool(values) and not any(map(words.is_number, values))
        if odd_name != odd_value:
            cause = "could describe the file or be the feature; remove it, or write true or false"
            raise InputError(f'"{key.text}" {cause}', lexicon.file, key.line)
        return odd_name

    def _is_list(self, key: Leaf, value: Node, *, wraps: bool) -> bool:
        head = words.heading(key.text)
        if _opens_list(key.text):
            return True
        if head in ("meta", "metadata", "info", "about", "schema") or (wraps and head in _STORED):
            return False
        return self._holds_features(value) or (not wraps and self._may_hold_typos(value))

    def _may_hold_typos(self, node: Node) -> bool:
        names = [key for key, _ in node] if isinstance(node, Members) else _leaves(node)
        return any(self._lexicon.resembles(name.text) for name in names[:10])

    def _describes_feature(self, key: Leaf, value: Members) -> bool:
        """As in "GPS": {"selected": true, "priority": 2}."""
        keys = [k for k, v in value if isinstance(v, Leaf)]
        fields = [k for k in keys if _is_field(k.text)]
        if not self._is_feature(key) or (
            _opens_list(key.text) and not self._lexicon.is_exact(key.text)
        ):
            return bool(fields) and not self._holds_features(value)
        members = [k for k in keys if self._is_feature(k)]
        if all(k in fields for k in members):  # Its field may be called like a feature elsewhere.
            members = [k for k in members if self._lexicon.is_below(k.text, key.text)]
        return any(k not in members for k in fields)

    def _entry(self, key: Leaf, value: Leaf, *, wraps: bool) -> None:
        head, decides = words.heading(key.text), words.is_truth(value.text)
        text = value.quoted and head in words.ABOUT_KEYS and not self._is_feature(key)
        boolean = decides and not (text or words.is_number(value.text))
        named = self._holds_features(value) and head not in words.ABOUT_KEYS and wraps
        lists = named or _opens_list(key.text)
        if self._is_feature(key) and (boolean or not wraps):
            self._pair(key, value)
        elif lists and not (_is_scalar(value) or words.is_value(value.text)):
            self.section(value, (*self._titles, Label(key.text, key.line)))
        elif key.text.isdecimal() and self._holds_features(value):
            self._add(value.line, {_NAME: value.text, "rank": key.text})
        elif not boolean and (wraps or head in words.ABOUT_KEYS):
            if head not in words.ABOUT_KEYS:
                self._unread.append(key.text)
        elif self._is_attribute(key.text) or (words.is_number(value.text) and not decides):
            self._numbers.append(key.text)
        elif wraps and not self._lexicon.resembles(key.text):
            self._unread.append(key.text)
        elif value.text or not lists:
            self._pair(key, value)

    def _is_attribute(self, key: str) -> bool:
        """UVLS gives the values of attributes as "Feature.attribute"."""
        feature, _, attribute = key.rpartition(".")
        return self._lexicon.is_attribute(attribute) and bool(self._lexicon.exactly(feature))

    def _pair(self, name: Leaf, value: Leaf) -> None:
        text = value.text
        if value.quoted and self._lexicon.type_of(self._lexicon.exactly(name.text)) == "String":
            text = f'"{text}"'  # So that "no" stays a text.
        self._add(name.line, {_NAME: name.text, _VALUE: text})

    def _no_value(self, key: Leaf) -> InputError:
        return InputError(f'"{key.text}" must be true, false or null', self._lexicon.file, key.line)


# The other parts of a saved selection.
_STORED = ("model", "settings", "base", "held")


def _opens_list(key: str) -> bool:
    return words.heading(key) in words.LIST_KEYS or words.says_something(key)


def _is_field(key: str) -> bool:
    """Whether a key could give the value or the priority of a record."""
    sided = words.stance(key) in (words.Stance.FOR, words.Stance.AGAINST) and len(key) > 3
    return sided or words.heading(key) in _VALUE_KEYS or words.is_rank_heading(key)


def _is_scalar(leaf: Leaf) -> bool:
    """Whether a leaf is a Boolean, a number or null, and so no name."""
    if leaf.quoted:
        return False
    return leaf.text.lower() in ("true", "false", "null", "") or words.is_number(leaf.text)


def _cell(leaf: Leaf) -> str:
    return "" if leaf.text == "null" and not leaf.quoted else leaf.text


def _leaves(node: Node) -> list[Leaf]:
    """The values of a flat array, or of a flat object with the row numbers for its keys."""
    if isinstance(node, Leaf):
        return []
    if isinstance(node, Members) and not all(key.text.isdecimal() for key, _ in node):
        return []
    values = [value for _, value in node] if isinstance(node, Members) else node
    leaves = [value for value in values if isinstance(value, Leaf)]
    return leaves if len(leaves) == len(values) else []
