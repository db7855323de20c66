"""A producer's quality flags, read by their stated meanings and not by their numbers."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hfr_desk.core.arrays import Bools, Floats

QARTOD_FAIL = 4
"""What fails a value in QARTOD, OceanSITES, SeaDataNet and IMOS, for files that give no key."""

_BAD = re.compile(
    r"(?<![a-z])(fail|bad|invalid|reject|erroneous|wrong|unusable|do.not.use"
    r"|no[tn].(good|valid|ok|pass|accepted)(?![a-z]))"
)
_DENIED = re.compile(r"(?<![a-z])(no|not|non)[ _-](fail|bad|reject)")


def means_bad(meaning: str) -> bool:
    """True for 'fail' and 'probably_bad_data'; false for 'suspect' and 'not_evaluated'."""
    return bool(_BAD.search(meaning.lower())) and not _DENIED.search(meaning.lower())


def failed_by_key(flags: Floats, key: str) -> Bools:
    """Which flags mean failure, by a key such as '1=pass 3=suspect 4=fail'."""
    stated = re.findall(r"(\d+)\s*[=:]\s*(\D+)", key)
    bad = [int(value) for value, meaning in stated if means_bad(meaning)]
    return np.isin(flags, bad if stated else [QARTOD_FAIL])


def failed_by_attributes(flags: Floats, attributes: Mapping[Any, Any]) -> Bools:
    """Which flags mean failure, by CF's `flag_meanings` with `flag_values` or `flag_masks`.

    `flags` is NaN where the file has none.
    """
    text = _text(attributes.get("flag_meanings", ""))
    meanings = [each for each in re.split(r"[,;]" if "," in text else r"\s", text) if each.strip()]
    values, masks = (_numbers(attributes.get(name, ())) for name in ("flag_values", "flag_masks"))
    if not meanings or not (values or masks):
        return np.zeros(flags.shape, bool) if masks else flags == QARTOD_FAIL
    known = np.abs(flags) < 2**62
    whole = np.where(known, flags, 0).astype(np.int64)
    failed = np.zeros(flags.shape, bool)
    # Published files list more values than meanings, and more meanings than values.
    for meaning, value, mask in zip(
        meanings, values or masks, masks or [-1] * len(values), strict=False
    ):
        if means_bad(meaning):
            failed |= whole & mask == value
    return failed & known


def _text(attribute: Any) -> str:
    return ",".join(map(str, attribute)) if isinstance(attribute, list) else str(attribute)


def _numbers(attribute: Any) -> list[int]:
    """Some writers give the list as text, such as '1b, 2b, 4b'."""
    if np.asarray(attribute).dtype.kind in "fiu":
        return [int(each) for each in np.ravel(attribute) if abs(float(each)) < 2**62]
    return [int(each) for each in re.findall(r"-?\d{1,18}", _text(attribute))]
