"""A problem with what was typed or loaded, put as a question where it has answers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from hfr_desk.core.errors import AmbiguityError, HfrError
from hfr_desk.core.progress import Progress
from hfr_desk.deployment.settings import Settings
from hfr_desk.formats.tables.answers import Answers
from hfr_desk.gui.widgets import Notice, button
from hfr_desk.gui.workers import Lane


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
        self.say(str(error))
        for answer, meaning in error.choices.items() if isinstance(error, AmbiguityError) else ():
            text = meaning.replace("&", "&&")
            self.choices[answer] = button(text, "Read it this way", partial(answered, answer))
            self._layout.addWidget(self.choices[answer])
            self.choices[answer].show()

    def read(
        self,
        lane: Lane,
        work: Callable[[Answers], Any],
        answers: Answers,
        done: Callable[[Any], None],
    ) -> None:
        """Read a table on a worker, and again with each answer, until nothing is left to ask."""

        def attempt(progress: Progress) -> Any:
            try:
                return work(answers)
            except AmbiguityError as error:
                return error

        def finish(result: Any) -> None:
            if not isinstance(result, AmbiguityError):
                self.say("")
                done(result)
            elif result.flag:
                self.ask(result, partial(again, result.flag))
            else:
                self.say(str(result))

        def again(flag: str, answer: str) -> None:
            settled = replace(Settings(), tables=answers).with_options({flag: answer}).tables
            self.read(lane, work, settled, done)

        lane.submit(attempt, finish, self.say)
