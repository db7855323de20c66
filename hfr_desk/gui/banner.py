"""The strips above the map: how far to trust what is shown, standing problems, and news."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from hfr_desk.core.cautions import Trust
from hfr_desk.core.errors import HfrError
from hfr_desk.gui.currents import Currents
from hfr_desk.gui.releases import Releases
from hfr_desk.gui.session import Session
from hfr_desk.gui.sites import Sites
from hfr_desk.gui.widgets import Notice, button, row
from hfr_desk.quality.health import State
from hfr_desk.trust.standing import standing, worst

_TONES = {Trust.GOOD: "good", Trust.CAUTION: "caution", Trust.UNRELIABLE: "alarm", None: "info"}


class Banner(QWidget):
    def __init__(
        self, session: Session, currents: Currents, releases: Releases, sites: Sites
    ) -> None:
        super().__init__()
        self._session, self._currents = session, currents
        self._releases, self._sites, self._unread = releases, sites, 0
        self.simulated, self.age, self.problems = Notice(wrap=False), Notice(), Notice()
        self.back = button(
            "Back to the newest data", "Use all the files again", lambda: session.look_back(None)
        )
        self.news = Notice()
        self.seen = button("&OK", "Hide this notice. The Incident tab keeps it", self._dismiss)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.setSpacing(3)
        top, bottom = row(self.simulated, self.age, self.back), row(self.news, self.seen)
        top.setStretch(1, 1)
        bottom.setStretch(0, 1)
        layout.addLayout(top)
        layout.addWidget(self.problems)
        layout.addLayout(bottom)
        for signal in (
            session.state_changed,
            currents.frame_changed,
            currents.steps_changed,
            releases.changed,
            sites.changed,
        ):
            signal.connect(self._refresh)
        session.noticed.connect(self._show_news)
        session.opened.connect(self._dismiss)
        self._dismiss()
        self._refresh()

    def _show_news(self, text: str) -> None:
        session, earlier = self._session, self._unread
        more = f" The Incident tab has {earlier} more." * bool(earlier)
        self.news.say(
            f"{session.settings.display.time_of_day(session.present)}. {text}{more}", "info"
        )
        self._unread += 1
        self.seen.show()

    def _dismiss(self) -> None:
        self._unread = 0
        self.news.say("")
        self.seen.hide()

    def _refresh(self) -> None:
        session, snapshot = self._session, self._session.snapshot
        self.simulated.say("SIMULATED DATA" if snapshot.simulated else "", "simulated")
        self.age.say(*self._standing())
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

    def _standing(self) -> tuple[str, str]:
        session, snapshot, forecast = self._session, self._session.snapshot, self._currents.forecast
        if not session.project.inputs:
            return "No radar data are open.", "info"
        if not snapshot.inventory.roots:
            return "Reading the files…" if not session.load_problem else "", "info"
        try:
            snapshot.require_data()
        except HfrError as error:
            return f"{error} The folder is being watched.", "caution"
        verdicts = [row.drift.trust for row in self._releases.shown if row.drift and not row.kept]
        troubled = {
            each.site.name: each.state.value
            for each in self._sites.states
            if each.state not in (State.OK, State.EXCLUDED)
        }
        judged = worst(forecast.field.trust, *verdicts) if forecast and self._sites.states else None
        now = standing(
            snapshot.files[-1].time, session.clock, session.live, session.as_of, troubled, judged,
            session.settings.display,
        )  # fmt: skip
        return now.text, _TONES[now.trust]
