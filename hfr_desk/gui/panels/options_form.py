"""A form for one group of settings, built from their declarations."""

from typing import Any

from PySide6.QtWidgets import QComboBox, QFileDialog, QFormLayout, QLineEdit, QWidget

from hfr_desk.core.options import Option, options_of
from hfr_desk.gui.widgets import button, label, row, tip


class OptionsForm(QWidget):
    """`given` is what `Settings.with_options` takes. A narrow form puts labels above boxes."""

    def __init__(self, group: Any, narrow: bool = False) -> None:
        super().__init__()
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        form = QFormLayout(self)
        if narrow:
            form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
            form.setContentsMargins(0, 0, 0, 0)
            form.setVerticalSpacing(2)
        for _, option, default in options_of(group):
            editor = self.editors[option.flag] = _editor(option, default)
            beside: QWidget = label(option.unit, wrap=False)
            if option.file and isinstance(editor, QLineEdit):
                beside = self._browser(option, editor)
            line = row(editor, beside)
            if narrow:
                line.setStretch(0, 1)
            else:
                editor.setFixedWidth(220)
                line.addStretch()
            form.addRow(option.label, line)
        self.fill(group)

    @property
    def given(self) -> dict[str, str | None]:
        return {
            flag: editor.currentText()
            if isinstance(editor, QComboBox)
            else editor.text().strip() or None
            for flag, editor in self.editors.items()
        }

    def fill(self, group: Any) -> None:
        for member, option, default in options_of(group):
            editor, value = self.editors[option.flag], getattr(group, member)
            if isinstance(editor, QComboBox):
                editor.setCurrentText(value)
            else:
                editor.setText("" if value == default else option.text(value))

    def _browser(self, option: Option, editor: QLineEdit) -> QWidget:
        def browse() -> None:
            kinds = f"Usual files ({option.file});;All files (*)"
            if name := QFileDialog.getOpenFileName(self, option.label, editor.text(), kinds)[0]:
                editor.setText(name)

        return button("Choose…", "Choose the file", browse)


def _editor(option: Option, default: object) -> QLineEdit | QComboBox:
    editor: QLineEdit | QComboBox
    if option.choices and not option.several:
        editor = QComboBox()
        editor.addItems(list(option.choices))
    elif option.examples:
        editor = QComboBox(editable=True)
        editor.addItems(list(option.examples))
    else:
        editor = QLineEdit(placeholderText=option.text(default))
    choices = f": any of {', '.join(option.choices)}" if option.several else ""
    editor.setToolTip(tip(option.help + choices + (option.unit and f" ({option.unit})")))
    editor.setAccessibleName(option.label)
    return editor
