"""What is said of a study. The terminal, the page and the PDF all show this one document."""

from collections.abc import Iterator, Mapping

from dashboards.figures.msa import msa_figure
from dashboards.figures.scale import measured_decimals, written
from dashboards.reports.document import (
    Banner,
    Block,
    Document,
    Facts,
    Heading,
    Picture,
    Signatures,
    Table,
    Text,
    Tone,
)
from dashboards.studies.run import Outcome
from spc.msa.attribute import Agreement, Share
from spc.msa.grr import GaugeRR
from spc.msa.linearity import Linearity
from spc.msa.master import Bias, Type1
from spc.msa.variance import POOL_ABOVE
from spc.msa.verdict import Rating

_TONES: dict[Rating, Tone] = {Rating.ACCEPTABLE: "good", Rating.UNACCEPTABLE: "bad"}
_SOURCES = {
    "grr": "Gauge R&R (GRR)",
    "repeatability": "Repeatability (EV)",
    "appraiser": "Appraiser (AV)",
    "interaction": "Appraiser × part",
    "part": "Part (PV)",
    "total": "Total (TV)",
}
_NONE = "–"


def title_of(study: Outcome) -> str:
    match study:
        case GaugeRR():
            return f"Gauge R&R by {'ANOVA' if study.anova else 'average and range'}"
        case Bias():
            return "Type 1 study" if isinstance(study, Type1) else "Bias study"
        case Linearity():
            return "Linearity study"
    return "Attribute agreement"


def study_document(study: Outcome, source: Mapping[str, str]) -> Document:
    verdict = study.verdict
    match study:
        case GaugeRR():
            facts, details = _grr_facts(study), _grr_tables(study)
        case Bias():
            facts, details = _master_facts(study), _master_method(study)
        case Linearity():
            facts, details = _linearity_facts(study), _linearity_table(study)
        case Agreement():
            facts, details = _agreement_facts(study), _agreement_tables(study)
    if not isinstance(study, Agreement):
        facts["Tolerance"] = f"{study.tolerance:.6g}" if study.tolerance else ""
        facts["Smallest step"] = f"{study.resolution:g}" if study.resolution else ""
    named = {name: text for name, text in {**source, **facts}.items() if text}
    subject = " · ".join(filter(None, (named.pop(name, "") for name in ("Gauge", "File"))))
    blocks = [
        Banner(verdict.rating.capitalize(), _TONES.get(verdict.rating, "warn"), verdict.text),
        *(Text(f"▲ {note}") for note in verdict.notes),
        Facts(named),
        Picture(lambda: msa_figure(study)),
        *details,
        Signatures(("Prepared by", "Approved by")),
    ]
    return Document(title_of(study), subject, blocks)


def _fixed(value: float | None, places: int = 2) -> str:
    return _NONE if value is None else written(value, places)


def _size(value: float | None) -> str:
    return _NONE if value is None else f"{value:#.4g}".removesuffix(".") if value else "0"


def _p(p: float | None) -> str:
    return "< 0.001" if p is not None and p < 0.001 else _fixed(p, 3)


