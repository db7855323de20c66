"""One simulated track, or three, as each producer writes it."""

import json
from datetime import UTC, datetime
from functools import reduce
from operator import xor

import numpy as np
import pytest
import xarray as xr
from pyogrio.raw import write

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import HOUR, parse_time
from hfr_desk.formats.drifters.reader import read_drifters, read_ship
from hfr_desk.formats.imports import merged
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.assigning import TableError

COUNT = 8
TIMES = parse_time("2023-03-14T20:00") + HOUR * np.arange(COUNT)
LAT = 42.1 + 0.004 * np.arange(COUNT) + 0.02 * np.arange(3)[:, None]
LON = -3.55 + 0.0005 * np.arange(COUNT) ** 2 + np.zeros((3, 1))


def fixes(tracks=1, lag=0):
    """Reports of several drifters come mixed, each `lag` seconds after the one before."""
    for i, k in np.ndindex(COUNT, tracks):
        t, late = (datetime.fromtimestamp(TIMES[i] + lag * k + s, UTC) for s in (0, 1500))
        y, x = LAT[k, i], LON[k, i]
        yield {
            "t": t, "late": late, "iso": f"{t:%Y-%m-%dT%H:%M:%SZ}", "s": int(t.timestamp()),
            "y": y, "x": x, "k": k + 1, "n": i * tracks + k, "ym": y % 1 * 60, "xm": -x % 1 * 60,
            "yi": round(y % 1 * 60e5), "xi": round(-x % 1 * 60e5),
        }  # fmt: skip


def written(head, row, tracks=1, lag=0, foot=""):
    return "\n".join(filter(None, [head, *(row.format(**f) for f in fixes(tracks, lag)), foot]))


def read(tmp_path, text, name="log.txt", **answers):
    (tmp_path / name).write_text(text, "utf-8")
    return read_drifters(tmp_path / name, Answers(**answers), (42.0, -3.0))


def check(drifters, tracks=1, lag=0):
    assert len(drifters) == tracks
    for k, drifter in enumerate(drifters):
        time, lat, lon = np.array([(f.time, f.lat, f.lon) for f in drifter.fixes]).T
        assert time == pytest.approx(TIMES + lag * k, abs=1, rel=0)
        assert np.c_[lat, lon] == pytest.approx(np.c_[LAT[k], LON[k]], abs=2e-5)


