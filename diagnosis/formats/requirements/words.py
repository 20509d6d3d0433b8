"""The words in which people give values, headings and priorities."""

import re
from enum import Enum, auto
from functools import lru_cache

from diagnosis.model.names import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


# What a typed line is given as its value, where it has an empty box or a "not".
UNTICKED, NEGATED = "☐", "not"

MARKS = _words("x * ✓ ✔ ✅ ☑ ☒ [x] √ 👍 ● •")
YES = MARKS | _words(
    """true yes y m 1 1.0 1,0 1.00 t on selected select want wanted + enabled enable include
    included required checked chosen needed keep active =true() ja j oui sí si sì sim tak ano
    igen kyllä да так 是 はい 예 wahr vrai verdadero vero verdadeiro waar prawda sant sand
    tosi igaz pravda истина"""
)
NO = _words(
    """false no not n 0 0.0 0,0 0.00 f off unselected deselected deselect unwanted ✗ ✘ ✕ ✖ ❌ 👎
    disabled disable exclude excluded unchecked inactive rejected forbidden don't_want
    do_not_want not_selected not_wanted not_needed not_included not_set =false() nein non não
    nao nee nej nei nie ne ei nem нет ні 否 いいえ 아니요 falsch faux falso onwaar fałsz
    falskt falsk epätosi hamis nepravda ложь"""
)
BOXES = frozenset({UNTICKED, "⬜", "[ ]", "[]"})
DASHES = _words("- – — −")
UNDECIDED = frozenset({""}) | _words(
    "null none nil ~ nan n/a na undefined undecided ? tbd open any don't_care no_preference"
)
_SHORTCODES = {":white_check_mark:": True, ":heavy_check_mark:": True, ":x:": False}
TRUTH = dict.fromkeys(YES, True) | dict.fromkeys(NO | BOXES, False) | _SHORTCODES
_VALUES = frozenset(TRUTH) | UNDECIDED | DASHES
NUMBER = re.compile(r"[-+]?(?:\d{1,15}(?:[.,]\d{1,17})?(?:[eE][-+]?\d{1,2})?|0[xX][0-9a-fA-F]+)")

NAME_HEADS = _words(
    """feature features feature_name featurename feature_id name names option options
    option_name requirement requirements item component symbol key variable wish wishes setting
    parameter flag merkmal funktion fonctionnalité caractéristique característica"""
)
WISH_HEADS = _words("selected select selection wanted want decision chosen is_selected")
VALUE_HEADS = WISH_HEADS | _words(
    "value values enabled state status include included choice checked active answer yes_no wert"
)
NUMBER_HEADS = frozenset({"#", "№"}) | _words("no nr num number pos")
ID_HEADS = _words(
    """id index row line config configuration product variant sample case test_case customer
    user scenario code sku part_number unnamed_0 constraint label ref"""
)
REMARK_HEADS = _words(
    """comment comments note notes remark remarks why reason rationale description details price
    cost costs total category group parent section type area level depth owner author source
    date timestamp unit vendor supplier kommentar bemerkung notiz preis kategorie gruppe
    commentaire prix precio"""
)
# Over yes and no, these state a fact about a feature, and need be no wish.
FACT_HEADS = _words(
    """in_stock available availability installed current default standard mandatory optional
    abstract hidden locked pinned keep supported implemented tested done deprecated"""
)
AMOUNT_HEADS = _words("qty quantity count amount stock menge anzahl")
# What a document says of itself, and the keys under which it has its list.
ABOUT_KEYS = (
    REMARK_HEADS
    | ID_HEADS
    | _words("name title file model feature_model format version schema created project")
)
LIST_KEYS = _words("config configuration requirements features wishes options selection choices")
HEADS = NAME_HEADS | VALUE_HEADS | NUMBER_HEADS | ID_HEADS | REMARK_HEADS | AMOUNT_HEADS
TOTALS = _words("total totals sum subtotal grand_total count summe gesamt")
TITLE_WORDS = _words(
    """my our list wishlist wishes requirements features options configuration selection order
    priorities preferences feature name option requirement"""
)

# A place counts from the top. A weight could count from either end.
PLACE_WORDS = _words("rank ranking order position place rang reihenfolge ordre orden sequence seq")
PRIORITY_WORDS = _words(
    """priority priorities prio pri moscow priorität prioritaet priorité prioridad prioridade
    priorità prioriteit prioritet priorytet приоритет 优先级 優先度"""
)
WEIGHT_WORDS = _words(
    """importance preference weight weighting score points votes stars rating wichtigkeit
    gewichtung importancia"""
)
_GRADES = (
    "critical blocker highest very_high very_important essential",
    "must must_have must_haves mandatory required high hoch haute alta",
    "should should_have important medium med normal mid mittel moyenne media",
    "could could_have nice nice_to_have nice_to_haves optional low niedrig basse baja",
    "lowest very_low won't won't_have wont wont_have",
)
GRADES = {word: grade for grade, words in enumerate(_GRADES) for word in _words(words)}

