"""The package's functions."""

import json
import numbers
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native, _points
from ._errors import InputError, InputWarning, OptionError
from ._options import as_json, encoded, several
from ._results import Counts, Report, Verification, answer_from
from ._sweeps import Sweep, instances_of, sweep_table
from ._systems import Reader, SweepReader, name_of

SHOWN_DIGITS = 10
# The budget of counts that are not asked for by name.
QUICK_BUDGET = 2
SOLVERS = ("bertini", "julia", "macaulay2", "phcpack")


def warn(texts: list[str]) -> None:
    for text in texts:
        warnings.warn(text, InputWarning, stacklevel=3)


def certify(
    system: Any,
    points: Any = (),
    *,
    variables: Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
    format: str | None = None,
    system_name: str | int | None = None,
    rounded: bool = False,
    where: str | Sequence[str] | None = None,
    algorithm: str | Sequence[str] | None = None,
    tolerance: float | str | None = None,
    relative: bool = False,
    max_bits: int | None = None,
    budget: int | None = None,
    count: bool = False,
    threads: int | None = None,
    portable: bool = False,
    square: Any = None,
    square_test: str | None = None,
    excess: int | str | None = None,
    map_degree: int | None = None,
    second_square: Any = None,
    second_points: Any = None,
    square_roots: int | None = None,
    solutions: int | None = None,
    link: Any = None,
    blocks: Sequence[int] | None = None,
    nonzero: Any = None,
    exact_bits: int | None = None,
    describe: bool = False,
    name: str | None = None,
    require: int | str | None = None,
    digits: int | None = None,
    certificate: bool = False,
) -> Report:
    """Certifies or rejects each point, and says how many solutions the system has.

    A system is a list of SymPy expressions or of strings, the text of a system's file, or a
    Bertini 2 system. `points` has a point in each row, with its coordinates in the order of
    `variables`. `parameters` gives numbers to the other symbols. With `certificate`, the report
    holds one. The other keywords are the options of `polycert certify`, with systems and points
    in place of files.

    Raises InputError or OptionError. A point that cannot be certified is no error.
    """
    if (second_square is None) != (second_points is None):
        raise OptionError("second_square and second_points go together")
    if points is None:
        raise InputError("the points are None")
    if not isinstance(certificate, bool):
        raise OptionError("certificate is True or False; save report.certificate to keep it")
    options = encoded(
        where=where,
        algorithm=algorithm,
        tolerance=tolerance,
        relative=relative,
        max_bits=max_bits,
        budget=budget,
        count=count,
        threads=threads,
        portable=portable,
        square_test=square_test,
        excess=excess,
        map_degree=map_degree,
        square_roots=square_roots,
        solutions=solutions,
        blocks=blocks,
        exact_bits=exact_bits,
        describe=describe,
        name=name,
        require=require,
        digits=digits,
    )
    lists = [_points.rows(each) for each in (points, second_points) if each is not None]
    reader = Reader(variables, parameters, format, system_name, rounded)
    f = reader.first(system, in_any_order=all(map(_points.are_named, lists)))
    second = reader.other("second_square", second_square)
    native = _native.certify(
        f,
        _points.listed(lists[0], f.variables),
        reader.others(square=square, link=link, nonzero=nonzero),
        None if second is None else (second, _points.listed(lists[1], f.variables)),
        options,
        certificate,
    )
    report = Report(native, reader.warnings, digits or SHOWN_DIGITS)
    warn(report.warnings)
    return report


def sweep(
    system: Any,
    points: Any,
    values: Any = None,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Iterable[Any] | None = None,
    format: str | None = None,
    system_name: str | int | None = None,
    rounded: bool = False,
    where: str | Sequence[str] | None = None,
    algorithm: str | Sequence[str] | None = None,
    tolerance: float | str | None = None,
    relative: bool = False,
    max_bits: int | None = None,
    budget: int | None = None,
    count: bool = False,
    threads: int | None = None,
    portable: bool = False,
    square: Any = None,
    square_test: str | None = None,
    excess: int | str | None = None,
    map_degree: int | None = None,
    link: Any = None,
    blocks: Sequence[int] | None = None,
    nonzero: Any = None,
    exact_bits: int | None = None,
    name: str | None = None,
    require: int | str | None = None,
    digits: int | None = None,
) -> Sweep:
    """Certifies a system at many values of its `parameters`, with an answer for each set of values.

    Each row of `values` has the values at which that row of `points` is a solution. Without
    `values`, `points` has both: as a dataframe or a dict of named columns, or as rows with the
    variables and then the parameters. The other keywords are those of `certify`.

    Raises InputError or OptionError. An instance that fails is no error.
    """
    options = encoded(
        sweep=True,
        where=where,
        algorithm=algorithm,
        tolerance=tolerance,
        relative=relative,
        max_bits=max_bits,
        budget=budget,
        count=count,
        threads=threads,
        portable=portable,
        square_test=square_test,
        excess=excess,
        map_degree=map_degree,
        blocks=blocks,
        exact_bits=exact_bits,
        name=name,
        require=require,
        digits=digits,
    )
    reader = SweepReader(variables, parameters, format, system_name, rounded)
    f = reader.first(system, in_any_order=_points.has_columns(points))
    others = reader.others(square=square, link=link, nonzero=nonzero)
    table = sweep_table(f, points, values)
    listed = _points.listed(table, f.variables + f.parameters)
    native = _native.certify(f, listed, others, None, options, False)
    instances, first_rows = instances_of(native)
    firsts = table[first_rows]
    reader.doubt_columns(f.parameters, firsts[:, len(f.variables) :])
    report = Report(native, reader.warnings, digits or SHOWN_DIGITS)
    result = Sweep(f, instances, firsts, first_rows, report.answer, str(report))
    result.succeeded, result.warnings = report.succeeded, report.warnings
    result._add_rows(report, native.owners())
    warn(report.warnings)
    return result


