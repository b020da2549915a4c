"""Which of a file's layers, folders or sheets hold the cameras, the obstacles or the area."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from anaconda_ros.importers.formats.geojson import Feature, FeatureCollection, is_point, is_shape, member, type_of
from anaconda_ros.importers.formats.source import Source, listed, printable, quoted

Purpose = Literal["cameras", "obstacles", "area"]

_AREA_WORDS = "area|areas|site|boundary|boundaries|perimeter|extent|aoi|premises|grounds|grenze|gelände|gebiet|emprise"
# What a name that tells the purpose has in it. "Site buildings" are obstacles, so a word for the area must be the last.
_TELLING = {
    "cameras": re.compile(r"[ck][aá]m[eé]ra|cámara|cctv|surveillance|\bcams?\b"),
    "obstacles": re.compile(r"obstacle|building|\b(walls?|fences?|houses?)\b|geb(ä|ae)ude|b[aâ]timent|edifici"),
    "area": re.compile(rf"\b({_AREA_WORDS}|site outline)$"),
}
_NAME_OF_THE_AREA = re.compile(rf"((site|study|coverage|property) )?({_AREA_WORDS})|site outline")
_WORD_JOINT = re.compile(r"[\W\d_]+|(?<=[a-z])(?=[A-Z])")


class Layer(NamedTuple):
    name: str  # a folder within another is "outer/inner"
    features: list[Feature]
    crs: str | None  # as the file names it
    doubt: str = ""  # for a note, if the layer is taken


def pick(source: Source, layers: list[Layer], purpose: Purpose, wanted: str | None = None) -> FeatureCollection:
    """The features of the layers that fit the purpose, or of those that --records has `wanted`."""
    fitting = [n for n, layer in enumerate(layers) if _fits(layer, purpose)]
    if not fitting and purpose == "cameras":  # the positions may be attributes; if not, the rows will say what is wrong
        fitting = [n for n, layer in enumerate(layers) if layer.features]
    chosen = [layers[n] for n in choose(source, [layer.name for layer in layers], fitting, purpose, wanted)]
    systems = {layer.crs for layer in chosen}
    if len(systems) > 1:
        names = listed([quoted(layer.name) for layer in chosen])
        raise source.error("", f"{names} are in different coordinate systems; save them in one")
    for layer in chosen:
        if layer.doubt:
            source.note(layer.doubt)
    features = [feature for layer in chosen for feature in layer.features]
    if purpose != "cameras":
        features = area_or_the_rest(source, features, purpose)
    return FeatureCollection(features, systems.pop() if systems else None)


def choose(source: Source, names: list[str], fitting: list[int], purpose: Purpose, wanted: str | None) -> list[int]:
    """The indices of the names to take. `fitting` are those whose content could serve the purpose."""
    chosen = _asked_for(source, names, wanted) if wanted else _told_by_name(source, names, fitting, purpose)
    others = sorted(set(range(len(names))) - set(chosen))
    if chosen and others:
        source.note(f"took the {purpose} from {_shown(names, chosen)}, and not from {_shown(names, others)}")
    elif others:
        source.note(f"found nothing to take as the {purpose} in {_shown(names, others)}")
    return chosen


def _fits(layer: Layer, purpose: Purpose) -> bool:
    return any(map(is_point if purpose == "cameras" else is_shape, layer.features))


def _asked_for(source: Source, names: list[str], wanted: str) -> list[int]:
    """Those with this name or in a folder of this name; or else the same for each name of a list with commas."""

    def called(asked: str) -> list[int]:
        step = f"/{asked.strip().casefold()}/"
        paths = [f"/{printable(name).strip().casefold()}/" for name in names]
        from_the_top = [n for n, path in enumerate(paths) if path.startswith(step)]
        return from_the_top or [n for n, path in enumerate(paths) if step in path]

    matches = [called(wanted)] if called(wanted) else [called(asked) for asked in wanted.split(",")]
    if not all(matches):
        raise source.error("", f"--records: there is no {wanted!r:.60}, only {_shown(names, range(len(names)))}")
    return sorted({n for match in matches for n in match})


def _told_by_name(source: Source, names: list[str], fitting: list[int], purpose: Purpose) -> list[int]:
    if len(fitting) <= 1:
        # A file of one layer is what the user says it is. In a whole site, the buildings are not the area.
        is_a_whole_site = len(names) > 1 and purpose != "cameras"
        return [n for n in fitting if not is_a_whole_site or _purpose_told(names[n]) in (None, "cameras", purpose)]
    told = [n for n in fitting if _purpose_told(names[n]) == purpose]
    # Buildings and walls add up, and so do the folders of one. Two lists of cameras may be the old and the new.
    folders = {_telling_folder(names[n], purpose) for n in told}
    if told and (purpose == "obstacles" or len(folders) == 1):
        return told
    untold = [n for n in fitting if _purpose_told(names[n]) is None]
    if not told and len(untold) == 1 and purpose != "cameras":  # cameras may be sorted into "Building A" and "Yard"
        return untold
    if purpose == "cameras":
        hint = "say which with --records NAME, or NAME,NAME for several layers"
    else:
        hint = f"name the right one {purpose!r}, or save it as a file of its own"
    raise source.error("", f"each of {_shown(names, told or fitting)} could hold the {purpose}; {hint}")


def _purpose_told(name: str) -> str | None:
    """What the name says that it holds, or else what the nearest folder around it says."""
    for step in reversed(name.split("/")):
        for purpose, telling in _TELLING.items():
            if telling.search(_words(step)):
                return purpose
    return None


def _telling_folder(name: str, purpose: Purpose) -> str:
    """The path down to the first name that tells the purpose."""
    steps = name.split("/")
    depth = next(n for n, step in enumerate(steps) if _TELLING[purpose].search(_words(step)))
    return "/".join(steps[: depth + 1])


def area_or_the_rest(source: Source, features: list[Feature], purpose: Purpose) -> list[Feature]:
    """One layer may hold the site's outline beside its buildings, and then only its name tells it apart."""
    outlines = [feature for feature in features if _is_called_the_area(feature)]
    rest = [feature for feature in features if not _is_called_the_area(feature)]
    if not outlines or not rest:
        return features
    names = listed([feature.name for feature in outlines])
    if purpose == "area":
        source.note(f"took the area from {names}, by its name, and not from {len(rest):,} more")
        return outlines
    source.note(f"left out, since its name says that it is the area and no obstacle: {names}")
    return rest


def _is_called_the_area(feature: Feature) -> bool:
    if member(feature.properties, "building") or not type_of(feature.geometry).endswith("polygon"):
        return False
    name = str(member(feature.properties, "name") or feature.id)
    is_one_of_several = any(map(str.isdigit, name))  # "Area 5"
    return bool(_NAME_OF_THE_AREA.fullmatch(_words(name))) and not is_one_of_several


def _words(name: str) -> str:
    return _WORD_JOINT.sub(" ", printable(name[:200])).strip().lower()


def _shown(names: list[str], indices: Sequence[int]) -> str:
    return listed([quoted(names[n]) for n in indices]) or "nothing"
