import pytest

from hfr_desk.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        returned, printed = main(list(map(str, words))), capsys.readouterr()
        assert returned == status, printed.err
        return printed

    return run
