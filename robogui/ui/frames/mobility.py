"""Grübler's formula, with its working."""

from PySide6.QtWidgets import QSpinBox

from robogui.analysis.mobility import (
    PLANAR_JOINTS,
    PRESETS,
    SPATIAL_JOINTS,
    WHEN_IT_MISLEADS,
    Mechanism,
    arm_mechanism,
    mobility,
)
from robogui.symbolic.frames import mobility_working
from robogui.ui.panel import Panel
from robogui.ui.typeset.view import MathView
from robogui.ui.widgets.buttons import Choice, Segments
from robogui.ui.widgets.labels import describe, heading, label
from robogui.ui.widgets.layout import column, form, row, scrolled
from robogui.workbench.workbench import Workbench

_ARM, _OWN = "The present arm", "Your own counts"


class MobilityPage(Panel):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.preset = Choice("Mechanism", [*PRESETS, _ARM, _OWN])
        self.preset.chosen.connect(self._refresh)
        self.space = Segments("Motion", {"Spatial": False, "Planar": True})
        self.space.chosen.connect(self._edited)
        self.links = self._counter("Links, with the ground", least=1)
        self.joints = {
            kind: self._counter(f"{kind} joints") for kind in SPATIAL_JOINTS | PLANAR_JOINTS
        }
        self._counts = form(
            ("Links, with the ground", self.links),
            *(
                (f"{kind.capitalize()} joints, f = {freedoms}", self.joints[kind])
                for kind, freedoms in (SPATIAL_JOINTS | PLANAR_JOINTS).items()
            ),
        )
        self.math, self.verdict = MathView(size=15), label("", "heading", wrap=True)
        self.remark = label("", "", wrap=True)
        legend = "N links, J joints; m is 6 in space and 3 in the plane; a joint allows f freedoms."
        working = column(
            self.math,
            label(legend, "muted", wrap=True),
            8,
            self.verdict,
            self.remark,
            8,
            heading("When the count misleads"),
            label(WHEN_IT_MISLEADS, "muted", wrap=True),
            None,
        )
        counts = column(self.preset, row(self.space, None), self._counts, None)
        column(scrolled(row(counts, 16, (working, 1))), parent=self)
        self.watch(self._refresh, workbench.robot_changed)

    def _counter(self, name: str, least: int = 0) -> QSpinBox:
        box = QSpinBox(minimum=least, maximum=999)
        describe(box, name.capitalize())
        box.valueChanged.connect(self._edited)
        return box

    def _edited(self) -> None:
        self.preset.set_value(_OWN)
        self._refresh()

    def _mechanism(self) -> Mechanism:
        if self.preset.value == _ARM:
            return arm_mechanism(self.workbench.robot)
        kinds = PLANAR_JOINTS if self.space.value else SPATIAL_JOINTS
        counts = {kind: self.joints[kind].value() for kind in kinds}
        return PRESETS.get(
            self.preset.value, Mechanism(self.links.value(), counts, self.space.value)
        )

    def _refresh(self) -> None:
        mechanism = self._mechanism()
        if self.preset.value != _OWN:
            self.space.set_value(mechanism.planar)
            counts = {box: mechanism.joints.get(kind, 0) for kind, box in self.joints.items()}
            for box, count in (counts | {self.links: mechanism.links}).items():
                box.blockSignals(True)
                box.setValue(count)
                box.blockSignals(False)
        for kind, box in self.joints.items():
            self._counts.setRowVisible(box, kind in mechanism.joint_types)
        result = mobility(mechanism)
        self.math.set_math(mobility_working(result))
        self.verdict.setText(result.verdict)
        self.remark.setText(mechanism.remark)
