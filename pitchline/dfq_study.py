"""The study of one characteristic of a Q-DAS file, against the file's own limits."""

from dataclasses import replace
from pathlib import Path

from daq.files import FileOptions
from daq.files.dfq.characteristics import choose, describe
from daq.files.dfq.values import read_values
from pitchline.file_study import FileStudy, Tolerance, limited, nothing_to_chart
from spc.service.study import Method, Subject, study_values
from standards.errors import InputError


def study_characteristic(
    path: Path,
    name: str | None,
    options: FileOptions,
    method: Method,
    tolerance: Tolerance,
    subgroups: str | None,
) -> FileStudy:
    characteristics = describe(path, options.encoding)
    name = name or options.characteristic or options.supplied.get("feature")
    chosen = choose(path, characteristics, name, options.supplied.get("part"))
    samples, left_out = [], []
    for value in read_values(path, characteristics, options.encoding):
        if value.characteristic is chosen:
            try:
                if not value.measured:
                    raise InputError("its status says that nothing was measured")
                samples.append(value.sample() if chosen.attribute else (value.size(), 1))
            except InputError as error:
                left_out.append((value.place, str(error)))
    if not samples:
        raise InputError(nothing_to_chart(path, f"no values of {chosen}", left_out))
    if subgroups is not None and not subgroups.isdecimal():
        raise InputError("for a DFQ file, --subgroups takes a size")
    if subgroups:
        method = replace(method, subgroups=int(subgroups))
    elif (method.kind or "").startswith("xbar"):
        method = replace(method, subgroups=chosen.subgroup_size)
    if chosen.attribute:
        kind = method.kind or ("u" if any(found > size for found, size in samples) else "p")
        sizes = None if kind == "c" else [size for _, size in samples]
        method = replace(method, kind=kind, sizes=sizes)
    decimals = min(chosen.decimals or 0, 10) or None
    subject = Subject(chosen.title, None, chosen.unit, decimals, chosen.lower, chosen.upper)
    values = [value for value, _ in samples]
    return FileStudy(study_values(limited(subject, tolerance), values, method), left_out)
