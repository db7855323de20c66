import gzip
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfr_desk.formats import limits
from hfr_desk.formats.radar.discovery import list_files, read_file
from hfr_desk.formats.radar.lluv import read_lluv
from tests.fingerprints import fingerprint
from tests.formats.test_lluv import FILE


def test_files_are_known_by_content_and_inside_archives(tmp_path):
    (tmp_path / "plain.txt").write_text(FILE, "utf-8")
    (tmp_path / "one.ruv.gz").write_bytes(gzip.compress(FILE.encode()))
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        archive.writestr("a/good.ruv", FILE)
        archive.writestr("a/packed.gz", gzip.compress(FILE.encode()))
        archive.writestr("a/cut.ruv", FILE[:300])
        archive.writestr("__MACOSX/a/._good.ruv", b"\0\5\x16\7")
    (tmp_path / "._plain.txt").write_bytes(b"\0\5\x16\7")
    (tmp_path / "notes.md").write_text("The generator needs oil.")
    readings = [each for listing in list_files(tmp_path) for each in read_file(listing.path)]
    outcomes = [each.outcome for each in readings]
    assert outcomes == ["read", "read", "incomplete", "ignored", "read", "read"]
    assert {fingerprint(file) for each in readings for file in each.files} == {
        fingerprint(read_lluv(FILE))
    }


def test_a_folder_that_links_to_itself_is_listed_once(tmp_path):
    (tmp_path / "a.ruv").write_text(FILE, "utf-8")
    try:
        (tmp_path / "loop").symlink_to(tmp_path)
    except OSError:
        pytest.skip("this account cannot make links")
    assert len(list_files(tmp_path)) == 1


def test_an_unforeseen_fault_costs_only_its_own_file(tmp_path, monkeypatch):
    (tmp_path / "a.ruv").write_text(FILE, "utf-8")
    monkeypatch.setattr("hfr_desk.formats.radar.discovery.read_lluv", lambda _: 1 / 0)
    (reading,) = read_file(tmp_path / "a.ruv")
    assert (reading.outcome, "ZeroDivisionError" in reading.problem) == ("unreadable", True)


def test_limits_on_size_are_kept(tmp_path, monkeypatch):
    big = (FILE + " " * 2 * limits.MEGABYTE).encode()
    monkeypatch.setattr(limits, "TEXT_BYTES", limits.MEGABYTE)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    (tmp_path / "a.ruv").write_bytes(big)
    (tmp_path / "a.gz").write_bytes(gzip.compress(big))
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ruv", big)
    for name in ("a.ruv", "a.gz", "a.zip"):
        assert "over the limit of 1 MB" in read_file(tmp_path / name)[0].problem


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    path = tmp_path_factory.mktemp("archives") / "a.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.ruv"), FILE, zipfile.ZIP_DEFLATED)
    return path, [path.read_bytes(), gzip.compress(FILE.encode(), mtime=0)]


@given(kind=st.integers(0, 1), place=st.integers(0, 999), byte=st.none() | st.integers(0, 255))
def test_a_damaged_archive_gives_a_message_or_the_true_content(archives, kind, place, byte):
    path, whole = archives[0], archives[1][kind]
    place %= len(whole)
    path.write_bytes(whole[:place] + (b"" if byte is None else bytes([byte]) + whole[place + 1 :]))
    for reading in read_file(path):
        assert "not understood" not in reading.problem
        assert reading.problem or fingerprint(reading.files[0]) == fingerprint(read_lluv(FILE))


@pytest.mark.parametrize(
    ("name", "words"),
    [("20100401851_hat.crad", "binary WERA"), ("2003-09-03_0000_fedje.tvf", "pre-LLUV")],
)
def test_older_formats_are_refused_by_name_with_a_remedy(data, name, words):
    problem = read_file(data / "formats" / "other" / name)[0].problem
    assert words in problem
    assert "LLUV" in problem.partition("not read.")[2]
