"""The words in which people give values, headings and priorities.

These lists spare the user questions. A heading that is missing here is asked about (`labels`).
"""

import re
from enum import Enum, auto
from functools import lru_cache

from diagnosis.model.names import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


def _any_of(patterns: str, signs: str) -> re.Pattern[str]:
    """Finds one of the patterns as whole words, or one of the signs anywhere."""
    return re.compile(rf"\b(?:{'|'.join(sorted(_words(patterns)))})\b|{signs}")


# What a typed line is given as its value, where it has an empty box or a "not".
UNTICKED, NEGATED = "☐", "not"

TICKS = _words("✓ ✔ ✅ ☑ √ [✓] [✔]") | {":white_check_mark:", ":heavy_check_mark:"}
CROSSES = _words("x × ☒ [x]")  # Alone they tick a box. Beside ticks they may say no.
MARKS = TICKS | CROSSES | _words("* 👍 ● •")
YES = MARKS | _words(
    """true yes y m 1 1.0 1,0 1.00 t on selected select want wanted + enabled enable include
    included required checked chosen needed keep active =true() ja j oui sí si sì sim tak ano
    igen kyllä да так 是 はい 예 wahr vrai verdadero vero verdadeiro waar prawda sant sand
    tosi igaz pravda истина"""
)
BOXES = frozenset({UNTICKED, "⬜", "[ ]", "[]"})
STRIKES = _words("✗ ✘ ✕ ✖ ❌")
NO = STRIKES | _words(
    """false no not n 0 0.0 0,0 0.00 f off unselected deselected deselect unwanted 👎
    :x: disabled disable exclude excluded unchecked inactive rejected forbidden don't_want
    do_not_want not_selected not_wanted not_needed not_included not_set =false() nein non não
    nao nee nej nei nie ne ei nem нет ні 否 いいえ 아니요 falsch faux falso onwaar fałsz
    falskt falsk epätosi hamis nepravda ложь"""
)
DASHES = _words("- – — −")
UNDECIDED = frozenset({""}) | _words(
    "null none nil ~ nan n/a na undefined undecided ? tbd open any don't_care no_preference"
)
TRUTH = dict.fromkeys(YES, True) | dict.fromkeys(NO | BOXES, False)
_VALUES = frozenset(TRUTH) | UNDECIDED | DASHES
_NUMBER = re.compile(r"[-+]?(?:\d{1,15}(?:[.,]\d{1,17})?(?:[eE][-+]?\d{1,2})?|0[xX][0-9a-fA-F]+)")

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
    date timestamp unit vendor supplier risk effort complexity
    kommentar bemerkung notiz preis kategorie
    gruppe commentaire prix precio"""
)
# These state a fact about a feature, which need not be a requirement.
FACT_HEADS = _words(
    """in_stock available availability installed current default standard mandatory optional
    abstract hidden locked pinned keep supported implemented tested done deprecated all"""
)
# These are measured in high and low, and are no priorities.
MEASURE_HEADS = _words("price cost costs risk effort complexity preis prix precio")
AMOUNT_HEADS = _words("qty quantity count amount stock menge anzahl")
DESCRIBING_HEADS = REMARK_HEADS | ID_HEADS | NAME_HEADS
HEADS = DESCRIBING_HEADS | VALUE_HEADS | NUMBER_HEADS | AMOUNT_HEADS
# What a document says of itself, and the keys under which it has its list.
ABOUT_KEYS = REMARK_HEADS | ID_HEADS | _words("name title file model feature_model format")
ABOUT_KEYS |= _words("version schema created project")
LIST_KEYS = _words("config configuration requirements features wishes options selection choices")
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
_GRADE_WORDS = (
    """critical blocker highest top very_high very_important most_important essential essentials
    vital crucial non_negotiable non_negotiables indispensable unverzichtbar imprescindible""",
    """must must_have must_haves mandatory required need needed high first_choice primary hoch
    haute alta hoog muss pflicht obligatoire obligatorio first unbedingt""",
    """should should_have important major medium med normal mid second_choice secondary mittel
    moyenne media soll wichtig second""",
    """could could_have nice nice_to_have nice_to_haves optional low minor less_important
    if_possible would_be_nice niedrig basse baja baixa bassa laag kann bonus stretch_goals
    facultatif optionnel opcional wenn_möglich wäre_schön third""",
    "lowest very_low least_important trivial won't won't_have wont wont_have",
)
_GRADES = {word: grade for grade, words in enumerate(_GRADE_WORDS) for word in _words(words)}
MEDIUM = _GRADES["medium"]
_NUMBERED_GRADE = re.compile(r"(?:p|prio|priority|priorität|rank|tier) ?(\d|(?<= )[a-e])")

_FILLERS = _words(
    """i we what things the my our a feature features option options items requirements list is
    are these"""
)
_OPEN = _words("undecided undefined unknown maybe unspecified don't_care no_preference tbd")
_FOR = _words(
    """wanted want wants wishes wishlist selected select enabled enable include included active
    includes checked on true yes required require requires with chosen keep needed need must
    must_have must_haves should_have could_have nice_to_have nice_to_haves gewünscht ja oui add like
    allowed allowlist whitelist positive desired"""
)
_AGAINST = _words(
    """unwanted not_wanted don't_want dont_want do_not_want deselected deselect unselected
    not_selected disabled disable exclude excluded excludes exclusions off false no not without
    forbidden avoid rejected reject must_not must_not_have won't won't_have not_needed don't_need
    inactive unchecked remove
    not_included eliminated blacklist denylist never unerwünscht nicht_gewünscht ohne nein"""
)
# Words that leave the features under them as they are.
_TOPICS = _words(
    """of for in to and or by from this it me mine you your do would please have has be use used
    take new buy get ok plus set pick picked tick check present accepted approved confirmed fit
    fitted ordered activated recommended manual target final draft most first also data input
    result results entry entries payload root content reqs val bool boolean assignment response
    blank empty sheet table tab page col column field part parts article client team test spec
    specs plan plans profile setup build quote offer shopping summary overview general basic
    basics base core main other others more misc additional further extra extras addons ons
    accessories equipment hardware software system module components settings flags toggles
    packages body design style look comfort safety security performance power battery display
    screen sensors connectivity network communication storage audio video media interior exterior
    engine electronics lighting lights health sport kitchen functional technical tabelle blatt
    spalte feuil hoja liste lista anforderungen merkmale optionen funktionen konfiguration
    bestellung bestellt auswahl aktiv aktiviert zubehör ausstattung valeur valor valore waarde
    choix actif activé activo inclus incluido requis exigences requisitos requisiti opciones
    选择 需要 选中 需求 選択 希望 선택 값 值 値 значение
    along bring pack packed purchase purchased book booked planned agreed proposed suggested ranked
    sorted prioritized prioritised updated revised exported generated saved advanced shared used
    equipped supplied applied applies applicable apply relevant interested interest vote opinion
    verdict should shall will can need it's let's get got having go good scope mvp release phase
    sprint milestone edition tier package bundle preset stage prod production dev staging debug
    env environment app application device machine server site vehicle car bike home house office
    room trip gear kit stuff goods services capabilities modules plugins addon extensions tools
    cart basket checklist company buyer stakeholder person family today now next year week
    navigation food drinks clothes furniture bathroom bedroom garden travel fitness entertainment
    payment payments billing account accounts admin frontend backend database infrastructure ui
    interface appearance materials drive wheels seats assistance convenience technology tech
    kunde kunden gebraucht bedarf dabei enthalten mitnehmen kaufen bestellen entscheidung antwort
    wahl meine mein unsere für sicherheit komfort technik sonstiges inclure besoin retenu réponse
    décision mes ma incluir incluído necesario quiero cliente respuesta estado mis mi richiesto
    incluso includi necessario attivo stato ativo necessário nodig keuze actief vald valittu
    geselecteerd vorhanden önskas valgt seçili включить включено 必要 有効 启用 turn switch toggle
    activate install support opted built permitted accept favourite favorite looking todo idea goal
    shortlist premium pro lite sel incl req cfg conf pref param feat unnamed meeting detailed
    complete consolidated collected january february march april may june july august september
    october november december"""
)
_HARMLESS = _TOPICS | _FILLERS | _FOR | _VALUES | TITLE_WORDS | HEADS | ABOUT_KEYS | LIST_KEYS
_HARMLESS |= PLACE_WORDS | PRIORITY_WORDS | WEIGHT_WORDS | set(_GRADES) | {"out"}
_HARMLESS |= FACT_HEADS - {"hidden", "locked", "deprecated"}
_WANTING = re.compile(
    r"\b(?:want|wish|request|requir|desir|prefer|need(?!less)|s[eé]le[cz]|cho[io]?[cs]e|choisi|"
    r"souhait|voulu|dese[aj]|desider|elegid|scelt|gewenst|gekozen|wybran|выбра|нужн|benötigt|"
    r"(?:aus)?gewählt|(?:ge|er)wünscht|\w*w[uü]nsch(?:e|liste)?\b)"
)
_NEGATIVE = _any_of(
    r"""no[tn]? none nope nah never neither without w_o dont wont cannot \w+n't against rid exclu\w+
    avoid\w* un(?:want|select|need|necess|desir|accept|check|tick|set|use|suit)\w*
    dis(?:abl|allow|lik|card|miss)\w* de(?:select|activ|clin|let|n[yi])\w* inacti\w+ reject\w*
    refus\w+ remov\w+ drop\w* omit\w* skip\w* ban(?:ned)? blocked forbid\w* prohib\w+ hate\w*
    cancel\w* ignor\w+ negat\w+ invert\w* except\w* veto\w* absent false minus useless needless
    superfluous forget scrap ditch tabo?[ou] deal_?breakers? maybe later postpon\w+ defer\w+ backlog
    too_\w+ (?:black|block|ban|stop)list\w* out_of_scope (?:out|off|away)(?:_please)?$ nein nicht
    kein\w* ohne verbot\w* unerw\w+ unnötig ausgeschl\w+ abge(?:wählt|lehnt) deaktiv\w+ inaktiv
    weg(?:lassen)? raus sans pas interdit\w* désactiv\w+ sin sem não senza vietat\w niet geen zonder
    bez nie без нет?""",
    signs="[不無无✗✘❌❎⛔🚫👎]",
)
# These have innocent uses too, so they count only where nothing else explains a text.
_DISMISSIVE = _any_of(
    r"""leave left_(?:out|off|behind|at) stays?_(?:at|home|behind) g[ai]ven?_up off_(?:the|limits)
    (?:opt|rule|cross|take|taken|thrown?|struck|strike|phase|kick)\w*_(?:\w+_)?(?:out|off|away)
    (?:can|must|has_to)_go$ do_away already_(?:have|own|got) spare_me lose_(?:it|this) illegal
    boycott\w* shun\w* bad$ anti$ neg$ n_a$ nej nee nei pass$ steer_clear thumbs_down waste overkill
    pointless redundant obsolete deprecat\w+ irrelevant nix\w* axed? cut$ kill\w* toss\w* trash\w*
    junk scratch(?:ed)?$ scrap\w+ ditch\w+ suppress\w* embargo\w* withdr\w+ abandon\w* waive\w*
    shelved descop\w+ retired? revoke\w* eliminat\w+ purge\w* uninstall\w* block(?:s|ers)?$
    (?:stop|block)_list mask(?:ed)?$ muted?$ hid(?:e|den)$ missing leaving con(?:s|tra)$ nogos?
    show_?stoppers? red_(?:lines?|flags?) undesir\w+ unwelcome yuck ugh naw überflüssig
    (?:ge)?str[ei]+chen entf[äa]ll\w* entfern\w+ verzicht\w* vermeiden gesperrt verworfen ausschl\w+
    nie(?:mals)? nö pfui bloß [eé]vit\w+ inutil\w* jamais aucun\w* supprim\w+ retir\w+ rejet\w+
    écart\w+ descart\w+ rechaz\w+ quitar nunca innecesari\w proibi\w+ esclu\w+ ongewenst\w*
    overbodig verboden inte ikke ej utan uden ei niechcian\w+ zakaz\w* исключ\w+ запре\w+""",
    signs="[禁除]|いらない|なし|제외",
)
_PARTICIPLE = re.compile(r"[a-z]{2,}[^e]ed|un[a-z]{3,}able")
_NO_REFUSAL = re.compile(
    r"\b(?:yes|y|true|on|in|include|ja|oui|s[ií]|tak|want(?:ed)?) (?:or )?(?:\d |empty |blank )?"
    r"(?:no[tn]?(?: wanted)?|n|false|off|out|exclude|unwanted|nein|nie)\b|\bno \d|not edit|"
    r"\bno[tn]? (?:negotiable|functional|optional|particular|matter|rush)|"
    r"not too (?!keen|fond|sure|happy)\w+|"
    r"(?:n't|not|never) (?:\w+ without|forget)|so no(?: one|thing)|noise cancel\w+"
)
_BRACKETS = str.maketrans("[]()", "    ")
_HUMP = re.compile(r"(?=[A-Z][a-z])(?<=[a-z]{2})")
_PART = re.compile(r"(?:[^\W_]+|')+")
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def word(cell: str) -> str:
    """A value as the tables above spell it."""
    if cell.isalnum():
        return cell.casefold()
    return " ".join(cell.casefold().replace("’", "'").replace("\ufe0f", "").split())


def truth(cell: str) -> bool | None:
    return TRUTH.get(word(cell))


def is_truth(cell: str) -> bool:
    return word(cell) in TRUTH


def is_bare_truth(cell: str) -> bool:
    """Whether a cell says yes or no, and could not head a column as "Required" could."""
    if (spelled := word(cell)) not in TRUTH:
        return False
    return len(spelled) < 4 or spelled in ("true", "false", "nein") or not says_something(cell)


def is_self_explaining(cell: str) -> bool:
    """Whether a value means the same under any heading, as "not wanted" does and "no" does not."""
    return is_truth(cell) and not is_bare_truth(cell)


def is_value(cell: str) -> bool:
    """Whether a cell could stand in a column of yes and no."""
    return word(cell) in _VALUES


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell.strip()) is not None


def is_datum(cell: str) -> bool:
    """Whether a cell could be a value or a priority."""
    return is_value(cell) or is_number(cell) or grade(cell) is not None


@lru_cache(maxsize=1024)
def _heading(text: str) -> str:
    spaced = _HUMP.sub(" ", _ASIDE.sub(" ", text).strip() or text)
    return " ".join(_PART.findall(fold(spaced).replace("’", "'"))) or text


def heading(cell: str) -> str:
    """A heading's words, without punctuation and brackets.

    >>> heading("Wanted? (yes/no)"), heading("featureName"), heading("#")
    ('wanted', 'feature name', '#')
    """
    return _heading(cell.strip()[:200])


def unbracketed(text: str) -> str:
    """A text in which `heading` keeps the words between brackets."""
    return text[:200].translate(_BRACKETS)


def core(text: str) -> list[str]:
    """The words of a heading that carry its meaning."""
    return [part for part in heading(text).split() if part not in _FILLERS]


def is_heading(cell: str) -> bool:
    return heading(cell) in HEADS or is_rank_heading(cell)


def is_rank_heading(cell: str) -> bool:
    head = heading(cell)
    ranking = set(head.split()) & (PRIORITY_WORDS | WEIGHT_WORDS | {"rank", "ranking"})
    return bool(ranking) or head.removeprefix("sort ") in PLACE_WORDS


def is_harmless(part: str) -> bool:
    """Whether one word of a heading is known to turn nothing round."""
    stem = part.rstrip("0123456789")
    forms = stem, stem.removesuffix("s"), stem.removesuffix("d")
    short = len(stem) < 2 and stem.isascii()
    return (
        short or part.endswith("'s") or not _HARMLESS.isdisjoint(forms) or speaks_of_wanting(part)
    )


def without_owner(text: str) -> str:
    """
    >>> without_owner("Wanted by Tom"), without_owner("Features for Anna")
    ('Wanted', 'Features')
    """
    return re.sub(r" (?:by|for|from|von|für|par|pour) [A-Z][a-z]+$", "", text[:200])


def is_dismissive(text: str) -> bool:
    """Whether a text may refuse without a word for no, as "leave at home" does."""
    return _DISMISSIVE.search(_NO_REFUSAL.sub("", heading(unbracketed(text)))) is not None


def is_verdict(text: str) -> bool:
    """Whether a text is one unknown word that has the form of "parked" or "unaffordable"."""
    said = " ".join(core(text))
    return _PARTICIPLE.fullmatch(said) is not None and not is_harmless(said)


def speaks_of_wanting(cell: str) -> bool:
    return bool(_WANTING.search(heading(cell)))


def is_negative(text: str) -> bool:
    """Whether a text has a word of refusal anywhere, as "Extras (not wanted)" does."""
    signs = "" if text.isascii() else re.sub(r"[\0-\u2600]", "", text[:200])
    return bool(_NEGATIVE.search(signs + " " + _NO_REFUSAL.sub("", heading(unbracketed(text)))))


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
    said = " ".join(core(title))
    if said in _AGAINST:
        return Stance.AGAINST
    if said in _OPEN:
        return Stance.OPEN
    if is_negative(title):
        return Stance.UNCLEAR
    return Stance.FOR if said in _FOR else Stance.NEUTRAL


def says_something(title: str) -> bool:
    """Whether a title plainly tells how much the features under it are wanted."""
    return stance(title) not in (Stance.NEUTRAL, Stance.UNCLEAR) or grade(title) is not None


@lru_cache(maxsize=1024)
def grade(title: str) -> int | None:
    """Lower for the more important, where a text such as "high" or "Priority 2" gives a priority.

    >>> grade("Must have"), grade("3 - High"), grade("Low priority"), grade("Prio 2"), grade("2")
    (1, 1, 3, 2, None)
    """
    if numbered := _NUMBERED_GRADE.fullmatch(heading(title)):
        return int(numbered[1]) if numbered[1].isdigit() else " abcde".index(numbered[1])
    said = " ".join(part for part in core(title) if part not in PRIORITY_WORDS)
    return _GRADES.get(said.lstrip("0123456789 "))