_YX, _STAMP = "{y:.5f},{x:.5f}", "%Y-%m-%d %H:%M:%S"
TABLES = {
    "MetOcean": (
        "Asset Name,Asset Id,Data Date(GMT),Received Date(GMT),LATITUDE,LONGITUDE,VBAT",
        f"iSphere{{k}},30023401{{k}},{{t:{_STAMP}}},{{late:{_STAMP}}},{_YX},12.1", 3,
    ),
    "Pacific Gyre": (
        "DeviceName,DeviceDateTime,Latitude,Longitude,CommId",
        f"MS-{{k}},{{t:{_STAMP}}},{_YX},0-12345{{k}}", 3,
    ),
    "Argos": (
        '"Prg No.";"Platform ID";"Latitude";"Longitude";"Loc. quality";"Loc. date";"Msg Date"',
        '"7";"4341{k}";"{y:.5f}";"{x:.5f}";"3";"{t:%Y/%m/%d %H:%M:%S}";"{late:%Y/%m/%d %H:%M:%S}"',
        3,
    ),
    "ERDDAP": (
        "ID,WMO,longitude,latitude,time,sst,deploy_date,deploy_lat,deploy_lon\n"
        ",,degrees_east,degrees_north,UTC,degree_C,UTC,degrees_north,degrees_east",
        "30023{k},610{k},{x:.5f},{y:.5f},{iso},13.2,2023-01-01T00:00:00Z,41.5,-3.1", 3,
    ),
    "Movebank": (
        "event-id,visible,timestamp,location-long,location-lat,sensor-type,tag-local-identifier",
        f"99{{n:03}},true,{{t:{_STAMP}}}.000,{{x:.5f}},{{y:.5f}},gps,T{{k}}", 3,
    ),
    "Spotter dashboard": (
        "Battery Voltage (V) ,Epoch Time,Latitude (deg),Longitude (deg),Wind Speed (m/s),spotterId",
        f"4.1,{{s}},{_YX},3.2,SPOT-010{{k}}", 3,
    ),
    "Spotter card": (
        "GPS_Epoch_Time(s),lat(deg),lat(min*1e5),long(deg),long(min*1e5)",
        "{s},42,{yi},-3,-{xi}", 1,
    ),
    "Spotter card, unsigned minutes": (
        "GPS_Epoch_Time(s),lat(deg),lat(min*1e5),long(deg),long(min*1e5)",
        "{s},42,{yi},-3,{xi}", 1,
    ),
    "Spotter card, saved again": (
        "GPS_EPOCH_TIME(S),LAT(DEG),LAT(MIN*1E5),LONG(DEG),LONG(MIN*1E5)",
        "{s},4.2E+01,{yi}.0,-3,-{xi:E}", 1,
    ),
    "SPOT": ("", '{t:%m/%d/%Y %H:%M:%S},0-314159{k},UNLIMITED-TRACK,' + _YX + ',"",', 3),
    "NDBC": (
        "#YY  MM DD hhmm     LAT      LON WDIR WSPD\n#yr  mo dy hrmn     deg      deg degT m/s",
        "{t:%Y %m %d %H%M} {y:.5f} {x:.5f} MM MM", 1,
    ),
    "US AIS": (
        "MMSI,BaseDateTime,LAT,LON,SOG,COG,VesselName",
        f"36700000{{k}},{{t:%Y-%m-%dT%H:%M:%S}},{_YX},0.4,12.0,", 3,
    ),
    "Danish AIS": (
        "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,Name,ETA",
        f"{{t:%d/%m/%Y %H:%M:%S}},Class A,21900000{{k}},{_YX},Unknown,,16/03/2023 08:00:00", 3,
    ),
    "RockBLOCK": (
        "Date Time (UTC),Device,Direction,Approx Lat/Lng,Length (Bytes)",
        f'{{t:%d/%b/%Y %H:%M:%S}},RockBLOCK 1{{k}},MO,"{_YX}",12', 3,
    ),
    "Copernicus": (
        "PLATFORM_CODE,DATE (yyyy-mm-ddThh:mi:ssZ),LATITUDE (degree_north),LONGITUDE (degree_east)",
        f"610{{k}},{{iso}},{_YX}", 3,
    ),
    "a rescue message": ("DTG,POSN", "{t:%d%H%MZ %b %y},42-{ym:06.3f}N 003-{xm:06.3f}W", 1),
    "a Unix log": ("when;lon/lat", "{t:%a %b %d %H:%M:%S UTC %Y};{x:.5f}, {y:.5f}", 1),
    "a log book": (
        "Boya;Fecha;Hora;Latitud;Longitud",
        "B{k};{t:%d/%m/%Y;%H:%M};42º {ym:.3f}' N;003º {xm:.3f}' W", 3,
    ),
    "Wildlife Computers": (
        "DeployID,Ptt,Instr,Date,Type,Quality,Latitude,Longitude",
        f"D{{k}},1234{{k}},SPOT,{{t:%H:%M:%S %d-%b-%Y}},Argos,2,{_YX}", 3,
    ),
    "milliseconds": ("tracker,ts,lat,lng", f"a{{k}},{{s}}000,{_YX}", 3),
    "no headings": ("", f"{{k}},{{iso}},{_YX}", 3),
    "WKT": ("WKT,name,time", '"POINT ({x:.5f} {y:.5f})",B{k},{iso}', 3),
}  # fmt: skip


@pytest.mark.parametrize("producer", TABLES)
def test_a_trackers_table(tmp_path, producer):
    head, row, tracks = TABLES[producer]
    check(read(tmp_path, written(head, row, tracks))[0], tracks)


def test_six_digits_of_a_date_are_asked_about(tmp_path):
    text = written("DATE,TIME,LATITUDE,LONGITUDE", f"{{t:%y%m%d,%H%M%S}},{_YX}")
    with pytest.raises(HfrError, match="23 March 2014 or 14 March 2023"):
        read(tmp_path, text)
    check(read(tmp_path, text, date_order="year-first")[0])


@pytest.mark.parametrize("lag", [0, 420])
@pytest.mark.parametrize(
    ("heading", "label"), [("Instrument", "K"), ("ptt", "4341"), ("Unit", ""), ("Буй", "")]
)
def test_tracks_are_told_apart_under_any_heading(tmp_path, heading, label, lag):
    text = written(f"time,lat,lon,sats,{heading}", f"{{iso}},{_YX},7,{label}{{k}}", 3, lag)
    drifters, remarks = read(tmp_path, text)
    check(drifters, 3, lag)
    assert f"The drifter was read from '{heading}'." in remarks


def test_a_changing_state_does_not_split_a_track(tmp_path):
    rows = (f"{f['iso']},{f['y']},{f['x']},{['OK', 'LOW'][f['n'] > 3]}" for f in fixes())
    check(read(tmp_path, "\n".join(["time,lat,lon,battery", *rows]))[0])


