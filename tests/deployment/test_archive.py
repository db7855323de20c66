"""A folder with months of files, of which a forecast reads the last weeks' worth."""

import gzip
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from hfr_desk.core.times import DAY, HOUR, slot_of
from hfr_desk.deployment import inventory
from hfr_desk.deployment.maps import MapRequest, make_map
from hfr_desk.deployment.schedule import horizon, is_needed
from hfr_desk.deployment.settings import ExcludedSpan, Settings
from hfr_desk.deployment.snapshot import Snapshot
from hfr_desk.formats.radar.glance import glance_at, glance_at_names
from hfr_desk.formats.radar.lluv import read_lluv
from hfr_desk.formats.radar.lluv_writer import lluv_text, write_lluv
from tests import oceans
from tests.deployment.counting import count_calls
from tests.fingerprints import fingerprint

DAYS = (0, 50, 100)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Three hours from two sites, on each of three days that are far apart."""
    folder = tmp_path_factory.mktemp("archive")
    for file in oceans.small(3).files():
        for day in DAYS:
            write_lluv(replace(file, time=file.time + day * DAY), folder)
    return folder


def days_of(snapshot):
    return sorted({(file.time - oceans.START) // DAY for file in snapshot.files})


def test_old_files_are_read_only_when_they_are_looked_at(archive, monkeypatch):
    read = count_calls(monkeypatch, inventory, "read_file")
    snapshot = Snapshot().updated([archive], Settings())
    assert (len(read), days_of(snapshot), len(snapshot.archived)) == (6, [100], 6)
    assert snapshot.updated([archive], Settings()) is snapshot
    assert all(found.is_input for found in snapshot.inventory.found.values())
    old = make_map(snapshot, MapRequest("uwls", oceans.START + HOUR))
    assert (len(read), old.times.tolist()) == (12, [oceans.START + HOUR])
    assert days_of(snapshot.whole()) == list(DAYS)


def test_an_as_of_time_reads_nothing_later(archive, monkeypatch):
    read = count_calls(monkeypatch, inventory, "read_file")
    snapshot = Snapshot().updated([archive], Settings(), oceans.START + 50 * DAY + HOUR)
    assert (len(read), days_of(snapshot)) == (4, [50])
    whole = Snapshot().updated([archive], Settings()).whole().at(snapshot.as_of)
    assert [fingerprint(file) for file in whole.files] == [
        fingerprint(file) for file in snapshot.files
    ]


def test_unusable_newest_weeks_do_not_hide_the_older_ones(archive):
    span = ExcludedSpan("", oceans.START + 10 * DAY, oceans.START + 200 * DAY)
    snapshot = Snapshot().updated([archive], Settings().corrected(excluded_spans=(span,)))
    assert days_of(snapshot) == [0]


def test_a_site_with_a_clock_that_is_months_wrong_is_found_once_it_is_shifted(archive):
    settings = Settings().corrected(time_shifts=(("ROSA", 100 * DAY),))
    snapshot = Snapshot().updated([archive], settings, oceans.START + 100 * DAY + 2 * HOUR)
    assert len(snapshot.files_at(snapshot.now)) == 2


def test_the_sample_of_the_weeks_before_shows_every_phase_of_the_tides():
    since = horizon(oceans.START)
    times = [time for time in since - HOUR * np.arange(1, 2000) if is_needed(time, since)]
    assert 110 < len(times) < 130 and np.diff(list(map(slot_of, times))).min() > -10
    for period in (12.42, 12.0, 23.93, 25.82, 6.21):
        assert abs(np.exp(2j * np.pi * np.array(times) / HOUR / period).mean()) < 0.15


@pytest.mark.parametrize("zone", ['"UTC" +0.000 0', '"CET" +1.000 0', '"HST" -10.000 0'])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_glance_gives_the_time_that_reading_does(tmp_path, zone, pack):
    lines = lluv_text(oceans.small(1).files()[0]).splitlines()
    text = "\r\n".join(f"%TimeZone: {zone}" if "%TimeZone" in line else line for line in lines)
    (tmp_path / "file").write_bytes(pack(text.encode()))
    glance, file = glance_at(tmp_path / "file"), read_lluv(text)
    assert (glance.time, glance.site) == (file.time, file.site.name)


def test_a_name_gives_a_time_only_in_an_hourly_series():
    hourly = [Path(f"HFR-X-Total_2023_03_04_{hour:02}00.nc") for hour in (1, 2, 3)]
    monthly = [Path(f"totals_2023{month:02}010000.nc") for month in (1, 2)]
    assert list(glance_at_names([*hourly, *monthly, Path("9999_2023_13_45_0000.nc")])) == hourly[:2]
