"""The oil budget and the search plan as the command line and the API print them."""

from hfr_desk.core.display import Display
from hfr_desk.core.search_text import plan_facts, search_text
from hfr_desk.core.tracks import Drift


def response_lines(drift: Drift, display: Display) -> list[str]:
    notes = drift.notes
    lines = [
        notes.get("whereabouts", ""),
        f"Spilled: {notes['oil']}" if "oil_budget" in notes else "",
    ]
    lines += [notes.get(name, "") for name in ("oil_budget", "searched", "search_plan")]
    if drift.plan:
        lines += [f"  {title}: {text}" for title, text in plan_facts(drift.plan, display)]
        lines.append(f'  If it finds nothing, add: --searched "{search_text(drift.plan.search)}"')
    return list(filter(None, lines))
