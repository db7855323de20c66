import platform
import shlex
import shutil
import subprocess
import sys
import zipfile

import pytest

PYTHON = ".".join(platform.python_version_tuple()[:2])


def wheel(folder, name, version="1.0", about="", files=()):
    path, info = folder / f"{name}-{version}-py3-none-any.whl", f"{name}-{version}.dist-info"
    contents = dict(files) | {f"{info}/METADATA": f"Name: {name}\nVersion: {version}\n{about}"}
    with zipfile.ZipFile(path, "w") as archive:
        for member, text in contents.items():
            archive.writestr(member, text)
        archive.writestr(f"{info}/RECORD", "".join(f"{member},,\n" for member in contents))
    return path


@pytest.fixture
def kit(script, tmp_path):
    """Makes a kit of one wheel, by default for this computer."""

    def make(system=sys.platform, pythons=(PYTHON,)):
        wheel(tmp_path, "tides")
        builder = script("kit")
        builder.write_manifest(
            tmp_path, builder.Target(system, platform.machine(), (), ""), pythons
        )
        return tmp_path

    return make


def test_a_damaged_copy_is_named(script, kit):
    folder = kit()
    script("install").check_kit(folder)
    path = next(folder.glob("*.whl"))
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(SystemExit, match=r"tides-1.0.*Copy the whole kit again"):
        script("install").check_kit(folder)


@pytest.mark.parametrize(
    ("made_for", "said"),
    [({"system": "sunos"}, "is for sunos"), ({"pythons": ["3.9"]}, "3.9, not")],
)
def test_the_wrong_kit_is_refused(script, kit, made_for, said):
    with pytest.raises(SystemExit, match=said):
        script("install").check_kit(kit(**made_for))


def test_a_folder_of_other_things_is_never_replaced(script, tmp_path):
    (tmp_path / "radials.ruv").touch()
    with pytest.raises(SystemExit, match="holds something else"):
        script("install").replace_installation(tmp_path)
    assert (tmp_path / "radials.ruv").exists()


def test_a_failed_upgrade_leaves_the_earlier_installation(script, tmp_path, monkeypatch):
    install, folder = script("install"), tmp_path / "app"
    folder.mkdir()
    (folder / install.MARK).write_text("earlier")

    def disk_fills(*_, **__):
        raise OSError("No space left")

    monkeypatch.setattr(shutil, "copyfile", disk_fills)
    with pytest.raises(OSError, match="No space"):
        install.replace_installation(folder)
    assert (folder / install.MARK).read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [folder]


def test_requirements_are_judged_for_the_target_system(script, tmp_path):
    needs = ["clock; sys_platform == 'win32'", "Tide_Table>=2", "plots; extra == 'all'"]
    wheel(tmp_path, "app", about="".join(f"Requires-Dist: {need}\n" for need in needs))
    wheel(tmp_path, "tide_table", "2.1")
    unmet = script("closure").unmet
    assert unmet(tmp_path, "linux", "x86_64", "3.12") == []
    assert unmet(tmp_path, "win32", "AMD64", "3.12") == ["clock"]


def test_notices_hold_each_licence_once_and_name_bundled_libraries(script, tmp_path):
    notices, text = script("notices"), "The Harbour Licence\nUse it kindly."
    wheels = [
        wheel(tmp_path, "a", about="License: Harbour\n", files={"a-1.0.dist-info/LICENSE": text}),
        wheel(tmp_path, "b", files={"b/COPYING": text, "b.libs/libgeos-0a1b2c3d.so.3.13": ""}),
        wheel(tmp_path, "hfr_desk"),
    ]
    notices.write_notices(map(notices.of_wheel, wheels), tmp_path)
    written = (tmp_path / notices.NAME).read_text(encoding="utf-8")
    assert written.count("Use it kindly.") == 1
    assert all(part in written for part in ("a 1.0: Harbour", "b brings libgeos", "GSHHG"))
    assert "hfr_desk" not in written
    assert "Version 2.1, February 1999" in written  # The LGPL, which GEOS's wheel left out.
    assert "Attribution 4.0 International Public License" in written  # For the town names.


def test_a_library_with_no_known_licence_stops_the_build(script, tmp_path):
    path = wheel(tmp_path, "a", files={"a.libs/mystery-0a1b2c3d4e.dll": ""})
    with pytest.raises(SystemExit, match="brings the library mystery"):
        script("notices").of_wheel(path)


def test_every_licence_text_is_there_and_used(script):
    notices = script("notices")
    named = {name for part in notices._INDEX.values() for names in part.values() for name in names}
    assert named == {path.stem for path in notices._TEXTS.glob("*.txt")}


@pytest.mark.skipif(sys.platform != "linux", reason="desktop entries are Linux's")
def test_the_menu_entry_finds_the_program_in_an_awkward_folder(script, tmp_path):
    source, folder = script("building").HERE, tmp_path / "Pat's 100% é"
    folder.mkdir()
    for path in (source / "add-to-menu.sh", source / "hfr-desk.desktop"):
        shutil.copy(path, folder)
    for name in ("hfr-desk", "icon.svg"):
        (folder / name).touch()
    home = {"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    subprocess.run(["sh", folder / "add-to-menu.sh"], env=home, check=True, capture_output=True)
    entry = (tmp_path / ".local/share/applications/hfr-desk.desktop").read_text().splitlines()
    (command,) = (line.removeprefix("Exec=") for line in entry if line.startswith("Exec="))
    assert shlex.split(command) == [str(folder / "hfr-desk").replace("%", "%%"), "%F"]
