"""The files under a deployment's inputs, read once and read again only when they change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.formats.radar.discovery import Listing, Reading, list_files, read_file
from hfr_desk.quality.screening import Entry


@dataclass(frozen=True)
class Found:
    listing: Listing
    readings: tuple[Reading, ...]

    def has(self, *outcomes: str) -> bool:
        return any(reading.outcome in outcomes for reading in self.readings)


@dataclass(frozen=True)
class Inventory:
    roots: tuple[Path, ...] = ()
    found: Mapping[Path, Found] = field(default_factory=dict)
    missing: tuple[Path, ...] = ()
    """Inputs that cannot be reached now. What was read from them is kept."""

    @property
    def files(self) -> list[Radials]:
        return [file for each in self.found.values() for got in each.readings for file in got.files]

    @property
    def entries(self) -> list[Entry]:
        """An entry for each time in each file, and one for each file that gave none."""
        return [
            Entry(reading.label, "ok", "", file, modified=found.listing.modified)
            if file
            else Entry(reading.label, reading.outcome, reading.problem)
            for found in self.found.values()
            for reading in found.readings
            for file in reading.files or [None]
        ]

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
        for number, (path, listing) in enumerate(listings.items()):
            before = self.found.get(path)
            if before and before.listing == listing and not before.has("unavailable"):
                found[path] = before
                continue
            progress(f"Reading file {number + 1} of {len(listings)}", number / len(listings))
            found[path] = _newer(before, Found(listing, tuple(read_file(path, path in roots))))
        if (tuple(roots), found, tuple(missing)) == (self.roots, self.found, self.missing):
            return self
        return Inventory(tuple(roots), dict(sorted(found.items())), tuple(missing))


def _newer(before: Found | None, now: Found) -> Found:
    """While a file is being replaced or cannot be opened, what it last held stays in use."""
    if before is None:
        return now
    if now.has("unavailable") and before.has("read", "unavailable"):
        return before
    if now.has("incomplete") and before.has("read") and not now.has("read"):
        return Found(now.listing, before.readings)
    return now
