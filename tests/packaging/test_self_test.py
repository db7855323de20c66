"""The whole self-test is too slow for the suite. The checks in packaging/ run it."""

from hfr_desk.cli import self_test


def test_a_missing_part_fails_it_and_the_other_steps_still_run(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(self_test.Trial, "steps", lambda trial: [trial.parts, trial.parts])
    assert self_test.run() == 0
    capsys.readouterr()
    monkeypatch.setattr(self_test, "manual_folder", lambda: tmp_path)
    assert self_test.run() == 1
    assert capsys.readouterr().out.count("window.md is missing") == 2
