"""Basic dimensions of NPTF threads. A size is a name, not a diameter."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache

from standards.datafile import read_table
from standards.inch_size import inch_number


@dataclass(frozen=True)
class Dimensions:
    tpi: Fraction
    e0: Decimal  # pitch diameter at the small end of the external thread
    e1: Decimal  # pitch diameter at the mouth of the internal thread
    l1: Decimal  # hand-tight engagement
    l2: Decimal  # length of the full external thread


@cache
def nptf_sizes() -> dict[Fraction, Dimensions]:
    return {
        inch_number(row["size"]): Dimensions(
            Fraction(row["tpi"]), *(Decimal(row[name]) for name in ("E0", "E1", "L1", "L2"))
        )
        for row in read_table(__file__, "dryseal_nptf.csv")
    }