def _table(headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> Table:
    """Numbers under all but the first heading. A column with none is left out."""
    kept = [at for at in range(len(headings)) if any(row[at] != _NONE for row in rows)]
    names = [headings[at] for at in kept]
    return Table(names, [[row[at] for at in kept] for row in rows], numbers=names[1:])


def _grr_facts(study: GaugeRR) -> dict[str, str]:
    shares = {"variation": study.percent_study, "tolerance": study.percent_tolerance}
    return {
        **{f"GRR of {whole}": f"{of['grr']:.2f}%" for whole, of in shares.items() if of},
        "Distinct categories": str(study.ndc or _NONE),
        "Parts": str(len(study.parts)),
        "Appraisers": ", ".join(study.appraisers),
        "Trials": str(study.trials),
    }


def _grr_tables(study: GaugeRR) -> Iterator[Block]:
    unseen = {"appraiser", "interaction"} if len(study.appraisers) < 2 else set()
    hidden = unseen | ({"interaction"} if study.pooled or not study.anova else set())
    shares = (study.percent_contribution, study.percent_study, study.percent_tolerance)
    yield Heading("Components of variation")
    yield _table(
        ("Source", "Variance", "σ", "% of variance", "% of study", "% of tolerance"),
        [
            (_SOURCES[key], _size(sd**2), _size(sd), *(_fixed(of.get(key)) for of in shares))
            for key, sd in study.sigma.items()
            if key in _SOURCES.keys() - hidden
        ],
    )
    method = "AIAG MSA, 4th edition. A spread is 6 σ."
    if study.anova:
        yield Heading("Analysis of variance")
        yield _table(
            ("Source", "df", "Sum of squares", "Mean square", "F", "p"),
            [
                (name, str(line.df), _size(line.ss), _size(line.ms), _fixed(line.f), _p(line.p))
                for key, line in study.anova.items()
                if key not in unseen and (name := _SOURCES[key].partition(" (")[0])
            ],
        )
        method += " F is against the mean square of repeatability."
        if not unseen:
            pooled = f"is pooled with repeatability, as its p is over {POOL_ABOVE}"
            method += f" The interaction {pooled if study.pooled else 'is kept'}."
    yield Text(method, small=True)


def _master_facts(study: Bias) -> dict[str, str]:
    places = measured_decimals(study.values) + 2
    indices = {"Cg": study.cg, "Cgk": study.cgk} if isinstance(study, Type1) else {}
    return {
        **{name: _fixed(index) for name, index in indices.items()},
        "Readings": f"{study.count:,}",
        "Reference": f"{study.reference:.10g}",
        "Mean": written(study.mean, places),
        "s": _size(study.sd),
        "Bias": written(study.bias, places),
        "95% interval": " to ".join(written(end, places) for end in study.interval),
        "t": _fixed(study.t),
        "p": _p(study.p),
    }


def _master_method(study: Bias) -> Iterator[Block]:
    method = "The bias is tested against zero by Student's t, with the sample standard deviation s."
    if isinstance(study, Type1):
        share, spread = study.percent / 100, study.spread
        method += f" Cg = {share:g} T / {spread:g} s, and Cgk = ({share / 2:g} T − |bias|) / "
        method += f"{spread / 2:g} s, where T is the tolerance."
    yield Text(method, small=True)


def _linearity_facts(study: Linearity) -> dict[str, str]:
    return {
        "Slope": f"{_size(study.slope)} (t = {_fixed(study.t_slope)})",
        "Intercept": f"{_size(study.intercept)} (t = {_fixed(study.t_intercept)})",
        "p of slope": _p(study.p_slope),
        "p of lack of fit": _p(study.p_lack_of_fit),
        "R²": _fixed(study.r_squared, 3),
        "s about the line": _size(study.s),
        "Readings": f"{len(study.biases):,}",
    }


def _linearity_table(study: Linearity) -> Iterator[Block]:
    means = zip(study.levels, study.bias_by_reference, strict=True)
    yield Heading("Bias at each reference value")
    yield _table(("Reference", "Mean bias"), [(f"{x:.10g}", _size(bias)) for x, bias in means])
    yield Text(
        "Every reading's bias is regressed on its reference value. To pass, neither the slope nor "
        "the lack of fit is significant at 5%, and zero lies within the line's 95% band.",
        small=True,
    )


def _share(share: Share | None) -> str:
    if share is None:
        return _NONE
    return "{:.1f} ({:.0f} to {:.0f})".format(share.percent, *share.interval)


def _agreement_facts(study: Agreement) -> dict[str, str]:
    right = study.effectiveness
    return {
        "Parts": f"{study.parts}" + (f", {study.bad_parts} of them bad" if right else ""),
        "Trials": str(study.trials),
        "All agree": f"on {study.all_agree.percent:.1f}% of parts",
        "All are right": f"on {right.percent:.1f}% of parts" if right else "",
    }


def _agreement_tables(study: Agreement) -> Iterator[Block]:
    yield Heading("Each appraiser")
    yield _table(
        ("Appraiser", "Consistent, %", "Effectiveness, %", "Misses, %", "False alarms, %", "Kappa"),
        [
            (
                name,
                *map(_share, (one.within, one.effectiveness)),
                *(_fixed(rate, 1) for rate in (one.miss_rate, one.false_alarm_rate)),
                _fixed(one.kappa),
            )
            for name, one in study.appraisers.items()
        ],
    )
    if study.pairs:
        yield Heading("Between appraisers")
        rows = [(f"{pair.first} and {pair.second}", _fixed(pair.kappa)) for pair in study.pairs]
        yield _table(("Appraisers", "Kappa"), [*rows])
    yield Text(
        "Consistent and effective count parts on which every trial agreed, or was right; 95% "
        "intervals are in brackets. A miss accepts a bad part, and a false alarm rejects a good "
        "one. Kappa is Cohen's, trial by trial; an appraiser's own is against the reference.",
        small=True,
    )
