"""The files under a deployment's inputs, read when they are needed and again when they change."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import HOUR
from hfr_desk.deployment.schedule import is_needed
from hfr_desk.formats.radar.discovery import Listing, Reading, list_files, read_file
from hfr_desk.formats.radar.glance import Glance, glance_at, glance_at_names
from hfr_desk.quality.screening import Entry


@dataclass(frozen=True)
class Found:
    listing: Listing
    glance: Glance | None
    readings: tuple[Reading, ...] = ()
    """Empty until the file is read."""

    def has(self, *outcomes: str) -> bool:
        return any(reading.outcome in outcomes for reading in self.readings)

    @property
    def is_input(self) -> bool:
        """Whether it is a radar's file, or may be a damaged one."""
        return not self.readings or any(each.outcome != "ignored" for each in self.readings)

    @property
    def stamps(self) -> list[Glance]:
        if self.glance:
            return [self.glance]
        return [Glance(file.time, file.site.name) for got in self.readings for file in got.files]


@dataclass(frozen=True)
class Inventory:
    roots: tuple[Path, ...] = ()
    found: Mapping[Path, Found] = field(default_factory=dict)
    missing: tuple[Path, ...] = ()
    """Inputs that cannot be reached now. What was read from them is kept."""
    pruned: float = -math.inf
    """The time of the newest file when the oldest were last seen to go."""

    @property
    def files(self) -> list[Radials]:
        """Those that have been read."""
        return [file for each in self.found.values() for got in each.readings for file in got.files]

    @property
    def sites(self) -> set[str]:
        named = {stamp.site for each in self.found.values() for stamp in each.stamps}
        return (named | {file.site.name for file in self.files}) - {""}

    def times(self, shifts: Mapping[str, float]) -> list[float]:
        """Of every file, read or not. `shifts` correct the sites' clocks."""
        stamps = (stamp for each in self.found.values() for stamp in each.stamps)
        return [stamp.time + shifts.get(stamp.site, 0.0) for stamp in stamps]

    def refreshed(self, roots: Sequence[Path], progress: Progress = silent) -> "Inventory":
        """The inventory as the disk has it now; this same object if nothing has changed.

        It polls, since change notices do not come from network shares or survive an unplugging.
        """
        found: dict[Path, Found] = {}
        listings: dict[Path, Listing] = {}
        missing = []
        for root in roots:
            progress("Looking for files", 0.0)
            try:
                listed = list_files(root)
            except OSError:
                listed = None
            if not listed:
                earlier = {p: each for p, each in self.found.items() if p.is_relative_to(root)}
                # An unplugged drive can leave its empty mount point behind.
                if listed is None or earlier:
                    missing.append(root)
                    found |= earlier
            listings |= {listing.path: listing for listing in listed or ()}
        named = glance_at_names(listings)
        for number, (path, listing) in enumerate(listings.items()):
            before = self.found.get(path)
            if before and before.listing == listing and not before.has("unavailable"):
                found[path] = before
                continue
            progress("Looking for files", number / len(listings))
            fresh = Found(listing, named.get(path) or glance_at(path))
            if fresh.glance is None or (before and before.readings):
                fresh = _newer(before, _read(fresh, roots))
            found[path] = fresh
        if (tuple(roots), found, tuple(missing)) == (self.roots, self.found, self.missing):
            return self
        now = Inventory(tuple(roots), found, tuple(missing), self.pruned)
        before_times, times = self.times({}), now.times({})
        dropped = before_times and times and min(times) > min(before_times)
        return replace(now, pruned=max(times)) if dropped else now

    def foreseen(self) -> "Inventory":
        """What will be left in an hour, if the folder drops an old hour for each new one."""
        times = self.times({})
        if not times or max(times) > self.pruned + HOUR:
            return self
        kept = min(times) + HOUR
        found = self.found.items()
        left = {path: f for path, f in found if not f.stamps or f.stamps[-1].time >= kept}
        return replace(self, found=left)

    def holding(
        self,
        since: float,
        as_of: float | None,
        shifts: Mapping[str, float],
        progress: Progress = silent,
    ) -> tuple["Inventory", list[Entry]]:
        """The inventory with the files read that `is_needed` names, and an entry for each.

        A file that gave no time has an entry too.
        """
        found, wanted = dict(self.found), []
        for path, each in self.found.items():
            glance = each.glance
            time = glance.time + shifts.get(glance.site, 0.0) if glance else math.inf
            if not is_needed(time, since):
                found[path] = replace(each, readings=()) if each.readings else each
            elif as_of is None or time <= as_of or not (glance and glance.site):
                wanted.append(path)
        unread = [path for path in wanted if not found[path].readings]
        for number, path in enumerate(unread):
            progress(f"Reading file {number + 1} of {len(unread)}", number / len(unread))
            found[path] = _read(found[path], self.roots)
        entries = [
            Entry(reading.label, "ok", "", file, modified=found[path].listing.modified)
            if file
            else Entry(reading.label, reading.outcome, reading.problem)
            for path in sorted(wanted)
            for reading in found[path].readings
            for file in reading.files or [None]
            if not file or is_needed(file.time + shifts.get(file.site.name, 0.0), since)
        ]
        return replace(self, found=found), entries


def _read(found: Found, roots: Sequence[Path]) -> Found:
    path = found.listing.path
    return replace(found, readings=tuple(read_file(path, path in roots)))


def _newer(before: Found | None, now: Found) -> Found:
    """While a file is being replaced or cannot be opened, what it last held stays in use."""
    if before is None:
        return now
    if now.has("unavailable") and before.has("read", "unavailable"):
        return before
    if now.has("incomplete") and before.has("read") and not now.has("read"):
        return replace(before, listing=now.listing)
    return now
