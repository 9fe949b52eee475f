#!/usr/bin/python3
"""Opens each file of a result folder with a strict reader, and compares where the maps lie.

A file of an unknown kind fails, and so does a warning from GDAL.
"""

import csv
import json
import math
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from osgeo import gdal, osr

gdal.UseExceptions()
complaints = []
gdal.PushErrorHandler(lambda kind, number, message: complaints.append(message))


def raster(path):
    dataset = gdal.Open(str(path))
    assert dataset.ReadRaster()
    return dataset


def place(dataset, across, down):
    """Returns the longitude and latitude at shares of a raster's width and height."""
    degrees = osr.SpatialReference()
    degrees.SetFromUserInput("OGC:CRS84")
    point = gdal.ApplyGeoTransform(
        dataset.GetGeoTransform(), across * dataset.RasterXSize, down * dataset.RasterYSize
    )
    return osr.CoordinateTransformation(dataset.GetSpatialRef(), degrees).TransformPoint(*point)[:2]


def expect_on_map(dataset, folder, points=((0, 0), (1, 1))):
    reference = gdal.Open(str(folder / "path_loss.tif"))
    for shares in points:
        found, wanted = place(dataset, *shares), place(reference, *shares)
        assert all(
            abs(math.remainder(a - b, 360)) < 1e-5 for a, b in zip(found, wanted, strict=True)
        )


def netcdf(path):
    """Readers that know no WKT must find the same place from CF's own parameters."""
    dataset = raster(f"NETCDF:{path}:path_loss_1")
    expect_on_map(dataset, path.parent)
    without_wkt = path.parent.parent / "without_wkt.nc"
    without_wkt.write_bytes(path.read_bytes().replace(b"crs_wkt", b"remarks"))
    expect_on_map(raster(f"NETCDF:{without_wkt}:path_loss_1"), path.parent)
    return dataset.GetMetadataItem("crs#grid_mapping_name")


def kmz(path):
    with zipfile.ZipFile(path) as archive:
        ElementTree.fromstring(archive.read("doc.kml"))
    expect_on_map(raster(path), path.parent, [(0.5, 0.5)])
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, ["LIBKML"])
    layers = [dataset.GetLayer(i) for i in range(1, dataset.GetLayerCount())]
    return ", ".join(f"{layer.GetFeatureCount()} {layer.GetName()}" for layer in layers)


def table(path):
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.reader(file, strict=True))
    assert len({len(row) for row in rows}) == 1
    assert not any(cell.strip("-") in ("nan", "inf") for row in rows for cell in row)


def style(path):
    tops = [float(item.get("value")) for item in ElementTree.parse(path).iter("item")]
    assert tops
    assert tops == sorted(set(tops))
    assert path.with_suffix(".tif").exists()


READERS = {
    ".csv": table,
    ".html": lambda path: len(path.read_text(encoding="utf-8")),
    ".json": lambda path: len(json.loads(path.read_bytes(), parse_constant=complaints.append)),
    ".kmz": kmz,
    ".nc": netcdf,
    ".png": lambda path: raster(path).RasterCount,
    ".qml": style,
    ".tif": lambda path: expect_on_map(raster(path), path.parent),
}

for result in sorted(Path(sys.argv[1]).resolve().glob("[!.]*")):
    print(f"{result.name}: {READERS[result.suffix](result) or 'opens'}")
    assert not complaints, complaints
