"""Reading a camera's status, or the date of its removal.

Only a plain state is understood, with or without a date. One more word can turn its meaning round, as in
"not yet removed", so any other text is unclear.
"""

import re
from datetime import date, timedelta
from enum import Enum
from functools import lru_cache

from anaconda_ros.importers.words import vocabulary, words


class Lifecycle(Enum):
    """The state of a row's camera, as a note words it. If a row's columns disagree, the earliest state here wins."""

    NO_CAMERA = "no camera"
    REMOVED = "removed"
    PLANNED = "not yet installed"
    FAULTY = "offline or faulty"
    UNCLEAR = "not understood"
    WORKING = "working"


NO_CAMERA = vocabulary("guard guards watchman dummy fake decoy attrappe factice gunshotdetector")

_NAMES_OF = {
    Lifecycle.NO_CAMERA: NO_CAMERA,
    Lifecycle.REMOVED: vocabulary(
        "removed decommissioned dismantled demolished retired deleted disused abandoned uninstalled deinstalled "
        "scrapped disposed withdrawn razed takendown abgebaut entfernt demontiert stillgelegt déposé déposée "
        "supprimé supprimée retiré retirée démonté démontée retirado retirada eliminado eliminada desmontada "
        "rimosso rimossa dismesso dismessa verwijderd poistettu демонтирована 철거 폐기 撤去 已拆除"
    ),
    Lifecycle.PLANNED: vocabulary(
        "planned proposed future construction underconstruction notinstalled notyetinstalled tobeinstalled "
        "pendinginstallation awaitinginstallation onorder cancelled canceled geplant inplanung prévu prévue projet "
        "enprojet projeté projetée previsto prevista planificada proyectada gepland 예정 설치예정 계획"
    ),
    Lifecycle.FAULTY: vocabulary(
        "offline off faulty fault broken defective damaged failed down inactive disabled maintenance repair "
        "outoforder outofservice notworking defekt inaktiv gestört außerbetrieb enpanne horsservice inactif "
        "inactivo inactiva averiada guasto guasta 고장 점검 故障"
    ),
    Lifecycle.WORKING: vocabulary(
        "active online on up ok good live working operational operating installed existing enabled inservice "
        "inuse aktiv inbetrieb actif enservice activo activa attivo attiva actief 정상 운영 운영중 正常"
    ),
}
_STATE_OF = {name: state for state, names in _NAMES_OF.items() for name in names}
_CAMERA_WORDS = vocabulary("camera cameras cctv")  # as in a KML folder "Removed cameras"
_ODD_MARK = re.compile("[?¬~≠✗✘❌]|^!")  # it may doubt the word, or deny it

_YEAR = re.compile(r"(?<!\d)(19|20|21|99)\d\d(?!\d)")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_PART_OF_A_DATE = rf"(?:q?\d[\dtz]*(?:st|nd|rd|th)?|{_MONTH}|am|pm|utc|gmt)"
# Among words with single spaces: a date, with the word that leads up to it.
_DATE = re.compile(rf"\b(?:(?:on|in|since|for|as of|seit|le|en) )?{_PART_OF_A_DATE}(?: {_PART_OF_A_DATE})*\b")
_COMPACT_DATE = re.compile(r"^(\d{4})(\d\d)(\d\d)$")
_SHORT_DATE = re.compile(r"(?<![\d./])(\d\d?[./]\d\d?[./])(\d\d)$")
_SPREADSHEET_DAYS = re.compile(r"(\d{5})(\.\d+)?")  # since the end of 1899
_MILLISECONDS = re.compile(r"\d{12,13}")  # since 1970, as ArcGIS writes dates
_FIRST_REAL_YEAR = 1971  # databases write 1899, 1900 or 1970 for no date


@lru_cache(maxsize=1024)
def state_of_status(cell: str) -> Lifecycle:
    """Return the state that a cell such as "Offline" or "Removed on 3 May 2021" gives."""
    text = _with_full_year(cell)
    state = Lifecycle.UNCLEAR if _ODD_MARK.search(text) else _STATE_OF.get(_without_date(text), Lifecycle.UNCLEAR)
    is_still_to_come = _YEAR.search(text) and _state_by_date(text) == Lifecycle.WORKING
    return Lifecycle.UNCLEAR if is_still_to_come and state in (Lifecycle.REMOVED, Lifecycle.WORKING) else state


def state_of_removal(cell: str) -> Lifecycle:
    """Return the state that a cell gives in a column of removal dates."""
    text = _with_full_year(cell)
    is_only_a_date = bool(_YEAR.search(text)) and not _without_date(text)
    return _state_by_date(text) if is_only_a_date else state_of_status(cell)


def _without_date(text: str) -> str:
    """Return the plain name that is left without a date. Numbers with no year are not a date."""
    spaced = " ".join(word for word in words(text) if word not in _CAMERA_WORDS)
    if _YEAR.search(text):
        spaced = _DATE.sub("", spaced)
    return spaced.replace(" ", "")


def _state_by_date(text: str) -> Lifecycle:
    """Return whether a camera is gone, given a text with the date of its removal."""
    year = _YEAR.search(text)
    assert year
    today = date.today()
    if int(year.group()) != today.year:
        return Lifecycle.REMOVED if _FIRST_REAL_YEAR <= int(year.group()) < today.year else Lifecycle.WORKING

    # Within this year, the order of day and month matters. Only a year that comes first settles it.
    numbers = [int(number) for number in re.findall(r"\d+", text.replace(year.group(), " ", 1))]
    if len(numbers) < 2:
        return Lifecycle.UNCLEAR
    first, second = numbers[:2]
    readings = [(first, second)] if year.start() == 0 else [(first, second), (second, first)]
    is_past = {(month, day) <= (today.month, today.day) for month, day in readings if month <= 12}
    if len(is_past) != 1:
        return Lifecycle.UNCLEAR
    return Lifecycle.REMOVED if is_past.pop() else Lifecycle.WORKING


def _with_full_year(text: str) -> str:
    """Rewrite a date so that its year has four digits, and is set apart from the month and the day."""
    if days := _SPREADSHEET_DAYS.fullmatch(text):
        return str(date(1899, 12, 30) + timedelta(days=int(days[1])))
    if _MILLISECONDS.fullmatch(text):
        return str(date(1970, 1, 1) + timedelta(milliseconds=int(text)))
    text = _COMPACT_DATE.sub(r"\1-\2-\3", text)
    return _SHORT_DATE.sub(r"\g<1>20\2", text)
