"""The names that people give to columns. What a column is for is its role: "lat", "id", "height" and so on."""

import re
from collections.abc import Mapping
from functools import lru_cache

from anaconda_ros.importers.units import DEGREES_IN, METRES_IN
from anaconda_ros.importers.words import MAX_NAME, plain_name, vocabulary, words

FOLDER = "folder"  # of a KML placemark; the folders of one file may give both types and statuses

# For each role, groups of names: a column of an earlier group wins, and two of one group are ambiguous.
# A name that is added here can make a file fail that imports today. Add it to the likely names.
_USUAL_NAMES = {
    "lat": ("lat latitude", "latitud latitudine breite breitengrad latdd"),
    "lon": ("lon lng long longitude", "longitud longitudine lange langengrad laengengrad londd longdd"),
    "x": ("x", "easting eastings east rechtswert"),
    "y": ("y", "northing northings north hochwert"),
    "position": ("wkt geometry geom thegeom", "position pos coordinates coords xy point", "latlon latlng latlong"),
    "id": ("cameraid camid", "id", "identifier ref reference", "camera cam kamera", "number no nr num", "name"),
    "label": ("label", "name"),
    "heading": ("heading yaw",),
    "bearing": ("bearing azimuth", "cameradirection", "direction"),
    "height": ("mountingheight mountheight", "height"),
    "range": ("radiorange commrange communicationrange", "range"),
    "radius": ("radius",),
    "neighbors": ("neighbors neighbours",),
}
# The same for names that allow only a guess. Of two in one group, the first column wins.
_LIKELY_NAMES = {
    "lat": ("위도 緯度 纬度 широта breedtegraad szerokość leveysaste enlem",),
    "lon": ("경도 経度 經度 经度 долгота lengtegraad długość pituusaste boylam",),
    "x": ("x좌표 coordenadax",),
    "y": ("y좌표 coordenaday",),
    "id": (
        "identifiant identificador kennung kameraid kameranummer kameranr tunnus 관리번호 管理番号 编号",
        "numéro nummer numer código codice číslo номер 번호 연번 순번 番号 序号",
        "osmid assetid deviceid",
    ),
    "label": (
        "nom nombre nome naam nazwa nimi namn navn bezeichnung libellé название 명칭 이름 카메라명 名称",
        "location locationname sitename place standort emplacement ubicación locatie 설치장소 설치위치 設置場所",
        "address adresse indirizzo 소재지도로명주소 소재지지번주소 주소",
    ),
    "bearing": (
        "cameradir azimut acimut compass compassbearing facing viewdirection directionoftravel blickrichtung richtung "
        "ausrichtung orientación richting 방위각 방향 촬영방향 方位角 азимут",
    ),
    "other_bearing": ("direction surveillancedirection",),
    "height": (
        "installationheight installheight heightagl heightaboveground heightabovefloor",
        "montagehöhe montagehoehe 설치높이",
        "höhe hoehe hauteur altura altezza hoogte wysokość korkeus höjd высота 높이 高さ",
        "poleheight masthöhe",
    ),
    "other_height": ("estheight estimatedheight",),
    "type": (
        "cameratype cameratyp camtype cctvtype kameratyp typedecaméra tipodecámara 카메라종류 카메라유형 카메라구분",
        "type typ tipo kind art bauform bauart soort tyyppi тип 종류 유형 구분 種別 类型",
        "devicetype formfactor style category mobility model",
        FOLDER,
    ),
    "steerable": ("ptz isptz hasptz ptzenabled ptzcapable pantiltzoom steerable movable revolving schwenkbar",),
    "fixed": ("fixed isfixed static",),
    "tilt": (
        "tilt tiltangle downtilt tiltdown downtiltangle depression depressionangle",
        "pitch inclination neigung neigungswinkel inclinaison inclinación inclinazione 틸트 기울기 俯角",
        "camera:angle camera_angle camera_ang",  # OpenStreetMap's; a list's "Camera angle" can be any of three angles
    ),
    "hfov": (
        "hfov fovh horizontalfov fovhorizontal horizontalfieldofview horizontalangleofview haov lensangle",
        "fov fieldofview angleofview aov viewangle viewingangle öffnungswinkel oeffnungswinkel bildwinkel blickwinkel "
        "angledevue champdevision ángulodevisión campodevisión 화각 画角 视场角",
        "lens focallength focal objektiv brennweite focale objectif lente 렌즈 초점거리",
    ),
    "device": ("surveillancetype", "surveillan surveill1 surveill2 surveill3"),  # as a shapefile cuts it short
    "status": (
        "status operationalstatus lifecycle lifecyclestatus statut état estado stato zustand 상태 운영상태 状態 状态",
        "state condition",
        FOLDER,
    ),
    "working": ("active isactive enabled online operational working inservice aktiv actif activo",),
    "removed": (
        "removed isremoved removaldate dateremoved removeddate removedon removedat decommissioned decommissiondate "
        "decommissioneddate datedecommissioned decommissionedon retired retireddate disused abandoned enddate "
        "abgebaut abbaudatum datededépose fechadebaja 철거일 철거일자",
    ),
    "url": ("deviceurl onvifurl ptzurl controlurl", "url uri device"),
    "level": (
        "floor floorlevel floorno floornumber storey étage geschoss stockwerk piso planta verdieping 층 階 楼层",
        "level ebene niveau",
    ),
}
# Words that make a column something else than the rest of its name says.
_MISLEADING_WORDS = {
    "height": vocabulary(
        "image img picture photo video stream frame resolution res sensor snapshot thumbnail display screen size "
        "px pixel pixels asl amsl msl masl sea nn nhn ngf aod ellipsoid ellipsoidal building"
    ),
    "hfov": vocabulary("v vertical d diagonal"),
    "level": vocabulary("zoom battery signal log access security alarm"),
    "type": vocabulary("mount mounting pole power lens stream geometry"),
}

