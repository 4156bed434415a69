"""The plan's keys as the editor lays them out."""

from dataclasses import dataclass
from enum import StrEnum, auto

from standards.charting import CHARTS, RULE_SETS, SubgroupBy
from standards.plan import FeaturePlan
from standards.terms import Acceptance, Check, Side, Stage
from standards.wires.elastic import MATERIALS


class Shape(StrEnum):
    TEXT = auto()
    NUMBER = auto()
    COUNT = auto()
    FLAG = auto()
    CHOICE = auto()
    ENDS = auto()
    CHECKS = auto()
    RULES = auto()
    MATERIAL = auto()
    GAUGES = auto()


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    shape: Shape = Shape.NUMBER
    blank: str = ""  # what holds while it is left empty
    choices: tuple[str, ...] = ()

    @property
    def inputs(self) -> tuple[str, ...]:
        return (f"{self.key}.min", f"{self.key}.max") if self.shape is Shape.ENDS else (self.key,)

    @property
    def default(self) -> str:
        return self.blank or str(
            getattr(FeaturePlan.model_fields.get(self.key), "default", "") or ""
        )


_MATERIALS = tuple(MATERIALS)

CHECK_NAMES = {check: check.replace("_", " ").capitalize() for check in Check} | {
    Check.GO: "GO",
    Check.NOGO: "NOT GO",
    Check.MAJOR_GO: "Major GO",
    Check.MAJOR_NOGO: "Major NOT GO",
    Check.MINOR_GO: "Minor GO",
    Check.MINOR_NOGO: "Minor NOT GO",
}

THREAD = (
    Field("thread", "Designation", Shape.TEXT, "such as M10x1.5-6g"),
    Field("side", "Side", Shape.CHOICE, "as designated", tuple(Side)),
)
FRONT = {
    "Gauging": (
        Field("checks", "Checks on each piece (none ticked: the standard's)", Shape.CHECKS),
        Field("wire", "Wire (0: no wires)", blank="the best wire"),
        Field("check_every_minutes", "Check every (minutes)", blank="never overdue"),
        Field("reaction", "What to do after a failure", Shape.TEXT),
    ),
    "Limits from the drawing": (
        Field("limits.pitch_diameter", "Pitch diameter", Shape.ENDS),
        Field("limits.major", "Major diameter", Shape.ENDS),
        Field("limits.minor", "Minor diameter", Shape.ENDS),
    ),
    "Chart": (
        Field("subgroup_size", "Pieces in a subgroup", Shape.COUNT),
        Field("rules", "Rules, by name or numbers", Shape.RULES, "", RULE_SETS),
        Field("parts_per_reading", "Parts made per reading", Shape.COUNT),
        Field("wears", "Cut by a tool that wears", Shape.FLAG),
    ),
}
MORE = {
    "Gauges and acceptance": (
        Field("gauge", "Gauge ids", Shape.GAUGES, "ring-7, or go = ring-7, nogo = ring-8"),
        Field("stage", "Stage", Shape.CHOICE, "as designated", tuple(Stage)),
        Field("nogo_turns", "Turns NOT GO may enter", blank="the standard's"),
        Field("uncertainty", "Expanded uncertainty"),
        Field("acceptance", "Acceptance", Shape.CHOICE, "default: simple", tuple(Acceptance)),
    ),
    "Chart and baseline": (
        Field("chart", "Chart kind", Shape.CHOICE, "to suit the subgroups", CHARTS),
        Field("baseline", "Points in the baseline", Shape.COUNT),
        Field("sample_size", "Pieces in a p chart point", Shape.COUNT),
        Field("subgroup_by", "Subgroup by", Shape.CHOICE, "default", tuple(SubgroupBy)),
        Field("subgroup_minutes", "Minutes in a subgroup", Shape.COUNT),
    ),
    "Alarms": (
        Field("alarm_passes", "Passes that end an alarm", Shape.COUNT),
        Field("alarm_sigmas", "σ that confirm a signal"),
        Field("alarm_parts_left", "Parts left on the tool", Shape.COUNT, "a quarter of its life"),
        Field("alarm_failures", "Failures among the last 20", Shape.COUNT),
        Field("alarm_cpk", "Least Cpk"),
    ),
    "Dryseal, in turns": (
        Field("l1_limits", "L1 engagement", Shape.ENDS),
        Field("l2_limits", "L2 beyond L1", Shape.ENDS),
        Field("l3_limits", "L3 beyond L1", Shape.ENDS),
        *(Field(f"l{n}_limits_before_plating", f"L{n} before plating", Shape.ENDS) for n in "123"),
        Field("l1_basic", "L1 on a basic part", blank="assumed"),
        Field("at_basic_plane", "Diameters are taken at the basic plane", Shape.FLAG),
    ),
    "Whitworth": (
        Field("engagement_length", "Engagement length (in)"),
        Field("coating_thickness", "Coating thickness (in)"),
        Field("stainless", "Stainless steel", Shape.FLAG),
    ),
    "Corrections over wires": (
        Field(
            "part_material", "Part material", Shape.MATERIAL, "steel, or 70000; 0.33", _MATERIALS
        ),
        Field("wire_material", "Wire material", Shape.MATERIAL, "steel", _MATERIALS),
        Field("anvil_material", "Anvil material", Shape.CHOICE, "default: steel", _MATERIALS),
        *(
            Field(f"{what}_expansion", f"{what.capitalize()} expansion", blank="µm/(m·K)")
            for what in ("part", "instrument", "wire")
        ),
        Field("lean_correction", "Correct for lean", Shape.FLAG),
        Field("gauge_block", "Gauge block across two wires", Shape.FLAG),
    ),
}
FIELDS = (*THREAD, *(field for group in (FRONT | MORE).values() for field in group))
