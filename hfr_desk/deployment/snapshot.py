"""A deployment at one moment: its files, its settings and every other input, as values."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import HfrError
from hfr_desk.core.ocean_model import OceanModel
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.threads import both
from hfr_desk.core.times import DAY, stamp
from hfr_desk.core.wind import Wind
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.inventory import Inventory
from hfr_desk.deployment.schedule import Schedule, horizon
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.formats.geometry.shore import coastline_around, coastline_under
from hfr_desk.formats.ocean.source import load_model
from hfr_desk.formats.radar.discovery import read_file
from hfr_desk.formats.reading import stamp_of
from hfr_desk.formats.wind.source import WindSource, load_wind
from hfr_desk.mapping.maps import current_at
from hfr_desk.quality.qartod import Checked
from hfr_desk.quality.screening import CLOCK_TOLERANCE, FAULTY, Entry, check_file, screen


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable, so any thread may use it. What follows from it depends on nothing else."""

    inventory: Inventory = field(default_factory=Inventory)
    settings: Settings = field(default_factory=Settings)
    as_of: float | None = None
    """Files stamped later are ignored. None means the newest data."""
    entries: Sequence[Entry] = ()
    files: Sequence[Radials] = ()
    """The usable radials, in order of time."""
    coastline: Coastline | None = None
    """The operator's own, if there is one."""
    wind: Wind | None = None
    """None if there is none, or if it cannot be read; then `wind_problem` says why."""
    wind_problem: str = ""
    model: OceanModel | None = None
    """An ocean model's currents. If they cannot be read, `model_problem` says why."""
    model_problem: str = ""
    editions: Mapping[Path, object] = field(default_factory=dict)
    """The size and the time of each file that the settings name."""
    since: float = -math.inf
    """Every file from this time on is held. Of an archive's older ones, only a sample is."""
    ahead: bool = False
    """Whether the renewals that wait for the next files are in force. See `foreseen`."""

    def updated(
        self,
        roots: Sequence[Path],
        settings: Settings,
        as_of: float | None = None,
        progress: Progress = silent,
    ) -> "Snapshot":
        """The snapshot of what is on disk now; this same object if nothing has changed."""
        inventory = self.inventory.refreshed(roots, progress)
        editions = {path: stamp_of(path) for path in settings.named_files()}
        same = (settings, as_of, editions) == (self.settings, self.as_of, self.editions)
        if same and inventory is self.inventory and not self._has_come_due():
            return self
        own = settings.corrections.coastline
        coastline = CACHE(_coastline, Path(own), editions[Path(own)]) if own else None
        fresh = Snapshot(inventory, settings, coastline=coastline, editions=editions)
        return fresh.at(as_of, progress)

    def at(self, as_of: float | None, progress: Progress = silent) -> "Snapshot":
        """The deployment as it was known at a time."""
        shifts, latest = dict(self.settings.corrections.time_shifts), _latest(as_of)
        times = self.inventory.times(shifts)
        newest = max([time for time in times if time <= latest] or times or [0.0])
        while True:
            since = horizon(newest) if min(times, default=0.0) < horizon(newest) else -math.inf
            fresh = self._holding(since, as_of, progress)
            # The newest files may all be empty, faulty or excluded.
            usable = fresh.files[-1].time if fresh.files else -math.inf
            if horizon(max(usable, 0.0)) >= since:
                return fresh
            newest = usable if fresh.files else max(time for time in times if time < since)

    def foreseen(self, progress: Progress = silent) -> "Snapshot":
        """As the next hour's files will find it, so that what they need can be worked out now."""
        left = self.inventory.foreseen()
        then = self if left is self.inventory else replace(self, inventory=left).at(None, progress)
        return replace(then, ahead=True)

    def whole(self, progress: Progress = silent) -> "Snapshot":
        """With an archive's older files read too."""
        return self if self.since == -math.inf else CACHE(_whole, self, progress=progress)

    def reaching(self, time: float, progress: Progress = silent) -> "Snapshot":
        """This snapshot, or for a time in the archive, one that holds the days around it."""
        if time >= self.since + DAY:
            return self
        return CACHE(_archived, self, (time // DAY + 3) * DAY, progress=progress)

    def _holding(self, since: float, as_of: float | None, progress: Progress) -> "Snapshot":
        settings, shifts = self.settings, dict(self.settings.corrections.time_shifts)
        reading = partial(self.inventory.holding, since, as_of, shifts, progress)
        inventory, read = both(reading, self._cut_shoreline)[0]
        CACHE.reserve(check_file, 2 * len(read))
        entries = screen(
            read,
            settings.corrections,
            settings.quality,
            settings.files.pattern,
            partial(coastline_under, custom=self.coastline),
            as_of,
            time.time(),
            progress,
            CACHE,
        )
        files = [e.checked.kept for e in entries if e.checked and len(e.checked.kept)]
        fresh = replace(self, inventory=inventory, as_of=as_of, since=since, wind_problem="")
        fresh = replace(fresh, entries=entries, files=files, model=None, model_problem="")
        try:
            fresh = replace(fresh, model=fresh.read_model(settings.currents) if files else None)
        except HfrError as error:
            fresh = replace(fresh, model_problem=str(error))
        try:
            return replace(fresh, wind=fresh.read_wind(settings.wind))
        except HfrError as error:
            return replace(fresh, wind=None, wind_problem=str(error))

    def _cut_shoreline(self) -> None:
        """While the files are first read, a spare core cuts the shoreline around one of them."""
        if self.entries:
            return
        paths = [path for path, found in self.inventory.found.items() if found.glance]
        for reading in read_file(paths[-1]) if paths else ():
            for file in reading.files[:1]:
                coastline_under(file, self.coastline)
                coastline_around([file], self.coastline)

    def read_wind(self, source: WindSource) -> Wind | None:
        """A wind as this deployment would take it: around its sites, and near its time."""
        if source.typed and not source.day and self.files:
            source = replace(source, day=self.now)
        return load_wind(source, self._around, self.settings.display.zone)

    def read_model(self, paths: Sequence[str]) -> OceanModel | None:
        """A model's currents as this deployment would take them."""
        return load_model(paths, self._around, self.now if self.files else None)

    @property
    def _around(self) -> tuple[int, int] | None:
        return self.centre and (round(self.centre[0]), round(self.centre[1]))

    @cached_property
    def checked(self) -> list[Checked]:
        return [entry.checked for entry in self.entries if entry.checked]

    @cached_property
    def schedule(self) -> Schedule:
        self.require_data()
        return Schedule(self.files, self.ahead)

    @property
    def simulated(self) -> bool:
        return any(file.simulated for file in self.files)

    @property
    def centre(self) -> tuple[float, float] | None:
        """The latitude and longitude of the middle of the newest data."""
        if not self.files:
            return None
        lon, lat = self.files[-1].corners.mean(axis=0).tolist()
        return lat, lon

    @property
    def archived(self) -> list[float]:
        """The times of the files before `since`, in order. `reaching` reads them."""
        shifts = dict(self.settings.corrections.time_shifts)
        return sorted({time for time in self.inventory.times(shifts) if time < self.since})

    @property
    def faulty(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.status in FAULTY]

    @property
    def now(self) -> float:
        """The time that forecasts start from."""
        self.require_data()
        return self.files[-1].time if self.as_of is None else self.as_of

    def checked_at(self, time: float) -> list[Checked]:
        """The files for a time, including any that were rejected."""
        chosen = current_at([each.file for each in self.checked], time)
        return [each for each in self.checked if each.file in chosen]

    def files_at(self, time: float) -> list[Radials]:
        """Each site's usable file for a time, or an error that names the nearest time."""
        self.require_data()
        if files := current_at(self.files, time):
            return files
        nearest = min(self.files, key=lambda file: abs(file.time - time)).time
        raise HfrError(f"No usable radials at {stamp(time)}. The nearest are at {stamp(nearest)}.")

    def require_data(self) -> None:
        if self.files:
            return
        where = ", ".join(map(str, self.inventory.roots))
        stamps = self.inventory.times({})
        if self.inventory.missing and not stamps:
            raise HfrError(
                f"{self.inventory.missing[0]} cannot be found. Check the path or the drive."
            )
        if self.as_of is not None and stamps and min(stamps) > self.as_of:
            raise HfrError(
                f"There are no data by {stamp(self.as_of)}. "
                f"The first file is from {stamp(min(stamps))}."
            )
        told = self.faulty or [entry for entry in self.entries if entry.file]
        if told:
            raise HfrError(f"No usable radar file in {where}. {told[0].label}: {told[0].reason}")
        raise HfrError(
            f"No radar files in {where}. Choose the folder that holds the radials (.ruv)."
        )

    def _has_come_due(self) -> bool:
        """Whether the clock has caught up with a file that was set aside as being ahead of it."""
        latest = _latest(None)
        return any(e.status == "future" and e.file and e.file.time <= latest for e in self.entries)


def _latest(as_of: float | None) -> float:
    return time.time() + CLOCK_TOLERANCE if as_of is None else as_of


def _whole(snapshot: Snapshot, progress: Progress) -> Snapshot:
    return snapshot._holding(-math.inf, snapshot.as_of, progress)


def _archived(snapshot: Snapshot, as_of: float, progress: Progress) -> Snapshot:
    return snapshot.at(as_of, progress)


def _coastline(path: Path, edition: object) -> Coastline:
    """The `edition` makes a changed file another key of the cache."""
    return read_coastline(path)
