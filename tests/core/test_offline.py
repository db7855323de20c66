"""Each library is pointed at a server of the test's own, which must hear nothing."""

import json
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.imports import read_slick
from hfr_desk.formats.ocean.source import load_model
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.wind.source import WindSource, load_wind


@pytest.fixture
def server():
    class Listener(BaseHTTPRequestHandler):
        def do_GET(self):
            heard.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

        def log_message(self, *_):
            pass

    heard = []
    with HTTPServer(("127.0.0.1", 0), Listener) as listening:
        threading.Thread(target=listening.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{listening.server_port}", heard
        listening.shutdown()


NEEDS_A_GRID = "pyproj.Transformer.from_crs('EPSG:4267', 'EPSG:4269').transform(40, -100)"
OFFLINE = "from hfr_desk.core.offline import stay_offline; stay_offline()"


@pytest.mark.parametrize(
    ("start", "asks"),
    [
        ("import pyproj", True),
        (f"{OFFLINE}; import pyproj", False),
        (f"import pyproj; {OFFLINE}", False),
    ],
)
def test_proj_asks_for_no_grid(server, tmp_path, start, asks):
    address, heard = server
    environment = {k: v for k, v in os.environ.items() if "proxy" not in k.lower()} | {
        "PROJ_NETWORK": "ON",
        "PROJ_NETWORK_ENDPOINT": address,
        "PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path),
        "PYTHONPATH": os.pathsep.join(sys.path),
    }
    subprocess.run([sys.executable, "-c", f"{start}; {NEEDS_A_GRID}"], env=environment, check=True)
    assert bool(heard) == asks


def test_an_address_is_not_opened_as_a_file(server):
    address, heard = server
    for name in (f"{address}/a.nc", f"{address}/a.nc#mode=bytes", f"[log]{address}/a.nc"):
        with pytest.raises(HfrError, match="cannot be opened"):
            load_wind(WindSource(path=name))
        with pytest.raises(HfrError, match="cannot be opened"):
            load_model([name])
    assert not heard


def test_gdal_follows_no_link_even_if_the_environment_allows_it(server, tmp_path, monkeypatch):
    address, heard = server
    for name, value in {"no_proxy": "*", "GML_DOWNLOAD_SCHEMA": "YES"}.items():
        monkeypatch.setenv(name, value)
    crs = {"type": "link", "properties": {"href": f"{address}/crs", "type": "proj4"}}
    shape = {"type": "Polygon", "coordinates": [[[3, 42], [3.1, 42], [3, 42.1], [3, 42]]]}
    (tmp_path / "a.geojson").write_text(json.dumps(shape | {"crs": crs}))
    with pytest.raises(HfrError):
        read_slick([tmp_path / "a.geojson"], Answers())
    (tmp_path / "a.gml").write_text(
        '<FeatureCollection xmlns:gml="http://www.opengis.net/gml" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="slicks '
        f'{address}/?SERVICE=WFS&amp;VERSION=1.0.0&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a">'
        '<gml:featureMember><a><shape><gml:Polygon srsName="EPSG:4326"><gml:outerBoundaryIs>'
        "<gml:LinearRing><gml:coordinates>3,42 3.1,42 3,42.1 3,42</gml:coordinates>"
        "</gml:LinearRing></gml:outerBoundaryIs></gml:Polygon></shape></a></gml:featureMember>"
        "</FeatureCollection>"
    )
    assert read_slick([tmp_path / "a.gml"], Answers())[0].area == pytest.approx(0.005)
    assert not heard