def test_tracks_that_follow_each_other_are_asked_about(tmp_path):
    rows = [f"{f['iso']},{f['y'] + (f['n'] > 3)},{f['x']},K{1 + (f['n'] > 3)}" for f in fixes()]
    text = "\n".join(["time,lat,lon,Gerät", *rows])
    with pytest.raises(TableError, match="several drifters, told apart by 'Gerät'"):
        read(tmp_path, text)
    assert len(read(tmp_path, text, columns="drifter=4")[0]) == 2
    assert len(read(tmp_path, text, columns="drifter=none")[0]) == 1


def test_each_sheet_of_a_workbook_may_be_a_drifter(tmp_path):
    times = np.array([fix["iso"] for fix in fixes()], object)
    for k in range(3):
        columns, path = [times, LAT[k], LON[k]], tmp_path / "log.xlsx"
        write(path, None, columns, ["time", "lat", "lon"], layer=f"K{k}", append=k > 0)
    drifters, _ = read_drifters(path, Answers())
    check(drifters, 3)
    assert [each.name for each in drifters] == ["K0", "K1", "K2"]


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


_PLACE = "42{ym:07.4f},N,003{xm:07.4f},W"
_RMC = f"GNRMC,{{t:%H%M%S}}.00,A,{_PLACE},0.4,12.0,{{t:%d%m%y}},,,A"
_GGA = f"GPGGA,{{t:%H%M%S}},{_PLACE},1,08,0.9,1.0,M,49.0,M,,"


@pytest.mark.parametrize("before", ["", "{iso} ", "\\c:{s}*00\\"])
def test_nmea_among_other_sentences(tmp_path, before):
    lines = ["!AIVDM,1,1,,A,13aEOK?P00PD2wVMdLDRhgvL289?,0*26"]
    for fix in fixes():
        lines += [before.format(**fix) + sentence(each.format(**fix)) for each in (_GGA, _RMC)]
    lines += [lines[-1].replace(",N,", ",S,"), sentence("GPRMC,040000,V,,,,,,,150323,,,N")]
    drifters, remarks = read(tmp_path, "\r\n".join(lines))
    check(drifters)
    assert sum("were skipped: 1." in remark for remark in remarks) == 2


def test_nmea_takes_one_date_over_midnight_and_needs_one(tmp_path):
    lines = [sentence(_GGA.format(**fix)) for fix in fixes()]
    check(read(tmp_path, "\n".join([sentence("GPZDA,195959,14,03,2023,,"), *lines]))[0])
    with pytest.raises(HfrError, match="give no date"):
        read(tmp_path, "\n".join(lines))


DOCUMENTS = {
    "inReach": (
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>Unit</name>',
        "<Placemark><name>Unit {k}</name><TimeStamp><when>{iso}</when></TimeStamp><ExtendedData>"
        '<Data name="Id"><value>{n}</value></Data><Data name="Time"><value>{late:%m/%d/%Y %I:%M %p}'
        "</value></Data></ExtendedData><Point><coordinates>{x},{y},0</coordinates></Point>"
        "</Placemark>",
        "</Folder></Document></kml>", 3,
    ),
    "gx:Track": (
        '<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark><name>A</name><gx:Track>',
        "<when>{iso}</when><gx:coord>{x} {y} 0</gx:coord>", "</gx:Track></Placemark></kml>", 1,
    ),
    "SPOT's feed": (
        '<?xml version="1.0"?><response><feedMessageResponse><count>24</count><messages>',
        "<message><id>{n}</id><messengerName>S{k}</messengerName><unixTime>{s}</unixTime>"
        "<latitude>{y}</latitude><longitude>{x}</longitude>"
        "<dateTime>{t:%Y-%m-%dT%H:%M:%S}+0000</dateTime></message>",
        "</messages></feedMessageResponse></response>", 3,
    ),
    "TCX": (
        '<?xml version="1.0"?><TrainingCenterDatabase><Lap><Track>',
        "<Trackpoint><Time>{iso}</Time><Position><LatitudeDegrees>{y}</LatitudeDegrees>"
        "<LongitudeDegrees>{x}</LongitudeDegrees></Position></Trackpoint>",
        "</Track></Lap></TrainingCenterDatabase>", 1,
    ),
    "JSON lines": ("", '{{"dev": "a{k}", "tst": {s}, "gps": {{"lat": {y}, "lon": {x}}}}}', "", 3),
}  # fmt: skip


