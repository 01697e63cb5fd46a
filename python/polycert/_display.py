"""A report or a sweep in a notebook, and in a plot."""

from __future__ import annotations

import csv
from fractions import Fraction
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any

from ._errors import OptionError
from ._numbers import parts
from ._systems import name_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._results import Answer, Report, Solutions
    from ._sweeps import Sweep

MAX_ROWS = 30
# In square points: Matplotlib's usual marker, and about what all of a map's markers may cover.
MARKER_AREA, MAP_AREA = 36, 30_000


def row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def html(report: Report) -> str:
    text = str(report) + "".join(f"\nWarning: {warning}" for warning in report.warnings)
    page = f"<pre>{escape(text)}</pre>"
    header, *entries = islice(csv.reader(report.csv.splitlines()), MAX_ROWS + 1)
    if not entries:
        return page
    body = "".join(row("td", entry) for entry in entries)
    return (
        f"{page}<table><caption>{len(entries)} of {report.answer.solutions} certified solutions. "
        "Each number is within one unit of its last digit.</caption>"
        f"<thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"
    )


def solutions(found: Solutions) -> str:
    def coordinate(centre: complex, radius: float) -> str:
        def part(value: float) -> str:
            # Digits within the radius mean nothing.
            digits = next((n for n in range(10, 0, -1) if abs(value) > radius * 10**n), 1)
            return f"{value:+.{digits}g}" if abs(value) > radius else ""

        re, im = part(centre.real), part(centre.imag)
        return (re + (im and f"{im}j")).removeprefix("+") or "0"

    lines = [f"<polycert.Solutions: {len(found)} certified"]
    for index in range(min(len(found), MAX_ROWS)):
        values = map(coordinate, found.centres[index], found.radii[index].tolist())
        named = (f"{name} ≈ {value}" for name, value in zip(found.variables, values, strict=False))
        kinds = [kind for kind in ("positive", "real") if getattr(found, kind)[index]][:1]
        if found.multiplicity[index] > 1:
            kinds.append(f"multiplicity {found.multiplicity[index]}")
        lines.append(", ".join(named) + (f"  ({', '.join(kinds)})" if kinds else ""))
    if len(found) > MAX_ROWS:
        lines.append(f"and {len(found) - MAX_ROWS} more")
    return "\n  ".join(lines) + ">"


def labelled(ax: Axes | None, x: str, y: str) -> Axes:
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plots need Matplotlib: pip install 'polycert[plot]'") from error

        ax = pyplot.figure(layout="constrained").add_subplot()
    # A dollar sign in a name would start a formula.
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    return ax


def legend(ax: Axes, answer: Answer, scale: float = 1) -> None:
    """Beside the axes, where it hides nothing."""
    title = "if the assumptions hold" if answer.assumptions else None
    ax.legend(title=title, loc="upper left", bbox_to_anchor=(1, 1), markerscale=scale)


def plot(report: Report, x: Any, y: Any, ax: Axes | None) -> Axes:
    def column(variable: Any) -> tuple[str, Any]:
        name = report.variables[0] if variable is None else name_of(variable)
        if name not in report.variables:
            raise OptionError(f"{name} is not among the variables {report.variables}")
        return name, report.solutions.centres[:, report.variables.index(name)]

    solutions, (name, values) = report.solutions, column(x)
    kinds = {"positive": solutions.positive, "other real": solutions.real & ~solutions.positive}
    if y is None:
        labels, heights = (f"Re {name}", f"Im {name}"), values.imag
        kinds["not real"] = solutions.not_real
        kinds["may be real"] = ~(solutions.real | solutions.not_real)
    else:
        other, heights = column(y)
        labels, heights = (name, other), heights.real
    ax = labelled(ax, *labels)
    for (label, chosen), marker in zip(kinds.items(), "os^x", strict=False):
        if chosen.any():
            ax.scatter(values.real[chosen], heights[chosen], label=label, marker=marker)
    if any(chosen.any() for chosen in kinds.values()):
        legend(ax, report.answer)
    return ax


def at_least(count: int, is_exact: bool) -> str:
    return str(count) if is_exact else f"≥{count}"


def sweep_html(sweep: Sweep) -> str:
    lines = [sweep.answer.statement, *(f"ASSUMED: {text}" for text in sweep.answer.assumptions)]
    text = "\n".join([*lines, *(f"Warning: {warning}" for warning in sweep.warnings)])
    entries = (
        [
            f"{each.instances}{' (with assumptions)' if each.assumed else ''}",
            at_least(each.solutions, each.solutions_exact),
            at_least(each.real, each.real_exact),
            at_least(each.positive, each.positive_exact),
        ]
        for each in sweep.summary
    )
    header = row("th", ["instances", "solutions", "real", "positive"])
    body = "".join(row("td", entry) for entry in entries)
    return f"<pre>{escape(text)}</pre><table><thead>{header}</thead><tbody>{body}</tbody></table>"


def plot_sweep(sweep: Sweep, x: Any, y: Any, ax: Axes | None) -> Axes:
    import numpy as np

    def double(value: Any) -> complex:
        re, im = (float(Fraction(part) if "/" in str(part) else part) for part in parts(value))
        return complex(re, im)

    def column(name: str) -> Any:
        if name not in sweep.parameters:
            raise OptionError(f"{name} is not among the parameters {sweep.parameters}")
        values = sweep.values[:, sweep.parameters.index(name)]
        values = np.array([*map(double, values)]) if values.dtype == object else values
        if values.imag.any():
            raise OptionError(f"{name} has values that are not real")
        return values.real

    names = [name_of(each) for each in (x, y) if each is not None] or sweep.parameters[:2]
    across, *rest = map(column, names)
    heights = rest[0] if rest else sweep.real
    ax = labelled(ax, names[0], names[1] if rest else "real solutions")
    from matplotlib import colormaps
    from matplotlib.colors import to_rgba
    from matplotlib.ticker import MaxNLocator

    for axis, values in [(ax.xaxis, across), (ax.yaxis, heights)]:
        if (values == np.round(values)).all():
            axis.set_major_locator(
                MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
            )
    area = float(np.clip(MAP_AREA / max(len(sweep), 1), 1, MARKER_AREA))
    counts = np.unique(sweep.real)
    colours: list[Any] = [f"C{index}" for index in range(len(counts))]
    if len({to_rgba(colour) for colour in colours}) < len(counts):
        # The cycle would give two counts one colour.
        colours = [*map(tuple, colormaps["turbo"](np.linspace(0, 1, len(counts))))]
    kinds = [
        (f"{at_least(count, is_exact)} real", colour, "o" if is_exact else "^", chosen)
        for colour, count in zip(colours, counts, strict=True)
        for is_exact in (True, False)
        for chosen in [(sweep.real == count) & (sweep.real_exact == is_exact) & ~sweep.failed]
    ]
    for label, colour, marker, chosen in [*kinds, ("failed", "black", "x", sweep.failed)]:
        if chosen.any():
            style: dict[str, Any] = {"color": colour, "marker": marker, "lw": int(marker == "x")}
            ax.scatter(across[chosen], heights[chosen], area, label=label, **style)
    if len(sweep):
        legend(ax, sweep.answer, (MARKER_AREA / area) ** 0.5)
    return ax
