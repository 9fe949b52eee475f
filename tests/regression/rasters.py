"""Writes the invented terrain and land cover of the cases. None of it is symmetric."""

import numpy as np
from osgeo import gdal, osr


def write(
    path, values, transform, epsg=None, *, driver="GTiff", nodata=None, unit=None, scale=None
):
    kind = gdal.GDT_Int16 if values.dtype.kind == "i" else gdal.GDT_Float32
    file = gdal.GetDriverByName("MEM").Create("", values.shape[1], values.shape[0], 1, kind)
    file.SetGeoTransform(transform)
    if epsg:
        system = osr.SpatialReference()
        system.ImportFromEPSG(epsg)
        file.SetSpatialRef(system)
    band = file.GetRasterBand(1)
    band.WriteArray(values)
    if nodata is not None:
        band.SetNoDataValue(nodata)
    if unit:
        band.SetUnitType(unit)
    if scale:
        band.SetScale(scale[0])
        band.SetOffset(scale[1])
    gdal.GetDriverByName(driver).CreateCopy(str(path), file)


def write_rasters(folder):
    south, east = np.mgrid[0:60, 0:80].astype(float)
    hills = 200 + 0.3 * east + 28 * np.exp(-((east - 42) ** 2) / 40 - (south - 27) ** 2 / 130)
    hills = np.round(hills + 4 * np.sin(east / 5 + south / 7), 2)
    utm = (499200, 20, 0, 5000600, 0, -20)
    degrees = (8.99, 0.00025, 0, 45.159, 0, -0.0002)
    write(folder / "hills.tif", hills, utm, 32632)
    write(folder / "local.asc", hills, (-800, 20, 0, 600, 0, -20), driver="AAIGrid")
    write(folder / "bare_degrees.tif", hills, degrees)
    write(folder / "mercator.tif", hills, (1000800, 28, 0, 5646500, 0, -28), 3857)
    write(folder / "feet.tif", hills / 0.3048, (1000000, 60, 0, 200000, 0, -50), 2263, unit="ft")
    write(folder / "turned.tif", hills, (499200, 19, 4, 5000450, 4, -19), 32632)
    write(folder / "date_line.tif", hills, (179.99, 0.00025, 0, -16.994, 0, -0.0002), 4326)
    write(folder / "polar.tif", hills, (10, 0.005, 0, 86.006, 0, -0.0002), 4326)
    write(folder / "fine.tif", np.kron(hills, np.ones((5, 5))), (0, 0.4, 0, 120, 0, -0.4))
    write(folder / "steep.tif", 6 * hills, (495200, 120, 0, 5003600, 0, -120), 32632)
    write(folder / "west.tif", hills[:, :44], utm, 32632)
    east_part = ((hills[:, 36:] - 97) * 10).astype(int)
    write(folder / "east.tif", east_part, (8.999, *degrees[1:]), 4326, scale=(0.1, 100))

    coast = np.maximum(hills - 211, 0)
    coast[20:24, 44:49] = coast[36:, 50:] = -9999
    write(folder / "coast.tif", coast, degrees, 4326, nodata=-9999)
    spiky = hills.copy()
    spiky[30, 30:33] = -32768
    spiky[25, 41:43] = -9999
    write(folder / "spiky.tif", spiky, utm, 32632)

    cover = np.select([east < 33, (east < 41) & (south < 32), east < 46], [80, 10, 50], 99)
    write(folder / "cover.tif", cover[:, :52], degrees, 4326)
