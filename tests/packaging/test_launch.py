import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")


@pytest.fixture
def provide(monkeypatch, script):
    """Calls the launcher on a pretend machine, and gives the commands that it ran there."""

    def provide(user, programs, online=True):
        ran = []
        monkeypatch.setattr("os.geteuid", lambda: user)
        monkeypatch.setattr("shutil.which", lambda name: name in programs)
        monkeypatch.setattr(
            "subprocess.run",
            lambda words, **_: ran.append(words) or subprocess.CompletedProcess(words, 0),
        )
        script("qt_libraries").provide_libraries(["libEGL.so.1", "libxcb-cursor.so.0"], online)
        return ran

    return provide


def test_libraries_are_installed_where_that_is_allowed(provide):
    assert provide(0, ["dnf"]) == [["dnf", "install", "-y", "libglvnd-egl", "xcb-util-cursor"]]


def test_otherwise_the_exact_command_is_printed(provide, capsys):
    assert provide(1000, ["apt-get"]) == []
    assert (
        "sudo apt-get install -y --no-install-recommends libegl1 libxcb-cursor0"
        in capsys.readouterr().err
    )


def test_nothing_is_fetched_from_an_offline_kit(provide, capsys):
    assert provide(0, ["apt-get"], online=False) == []
    assert "libxcb-cursor0" in capsys.readouterr().err
