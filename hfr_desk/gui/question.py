"""A problem with what was typed or loaded, put as a question where it has answers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QPushButton, QVBoxLayout, QWidget

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.options import options_of
from hfr_desk.core.progress import Progress
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.formats.tables.assigning import TableError
from hfr_desk.gui.column_dialog import ColumnDialog
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button
from hfr_desk.gui.workers import Lane

_BUTTONS = 6
"""Further answers go into a menu, so that the question fits a side panel."""


class Question(QWidget):
    """Hidden while it has nothing to say."""

    def __init__(self) -> None:
        super().__init__()
        self.notice = Notice()
        self.choices: dict[str, QPushButton] = {}
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(2)
        self._layout.addWidget(self.notice)
        self.hide()

    def text(self) -> str:
        return self.notice.text()

    def say(self, text: str, tone: str = "caution") -> None:
        for each in self.choices.values():
            each.hide()
            each.deleteLater()
        self.choices = {}
        self.notice.say(text, tone)
        self.setVisible(bool(text))

    def ask(self, error: HfrError, answered: Callable[[str], None]) -> None:
        """Shows the error, with a button for each answer. A table's first rows open at once."""
        self.say(str(error))
        if isinstance(error, TableError):
            self.say(f"{error.preview.name} is not understood. {error.cause}")
            choose = partial(self._choose_columns, error, answered)
            self._offer(error.flag, "Choose the columns…", "See its first rows", choose)
            choose()
        choices = list(error.choices.items()) if isinstance(error, AmbiguityError) else []
        for answer, meaning in choices[:_BUTTONS]:
            self._offer(answer, meaning, "Read it this way", partial(answered, answer))
        if choices[_BUTTONS:]:
            self._offer("", "Another…", "More ways to read it", lambda: None)
            menu = QMenu(self.choices[""])
            for answer, meaning in choices[_BUTTONS:]:
                menu.addAction(meaning.replace("&", "&&"), partial(answered, answer))
            self.choices[""].setMenu(menu)

    def read(
        self,
        lane: Lane,
        work: Callable[[Answers], Any],
        answers: Answers,
        done: Callable[[Any], None],
        keep: Callable[[str], object] | None = None,
    ) -> None:
        """Read a table on a worker, and again with each answer, until nothing is left to ask.

        `keep` is given the setting `columns`, once a choice of columns has proved to work.
        """

        def start(given: Answers) -> None:
            lane.submit(partial(attempt, given), partial(finish, given), self.say)

        def attempt(given: Answers, progress: Progress) -> Any:
            try:
                return work(given)
            except AmbiguityError as error:
                return error

        def finish(given: Answers, result: Any) -> None:
            if not isinstance(result, AmbiguityError):
                self.say("")
                if keep and given.columns != answers.columns:
                    keep(given.columns)
                done(result)
            elif result.flag:
                self.ask(result, lambda answer: start(_settled(given, result.flag, answer)))
            else:
                self.say(str(result))

        start(answers)

    def load(
        self,
        session: Session,
        lane: Lane,
        work: Callable[[Answers, tuple[float, float] | None], Any],
        done: Callable[[Any], None],
    ) -> None:
        """`read`, with the project's answers and the radars' position.

        The project keeps a choice of columns, so that the file's next edition loads at once.
        """

        def keep(columns: str) -> None:
            session.change(settings=session.settings.with_options({"columns": columns}))

        near = session.snapshot.centre
        self.read(lane, lambda given: work(given, near), session.settings.tables, done, keep)

    def _offer(self, key: str, text: str, hint: str, action: Callable[[], object]) -> None:
        self.choices[key] = button(text.replace("&", "&&"), hint, action)
        self._layout.addWidget(self.choices[key])
        self.choices[key].show()

    def _choose_columns(self, error: TableError, answered: Callable[[str], None]) -> None:
        for earlier in self.findChildren(ColumnDialog):
            earlier.close()
        dialog = ColumnDialog(self, error.preview, error.cause)
        dialog.answered.connect(answered)
        dialog.open()


def _settled(answers: Answers, flag: str, answer: str) -> Answers:
    members = {name: about for name, about, _ in options_of(answers) if about.flag == flag}
    return replace(answers, **{name: about.accept(answer) for name, about in members.items()})
