from pathlib import PureWindowsPath

import pytest

from hfr_desk.core.errors import HfrError
from hfr_desk.formats.writing.names import check_name


@pytest.mark.parametrize("name", ["CON.zip", "nul", "Aux .tar.gz", "com1.nc", "12:00.pdf", "a?.nc"])
def test_only_windows_refuses_its_reserved_names(name):
    path = PureWindowsPath("C:/out") / name
    check_name(path, "linux")
    check_name(path.with_name("Concord 海 COM10.zip"), "win32")
    with pytest.raises(HfrError, match="Choose another name"):
        check_name(path, "win32")
