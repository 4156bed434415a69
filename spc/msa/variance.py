"""Two ways to split the variance of readings arranged by part, appraiser and trial."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from spc.arrays import Floats
from spc.constants import exact_range_moments
from spc.msa.resolution import settled

POOL_ABOVE = 0.25
# The AIAG form prints K1, K2 and K3 to four places, so its results come out here.
_K_PLACES = 4


@dataclass(frozen=True)
class Variance:
    """A component that comes out below zero, or that the study cannot see, is 0."""

    repeatability: float
    appraiser: float
    interaction: float
    part: float

    @property
    def grr(self) -> float:
        return self.repeatability + self.appraiser + self.interaction


@dataclass(frozen=True)
class Source:
    """A line of the ANOVA table. `f` and `p` are against the repeatability's mean square."""

    df: int
    ss: float
    ms: float | None
    f: float | None = None
    p: float | None = None
    f_against_interaction: float | None = None


def anova_table(readings: Floats) -> dict[str, Source]:
    """The full crossed model, before any pooling."""
    parts, appraisers, trials = readings.shape
    centred = readings - readings.mean()
    cell = centred.mean(axis=2, keepdims=True)
    part, appraiser = cell.mean(axis=1, keepdims=True), cell.mean(axis=0, keepdims=True)
    effects = {
        "part": (parts - 1, part),
        "appraiser": (appraisers - 1, appraiser),
        "interaction": ((parts - 1) * (appraisers - 1), cell - part - appraiser),
        "repeatability": (parts * appraisers * (trials - 1), centred - cell),
        "total": (readings.size - 1, centred),
    }
    table = {}
    for name, (df, effect) in effects.items():
        ss = float(np.mean(settled(effect, readings) ** 2)) * readings.size if df else 0.0
        table[name] = Source(df, ss, ss / df if df else None)
    error, between = table["repeatability"], table["interaction"].ms
    for name in ("part", "appraiser", "interaction"):
        line = table[name]
        if line.ms is not None:
            f = line.ms / error.ms if error.ms else None
            p = None if f is None else float(fdtrc(line.df, error.df, f))
            other = line.ms / between if between and name != "interaction" else None
            table[name] = Source(line.df, line.ss, line.ms, f, p, other)
    return table


def is_negligible(interaction: Source) -> bool:
    return not interaction.ss if interaction.p is None else interaction.p > POOL_ABOVE


def by_anova(table: dict[str, Source], shape: tuple[int, ...], pooled: bool) -> Variance:
    """From the expected mean squares of the random-effects model."""
    parts, appraisers, trials = shape
    within, between = table["repeatability"], table["interaction"]
    if pooled or between.ms is None:
        error = against = (within.ss + between.ss) / (within.df + between.df)
    else:
        error, against = within.ss / within.df, between.ms
    return Variance(
        repeatability=error,
        appraiser=max(0.0, (table["appraiser"].ms or 0) - against) / (parts * trials),
        interaction=max(0.0, against - error) / trials,
        part=max(0.0, (table["part"].ms or 0) - against) / (appraisers * trials),
    )


def by_average_and_range(readings: Floats) -> Variance:
    """EV = R̄ K1; AV² = (X̄diff K2)² − EV² / (parts × trials); PV = Rp K3."""
    parts, _, trials = readings.shape
    k1 = round(1 / exact_range_moments(trials)[0], _K_PLACES)
    repeatability = (float(settled(np.ptp(readings, axis=2), readings).mean()) * k1) ** 2

    def among(means: Floats) -> float:
        if len(means) < 2:
            return 0.0
        k = round(1 / math.hypot(*exact_range_moments(len(means))), _K_PLACES)
        return float(settled(np.ptp(means, keepdims=True), readings)[0] * k) ** 2

    appraiser = among(readings.mean(axis=(0, 2))) - repeatability / (parts * trials)
    return Variance(repeatability, max(0.0, appraiser), 0.0, among(readings.mean(axis=(1, 2))))
