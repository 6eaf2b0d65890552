"""Words in cells: states, names, and the marks for "nothing here"."""

import re
import unicodedata
from difflib import SequenceMatcher

from altcore.data.numbers import is_bare

FAILED, RUNNING, FAILED_EARLIER = 1.0, 0.0, -1.0

MISSING = frozenset({"", "*", "-", "--", "–", "—", "?", "na", "n/a", "#n/a", "nan", "null", "<na>"})

INTERVAL_WORDS = ("i", "interval", "interval censored")
_STATES = {
    FAILED: "f, fail, fails, failed, failure, failures, dead, died, death, broken, broke, event,"
    " exact, observed, uncensored, not censored, complete failure, ausfall, ausgefallen, bruch,"
    " défaillance, défaillant, rupture, falla, fallo, falha, guasto, porucha, awaria, отказ,"
    f" 故障, 失效, 고장, {', '.join(INTERVAL_WORDS)}",
    RUNNING: "s, c, r, rc, susp, suspend, suspended, suspension, suspensions, cens, censor,"
    " censored, right, right censored, running, still running, survived, survivor, surviving,"
    " alive, working, ok, pass, passed, good, unfailed, not failed, no failure, no failures,"
    " no fail, did not fail, runout, run out, removed, removal, withdrawn, intact, intakt,"
    " zensiert, durchläufer, kein ausfall, nicht ausgefallen, censuré, suspendu, censurado,"
    " suspendido, censurato, bez poruchy, 打ち切り, 删失",
    FAILED_EARLIER: "l, lc, left, left censored",
}
STATE_WORDS = {word: state for state, words in _STATES.items() for word in words.split(", ")}
# With TRUE and FALSE as spreadsheets save them in other languages.
_YES = "yes y true ja wahr oui vrai sí sì si sim verdadero vero waar ano tak pravda prawda да"
_NO = "no n false nein falsch non faux não falso nee onwaar ne nie nepravda fałsz нет"
ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_WHOLE = re.compile(r"(-?[0-9]+)[.,]0+")


def clean_text(text: str) -> str:
    """A name as it is shown: on one line, with single spaces and no control characters."""
    text = unicodedata.normalize("NFC", _COLOUR_CODE.sub("", text))
    if not text.isprintable():
        text = "".join(
            " " if unicodedata.category(c) in ("Cc", "Cs") else c
            for c in text
            if c not in "\ufeff\u200b\u200e\u200f"
        )
    text = " ".join(text.split())
    whole = _WHOLE.fullmatch(text)  # a spreadsheet's 2.0 for the code 2
    return whole[1] if whole else text


def text_key(text: str) -> str:
    """Equal for names that differ only in case, spaces, width or a closing full stop."""
    folded = unicodedata.normalize("NFKC", clean_text(text)).casefold()
    return "".join(folded.split()).rstrip(".。")


def is_missing(text: str) -> bool:
    return not text[:1].isdigit() and text_key(text) in MISSING


def plain_words(text: str) -> str:
    words = unicodedata.normalize("NFKC", clean_text(text)).casefold().rstrip(".")
    return words.replace("-", " ").replace("_", " ")


def state_word(text: str) -> float | None:
    """The state that a word names, whatever the header above it."""
    return STATE_WORDS.get(plain_words(text))


def code_key(text: str) -> str:
    """Equal for 1, 1.0 and 1e0, and for a word in any case."""
    key = text if is_bare(text) else text_key(text)
    try:
        return f"{float(key.replace(',', '.')) + 0.0:.12g}"
    except ValueError:
        return key


def parse_state(text: str) -> float | None:
    """A cell of a status column, where 1 and yes mean failed."""
    key = code_key(text)
    if key in ("0", "1"):
        return float(key)
    return float(ANSWERS[key]) if key in ANSWERS else state_word(text)


def natural_order(name: str) -> tuple[tuple[int, int, str], ...]:
    """A sort key that puts '2' before '10'."""
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return tuple((0, int(p), "") if i % 2 else (1, 0, p) for i, p in enumerate(parts) if p)


def quoted(text: str) -> str:
    """A cell in a message: short, and on one line."""
    shown = " ".join("".join(c if c.isprintable() else " " for c in text[:200]).split())
    return f"'{shown[:39]}…'" if len(shown) > 40 else f"'{shown}'"


def resembles(name: str, other: str) -> bool:
    """As a slip of the finger would. "Mode 1" and "Mode 2", or "Pin A" and "Pin B", do not."""
    labels = [re.findall(r"\d+|\b\w\b", text.casefold()) for text in (name, other)]
    alike = SequenceMatcher(None, text_key(name)[:100], text_key(other)[:100]).ratio()
    return labels[0] == labels[1] and alike >= 0.75
