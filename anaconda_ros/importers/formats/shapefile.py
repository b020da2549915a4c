"""Shapefiles, loose or zipped. pyshp gets their bytes and never a path, so it opens nothing itself."""

import io
import re
import struct
import warnings
from itertools import pairwise
from pathlib import Path, PurePosixPath
from typing import Any

from anaconda_ros.files import marked_encoding, read_bytes
from anaconda_ros.importers.formats.archive import Members
from anaconda_ros.importers.formats.features import MAX_FEATURES, Feature, Geometry, Layer, esri_multipolygon
from anaconda_ros.importers.input_file import MAX_BYTES, SIZE_LIMIT, InputFile, quoted

SIDECARS = (".shx", ".dbf", ".prj", ".cpg")  # the files beside the .shp

_HEADER_SIZE = 100  # [bytes] of a .shp
_LANGUAGE_BYTE = slice(29, 30)  # of a .dbf
# The languages that name a code page. Western ones are left out, since programs write them whatever the text is.
_CODE_PAGES = {
    b"\x13": "cp932",
    b"\x4d": "cp936",
    b"\x4e": "cp949",
    b"\x4f": "cp950",
    b"\x64": "cp852",
    b"\x65": "cp866",
    b"\xc8": "cp1250",
    b"\xc9": "cp1251",
    b"\xca": "cp1254",
    b"\xcb": "cp1253",
}

_Files = dict[str, bytes]  # of one shapefile, by their suffix in lower case


def read_shapefile(source: InputFile) -> Layer:
    """Read a .shp, with the files of the same name beside it."""
    path = Path(source.path)
    files = {".shp": source.data}
    for suffix in SIDECARS:
        spellings = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
        if sidecar := next(filter(Path.is_file, spellings), None):
            if sidecar.is_symlink() and not path.is_symlink():
                raise source.error("", f"its {suffix} is a symbolic link, which is not followed")
            files[suffix] = read_bytes(sidecar, MAX_BYTES)
    if sum(map(len, files.values())) > MAX_BYTES:
        raise source.error("", f"with its .dbf and the rest, larger than the limit of {SIZE_LIMIT}")
    return _layer(source, path.stem, files, prefix="")


def read_zipped_shapefiles(source: InputFile, members: Members) -> list[Layer]:
    """Return a layer for each shapefile in an archive."""
    by_lower_name = {name.lower(): content for name, content in members.items()}
    layers = []
    for name in members:
        if not name.lower().endswith(".shp"):
            continue
        path = name[: -len(".shp")]
        sidecars = {suffix: path.lower() + suffix for suffix in SIDECARS}
        files = {suffix: by_lower_name[each] for suffix, each in sidecars.items() if each in by_lower_name}
        files[".shp"] = members[name]
        # The folder's name counts only where it tells two apart: not everything in "cctv/" is cameras.
        stem = PurePosixPath(path).name
        is_unique = sum(PurePosixPath(other).stem == stem for other in members if other.endswith(".shp")) <= 1
        layers.append(_layer(source, stem if is_unique else path, files, prefix=f"{quoted(name)} "))
    return layers


def _layer(source: InputFile, name: str, files: _Files, prefix: str) -> Layer:
    """Read one shapefile. `prefix` starts each place in a message."""
    crs = _text(files.get(".prj", b""))
    caveats = []
    if not crs:
        caveats.append(f"{quoted(name)} has no .prj, so its coordinate system is a guess unless an option names it")
    if ".dbf" not in files:
        caveats.append(f"{quoted(name)} has no .dbf, so its shapes have no names or other attributes")
    return Layer(_features(source, files, prefix), crs or None, name, "; ".join(caveats))


