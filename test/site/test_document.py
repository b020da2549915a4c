"""YAML as people write it."""

import pytest

from anaconda_ros.errors import InputError
from anaconda_ros.site.document import Document

from support.site_inputs import load_text


def read(tmp_path, content):
    (tmp_path / "file.yaml").write_bytes(content.encode("cp1252") if isinstance(content, str) else content)
    return Document(tmp_path / "file.yaml").data


def test_own_keys_win_over_merged_ones(tmp_path):
    assert read(tmp_path, "a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}\n")["b"] == {"x": 1, "y": 3}


def test_keys_in_any_case_tabs_and_a_markdown_fence_are_understood(tmp_path):
    assert read(tmp_path, "```yaml\nDefaults:\n\tRANGE: '18'\n```\n") == {"defaults": {"range": 18}}


def test_a_second_document_is_rejected_unless_it_is_empty(tmp_path):
    assert read(tmp_path, "a: 1\n---\n") == {"a": 1}
    with pytest.raises(InputError, match="more than one YAML document"):
        read(tmp_path, "a: 1\n---\na: 2\n")


def test_another_encoding_is_rejected_in_a_value_and_not_in_a_comment(tmp_path):
    assert read(tmp_path, "label: door  # Tür\n") == {"label": "door"}
    with pytest.raises(InputError, match=":1: label: is not UTF-8 text"):
        read(tmp_path, "label: Tür\n")


def test_an_alias_bomb_is_rejected(tmp_path):
    levels = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="limit of 2,000,000 values"):
        load_text(tmp_path, "\n".join(["l0: &l0 x", *levels]))
