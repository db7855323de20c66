"""The log file, which takes the details of errors that nobody expected."""

import logging
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from hfr_desk.deployment.folders import data_folder

_log = logging.getLogger("hfr_desk")


def log_path() -> Path:
    return data_folder() / "hfr-desk.log"


def start_log() -> None:
    """Without a writable folder there is no log, and the program runs all the same."""
    for handler in _log.handlers[:]:
        _log.removeHandler(handler)
        handler.close()
    _log.setLevel(logging.INFO)
    _log.addHandler(logging.NullHandler())
    logging.raiseExceptions = False
    with suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log_path(), "a", 1 << 20, 2, "utf-8", True, "backslashreplace"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        _log.addHandler(handler)


def record_failure(error: BaseException) -> str:
    """Log an error, and give the words to tell the operator."""
    _log.error("Unexpected error", exc_info=error)
    return (
        f"Something unexpected went wrong ({type(error).__name__}). Your work and the radar's "
        f"files are safe. The details are in {log_path()}."
    )
