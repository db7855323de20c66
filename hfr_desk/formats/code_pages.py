"""The code page of text that is not Unicode.

Numbers and keywords are the same in every code page, so a wrong guess can only garble names. A few
short names are too little to tell code pages apart by statistics. So only text that is plainly
Western European is read without a question, and charset-normalizer puts the choices in order.
"""

import codecs
import re
from collections.abc import Iterable
from dataclasses import dataclass

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.formats.text import WESTERN, decode, legacy_lines

_PAGES = {
    WESTERN: "Western European", "cp1250": "Central European", "cp1251": "Cyrillic",
    "cp1253": "Greek", "cp1254": "Turkish", "cp1257": "Baltic", "cp1255": "Hebrew",
    "cp1256": "Arabic", "cp1258": "Vietnamese", "cp874": "Thai", "cp932": "Japanese",
    "gb18030": "Chinese, simplified", "cp950": "Chinese, traditional", "cp949": "Korean",
    "mac-roman": "old Mac", "cp850": "DOS", "cp866": "Cyrillic DOS",
}  # fmt: skip
_WESTERN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ", "áéíóúüñ", "áâãàçéêíóôõú", "äöüßé", "æøåéóòô", "åäöé", "àçèéíïòóúü",
    "àèéìòù",
)  # fmt: skip
"""French, Spanish, Portuguese, German, Danish and Norwegian, Swedish, Catalan, and Italian."""
_LOOKALIKE_ALPHABETS = {
    "cp1250": ("áčďéěíňóřšťúůýž", "čćđšž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ"),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž"),
}
"""Languages whose letters can pass for a mixture of Western ones."""
_SIGNS = set("°ºª±µ×·–—\u2018’“”«»€£§©®…\xb4¿¡")
_SIGN_AS_LETTER = re.compile(r"[a-z]{2}[ªº±×§©®][a-z]|[a-z][¿¡]|£[A-Za-z]")
"""Polish ż and Ł, or Romanian ş, where a Western text would have no sign."""
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]*[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*")


@dataclass(frozen=True)
class Guess:
    """The lines that were read as Western European for want of knowing better."""

    lines: bytes


def checked_code_page(name: str) -> str:
    """Python's name for such as '1251', 'Windows-1251' or 'ANSI 1251'."""
    page = name.strip().lower().removeprefix("ansi").strip()
    page = f"iso8859-{page[4:].lstrip('-_')}" if page.startswith("8859") else page
    try:
        page = codecs.lookup(f"cp{page}" if page.isdigit() else page).name
        if b"lat 42.5".decode(page) == "lat 42.5":
            return page
    except (LookupError, ValueError):
        pass
    raise HfrError(f"'{name}' is not a code page. Write it like cp1251 or shift-jis.")


def read_text(data: bytes, code_page: str = "") -> tuple[str, Guess | None]:
    """The text, and the guess that was needed if `code_page` is not given."""
    lines = b"" if code_page else legacy_lines(data)
    return decode(data, code_page=code_page or WESTERN), Guess(lines) if lines else None


def check_letters(names: Iterable[str], guess: Guess | None) -> list[str]:
    """A remark if the names rest on the guess. Asks for the code page if they look wrong."""
    if guess is None:
        return []
    text = guess.lines.decode(WESTERN, errors="replace").replace("\xa0", " ")
    guessed = [name for name in dict.fromkeys(names) if not name.isascii() and name in text]
    if not guessed:
        return []
    if _is_western(" ".join(guessed)):
        return ["It is not UTF-8, so its letters were read as Western European."]
    # The line's own bytes, since some code pages have letters that the guess has lost.
    sample = max(guessed[:20], key=lambda name: sum(not letter.isascii() for letter in name))
    start = text.index(sample)
    readings = _readings(guess.lines[start : start + len(sample)], guess.lines[:100_000])
    raise AmbiguityError(
        f"It is not UTF-8, and a name may be {' or '.join(list(readings.values())[:3])}. Give its "
        f"encoding (--code-page {', '.join(readings)}), or save it as UTF-8.",
        readings,
        "code-page",
    )


def _is_western(text: str) -> bool:
    if _SIGN_AS_LETTER.search(text):
        return False
    words = [[c for c in word if c not in _SIGNS] for word in _WORD.findall(text)]
    for word in words:
        accented = [letter for letter in word if not letter.isascii()]
        odd_case = re.search(r"[a-z][À-Þ]", "".join(word))
        if odd_case or len(accented) > max(len(word) - 2, 1):
            return False
        if not _fits(accented, _WESTERN_ALPHABETS):
            return False
    letters = "".join(letter for word in words for letter in word if not letter.isascii())
    return _fits(letters, _WESTERN_ALPHABETS) or not any(
        _fits(letters.encode(WESTERN).decode(page, errors="replace"), alphabets)
        for page, alphabets in _LOOKALIKE_ALPHABETS.items()
    )


def _fits(letters: Iterable[str], alphabets: Iterable[str]) -> bool:
    used = set("".join(letters).lower())
    return any(used <= set(alphabet) for alphabet in alphabets)


def _readings(name: bytes, lines: bytes) -> dict[str, str]:
    """The name in each code page that the lines can be in, the likeliest first."""
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", lines))
    matches = from_bytes(words, cp_isolation=[page.replace("-", "_") for page in _PAGES])
    likely = [page.replace("_", "-") for m in matches for page in m.could_be_from_charset]
    spelled: dict[str, str] = {}
    for page in dict.fromkeys([*likely, *_PAGES]):
        try:
            spelled.setdefault(name.decode(page)[:40], page)
        except UnicodeDecodeError:
            continue
    return {page: f"'{text}' ({_PAGES[page]})" for text, page in spelled.items()}
