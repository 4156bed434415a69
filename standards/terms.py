"""The trade's fixed words."""

from enum import StrEnum


class Unit(StrEnum):
    MM = "mm"
    IN = "in"


class Side(StrEnum):
    EXTERNAL = "external"
    INTERNAL = "internal"


class Kind(StrEnum):
    GO_NOGO = "go_nogo"
    WIRES = "wires"
    TURNS = "turns"
    DIAMETER = "diameter"


class Element(StrEnum):
    PITCH = "pitch"
    MAJOR = "major"
    MINOR = "minor"


class Stage(StrEnum):
    BEFORE_COATING = "before_coating"
    AFTER_COATING = "after_coating"


class Acceptance(StrEnum):
    """What becomes of a diameter that is inside its limits by less than the uncertainty."""

    SIMPLE = "simple"
    GUARD_BAND = "guard_band"


class Result(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCOMPLETE = "incomplete"
    REJECTED = "rejected"


class Check(StrEnum):
    """One thing done to a piece. A reading holds one or more, and a plan can require any."""

    GO = "go"
    NOGO = "nogo"
    L1 = "l1"
    L2 = "l2"
    L3 = "l3"
    CREST = "crest"
    CREST_FLAT = "crest_flat"
    ROOT = "root"
    ROOT_FLAT = "root_flat"
    TAPER = "taper"
    PITCH_DIAMETER = "pitch_diameter"
    VIRTUAL_SIZE = "virtual_size"
    MAJOR = "major"
    MAJOR_GO = "major_go"
    MAJOR_NOGO = "major_nogo"
    MINOR = "minor"
    MINOR_GO = "minor_go"
    MINOR_NOGO = "minor_nogo"
