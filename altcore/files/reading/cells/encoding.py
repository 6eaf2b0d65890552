"""From bytes to text.

General detectors need paragraphs. A test file has a few words outside ASCII, so each Windows
code page is tried on those words and judged by the spelling rules of its script.
"""

import codecs
import locale
import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from altcore.data.words import quoted
from altcore.files.options import Ambiguous
from altcore.messages import InputError

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SIGNS = "°µ²³±–—‘’“”„…€£§×·™®©«»‰№\xa0"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_FIELD = re.compile(rb"[^\r\n\t,;\"]+")


class Decoded(NamedTuple):
    text: str
    note: str = ""
    doubt: Ambiguous | None = None  # to be raised if the doubtful text matters


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    if not data.strip():
        raise InputError("The file is empty.")
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = encoding or marked or _unmarked_utf16(data)
    decoded = Decoded(_decode_as(data, encoding)) if encoding else _detect(data)
    start = decoded.text[:4096]
    if len(_CONTROL.findall(start)) > len(start) / 50 or start.startswith("%PDF"):
        raise InputError("The file is neither text nor a spreadsheet (xlsx, xls or ods).")
    return decoded._replace(text=decoded.text.replace("\0", "").lstrip("\ufeff").rstrip("\x1a"))


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2], data[1:2000:2]
    for zeros, letters, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return name
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"There is no encoding '{encoding}'. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"the text is not valid in the encoding {encoding}.", row=line) from None


def _detect(data: bytes) -> Decoded:
    data = data.removeprefix(codecs.BOM_UTF8)
    text = data.decode("utf-8", "surrogateescape")
    if text.isascii() or not _STRAY_BYTE.search(text):
        return Decoded(text)
    lines = [line for line in data.splitlines() if not line.isascii()][:2000]
    words = list(dict.fromkeys(w for w in _FIELD.findall(b"\n".join(lines)) if not w.isascii()))
    sample = b"\n".join(words)
    if _mostly_utf8(sample):
        note = "The file is UTF-8 but for a few letters, read in the Western encoding (cp1252)."
        return Decoded(_STRAY_BYTE.sub(_as_western, text), note)
    pages = _likely_pages(sample)
    choices = pages if len(pages) > 1 else pages or _any_pages(sample)
    shown = {page: quoted(words[0].decode(page, "replace")) for page in choices}
    labels = {p: f"{shown[p]}: {CODE_PAGES.get(p, 'code page')} ({p})" for p in choices}
    text = data.decode(choices[0], "replace")
    note = f"The text is not UTF-8, and was read in the encoding {choices[0]}: {shown[choices[0]]}."
    if len(pages) == 1 and "\ufffd" not in text:
        return Decoded(text, note)
    flags = ", or ".join(f"--encoding {page} if it is {shown[page]}" for page in choices[:3])
    question = "the text is not UTF-8, and its encoding is not clear. Which reading is right?"
    line = next(i for i, line in enumerate(data.splitlines(), 1) if not line.isascii())
    return Decoded(text, note, Ambiguous(question, f"Give {flags}.", "encoding", labels, row=line))


def _as_western(stray: re.Match[str]) -> str:
    return bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace")


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    valid = sum(not c.isascii() for c in text) - strays
    return valid >= 4 * strays or (valid > 0 and _latin(_STRAY_BYTE.sub(_as_western, text)))


def _likely_pages(sample: bytes) -> list[str]:
    readings = {page: sample.decode(page, "replace") for page in CODE_PAGES}
    pages = [p for p, text in readings.items() if "\ufffd" not in text and _SPELLING[p](text)]
    own = codecs.lookup(locale.getencoding()).name
    # Latin words with a few accents arise from no other script by chance, and nor does a long
    # run of Hangul or any kana.
    sure = [own, "cp1252", "cp1250"]
    sure += ["cp949"] if len(set(re.findall("[가-힣]", readings["cp949"]))) >= 10 else []
    sure += ["cp932"] if re.search("[ぁ-ヶ]{2}", readings["cp932"]) else []
    sure += ["cp1251"] if set(pages) == {"cp1251", "cp1253"} else []
    return [page for page in sure if page in pages][:1] or pages


def _any_pages(sample: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    guesses = [match.encoding for match in from_bytes(sample)][:2]
    valid = [page for page in CODE_PAGES if "\ufffd" not in sample.decode(page, "replace")]
    return list(dict.fromkeys([*guesses, *valid, "cp850", "mac_roman"]))


def _words(text: str) -> list[str] | None:
    """The words that have letters outside ASCII; None if signs stand where none would."""
    if any(not (c.isascii() or c.isalpha() or c in _SIGNS) for c in text):
        return None
    if re.search(f"[^\\W\\d][²³±€£§×™®©‰№]+[^\\W\\d]|[{_SIGNS[:-1]}]{{3}}", text):
        return None
    words = [w for w in re.findall(r"[^\W\d_µº²³]+", text) if not w.isascii()]
    odd_case = any(
        a.islower() and b.isupper() and not (b.isascii() or a == "к")
        for word in words
        for a, b in pairwise(word)
    )
    return None if odd_case else words


def _latin(text: str) -> bool:
    words = _words(text)
    return words is not None and all(
        not re.search("[^A-Za-z]{4}|[ƒˆªˇ]", word)
        and (len(word) == 1 or 3 * sum(map(str.isascii, word)) >= len(word))
        for word in words
    )


def _alphabet(letters: str) -> Callable[[str], bool]:
    def spelt(text: str) -> bool:
        words = _words(text)
        return bool(words) and all(
            re.fullmatch(f"[{letters}]+", w)
            and (w.isupper() or w[1:] == w[1:].lower() or len(w) < 4)
            for w in words or ()
        )

    return spelt


def _common(encoding: str, *ranges: tuple[int, int], least_second: int) -> Callable[[str], bool]:
    """These code pages keep their signs and everyday characters under known first bytes."""

    def spelt(text: str) -> bool:
        codes = [c.encode(encoding, "replace") for c in set(text) if not c.isascii()]
        common = [
            len(code) == 2 and code[1] >= least_second and any(a <= code[0] <= b for a, b in ranges)
            for code in codes
        ]
        return sum(common) >= 0.85 * len(codes)

    return spelt


_SPELLING = {
    "cp1252": _latin,
    "cp1250": _latin,
    "cp1251": _alphabet("А-яЁёІіЇїЄєЎў"),
    "cp1253": _alphabet("Ά-ώ"),
    "cp932": _common("cp932", (0x81, 0x83), (0x87, 0x98), least_second=0x40),
    "cp949": _common("cp949", (0xA1, 0xA3), (0xB0, 0xC8), least_second=0xA1),
    "gbk": _common("gbk", (0xA1, 0xA3), (0xB0, 0xD7), least_second=0xA1),
    "cp950": _common("cp950", (0xA1, 0xC6), least_second=0x40),
}
