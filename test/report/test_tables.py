import csv
import io

import pytest

from anaconda_ros.report.tables import to_csv


def cell(value):
    _, (text,) = csv.reader(io.StringIO(to_csv([{"column": value}]), newline=""))
    return text


@pytest.mark.parametrize("text", ["=1", "+1", "-1", "@a", "  =1", "\n=1", "\ta", "\ra"])
def test_text_that_a_spreadsheet_would_run_is_quoted(text):
    assert cell(text) == "'" + text


def test_other_text_stays_and_numbers_lose_their_noise():
    assert [cell(value) for value in ("a=1", -1, 0.1 + 0.2)] == ["a=1", "-1", "0.3"]