_FILLERS = _words(
    "i we what things the my our a feature features option options items requirements list is are"
)
_AROUND_GRADES = _FILLERS | PRIORITY_WORDS
_OPEN = _words("undecided undefined unknown maybe unspecified don't_care no_preference tbd")
_FOR = _words(
    """wanted want wants wishes wishlist selected select enabled enable include included
    includes on true yes required require requires with chosen keep needed need must must_have
    must_haves should_have could_have nice_to_have nice_to_haves gewünscht"""
)
_AGAINST = _words(
    """unwanted not_wanted don't_want dont_want do_not_want deselected deselect unselected
    not_selected disabled disable exclude excluded excludes exclusions off false no not without
    forbidden avoid rejected reject must_not must_not_have won't_have not_needed don't_need
    not_included eliminated blacklist denylist never unerwünscht nicht_gewünscht ohne"""
)
_NEGATIVE = re.compile(
    r"\b(?:not?|never|without|dont|\w+n't|exclu\w+|avoid\w*|un(?:want|select|need)\w*|deselect\w*|"
    r"disabl\w+|reject\w*|remov\w+|drop\w*|omit\w*|skip\w*|ban(?:ned)?|blocked|forbid\w*|den(?:y|ied)|"
    r"negat\w+|invert\w*|except\w*|veto\w*|absent|maybe|later|postpon\w+|backlog|"
    r"(?:black|block|deny)list|dislike\w*|out of scope|nicht|kein\w*|ohne|sans|sin)\b"
)
_BOTH_WAYS = re.compile(
    r"\b(?:yes|y|true|on|include|ja|want(?:ed)?) (?:or )?(?:\d |empty |blank )?"
    r"(?:no|not(?: wanted)?|n|false|off|exclude|unwanted|nein)\b|\bno \d"
)
_WISHING = re.compile(r"want|wish|request|desir|prefer|need|select|cho[io]?[cs]e|wunsch|wünsch")
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def word(cell: str) -> str:
    """A value as the tables above spell it."""
    if cell.isalnum():
        return cell.casefold()
    return " ".join(cell.casefold().replace("’", "'").replace("\ufe0f", "").split())


def is_truth(cell: str) -> bool:
    return word(cell) in TRUTH


def is_bare_truth(cell: str) -> bool:
    """Whether a cell says yes or no, and could not head a column as "Required" could."""
    if (spelled := word(cell)) not in TRUTH:
        return False
    return len(spelled) < 4 or spelled in ("true", "false") or not says_something(cell)


def is_value(cell: str) -> bool:
    """Whether a cell could stand in a column of yes and no."""
    return word(cell) in _VALUES


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell.strip()) is not None


@lru_cache(maxsize=1024)
def _heading(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", _ASIDE.sub(" ", text).strip() or text)
    return " ".join(re.findall(r"(?:[^\W_]|')+", fold(spaced).replace("’", "'"))) or text


def heading(cell: str) -> str:
    """A heading's words, without punctuation and brackets.

    >>> heading("Wanted? (yes/no)"), heading("featureName"), heading("#")
    ('wanted', 'feature name', '#')
    """
    return _heading(cell.strip()[:200])


def is_heading(cell: str) -> bool:
    return heading(cell) in HEADS or is_rank_heading(cell)


def is_rank_heading(cell: str) -> bool:
    head = heading(cell)
    words = set(head.split())
    return bool(
        words & (PRIORITY_WORDS | WEIGHT_WORDS | {"rank", "ranking"})
        or head.removeprefix("sort ") in PLACE_WORDS
    )


def speaks_of_wishes(cell: str) -> bool:
    return bool(_WISHING.search(heading(cell)))


def is_negative(text: str) -> bool:
    """Brackets count too, as in "Extras (not wanted)"."""
    spelled = heading(re.sub(r"[][()]", " ", text[:200]))
    return bool(_NEGATIVE.search(_BOTH_WAYS.sub("", spelled)))


class Stance(Enum):
    """What a heading says of the features under it."""

    NEUTRAL = auto()
    FOR = auto()
    AGAINST = auto()
    OPEN = auto()
    UNCLEAR = auto()


def stance(title: str) -> Stance:
    """
    >>> [stance(t).name for t in ("What I don't want", "must_have", "Yes/No", "Not in stock")]
    ['AGAINST', 'FOR', 'NEUTRAL', 'UNCLEAR']
    """
    core = " ".join(part for part in heading(title).split() if part not in _FILLERS)
    if core in _AGAINST:
        return Stance.AGAINST
    if core in _OPEN:
        return Stance.OPEN
    if is_negative(title):
        return Stance.UNCLEAR
    return Stance.FOR if core in _FOR else Stance.NEUTRAL


def says_something(title: str) -> bool:
    """Whether a title plainly tells how much the features under it are wanted."""
    return stance(title) not in (Stance.NEUTRAL, Stance.UNCLEAR) or grade(title) is not None


def grade(title: str) -> int | None:
    """0 for the most important, where a word such as "high" or "must have" gives a priority."""
    core = (part for part in heading(title).split() if part not in _AROUND_GRADES)
    return GRADES.get(" ".join(core))
