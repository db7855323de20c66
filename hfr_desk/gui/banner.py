"""The strip above the map that says how far the data can be trusted to be the sea now."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from hfr_desk.core.errors import HfrError
from hfr_desk.core.times import duration
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.session import Session
from hfr_desk.gui.widgets import Notice, button, row
from hfr_desk.trust.data import STALE_AGE


class Banner(QWidget):
    def __init__(self, session: Session, currents: Currents) -> None:
        super().__init__()
        self._session, self._currents = session, currents
        self.simulated, self.age, self.problems = Notice(wrap=False), Notice(), Notice()
        self.back = button(
            "Back to the newest data", "Use all the files again", lambda: session.look_back(None)
        )
        top = row(self.simulated, self.age, self.back)
        top.setStretch(1, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.setSpacing(3)
        layout.addLayout(top)
        layout.addWidget(self.problems)
        for signal in (session.state_changed, currents.frame_changed, currents.steps_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, snapshot = self._session, self._session.snapshot
        self.simulated.say("SIMULATED DATA" if snapshot.simulated else "", "simulated")
        self.age.say(*self._age())
        self.back.setVisible(session.as_of is not None)
        problems = [
            session.load_problem,
            session.save_problem and f"Your work is not being saved. {session.save_problem}",
            *(
                f"{path} cannot be reached. Still watching for it."
                for path in snapshot.inventory.missing
            ),
            self._currents.map_problem,
            self._currents.forecast_problem,
        ]
        self.problems.say("\n".join(dict.fromkeys(filter(None, problems))))

    def _age(self) -> tuple[str, str]:
        session, snapshot = self._session, self._session.snapshot
        if not session.project.inputs:
            return "No radar data are open.", "info"
        if not snapshot.inventory.roots:
            return "Reading the files…" if not session.load_problem else "", "info"
        try:
            snapshot.require_data()
        except HfrError as error:
            return f"{error} The folder is being watched.", "caution"
        stamp = session.settings.display.stamp
        newest, age = stamp(snapshot.files[-1].time), duration(abs(session.age))
        if session.as_of is not None:
            return f"REPLAY as of {stamp(session.as_of)}. Later files are ignored.", "caution"
        if not session.live:
            return (
                f"REPLAY, not the sea now. The newest data are from {newest}, {age} ago.",
                "caution",
            )
        if session.age < -STALE_AGE / 6:
            return f"CHECK THE CLOCKS. The newest data, {newest}, are {age} in the future.", "alarm"
        if session.stale:
            return f"STALE. No usable data for {age}, since {newest}. Check the sites.", "alarm"
        return f"Live. The newest data are from {newest}, {age} ago.", "good"
