"""Turns what a program printed or wrote into a few readable lines.

Long series, rasters and pictures become statistics that depend on where each value is. Whatever
depends on the machine or on timing is left out.
"""

import base64
import csv
import html
import io
import json
import re
import struct
import zipfile
import zlib
from xml.etree import ElementTree

import numpy as np
from osgeo import gdal

gdal.UseExceptions()

NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
MASKS = [
    (r"\b[0-9a-f]{16}\b", "CHECKSUM"),
    (r"\b(scalar|sse2|avx2|avx512|neon)\b", "SIMD"),
    (r" in [\d.]+ (s|min), \S+ a second", " in TIME"),
    (r"ebbwave \d+\.\d+\.\d+", "ebbwave VERSION"),
    (r"; ('.* would bring it to .* of memory|no setting that suits .*)", "; REMEDY"),
    (r"^Memory +about .*", "Memory about AMOUNT"),
]
VARYING_FIELD = re.compile(r"version|simd|seconds|peak_memory|checksum|files|warnings|gvt|fossils")


def masked(line):
    for pattern, replacement in MASKS:
        line = re.sub(pattern, replacement, line)
    return " ".join(line.split())


def lines_of(text):
    return [masked(line) for line in text.splitlines() if line.strip()]


def shown(*values):
    """Five digits show a change, and hide the last bits of another libm."""
    return " ".join(f"{v:.2f}" if 100 <= abs(v) < 1e7 else f"{v:.5g}" for v in values)


def spelt(value):
    """A real gets enough decimals that a unit of the last one is a fair tolerance."""
    return f"{value:.4f}" if isinstance(value, float) and round(value, 3) == value else str(value)


def series(cells):
    """The weighted mean counts later values more, so it notices a change of order."""
    cells = [spelt(cell) or "-" for cell in cells]
    if len(cells) <= 12:
        return " ".join(cells)
    text = f"{len(cells)} values: {' '.join(cells[i * (len(cells) - 1) // 4] for i in range(5))}"
    values = np.array([float(cell) for cell in cells if NUMBER.fullmatch(cell)])
    if len(values) < len(cells):
        text += f"; {len(set(c for c in cells if not NUMBER.fullmatch(c)))} word(s)"
        text += f" in {len(cells) - len(values)}"
    if len(values) > 1:
        weighted = np.average(values, weights=np.arange(len(values)))
        text += f"; range {shown(values.min(), values.max())}"
        text += f"; mean {shown(values.mean())}; weighted {shown(weighted)}"
    return text


def table(rows):
    for i, heading in enumerate(rows[0]):
        cells = [row[i] for row in rows[1:] if i < len(row)]
        yield f"{heading}: {series(cells) if any(cells) else 'empty'}"


