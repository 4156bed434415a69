"""Gauge inspection data acquisition and SPC for screw threads.

The names in `__all__` are the public Python API. Each is imported when first used, so that
looking up a thread's limits does not load pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pitchline.charts import control_chart
    from pitchline.frame import readings
    from pitchline.scoring import score
    from pitchline.studies import (
        attribute_agreement,
        bias_study,
        gauge_rr,
        linearity_study,
        type1_study,
    )
    from spc.capability import capability
    from spc.drift import drift
    from spc.errors import DataError
    from spc.short_run import percent_of_tolerance
    from spc.wear import wear_trend
    from standards.catalog import limits
    from standards.errors import InputError
    from standards.fit import fit

__version__ = "0.1.0"
__all__ = [
    "DataError",
    "InputError",
    "attribute_agreement",
    "bias_study",
    "capability",
    "control_chart",
    "drift",
    "fit",
    "gauge_rr",
    "limits",
    "linearity_study",
    "percent_of_tolerance",
    "readings",
    "score",
    "type1_study",
    "wear_trend",
]

_HOMES = {
    "DataError": "spc.errors",
    "InputError": "standards.errors",
    "attribute_agreement": "pitchline.studies",
    "bias_study": "pitchline.studies",
    "capability": "spc.capability",
    "control_chart": "pitchline.charts",
    "drift": "spc.drift",
    "fit": "standards.fit",
    "gauge_rr": "pitchline.studies",
    "limits": "standards.catalog",
    "linearity_study": "pitchline.studies",
    "percent_of_tolerance": "spc.short_run",
    "readings": "pitchline.frame",
    "score": "pitchline.scoring",
    "type1_study": "pitchline.studies",
    "wear_trend": "spc.wear",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'pitchline' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
