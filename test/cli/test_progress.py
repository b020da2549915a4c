from types import SimpleNamespace

from anaconda_ros.cli import progress


def test_without_a_terminal_progress_is_a_line_every_few_seconds(monkeypatch, capsys):
    second = 0
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: second))
    with progress.progress("rounds", 10) as update:
        for second in range(10):
            update(second)
    assert capsys.readouterr() == ("", "rounds: 4/10\nrounds: 8/10\n")
