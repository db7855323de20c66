"""A forecaster's sentences, cut into clauses that each give one wind and the time that it begins.

'SW 10 to 15 kt, becoming W 20 kt in the afternoon. Seas 2 ft.' has two clauses. Words that are
not known stay in a clause, which is then refused: nothing about the wind is passed over unseen.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from hfr_desk.formats.wind.figures import (
    FORCE_NAME,
    NUMBER,
    POINT,
    UNIT,
    read_figures,
    without_filler,
)
from hfr_desk.formats.wind.timing import WHEN

TURNING = r"veer(?:ing|s)?|back(?:ing|s)|shift(?:ing|s)?|turn(?:ing|s)|swing(?:ing|s)?|switch\w*"
_CHANGE = (
    rf"{TURNING}|bec(?:om(?:ing|es?)|mg)?|chang(?:ing|es?)|(?:go|com)ing a?round"
    r"|clocking|rotating|revers(?:ing|es)|drawing|giving way|followed by|(?:back|a?round)(?= to)"
    r"|tending|then|(?:in|de)cr\w*"
    r"|ris(?:ing|es?)|build(?:ing|s)?|freshen\w*|strengthen\w*|picking up|reaching|eas(?:ing|es?)"
    r"|diminish\w*|dropping|falling|moderating|weaken\w*|subsiding|abating|dying|lowering|reducing"
)
_PASSING = r"occasionally|ocnl|locally|perhaps|possibly|temporarily|tempo|isolated|risk of"
_GUSTS = re.compile(
    r"(?:(?:with|and) )?(?:(?:a few|some|occasional|frequent|higher|stronger|local|wind) )*"
    r"(?:\bgust\w*|(?<![a-z])g(?= ?\d))(?: (?:up to|to|of|around|near|over|as high as|reaching))*"
    rf"(?: ?(?:{NUMBER}(?: ?(?:-|to) ?{NUMBER}(?![\d:]))?|(?:{FORCE_NAME}) force|force \d+))?"
    r"(?: possible| at times)?"
)
_OTHER_WEATHER = re.compile(
    r"\b(?:seas?(?! breeze)|swells?|(?:wind )?waves?|chop\w*|surf|period|vsby|vis|visibility"
    r"|rain\w*"
    r"|showers?|drizzle|snow|sleet|hail|fog|mist|haze|smoke|thunder\w*|tstms?|spray|icing|weather"
    r"|sunny|cloudy|fair|fine|dry|smooth|slight|rough|good|poor|temperatures?|waters|ft|feet|foot)\b"
)
_OF_WIND = re.compile(
    rf"\d ?(?:{UNIT})\b|\b(?:veer|backing|gale|force \d|winds?\b(?! waves?| and (?:sea|wave)))"
)
_TOKEN = re.compile(
    rf"(?<![\w.:])(?:(?P<when>{WHEN})|(?P<passing>{_PASSING})|(?P<brief>at times|for a time)"
    rf"|(?P<change>{_CHANGE})(?: (?:around|round|back|off|down))?(?P<to> (?:to|towards?|into)\b)?"
    r"(?: the\b)?)(?![\w'])|(?P<comma>,|\bbut\b)"
)
_SPELLINGS = (
    (r"[–−—]", "-"),
    (r"-+>|=>|→", " becoming "),
    (r"\bout of\b", "from"),
    (r"(?:^|\bt)\+ ?(\d\d?) ?h\b|\bt\+(\d\d?)\b", r"in \1\2 h"),
    (r"º", "°"),
    (r"’", "'"),
    (r"\.{2,}|…", ", "),
    (r"\b([ap])\.m\.?", r"\1m"),
    (r"(?<![\d.:])(\d\d?),(\d)(?!\d)", r"\1.\2"),
    (r"(?<!\d)(\d{3}|vrb)(\d\d)(?=g\d|kt|mps)", r"\1 \2"),  # As in a METAR: 27015KT.
    (r"(^|\bat |\bby )(\d\d?)\.(\d\d)(?= [nsewv]| from| calm)", r"\1\2:\3"),
    (r"(?<![\d:.+-])(\d\d)(?= ?(?:z|utc)\b)", r"\1:00"),
    (r"\b(at|by|from|until) (\d\d?)h\b", r"\1 \2:00"),
)
_FROM_TO = re.compile(
    rf"\b({_CHANGE}) from (?:the )?((?:{POINT}) ?(?=to (?:the )?(?:{POINT})\b)"
    r"|\d{3} (?=to \d{3}))"
)
"""As in 'shifting from NW to SW', which is a change and not a range."""


@dataclass
class Clause:
    text: str
    """The sentence that it is part of, for messages."""
    words: str = ""
    when: str = ""
    until: str = ""
    change: str = ""
    """The verb that makes it a change from the wind before, such as 'veering'."""
    passing: bool = False
    """Whether it holds only now and then, or here and there."""
    period: str = ""
    """The heading that it stands under, such as 'tonight'."""


def has_gusts(text: str) -> bool:
    return bool(_GUSTS.search(text.lower()))


def clauses_of(text: str, period: str = "") -> list[Clause]:
    found: list[Clause] = []
    for sentence in re.split(r"[;\n|]|(?<!\.)(?<![ap]\.m)\.(?:\s+|$)", text, flags=re.I):
        shown = " ".join(sentence.split()).strip(" ,.")
        plain = shown.lower()
        for pattern, replacement in _SPELLINGS:
            plain = re.sub(pattern, replacement, plain)
        opens = not found and re.match(rf"(?:winds? )?(?:{_CHANGE})", plain)
        plain = _FROM_TO.sub(r"\2 \1 " if opens else r"\1 ", plain)
        plain = ",".join(_about_wind(_GUSTS.sub(" ", plain)))
        for clause in _cut(" ".join(plain.split()), shown):
            clause.period = period
            if without_filler(clause.words) or (
                (clause.change or clause.when) and not has_gusts(shown)
            ):
                found.append(clause)
    return found


def _about_wind(sentence: str) -> Iterator[str]:
    """The parts between commas, without those on the sea, the weather and the visibility."""
    other = bool(re.match(r"(?:very )?(?:moderate|high)(?:,| or | becoming |$)", sentence))
    other = other and not re.search(rf"\d|\b(?:{POINT})\b", sentence)
    for part in re.split(r",| (?=(?:with|and) (?:\w+ )?(?:seas?|rain|showers|fog)\b)", sentence):
        if _OF_WIND.search(part) and not re.match(r" ?winds? and (?:sea|wave)", part):
            other = False
        elif found := _OTHER_WEATHER.search(part):
            # 'Veering W 6 rain later' is kept, and refused, but 'W swell 6 ft' is not about wind.
            before = part[: found.start()]
            other = other or not re.search(rf"\b(?:{POINT}) ?\d+ (?!ft|feet|foot|to \d+ f)", before)
        if not other:
            yield part


def _tokens(sentence: str) -> Iterator[tuple[str, str]]:
    place = 0
    for match in [*_TOKEN.finditer(sentence), None]:
        between = sentence[place : match.start() if match else None].strip()
        if between:
            yield "words" if without_filler(between) else "filler", between
        if match:
            kind = next(name for name, part in match.groupdict().items() if part)
            yield kind, match[kind]
            place = match.end()


def _cut(sentence: str, shown: str) -> list[Clause]:
    clauses, tokens, previous = [Clause(shown)], list(_tokens(sentence)), ""
    for place, (kind, said) in enumerate(tokens):
        last = clauses[-1]
        leads = place + 1 < len(tokens) and tokens[place + 1][0] in ("words", "change")
        if kind == "filler":
            last.words += f" {said}" * bool(last.words and re.fullmatch(UNIT, said))
            continue
        if last.words and _opens(kind, said, previous, last, leads):
            clauses.append(Clause(shown))
            if kind == "words" and previous == "when" and not last.change:
                clauses[-1].when, last.when = last.when, ""
            last = clauses[-1]
        if kind == "when" and re.match(r"(?:un)?till? |through ", said):
            last.until = said.split(" ", 1)[1]
        elif kind == "when" and not last.when:
            last.when = said
        elif kind in ("words", "when"):
            said = (
                re.sub(r"^(?:\w+ly )?(?:to|towards?) (?:the )?", "", said) if last.change else said
            )
            last.words = f"{last.words} {said}".strip()
        elif kind == "change":
            last.change = f"{last.change} {said}".strip()
        elif kind == "passing" or (kind == "brief" and len(clauses) > 1):
            last.passing = True
        previous = kind
    return _joined(clauses)


def _opens(kind: str, said: str, previous: str, last: Clause, leads: bool) -> bool:
    """Whether this token begins a new clause, after one that has its wind."""
    if kind in ("change", "passing"):
        return True
    if kind == "when":
        return leads and (previous == "comma" or bool(last.when)) and not said.startswith("until")
    if kind != "words":
        return False
    before, after = read_figures(last.words), read_figures(said)
    return bool(before and after and (before.whole or (last.change and after.whole)))


def _joined(clauses: list[Clause]) -> list[Clause]:
    """'Becoming W and increasing to 20 kt tonight' is one change."""
    joined = clauses[:1]
    for clause in clauses[1:]:
        last = joined[-1]
        first, second = (read_figures(each.words) for each in (last, clause))
        halves = first and second and (first.speed is None) != (second.speed is None)
        halves = halves and first and second and not (first.whole or second.whole)
        if (
            halves
            and last.change
            and not (last.when and clause.when)
            and not (clause.passing or "then" in clause.change)
        ):
            parts = [without_filler(each.words) for each in (last, clause)]
            last.words = " ".join(parts if first and first.speed is None else parts[::-1])
            last.when, last.until = last.when or clause.when, clause.until
        else:
            joined.append(clause)
    return joined