@pytest.mark.parametrize("producer", DOCUMENTS)
def test_a_trackers_document(tmp_path, producer):
    head, row, foot, tracks = DOCUMENTS[producer]
    check(read(tmp_path, written(head, row, tracks, foot=foot))[0], tracks)


def json_forms():
    track = [{"latitude": f["y"], "longitude": f["x"], "timestamp": f["iso"]} for f in fixes()]
    points = [{"type": "Point", "coordinates": [f["x"], f["y"]]} for f in fixes()]
    times = [f["iso"] for f in fixes()]
    line = {"type": "LineString", "coordinates": [each["coordinates"] for each in points]}
    features = [
        {"type": "Feature", "geometry": point, "properties": {"obs_time": time}}
        for point, time in zip(points, times, strict=True)
    ]
    rows = [[f["iso"], f["y"], f["x"]] for f in fixes()]
    return [
        {"data": {"spotterId": "SPOT-1", "track": track}},
        {"type": "FeatureCollection", "features": features},
        {"type": "Feature", "geometry": line, "properties": {"coordTimes": times}},
        {"table": {"columnNames": ["time", "latitude", "longitude"], "rows": rows}},
        dict(zip(["time", "lat", "lon"], zip(*rows, strict=True), strict=True)),
    ]


@pytest.mark.parametrize("document", json_forms())
def test_json(tmp_path, document):
    check(read(tmp_path, json.dumps(document))[0])


def trajectories(layout):
    when = TIMES.astype("datetime64[s]").astype("datetime64[ns]")
    names = ("trajectory", ["K1", "K2", "K3"], {"cf_role": "trajectory_id"})
    flat = {"lat": ("obs", LAT.ravel()), "lon": ("obs", LON.ravel() % 360)}
    flat["time"] = "obs", np.tile(when, 3)
    if layout == "padded":
        pad, both = ((0, 0), (0, 2)), ("trajectory", "obs")
        lat, lon = (np.pad(each, pad, constant_values=np.nan) for each in (LAT, LON))
        times = np.pad(np.tile(when, (3, 1)), pad, constant_values=np.datetime64("NaT"))
        return {"lat": (both, lat), "lon": (both, lon), "time": (both, times), "name": names}
    if layout == "orthogonal":
        both = ("time", "trajectory")
        return {"lat": (both, LAT.T), "lon": (both, LON.T), "time": when}
    if layout == "contiguous":
        sizes = ("trajectory", [COUNT] * 3, {"sample_dimension": "obs"})
        launch = ("trajectory", [1.0, 2, 3], {"units": "degrees_north"})
        return flat | {"rowSize": sizes, "name": names, "deploy_lat": launch}
    index = np.repeat(np.arange(3), COUNT)
    if layout == "indexed":
        return flat | {"index": ("obs", index, {"instance_dimension": "trajectory"}), "name": names}
    return flat | {"tag": ("obs", 43410 + index)}


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("layout", ["padded", "orthogonal", "contiguous", "indexed", "list"])
def test_cf_trajectories(tmp_path, layout, form):
    encoding = {"time": {"units": "days since 1950-01-01", "dtype": "f8"}}
    xr.Dataset(trajectories(layout)).to_netcdf(tmp_path / "a.nc", format=form, encoding=encoding)
    check(read_drifters(tmp_path / "a.nc", Answers())[0], 3)


def test_a_fix_that_its_producer_failed_is_left_out(tmp_path):
    meanings = {"flag_values": [1, 4], "flag_meanings": "good_data bad_data"}
    xr.Dataset(
        {"POSITION_QC": ("POSITION", [1] * COUNT + [4], meanings)},
        {
            "TIME": np.append(TIMES, TIMES[-1] + HOUR).astype("datetime64[s]"),
            "LATITUDE": np.append(LAT[0], 50),
            "LONGITUDE": np.append(LON[0], 5),
        },
    ).to_netcdf(tmp_path / "a.nc")
    check(read_drifters(tmp_path / "a.nc", Answers())[0])


def test_files_add_up_and_namesakes_stay_apart(tmp_path):
    first, second, _ = read(tmp_path, written("id,time,lat,lon", f"{{k}},{{iso}},{_YX}", 3))[0]
    parts = [type(first)("1", fixes) for fixes in (first.fixes[:5], first.fixes[3:], second.fixes)]
    check(merged(parts[:1], parts[1:]), 2)


def test_a_ships_track_is_of_one_ship(tmp_path):
    read(tmp_path, written(*TABLES["US AIS"]))
    with pytest.raises(HfrError, match=r"holds 3 tracks \(367000001"):
        read_ship(tmp_path / "log.txt", Answers())
