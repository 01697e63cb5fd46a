"""The package's functions."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat, overload

from . import _native, _points
from ._calls import Call, warn
from ._errors import InputError, OptionError
from ._options import (
    ListKeywords,
    ReportKeywords,
    SystemKeywords,
    as_json,
    encoded,
    several,
    takes,
)
from ._results import Counts, Report, Verification, answer_from
from ._sweeps import Sweep, certified, solved
from ._systems import Reader, SweepReader, is_path, name_of
from ._words import spelled

if TYPE_CHECKING:
    from typing_extensions import Unpack

SHOWN_DIGITS = 10
# The budget of counts that are not asked for by name.
QUICK_BUDGET = 2
SOLVERS = ("bertini", "julia", "macaulay2", "phcpack")


@takes(ListKeywords)
def certify(
    system: Any,
    points: Any = (),
    *,
    variables: Iterable[Any] | None = None,
    parameters: Mapping[Any, Any] | None = None,
    **keywords: Unpack[ListKeywords],
) -> Report:
    """Certifies or rejects each point, and says how many solutions the system has.

    A system is a list of SymPy expressions or of strings, a file's path or its text, or a
    Bertini 2 system. `points` has a point in each row, with its coordinates in the order of
    `variables`; or it is a dataframe, what `sympy.solve` returns, or a path. A solver's run folder
    gives both. `parameters` gives numbers to the other symbols. With `certificate`, the report
    holds one, and a path saves it too. `find` also finds the solutions that the list lacks. The
    other keywords are the options of `polycert certify`.

    Raises InputError or OptionError. A point that cannot be certified is no error.
    """
    call = Call(Reader, variables, parameters, keywords)
    reader, take = call.reader, call.keywords.pop
    second_square, second_points = take("second_square", None), take("second_points", None)
    if (second_square is None) != (second_points is None):
        raise OptionError("second_square and second_points go together")
    if points is None:
        raise InputError("the points are None")
    with_certificate = wants_certificate(call, [system, points, *keywords.values()])
    lists = [_points.held(each) for each in (points, second_points) if each is not None]
    listed: _points.Listed
    if isinstance(points, tuple) and not points and is_path(system) and _native.is_run(system):
        f, listed = reader.run(system)
    else:
        f = reader.first(system, in_any_order=all(map(_points.are_named, lists)))
        listed = _points.of(lists[0], f, reader)
    g = reader.other("second_square", second_square)
    second = None if g is None else (g, _points.of(lists[1], f, reader))
    _, others, options = call.problem(f)
    return reported(_native.certify(f, listed, others, second, options, with_certificate), call)


@overload
def solve(
    system: Any,
    variables: Iterable[Any] | None = None,
    *,
    parameters: Mapping[Any, SupportsFloat | complex | str] | None = None,
    **keywords: Unpack[SystemKeywords],
) -> Report: ...
@overload
def solve(
    system: Any,
    variables: Iterable[Any] | None = None,
    *,
    parameters: Any,
    **keywords: Unpack[SystemKeywords],
) -> Any: ...
@takes(SystemKeywords)
def solve(
    system: Any,
    variables: Iterable[Any] | None = None,
    *,
    parameters: Any = None,
    **keywords: Unpack[SystemKeywords],
) -> Report | Sweep:
    """Finds the solutions of a system, certifies them, and says whether they are all.

    The system and the keywords are those of `certify`. Without `variables`, SymPy's symbols are in
    the order of their names. If `parameters` is a dataframe or a dict of columns, the system is
    solved at each row, and the result is that of `sweep`.

    Raises InputError or OptionError. An answer that is not complete is no error.
    """
    if _points.has_columns(parameters):
        columns = parameters if isinstance(parameters, Mapping) else parameters.columns
        if isinstance(parameters, Mapping):
            parameters = _points.filled(parameters)
        # A file declares its own parameters.
        names = None if isinstance(system, str | os.PathLike) else list(columns)
        given: dict[str, Any] = {key: one for key, one in keywords.items() if one is not False}
        if refused := given.keys() & {"certificate", "describe"}:
            raise OptionError(f"{min(refused)} is for one system, and these values make a sweep")
        return sweep(system, None, parameters, variables=variables, parameters=names, **given)
    call = Call(Reader, variables, parameters, keywords)
    with_certificate = wants_certificate(call, [system, *keywords.values()])
    f = call.reader.first(system, in_any_order=True)
    return reported(_native.solve(call.problem(f), with_certificate), call)


def wants_certificate(call: Call, given: list[Any]) -> bool:
    """Leaves the keyword only if it is a path. That must not be an input, which `given` may name."""
    target = call.keywords.pop("certificate", False)
    if isinstance(target, bool):
        return target
    if not isinstance(target, str | os.PathLike):
        raise OptionError("certificate is True, False or a path")
    # One of these is the target itself.
    if [os.path.realpath(one) for one in given if is_path(one)].count(os.path.realpath(target)) > 1:
        raise OptionError(f"the certificate would replace the input {target}")
    call.keywords["certificate"] = os.path.abspath(target)
    return True


def reported(native: _native.Report, call: Call) -> Report:
    report = Report(native, call.reader.warnings, call.keywords.get("digits") or SHOWN_DIGITS)
    warn(report.warnings)
    return report


@takes(ReportKeywords)
def sweep(
    system: Any,
    points: Any = None,
    values: Any = None,
    *,
    variables: Iterable[Any] | None = None,
    parameters: Iterable[Any] | None = None,
    **keywords: Unpack[ReportKeywords],
) -> Sweep:
    """Certifies a system at many values of its `parameters`, with an answer for each set of values.

    Each row of `values` has the values at which that row of `points` is a solution. Without
    `values`, `points` has both: as a dataframe, a dict of named columns or a table's path, or as
    rows with the variables and then the parameters. Without `points`, the system is solved at each
    row of `values`. The other keywords are those of `certify`.

    Raises InputError or OptionError. An instance that fails is no error.
    """
    call = Call(SweepReader, variables, parameters, keywords)
    f = call.reader.first(system, in_any_order=points is None or _points.has_columns(points))
    if points is None:
        native, instances, first_rows, firsts = solved(call.problem(f), call.reader, values)
    else:
        native, instances, first_rows, firsts = certified(
            call.problem(f), call.reader, points, values
        )
    call.reader.doubt_columns(f.parameters, firsts)
    report = reported(native, call)
    result = Sweep(f, instances, firsts, first_rows, report.answer, str(report))
    result.succeeded, result.warnings = report.succeeded, report.warnings
    result._add_rows(report, native.owners())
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
        _text=spelled(text),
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
    certificate: bytes | str | os.PathLike[str],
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
    if isinstance(certificate, str | os.PathLike):
        try:
            certificate = Path(certificate).read_bytes()
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read the certificate: {error!s:.200}") from None
    if not isinstance(certificate, bytes):
        raise InputError("give the certificate's path, or its bytes: report.certificate")
    reader = Reader(variables, parameters, format, system_name, rounded)
    f = None if system is None else reader.first(system, in_any_order=True)
    document, text = _native.verify(certificate, f, encoded(budget=budget))
    warn(reader.warnings)
    data = json.loads(document)
    answer = data["answer"]
    proofs = data["algorithms"] + ([answer] if answer else [])
    return Verification(
        failure=spelled(data["failure"]),
        answer=answer_from(answer) if answer else None,
        assumptions=list(dict.fromkeys(text for proof in proofs for text in proof["assumptions"])),
        system="\n".join(data["system"]),
        json=document,
        _text=spelled(text),
    )