ROLES = (*_USUAL_NAMES, "type", "tilt", "hfov", "status", "level", "url")  # those whose column an option can name
ALL_ROLES = tuple(dict.fromkeys([*ROLES, *_LIKELY_NAMES]))

_USUAL_UNITS = {"m", "metre", "metres", "meter", "meters", "ft", "feet", "deg", "degree", "degrees", "dd", "wgs84"}
_ALL_UNITS = {*_USUAL_UNITS, *METRES_IN, *DEGREES_IN, "us", "survey", "en"}  # "en" as in "hauteur en cm"
_FILLERS = {"camera", "cam", "cctv", "gps", "geo", "pos", "position", "location", "coord", "coordinate", "decimal"}
_NUMERO_SIGN = re.compile("^[Nn]°")
_BRACKETS_ONWARDS = re.compile(r"[(\[].*")


def usual_columns(role: str, names: Mapping[int, str]) -> list[int]:
    """Return the columns whose name is a usual one for the role, and fits it best. More than one is ambiguous."""
    for group in _USUAL_NAMES.get(role, ()):
        for matches in _matches(role, names, group, any_unit=False):
            if matches:
                return matches
    return []


def likely_columns(role: str, names: Mapping[int, str]) -> list[int]:
    """Return the columns whose name may mean the role, the likeliest first."""
    groups = (*_USUAL_NAMES.get(role, ()), *_LIKELY_NAMES.get(role, ()))
    found = [matches for group in groups for matches in _matches(role, names, group, any_unit=True)]
    return list(dict.fromkeys(column for matches in found for column in matches))


def _matches(role: str, names: Mapping[int, str], group: str, any_unit: bool) -> list[list[int]]:
    """Return the columns whose name is in the group, for each way to read a name."""
    if misleading := _MISLEADING_WORDS.get(role):
        names = {column: name for column, name in names.items() if misleading.isdisjoint(words(name))}
    if ":" in group:  # OpenStreetMap's tags, in which the punctuation counts
        return [[column for column, name in names.items() if name.lower().split(".")[-1] in group.split()]]
    readings = {column: _readings(name, any_unit) for column, name in names.items()}
    return [[column for column in names if readings[column][way] in vocabulary(group)] for way in range(3)]


@lru_cache(maxsize=4096)
def _readings(name: str, any_unit: bool) -> tuple[str, str, str]:
    """Return three ways to read a column's name, from the strictest to the loosest."""
    units = _ALL_UNITS if any_unit else _USUAL_UNITS
    if any_unit:
        name = _NUMERO_SIGN.sub("numéro ", name)
    before_brackets = _BRACKETS_ONWARDS.sub("", name[:MAX_NAME])
    without_unit = [word for word in words(before_brackets) if word not in units]  # "Height (ft)" is "height"
    without_fillers = [word for word in without_unit if word not in _FILLERS]  # "GPS Latitude" is "latitude"
    last_key = name.split(".")[-1] if "." in name else ""  # "mount.height" is "height"
    if any_unit:
        last_key = " ".join(word for word in words(last_key) if word not in units)
    return "".join(without_unit), "".join(without_fillers), plain_name(last_key)
