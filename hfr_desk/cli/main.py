"""The entry point of hfr-desk."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from hfr_desk.cli import arguments, commands
from hfr_desk.cli.terminal import needing_qt, prepare_streams, progress
from hfr_desk.core.errors import HfrError
from hfr_desk.core.threads import reuse_memory, use_one_thread
from hfr_desk.deployment.log import record_failure, start_log


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line. The status is 0, 2 for a user's mistake, or 1 for one of ours."""
    prepare_streams()
    try:
        given = arguments.parse(sys.argv[1:] if argv is None else argv)
        use_one_thread()
        start_log()
        if given.command is None:
            return _window(given)
        if given.command == arguments.SELF_TEST:
            from hfr_desk.cli import self_test

            return self_test.run()
        reuse_memory()
        commands.run(given)
    except HfrError as error:
        progress.clear()
        print("hfr-desk:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as head, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:  # noqa: BLE001  The last resort: log it and say so calmly.
        print("hfr-desk:", record_failure(error), file=sys.stderr)
        return 1
    return 0


def _window(given: Namespace) -> int:
    for path in given.inputs:
        if not path.exists():
            raise HfrError(
                f"{path} is neither a command, a file nor a folder. See 'hfr-desk --help'."
            )
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform.startswith("linux") and not any(map(os.environ.get, screens)):
        source = " ".join(f'"{path}"' for path in given.inputs)
        where = f"{source} --lat LAT --lon LON" if source else "--demo --lat 71.15 --lon 23.1"
        raise HfrError(
            "There is no display to open the window on. The command line does the same job: "
            f"hfr-desk drift {where} --out drift.zip"
        )
    with needing_qt():
        from hfr_desk.gui.application import run_window
    return run_window(given.inputs, given.demo, given.live)
