"""Whether each camera is fixed or steerable."""

from collections import Counter, defaultdict
from enum import Enum
from functools import lru_cache

from anaconda_ros.importers.cameras.remarks import cameras_text
from anaconda_ros.importers.columns import Columns
from anaconda_ros.importers.formats.records import Row
from anaconda_ros.importers.formats.source import Source, listed, quoted
from anaconda_ros.importers.numbers import is_blank
from anaconda_ros.importers.words import phrases, vocabulary, words, yes_or_no


class Kind(Enum):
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
_EITHER = vocabulary("dome domo kuppel 돔 돔형")  # both kinds come in a dome


def tells_type(cell: str) -> bool:
    """Whether the cell is about a camera's build. A column "type" may as well hold "node" or "traffic"."""
    return _kind_of_type(cell) != Kind.UNKNOWN or not _EITHER.isdisjoint(phrases(cell))


def answers_type(cell: str) -> bool:
    """Whether the cell fits a column such as "PTZ"."""
    return yes_or_no(cell) is not None or tells_type(cell)


def read_kinds(source: Source, rows: list[Row], columns: Columns, model: str) -> list[Kind]:
    """Each row's kind. A note says how each word was taken; `model` is that of the cameras of unknown kind."""
    kinds = []
    evidence_of: dict[Kind, Counter[str]] = defaultdict(Counter)
    for row in rows:
        kind, evidence = _kind_of_row(row, columns)
        kinds.append(kind)
        if evidence:
            evidence_of[kind][evidence] += 1

    sentences = []
    for kind in Kind:
        counted = [f"{evidence} ({cameras_text(count)})" for evidence, count in evidence_of[kind].most_common()]
        meaning = f"either, so as --model says ({model})" if kind == Kind.UNKNOWN else kind.value
        if counted:
            sentences.append(f"{listed(counted, 8)} as {meaning}")
    if sentences:
        source.note(f"types: took {'; '.join(sentences)}")
    return kinds


def _kind_of_row(row: Row, columns: Columns) -> tuple[Kind, str]:
    """The kind, and the cell that tells it. A plain answer counts for more than the name of a housing."""
    for role in ("steerable", "fixed"):
        cell = columns.cell(row, role)
        answer = yes_or_no(cell)
        if answer is not None:
            is_steerable = answer == (role == "steerable")
            return Kind.STEERABLE if is_steerable else Kind.FIXED, f"{quoted(cell)} under {quoted(columns.name(role))}"

    cells = [columns.cell(row, role) for role in ("type", "steerable", "fixed")]
    cells = [cell for cell in cells if not is_blank(cell)]
    for cell in [*cells, columns.cell(row, "device")]:
        if _kind_of_type(cell) != Kind.UNKNOWN:
            return _kind_of_type(cell), quoted(cell)
    return Kind.UNKNOWN, quoted(cells[0]) if cells else ""


def _denied(cell: str) -> set[str]:
    """What follows a negation, as "pantilt" does in "no pan/tilt"."""
    parts = words(cell)
    after = [n + 1 for n, word in enumerate(parts) if word in _NEGATIONS]
    return {"".join(parts[start : start + length]) for start in after for length in (1, 2)}


@lru_cache(maxsize=1024)
def _kind_of_type(cell: str) -> Kind:
    said = phrases(cell.lower())  # in lower case, so that "ePTZ", which only crops its picture, is one word
    said_in_parts = said | phrases(cell)  # "FixedDome"
    if said & _NOT_STEERABLE or "eptz" in said:
        return Kind.FIXED
    if _denied(cell) & _STEERABLE:
        return Kind.FIXED
    if _denied(cell) & _FIXED:
        return Kind.STEERABLE
    is_steerable = bool(said_in_parts & _STEERABLE)
    if said_in_parts & _FIXED:
        # "PTZ, fixed mount" and "fixed/PTZ" say both.
        return Kind.UNKNOWN if is_steerable else Kind.FIXED
    if is_steerable:
        return Kind.STEERABLE
    return Kind.FIXED if said_in_parts & _USUALLY_FIXED else Kind.UNKNOWN
