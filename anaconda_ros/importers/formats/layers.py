"""Choosing which of a file's layers, folders or sheets hold the cameras, the obstacles or the area."""

import re
from collections.abc import Iterable

from anaconda_ros.errors import listed
from anaconda_ros.importers.formats.features import Feature, Layer, Purpose, member, type_of
from anaconda_ros.importers.input_file import InputFile, decoded, quoted

_AREA_WORDS = "area|areas|site|boundary|boundaries|perimeter|extent|aoi|premises|grounds|grenze|gelände|gebiet|emprise"
# The words by which a name shows a purpose. "Site buildings" are obstacles, so a word for the area must be the last.
_KEYWORDS = {
    "cameras": re.compile(r"[ck][aá]m[eé]ra|cámara|cctv|surveillance|\bcams?\b"),
    "obstacles": re.compile(r"obstacle|building|\b(walls?|fences?|houses?)\b|geb(ä|ae)ude|b[aâ]timent|edifici"),
    "area": re.compile(rf"\b({_AREA_WORDS}|site outline)$"),
}
_NAME_OF_THE_AREA = re.compile(rf"((site|study|coverage|property) )?({_AREA_WORDS})|site outline")
_WORD_BREAK = re.compile(r"[\W\d_]+|(?<=[a-z])(?=[A-Z])")


def merge_layers_for(source: InputFile, layers: list[Layer], purpose: Purpose, wanted: str | None = None) -> Layer:
    """Merge the layers that serve the purpose, or those that --records names in `wanted`."""
    if purpose == "cameras":
        suitable = [n for n, layer in enumerate(layers) if any(feature.has_point for feature in layer.features)]
        # With no points, the positions may be attributes. If they are not, the rows will say what is wrong.
        suitable = suitable or [n for n, layer in enumerate(layers) if layer.features]
    else:
        suitable = [n for n, layer in enumerate(layers) if any(feature.is_shape for feature in layer.features)]
    names = [layer.name for layer in layers]
    chosen = choose_layers(source, names, suitable, purpose, wanted)

    systems = {layers[n].crs for n in chosen}
    if len(systems) > 1:
        raise source.error("", f"{_shown(names, chosen)} are in different coordinate systems; save them in one")
    features = []
    for n in chosen:
        features += layers[n].features
        if layers[n].caveat:
            source.note(layers[n].caveat)
    if purpose != "cameras":
        features = split_off_area(source, features, purpose)
    return Layer(features, systems.pop() if systems else None)


def choose_layers(
    source: InputFile, names: list[str], suitable: list[int], purpose: Purpose, wanted: str | None
) -> list[int]:
    """Return the indices of the names to use. `suitable` are those whose content could serve the purpose."""
    if wanted:
        whole = _layers_called(names, wanted)  # a name may itself have a comma
        matches = [whole] if whole else [_layers_called(names, name) for name in wanted.split(",")]
        if not all(matches):
            raise source.error("", f"--records: there is no {wanted!r:.60}, only {_shown(names, range(len(names)))}")
        chosen = sorted({n for match in matches for n in match})
    else:
        chosen = _choose_by_keyword(source, names, suitable, purpose)
    others = sorted(set(range(len(names))) - set(chosen))
    if chosen and others:
        source.note(f"took the {purpose} from {_shown(names, chosen)}, and not from {_shown(names, others)}")
    elif others:
        source.note(f"found nothing to take as the {purpose} in {_shown(names, others)}")
    return chosen


def split_off_area(source: InputFile, features: list[Feature], purpose: Purpose) -> list[Feature]:
    """Return either the site's outline or the other features, if one layer holds both. Only its name marks it."""
    outlines = [feature for feature in features if _is_called_the_area(feature)]
    rest = [feature for feature in features if not _is_called_the_area(feature)]
    if not outlines or not rest:
        return features
    names = listed([feature.name for feature in outlines])
    if purpose == "area":
        source.note(f"took the area from {names}, by its name, and not from {len(rest):,} more")
        return outlines
    source.note(f"left out, since its name says that it is the area and not an obstacle: {names}")
    return rest


def _layers_called(names: list[str], wanted: str) -> list[int]:
    """Return the layers that have this name, or are in a folder of this name."""
    step = f"/{wanted.strip().casefold()}/"
    paths = [f"/{decoded(name).strip().casefold()}/" for name in names]
    from_the_top = [n for n, path in enumerate(paths) if path.startswith(step)]
    return from_the_top or [n for n, path in enumerate(paths) if step in path]


def _choose_by_keyword(source: InputFile, names: list[str], suitable: list[int], purpose: Purpose) -> list[int]:
    purpose_of = {n: _purpose_in_name(names[n]) for n in suitable}
    if len(suitable) <= 1:
        # A file of one layer is what the user says it is. In a whole site, the buildings are not the area.
        is_a_whole_site = len(names) > 1 and purpose != "cameras"
        return [n for n in suitable if not is_a_whole_site or purpose_of[n] in (None, "cameras", purpose)]
    matching = [n for n in suitable if purpose_of[n] == purpose]
    # Buildings and walls add up, and so do the layers of one folder. Two lists of cameras may be the old and the new.
    folders = {_folder_with_keyword(names[n], purpose) for n in matching}
    if matching and (purpose == "obstacles" or len(folders) == 1):
        return matching
    neutral = [n for n in suitable if purpose_of[n] is None]
    if not matching and len(neutral) == 1 and purpose != "cameras":  # cameras may be in "Building A" and "Yard"
        return neutral
    if purpose == "cameras":
        hint = "say which with --records NAME, or NAME,NAME for several layers"
    else:
        hint = f"name the right one {purpose!r}, or save it as a file of its own"
    raise source.error("", f"each of {_shown(names, matching or suitable)} could hold the {purpose}; {hint}")


def _purpose_in_name(name: str) -> str | None:
    """Return the purpose that the layer's name shows, or else the nearest folder around it."""
    for step in reversed(name.split("/")):
        for purpose, keywords in _KEYWORDS.items():
            if keywords.search(_words(step)):
                return purpose
    return None


def _folder_with_keyword(name: str, purpose: Purpose) -> str:
    """Return the path down to the first name that shows the purpose."""
    steps = name.split("/")
    depth = next(n for n, step in enumerate(steps) if _KEYWORDS[purpose].search(_words(step)))
    return "/".join(steps[: depth + 1])


def _is_called_the_area(feature: Feature) -> bool:
    if member(feature.properties, "building") or not type_of(feature.geometry).endswith("polygon"):
        return False
    name = str(member(feature.properties, "name") or feature.id)
    is_one_of_several = any(map(str.isdigit, name))  # "Area 5"
    return bool(_NAME_OF_THE_AREA.fullmatch(_words(name))) and not is_one_of_several


def _words(name: str) -> str:
    return _WORD_BREAK.sub(" ", decoded(name[:200])).strip().lower()


def _shown(names: list[str], indices: Iterable[int]) -> str:
    return listed([quoted(names[n]) for n in indices]) or "nothing"
