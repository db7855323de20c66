"""The hourly record of a whole deployment, which the analyses start from."""

from hfr_desk.analysis.record import fullest_time, gather_record
from hfr_desk.core.progress import Progress, silent
from hfr_desk.core.record import Record
from hfr_desk.deployment.cache import CACHE
from hfr_desk.deployment.maps import map_area
from hfr_desk.deployment.snapshot import Snapshot


def hourly_record(snapshot: Snapshot, progress: Progress = silent) -> Record:
    snapshot = snapshot.whole(progress)
    snapshot.require_data()
    fullest = fullest_time(snapshot.files)
    domain = None if fullest is None else map_area(snapshot, fullest, progress).domain
    return CACHE(gather_record, snapshot.files, domain, snapshot.settings.maps, progress=progress)
