"""A site's faults in words, the same in Site status and in a result's cautions."""

from hfr_desk.core.times import HOUR, MINUTE, stamp
from hfr_desk.quality.evidence import Cause, Disagreement, SiteFault


def fault_in_words(fault: SiteFault) -> str:
    """What is wrong and what to check, in sentences that follow the site's name."""
    others, amount = " and ".join(fault.others), fault.amount
    since = f" since about {stamp(fault.since)}" if fault.since else ""
    match fault.cause:
        case Cause.BEARING | Cause.CLOCK | Cause.SIGN:
            check = _CHECKS[fault.cause]
            return f"It disagrees with {others}{since}: its {_suspicion(fault)}. {check}"
        case Cause.ASHORE:
            return f"Its echoes lie over land: its {_suspicion(fault)}. {_CHECKS[Cause.BEARING]}"
        case Cause.POSITION:
            return (
                f"Its position moved by {amount / 1e3:.1f} km at {stamp(fault.since or 0.0)}. "
                "Unless the radar was moved, check its position setting."
            )
        case Cause.SECOND_CODE:
            return f"Its files repeat those of {others}, and count once. Check the site codes."
        case Cause.COVERAGE:
            return f"Its coverage has collapsed to {amount:.0%} of the usual. {_WEAK}"
        case Cause.SPOKES:
            return f"Its coverage has collapsed to spokes and patches. {_WEAK}"
        case Cause.NOISE:
            return (
                f"Its radials are noisy: neighbours differ by {100 * amount:.0f} cm/s. "
                "Look for interference."
            )
        case Cause.REJECTED if fault.detail:
            return f"Its last file was rejected: {fault.detail}. Check the site."
        case _:
            return "Its last file holds no usable vector on water. Check the site."


def disagreement_in_words(pair: Disagreement) -> str:
    guesses = ", or ".join(f"{each.site}'s {_suspicion(each)}" for each in pair.explanations)
    return (
        f"Sites {' and '.join(pair.sites)} disagree, and either may be wrong: {guesses}. "
        "Check the bearing, the clock and the sign at both."
    )


def correction_in_words(fault: SiteFault) -> str:
    """As a button would say it."""
    if fault.cause is Cause.SIGN:
        return f"Reverse {fault.site}'s sign"
    if fault.cause is Cause.CLOCK:
        return f"Shift {fault.site} by {fault.amount / HOUR:+.0f} h"
    return f"Turn {fault.site} by {fault.amount:+.0f}°"


def correction_as_flag(fault: SiteFault, applied: float = 0.0) -> str:
    """`applied` is the turn or the shift that the site already has."""
    if fault.cause is Cause.SIGN:
        return f"--reverse-site {fault.site}"
    if fault.cause is Cause.CLOCK:
        return f"--time-shift {fault.site}={(applied + fault.amount) / MINUTE:g}"
    return f"--bearing {fault.site}={applied + fault.amount:g}"


def _suspicion(fault: SiteFault) -> str:
    if fault.cause is Cause.SIGN:
        return "speeds look reversed in sign"
    if fault.cause is Cause.CLOCK:
        way = "behind" if fault.amount > 0 else "ahead"
        return f"clock looks {abs(fault.amount) / HOUR:.0f} h {way}"
    way = "anticlockwise" if fault.amount > 0 else "clockwise"
    return f"bearing looks {abs(fault.amount):.0f}° too far {way}"


_WEAK = "Check the antenna and the power, and look for interference."
_CHECKS = {
    Cause.BEARING: "Check the antenna with a compass.",
    Cause.CLOCK: "Check that it keeps UTC.",
    Cause.SIGN: "Check its processing settings.",
}