def count(
    system: Any,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
    format: str | None = None,
    system_name: str | int | None = None,
    square: Any = None,
    bound: str | Sequence[str] = (),
    groups: Iterable[Iterable[Any]] = (),
    excess: str | Sequence[str] = (),
    map_degree: int | None = None,
    budget: int | None = None,
    threads: int | None = None,
) -> Counts:
    """Bounds and counts a system's solutions, as `polycert count` does.

    `groups` has a list of variables for each `--group`.
    """
    if isinstance(groups, str) or not all(map(_points.is_ordered, groups := list(groups))):
        raise OptionError("groups is a list of lists of variables, such as [[x, y], [z]]")
    if budget is None and not (bound or excess):
        budget = QUICK_BUDGET
    names = [[name_of(variable) for variable in group] for group in groups]
    reader = Reader(variables, parameters, format, system_name)
    document, text, succeeded = _native.count(
        reader.first(system, in_any_order=True),
        reader.other("square", square),
        encoded(budget=budget, map_degree=map_degree, threads=threads),
        as_json([several(bound), names, several(excess)]),
    )
    data = json.loads(document)
    warn(reader.warnings + data["warnings"])
    roots = data["system"]
    solutions, volume = roots["solutions"] or {}, (roots["mixed_volume"] or {}).get("affine")
    return Counts(
        solutions=solutions.get("count"),
        infinite=solutions.get("status") == "infinite",
        bezout=None if roots["bezout"] is None else int(roots["bezout"]),
        mixed_volume=None if volume is None else int(volume),
        json=document,
        _text=text,
        excess={each["method"]: each["bound"] for each in data["excess"]},
        succeeded=succeeded,
    )


def square_up(
    system: Any,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
    format: str | None = None,
    system_name: str | int | None = None,
    seed: int = 1,
    solver: str | None = None,
) -> tuple[str, str]:
    """Two random square subsystems of an overdetermined system, as plain text or for a solver."""
    if not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**64:
        raise OptionError(f"the seed must be a whole number from 0 to 2**64 - 1, not {seed!r}")
    if solver not in (None, *SOLVERS):
        raise OptionError(f"the solver is one of {SOLVERS}, not {solver!r}")
    reader = Reader(variables, parameters, format, system_name)
    subsystems = _native.square_up(reader.first(system, in_any_order=False), seed, as_json(solver))
    warn(reader.warnings)
    return subsystems


def verify(
    certificate: bytes,
    system: Any = None,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
    format: str | None = None,
    system_name: str | int | None = None,
    rounded: bool = False,
    budget: int | None = None,
) -> Verification:
    """Checks a certificate in exact arithmetic. With a system, it must be about that system.

    A certificate that does not check is no error: the result is then false.
    """
    if not isinstance(certificate, bytes):
        raise InputError("give the certificate's bytes: report.certificate, or path.read_bytes()")
    reader = Reader(variables, parameters, format, system_name, rounded)
    f = None if system is None else reader.first(system, in_any_order=True)
    document, text = _native.verify(certificate, f, encoded(budget=budget))
    warn(reader.warnings)
    data = json.loads(document)
    answer = data["answer"]
    proofs = data["algorithms"] + ([answer] if answer else [])
    return Verification(
        failure=data["failure"],
        answer=answer_from(answer) if answer else None,
        assumptions=list(dict.fromkeys(text for proof in proofs for text in proof["assumptions"])),
        system="\n".join(data["system"]),
        json=document,
        _text=text,
    )
