"""A deployment's files and settings at one moment, and everything that follows from them."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from hfr_desk.core.coastline import Coastline
from hfr_desk.core.errors import HfrError
from hfr_desk.core.field import CurrentField
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.radials import Radials
from hfr_desk.core.times import stamp
from hfr_desk.core.wind import Wind
from hfr_desk.deployment import provenance
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.forecasting.forecasts import Forecaster
from hfr_desk.deployment.inventory import Inventory
from hfr_desk.deployment.maps import Area, Maps, current_at
from hfr_desk.deployment.memo import Memo
from hfr_desk.deployment.schedule import WINDOW, Schedule, slot_of
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats.geometry.coastline_file import read_coastline
from hfr_desk.formats.geometry.shore import coastline_under
from hfr_desk.formats.reading import stamp_of
from hfr_desk.formats.wind.source import WindSource, edition, load_wind
from hfr_desk.quality.qartod import Checked
from hfr_desk.quality.screening import FAULTY, Entry, check_file, screen

_SPANS = 3


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable, so any thread may use it. Successive snapshots share one memo."""

    inventory: Inventory = field(default_factory=Inventory)
    settings: Settings = field(default_factory=Settings)
    as_of: float | None = None
    """Files stamped later are ignored. None means the newest data."""
    entries: Sequence[Entry] = ()
    memo: Memo = field(default_factory=Memo)
    wind_edition: object = None
    coastline: Coastline | None = None
    """The operator's own, if there is one."""

    def updated(
        self,
        roots: Sequence[Path],
        settings: Settings,
        as_of: float | None = None,
        progress: Progress = silent,
    ) -> "Snapshot":
        """The snapshot of what is on disk now; this same object if nothing has changed."""
        inventory = self.inventory.refreshed(roots, progress)
        wind = edition(settings.wind)
        same = (settings, as_of, wind) == (self.settings, self.as_of, self.wind_edition)
        own = settings.corrections.coastline
        coastline = CACHE(_coastline, Path(own), stamp_of(Path(own))) if own else None
        if same and inventory is self.inventory and coastline is self.coastline:
            return self
        fresh = replace(
            self, inventory=inventory, settings=settings, wind_edition=wind, coastline=coastline
        )
        return fresh.at(as_of, progress)

    def at(self, as_of: float | None, progress: Progress = silent) -> "Snapshot":
        """The deployment as it was known at a time."""
        read, settings = self.inventory.entries, self.settings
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
        return replace(self, as_of=as_of, entries=entries)

    def apart(self) -> "Snapshot":
        """A twin for a long analysis, which would otherwise push the forecast out of the memo."""
        return replace(self, memo=Memo())

    def checked_at(self, time: float) -> list[Checked]:
        """The files for a time, including any that were rejected."""
        chosen = current_at([each.file for each in self.checked], time)
        return [each for each in self.checked if each.file in chosen]

    @cached_property
    def checked(self) -> list[Checked]:
        return [entry.checked for entry in self.entries if entry.checked]

    @cached_property
    def files(self) -> list[Radials]:
        """The usable radials, in order of time."""
        return [each.kept for each in self.checked if len(each.kept)]

    @cached_property
    def simulated(self) -> bool:
        return any(file.simulated for file in self.files)

    @property
    def centre(self) -> tuple[float, float] | None:
        """The latitude and longitude of the middle of the newest data."""
        if not self.files:
            return None
        lon, lat = self.files[-1].corners.mean(axis=0).tolist()
        return lat, lon

    def read_wind(self, source: WindSource) -> Wind | None:
        """A wind as this deployment would take it: around its sites, and near its time."""
        if source.typed and not source.day and self.files:
            source = replace(source, day=self.now)
        around = self.centre and (round(self.centre[0]), round(self.centre[1]))
        return load_wind(source, around, self.settings.display.zone)

    @property
    def wind(self) -> Wind | None:
        """None if there is none, or if it cannot be read; then `wind_problem` says why."""
        return self._wind[0]

    @property
    def wind_problem(self) -> str:
        return self._wind[1]

    @cached_property
    def _wind(self) -> tuple[Wind | None, str]:
        try:
            return self.read_wind(self.settings.wind), ""
        except HfrError as error:
            return None, str(error)

    @property
    def faulty(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.status in FAULTY]

    @property
    def now(self) -> float:
        """The time that forecasts start from."""
        self.require_data()
        return self.files[-1].time if self.as_of is None else self.as_of

    @cached_property
    def maps(self) -> Maps:
        self.require_data()
        return Maps(Schedule(self.files), self.settings, self.memo, self.coastline)

    def require_data(self) -> None:
        if self.files:
            return
        where = ", ".join(map(str, self.inventory.roots))
        stamps = [file.time for file in self.inventory.files]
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

    def map(
        self, method: str, time: float | None = None, progress: Progress = silent
    ) -> CurrentField:
        self.require_data()
        time = self.files[-1].time if time is None else time
        files = self._files_at(time)
        mapped = self.maps.map(self.map_area(time, progress), files, time, method, progress)
        return replace(mapped, notes=provenance.map_notes(files, method, self.settings))

    def map_area(self, time: float, progress: Progress = silent) -> Area:
        return self.maps.area_for_maps(self._files_at(time)[0].time, progress)

    def forecast_area(self, progress: Progress = silent) -> Area:
        return self.maps.area(max(self.maps.schedule.slots), progress)

    def forecast(self, progress: Progress = silent) -> CurrentField:
        return self.currents(self.now, self.settings.forecast.hours, progress)

    def currents(self, start: float, hours: float, progress: Progress = silent) -> CurrentField:
        """The forecast for at least so many hours, after the nowcasts since `start`."""
        start, hours = min(start, self.now), math.ceil(hours)
        if found := self.worked_out.get((start, hours)):
            return found
        forecaster = self.forecaster(progress)
        if start < self.now:
            forecast = self.currents(self.now, hours, progress)
            field, notes = forecaster.since(start, forecast), forecast.notes
        else:
            field, last = (
                forecaster.field(hours, self.settings.forecast.model),
                slot_of(forecaster.newest),
            )
            files = self.maps.schedule.files(last - WINDOW + 1, last)
            notes = provenance.forecast_notes(forecaster, files, self.settings)
        for oldest in list(self.worked_out)[1:-_SPANS]:  # The first is the plain forecast.
            self.worked_out.pop(oldest, None)
        self.worked_out[start, hours] = found = replace(field, notes=notes)
        return found

    @cached_property
    def worked_out(self) -> dict[tuple[float, float], CurrentField]:
        """What `currents` has lately given, since every click and drag asks for it again."""
        return {}

    def forecaster(self, progress: Progress = silent) -> Forecaster:
        return Forecaster(self.maps, self.now, progress, self.wind)

    def _files_at(self, time: float) -> list[Radials]:
        if files := current_at(self.files, time):
            return files
        nearest = min(self.files, key=lambda file: abs(file.time - time)).time
        raise HfrError(f"No usable radials at {stamp(time)}. The nearest are at {stamp(nearest)}.")


def _coastline(path: Path, edition: object) -> Coastline:
    return read_coastline(path)
