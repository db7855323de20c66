"""Best tracks for the large patches of a slick, besides the one that the release's own is in."""

from dataclasses import replace

from hfr_desk.core.arrays import Floats
from hfr_desk.core.progress import silent
from hfr_desk.core.releases import Release
from hfr_desk.core.tracks import Tracks
from hfr_desk.drift.ensemble import Sea, follow
from hfr_desk.drift.seeding import Source, other_patches
from hfr_desk.drift.settings import DriftSettings


def patch_tracks(
    release: Release, source: Source, sea: Sea, times: Floats, settings: DriftSettings
) -> tuple[Tracks, ...]:
    """One from the middle of each. A point, a single patch and a line have none."""
    if not release.geometry.area:
        return ()
    alone, bare = replace(settings, particles=1), replace(sea, places=())
    starts = other_patches(source)
    return tuple(follow(release, start, bare, times, alone, silent)[0] for start in starts)