def fields(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            if not VARYING_FIELD.search(key):
                yield from fields(item, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        keys = dict.fromkeys(key for item in value for key in item)
        yield from fields({key: [item.get(key) for item in value] for key in keys}, path)
    elif isinstance(value, list):
        yield f"{path}: {series(NUMBER.findall(str(value)) if '[[' in str(value) else value)}"
    elif path == "cell_updates":
        yield f"{path}: {value:.2e}"
    else:
        yield f"{path}: {spelt(value)}"


def blocks(values, parts):
    for rows in np.array_split(values, min(parts, values.shape[0])):
        yield np.array_split(rows, min(parts, values.shape[1]), axis=1)


def band(values):
    def mean(block):
        known = block[np.isfinite(block)]
        return f"{known.mean(dtype=float):.2f}" if known.size else "-"

    known = values[np.isfinite(values)]
    spread = f"; {known.min():.2f} to {known.max():.2f}" if known.size else ""
    means = " / ".join(" ".join(map(mean, row)) for row in blocks(values, 3))
    return f"{values.size - known.size} missing{spread}; means {means}"


def raster(path):
    file = gdal.Open(str(path))
    system = file.GetSpatialRef()
    yield f"{file.RasterXSize} x {file.RasterYSize} in {system and system.GetAuthorityCode(None)}"
    yield "transform " + " ".join(f"{term:.3f}" for term in file.GetGeoTransform())
    for i in range(1, file.RasterCount + 1):
        layer = file.GetRasterBand(i)
        values = layer.ReadAsArray().astype(float)
        values[values == layer.GetNoDataValue()] = np.nan
        yield f"band {i} {layer.GetDescription()} {layer.GetUnitType()}: {band(values)}"


def netcdf(path):
    file = gdal.OpenEx(str(path), gdal.OF_MULTIDIM_RASTER)
    root = file.GetRootGroup()
    for name in root.GetMDArrayNames():
        values = root.OpenMDArray(name).ReadAsArray()
        if values.ndim == 1:
            yield f"{name}: {len(values)} from {values[0]:.2f} to {values[-1]:.2f}"
        else:
            yield f"{name} by height: {band(values.reshape(len(values), -1))}"
            yield f"{name} in the middle: {band(values[len(values) // 2])}"


def picture(name, data):
    """Text is grey, so the figures of the coloured pixels do not depend on the font."""
    gdal.FileFromMemBuffer("/vsimem/picture.png", data)
    pixels = gdal.Open("/vsimem/picture.png").ReadAsArray()
    pixels = np.dstack(list(pixels) if pixels.ndim == 3 else [pixels] * 3)
    yield f"{name} is {pixels.shape[1]} x {pixels.shape[0]}"
    red, green, blue = (pixels[:, :, i].astype(np.int16) for i in range(3))
    for title, plane in ("brightness", (red + green + blue) / 3), ("red less blue", red - blue):
        rows = (" ".join(f"{block.mean():.1f}" for block in row) for row in blocks(plane, 4))
        yield f"{name} {title} (within 2): {' / '.join(rows)}"
    weights = np.maximum(np.maximum(abs(red - green), abs(green - blue)) - 30, 0)
    if weights.any():
        figures = []
        for along in weights.sum(axis=0), weights.sum(axis=1):
            places = np.arange(len(along))
            centre = np.average(places, weights=along)
            figures += [centre, np.average((places - centre) ** 2, weights=along) ** 0.5]
        yield f"{name} colour, centre and spread in x and y (within 1): " + " ".join(
            f"{figure:.1f}" for figure in figures
        )


def png(data):
    """Of an animation, the frame after a third of the time stands for all."""
    chunks, at = [], 8
    while at < len(data):
        (size,) = struct.unpack_from(">I", data, at)
        chunks.append((data[at + 4 : at + 8], data[at + 8 : at + 8 + size]))
        at += size + 12
    frames = []
    for kind, body in chunks:
        if kind == b"fcTL":
            frames.append([body, b""])
        elif kind == b"fdAT":
            frames[-1][1] += body[4:]
    if frames:
        control, body = frames[len(frames) // 3]
        yield f"{len(frames)} frames, with the control {struct.unpack('>5I2H2B', control)[1:]}"
        data = data[:8] + b"".join(
            struct.pack(">I", len(b)) + k + b + struct.pack(">I", zlib.crc32(k + b))
            for k, b in (chunks[0], (b"IDAT", body), (b"IEND", b""))
        )
    yield from picture("picture", data)


def markup(text):
    """Gathers the values of each attribute of each kind of element, and the elements' text."""
    found = {}
    for element in ElementTree.fromstring(text).iter():
        tag = element.tag.rpartition("}")[2]
        for key, value in [*element.attrib.items(), ("text", (element.text or "").strip())]:
            if re.fullmatch("#[0-9a-f]{6}", value):
                found.setdefault(f"{tag} {key}", []).extend(bytes.fromhex(value[1:]))
            elif key in ("d", "points") or tag == "coordinates":
                found.setdefault(f"{tag} {key}", []).extend(NUMBER.findall(value))
            elif value and not key.startswith("font") and not value.startswith("data:"):
                found.setdefault(f"{tag} {key}", []).append(value)
    for name, values in found.items():
        if name == "text text":
            yield f"{name}: {' | '.join(values)}"
        else:
            yield f"{name}: {series(values[:1] if len(set(values)) == 1 else values)}"


def viewer(data):
    yield from picture("scenery", base64.b64decode(data.pop("scenery")))
    for layer in data.pop("layers"):
        packed = np.frombuffer(zlib.decompress(base64.b64decode(layer.pop("data"))), np.uint8)
        low, high = packed.astype(int).reshape(2, -1)
        values = np.cumsum(low + 256 * high).astype(np.int16).reshape(data["height"], -1)
        name = layer.pop("name")
        values = np.where(values == -32768, np.nan, values * layer["step"])
        yield f"{name} (within 0.1): {band(values)}"
        yield f"{name}: {'; '.join(fields(layer))}"
    yield from fields(data)


def page(text):
    def plain(fragment):
        return html.unescape(re.sub("<[^>]*>", " ", fragment)).strip()

    for data in re.findall('<script type="application/json" id="map">(.*?)</script>', text, re.S):
        yield from viewer(json.loads(data))
    text = re.sub(r"<(script|style)\b.*?</\1>", "", text, flags=re.S)
    for part in re.split("(<table>.*?</table>|<svg.*?</svg>)", text, flags=re.S):
        rows = [re.findall("<t[hd][^>]*>(.*?)</t[hd]>", row) for row in part.split("<tr>")[1:]]
        if part.startswith("<svg"):
            yield from markup(part)
        elif rows and "<td" not in part.split("<tr>")[1]:
            yield from table([[plain(cell) for cell in row] for row in rows])
        elif rows:
            yield from (plain(" ".join(row)) for row in rows[:1])  # the rest is the printed plan
        else:
            for line in map(plain, re.split(r"\n|</p>|</h2>", part)):
                if line and (len(line) < 50 or re.search(r"\d", line)):
                    yield line


def kmz(path):
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            data = archive.read(name)
            yield from markup(data) if name.endswith(".kml") else picture(name, data)


def captions(text):
    """Takes the log of tests/support/caption_log.c. Texts are in DejaVu Sans."""
    for block in text.split("\n\n"):
        texts = [line.split(" ", 3) for line in block.splitlines() if line]
        if texts:
            yield " | ".join(text[3] for text in texts)
            for axis, name in enumerate(("x (within 3)", "y (within 1)")):
                yield f"{name}: {' '.join(f'{float(text[axis]):.0f}' for text in texts)}"


READERS = {
    ".csv": lambda path: table(list(csv.reader(io.StringIO(path.read_text())))),
    ".json": lambda path: fields(json.loads(path.read_text())),
    ".tif": raster,
    ".nc": netcdf,
    ".png": lambda path: png(path.read_bytes()),
    ".svg": lambda path: markup(path.read_text()),
    ".qml": lambda path: markup(path.read_text()),
    ".html": lambda path: page(path.read_text()),
    ".kmz": kmz,
    "": lambda path: captions(path.read_text()),
}


def digest(path):
    """Returns the lines for a result file. One of an unknown kind has none."""
    return [masked(line) for line in READERS.get(path.suffix, lambda _: [])(path)]
