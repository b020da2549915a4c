"""Reading whether each camera is fixed or steerable."""

from collections import Counter
from enum import Enum
from functools import lru_cache

from anaconda_ros.errors import listed
from anaconda_ros.importers.cameras.columns import CameraList, count_cameras
from anaconda_ros.importers.formats.table import Row
from anaconda_ros.importers.input_file import quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.words import phrases, vocabulary, words, yes_or_no


class CameraType(Enum):
    FIXED = "fixed"
    STEERABLE = "steerable"
    UNKNOWN = "unknown"


_NOT_STEERABLE = vocabulary("nonptz noptz notptz nonsteerable notsteerable digitalptz virtualptz")
_NEGATIONS = vocabulary("no non not without nicht kein keine ohne sans pas sin senza niet geen")
_STEERABLE = vocabulary(
    "ptz pt pantilt panning steerable speeddome autodome rotating revolving movable moveable orientable "
    "schwenkbar steuerbar schwenkneige motorisée motorizada brandeggiabile draaibaar obrotowa поворотная "
    "회전 회전형 회전식 스피드돔 球机"
)
_FIXED = vocabulary(
    "fixed fix static stationary fixe fija fijo fixa fissa fisso fest feststehend starr statisch vast vaste "
    "stała stacjonarna kiinteä стационарная 고정 고정형 고정식 固定 固定式"
)
# Housings and uses that are fixed unless the cell also says otherwise, as in "PTZ bullet".
_USUALLY_FIXED = vocabulary(
    "bullet box turret eyeball cube pinhole minidome fisheye panoramic multisensor anpr alpr lpr 枪机"
)
_EITHER = vocabulary("dome domo kuppel 돔 돔형")  # both types come in a dome


def read_types(table: CameraList, rows: list[Row], model: str) -> list[CameraType]:
    """Return each row's type, and note how each word was taken. Cameras of unknown type will get the `model`."""
    findings = [_type_of_row(table, row) for row in rows]
    sentences = []
    for camera_type in CameraType:
        counts = Counter(evidence for found, evidence in findings if found == camera_type and evidence)
        counted = [f"{evidence} ({count_cameras(count)})" for evidence, count in counts.most_common()]
        meaning = f"either, so as --model says ({model})" if camera_type == CameraType.UNKNOWN else camera_type.value
        if counted:
            sentences.append(f"{listed(counted, 8)} as {meaning}")
    if sentences:
        table.source.note(f"types: took {'; '.join(sentences)}")
    return [camera_type for camera_type, _ in findings]


def is_about_type(cell: str) -> bool:
    """Return whether the cell describes a camera's build. A column "type" may as well hold "node" or "traffic"."""
    return _type_of_cell(cell) != CameraType.UNKNOWN or not _EITHER.isdisjoint(phrases(cell))


def is_answer_or_type(cell: str) -> bool:
    """Return whether the cell fits a column such as "PTZ"."""
    return yes_or_no(cell) is not None or is_about_type(cell)


def _type_of_row(table: CameraList, row: Row) -> tuple[CameraType, str]:
    """Return the type, and the cell that shows it. A yes or a no counts for more than the name of a housing."""
    for role in ("steerable", "fixed"):
        cell = table.cell(row, role)
        if (answer := yes_or_no(cell)) is not None:
            camera_type = CameraType.STEERABLE if answer == (role == "steerable") else CameraType.FIXED
            return camera_type, f"{quoted(cell)} under {quoted(table.name(role))}"
    cells = [cell for role in ("type", "steerable", "fixed") if not is_blank(cell := table.cell(row, role))]
    for cell in [*cells, table.cell(row, "device")]:
        if _type_of_cell(cell) != CameraType.UNKNOWN:
            return _type_of_cell(cell), quoted(cell)
    return CameraType.UNKNOWN, quoted(cells[0]) if cells else ""


@lru_cache(maxsize=1024)
def _type_of_cell(cell: str) -> CameraType:
    said = phrases(cell.lower())  # in lower case, so that "ePTZ", which only crops its picture, is one word
    parts = words(cell)
    after_negation = [n + 1 for n, word in enumerate(parts) if word in _NEGATIONS]
    denied = {"".join(parts[start : start + length]) for start in after_negation for length in (1, 2)}  # "no pan/tilt"
    if said & _NOT_STEERABLE or "eptz" in said or denied & _STEERABLE:
        return CameraType.FIXED
    if denied & _FIXED:
        return CameraType.STEERABLE
    said |= phrases(cell)  # "FixedDome" is two words
    if said & _STEERABLE:
        return CameraType.UNKNOWN if said & _FIXED else CameraType.STEERABLE  # "PTZ, fixed mount" says both
    return CameraType.FIXED if said & (_FIXED | _USUALLY_FIXED) else CameraType.UNKNOWN
