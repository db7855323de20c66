"""The usual endings of drifter files."""

ENDINGS = (
    "*.csv *.txt *.tsv *.xlsx *.xls *.ods *.gpx *.kml *.kmz *.nmea *.log *.nc *.drift *.json "
    "*.geojson *.shp *.gpkg *.zip *.gz"
)
