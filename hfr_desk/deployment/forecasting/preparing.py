"""Work done between hours, so that the next one reaches the forecast at once."""

from hfr_desk.core.progress import Progress
from hfr_desk.deployment.forecasting.forecasts import Forecaster
from hfr_desk.deployment.maps import Maps
from hfr_desk.deployment.schedule import Schedule
from hfr_desk.deployment.snapshot import Snapshot


def prepare_next_hour(snapshot: Snapshot, progress: Progress) -> None:
    """Put in the memo any domain and model that come into force with the next files.

    It changes no result, and takes next to no time when no renewal is due.
    """
    maps = Maps(
        Schedule(snapshot.files, ahead=True), snapshot.settings, snapshot.memo, snapshot.coastline
    )
    _ = Forecaster(maps, snapshot.now, progress, snapshot.wind).calibration