def _features(source: InputFile, files: _Files, prefix: str) -> list[Feature]:
    pyshp = source.library("shapefile", package="pyshp", purpose="a shapefile")
    encoding = _encoding(source, files, prefix)
    streams = {suffix[1:]: io.BytesIO(files[suffix]) for suffix in (".shp", ".shx", ".dbf") if suffix in files}
    features = []
    where = prefix.strip()
    try:
        # pyshp does not notice a file that was cut between two records.
        stated_size = 2 * int.from_bytes(files[".shp"][24:28], "big")  # it counts words of 16 bits
        if len(files[".shp"]) < max(stated_size, _HEADER_SIZE):
            raise ValueError(f"the .shp is cut short, at {len(files['.shp']):,} bytes")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            # Bytes that do not decode are kept, for `InputFile.readable` to judge if they are used.
            reader = pyshp.Reader(**streams, encoding=encoding, encodingErrors="surrogateescape")
            count = 0
            for count, shape in enumerate(reader.iterShapes(), start=1):
                where = f"{prefix}record {count}"
                if count > MAX_FEATURES:
                    raise ValueError(f"more than the limit of {MAX_FEATURES:,} records")
                properties = _attributes(reader, count - 1) if ".dbf" in files else {}
                if properties is not None:
                    features.append(Feature(where=where, properties=properties, geometry=_geometry(shape)))
                where = f"{prefix}record {count + 1}"  # in case reading the next shape fails
            if ".dbf" in files and count != reader.numRecords:
                raise ValueError(f"the .shp has {count:,} shapes, and the .dbf {reader.numRecords:,} records")
    except Exception as error:  # a bad byte can make pyshp raise anything
        cause = "it is cut short, or damaged" if isinstance(error, struct.error) else f"{error!s:.150}"
        raise source.error(where, f"the shapefile cannot be read: {' '.join(cause.split())}") from None
    return features


def _attributes(reader: Any, index: int) -> dict[str, Any] | None:
    """Return a record's attributes, or None if it is marked as deleted."""
    if index >= reader.numRecords:
        raise ValueError("the .dbf has fewer records than the .shp has shapes")
    record = reader.record(index)
    return None if record is None else record.as_dict(date_strings=False)


def _geometry(shape: Any) -> Geometry | None:
    kind = shape.shapeTypeName.rstrip("ZM")  # with altitudes or measures
    points = [list(point[:2]) for point in shape.points]
    if not points:
        return None
    if kind in ("POINT", "MULTIPOINT"):
        return {"type": "MultiPoint", "coordinates": points}
    starts = [*shape.parts, len(points)]
    if starts != sorted(starts) or starts[0] != 0:
        raise ValueError("the parts of a shape overlap")
    lines = [points[start:end] for start, end in pairwise(starts)]
    if kind == "POLYLINE":
        return {"type": "MultiLineString", "coordinates": lines}
    if kind == "POLYGON":
        return esri_multipolygon(lines)
    raise ValueError("it holds 3D multipatches; export their footprints as polygons")


def _encoding(source: InputFile, files: _Files, prefix: str) -> str:
    """Return the encoding that --encoding, the .cpg or the .dbf names."""
    declared = _text(files.get(".cpg", b""))[:40]
    # ArcGIS writes "1252", "ANSI 1252", "OEM 866", and "88591" for ISO 8859-1.
    name = re.sub(r"^8859-?", "iso8859-", declared)
    name = re.sub(r"^(ansi|oem)? ?(?=\d+$)", "cp", name, flags=re.IGNORECASE)
    language = files.get(".dbf", b"")[_LANGUAGE_BYTE]
    encoding = source.encoding or name or _CODE_PAGES.get(language, "utf-8")
    try:
        b"a".decode(encoding, "ignore")
    except (LookupError, ValueError):
        if source.encoding:
            raise source.error("", f"--encoding: {encoding!r} is not a known text encoding") from None
        source.note(f"{prefix}the .cpg names {quoted(declared)}, which is not a known encoding, so UTF-8 was tried")
        return "utf-8"
    return encoding


def _text(content: bytes) -> str:
    return content.decode(marked_encoding(content) or "utf-8", "replace").strip("\x00 \t\r\n")
