"""Systems, from files, text, SymPy or Bertini 2."""

import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from pathlib import Path
from typing import Any

from . import _native
from ._errors import InputError, OptionError
from ._numbers import is_from, parts

# Bertini 2 writes its constants with these names, and Bertini 1's input spells them so.
BERTINI_CONSTANTS = {"I": "I", "e": "exp(1)", "pi": "Pi", "Pi": "Pi"}


def name_of(variable: Any) -> str:
    if isinstance(variable, str):
        return variable
    if is_from(variable, "sympy"):
        from . import _sympy

        return _sympy.name(variable)
    if is_from(variable, "bertini") and type(variable).__name__ == "Variable":
        return str(variable.name)
    raise InputError(f"{variable!r} is neither a name nor a symbol")


def quoted(text: str) -> str:
    """A name in quotes, so that a symbol called I or pi is never taken for the constant."""
    escaped = (f"\\u{ord(c):04x}" if c in '"\\' or c < " " else c for c in text)
    return '"' + "".join(escaped) + '"'


def is_path(source: Any) -> bool:
    """A string is one only if it is one line, and that file or folder exists."""
    is_line = isinstance(source, str) and "\n" not in source
    return isinstance(source, os.PathLike) or (is_line and os.path.exists(source))


class Reader:
    """Reads the systems of one call. The first fixes the variables and their order for the rest."""

    sweep = False
    """Whether the systems keep their parameters."""

    def __init__(
        self,
        variables: Any,
        parameters: Mapping[Any, Any] | None,
        format: str | None = None,
        system_name: str | int | None = None,
        rounded: bool = False,
    ) -> None:
        if not isinstance(format, str | None) or not isinstance(rounded, bool):
            raise OptionError("format is the name of a format, and rounded is True or False")
        self.format, self.rounded = format, rounded
        self.system_name = None if system_name is None else str(system_name)
        if is_from(variables, "sympy") and not isinstance(variables, Iterable):
            variables = [variables]
        if isinstance(variables, str | AbstractSet) or not isinstance(variables, Iterable | None):
            raise InputError("variables must be a list, in the order of the coordinates")
        if not isinstance(parameters, Mapping | None):
            raise InputError("parameters must be a dict from names or symbols to numbers")
        variables, parameters = [] if variables is None else list(variables), parameters or {}
        self.given = [*variables, *parameters]
        if len({name_of(name) for name in self.given}) < len(self.given):
            raise InputError("a name is repeated among the variables and parameters")
        self.names = [name_of(variable) for variable in variables]
        self.values = {name_of(name): parts(value) for name, value in parameters.items()}
        self.as_given = {name_of(name): value for name, value in parameters.items()}
        self.symbols: dict[str, Any] = {}
        """SymPy's, by name."""
        self.warnings: list[str] = []

    def first(self, source: Any, *, in_any_order: bool) -> _native.System:
        """Reads f. Unless the order makes no difference, that of several symbols is never guessed."""
        if is_path(source):
            system, _ = self.load(source, None)
        elif isinstance(source, str):
            if re.fullmatch(r"[\w./~-]*\.[A-Za-z]\w*", source):
                raise InputError(f"there is no file {source}")
            system = _native.System(source, self.format, self.system_name, self.rounded, self.sweep)
        elif self.format is None and self.system_name is None:
            system = self.symbolic(source, in_any_order)
        else:
            raise OptionError("format and system_name are for a system given as one string or path")
        return self.as_first(system)

    def as_first(self, system: _native.System) -> _native.System:
        if unknown := self.values.keys() - set(system.parameters):
            raise InputError(f"the system has no parameter {min(unknown)}")
        return self.fitted(system)

    def load(self, system: Any, points: Any) -> tuple[_native.System, _native.Points]:
        return _native.load(system, points, self.format, self.system_name, self.rounded, self.sweep)

    def run(self, path: Any) -> tuple[_native.System, _native.Points]:
        """Reads f and its points from a solver's folder, or from one file."""
        system, points = self.load(path, None) if self.values else self.load(None, path)
        f = self.as_first(system)
        if f.variables != system.variables:
            raise InputError(f"the run has the variables {system.variables}: leave variables out")
        return f, self.points(path, f) if self.values else points

    def points(self, path: Any, f: _native.System) -> _native.Points:
        """The readers match a file's columns to the system of another file, so f is put in one."""
        with tempfile.TemporaryDirectory(prefix="polycert-") as folder:
            own = Path(folder, "system.txt")
            own.write_text(f.text(), encoding="utf-8")
            read, points = _native.load(own, path, None, None, False, bool(f.parameters))
        new = (text for text in read.warnings if not text.startswith(f"{own}:"))
        self.warnings += [text for text in new if text not in self.warnings]
        return points

    def other(self, keyword: str, source: Any) -> _native.System | None:
        try:
            return None if source is None else self.fitted(self.symbolic(source, False))
        except InputError as error:
            raise InputError(f"{keyword}: {error}") from None

    def with_values(self, system: _native.System) -> _native.System:
        if missing := [name for name in system.parameters if name not in self.values]:
            raise InputError(f"the parameters {missing} have no values: give parameters={{…}}")
        values = [self.values[name] for name in system.parameters]
        fixed = system.with_parameters(values) if values else system
        for name in system.parameters:
            self.doubt(name, [self.as_given[name]])
        return fixed

    def doubt(self, name: str, values: Any) -> None:
        """Warns if a parameter's values make another system than the one that was written."""
        found = []
        if any(type(each).__name__ == "constant" and is_from(each, "mpmath") for each in values):
            found.append(
                f"the value of {name} is a constant of mpmath, rounded to its working precision. "
                "For the exact one, write it in the equations"
            )
        if any(isinstance(each, str) and re.search(r"[\d.]p\d", each) for each in values):
            found.append(
                f"the value of {name} is read as a decimal, not as the binary number that "
                "Macaulay2 writes so. For that one, give a float"
            )
        if name in self.symbols:
            from ._sympy import contradicted

            if assumption := contradicted(self.symbols[name], values):
                found.append(
                    f"a value of {name} contradicts its assumption {assumption}, by which SymPy "
                    "may have simplified the equations. The claims are about what it made of them"
                )
        self.warnings += [text for text in found if text not in self.warnings]

    def doubt_columns(self, names: list[str], values: Any) -> None:
        """As `doubt`, for an array with a column for each name."""
        for column, name in enumerate(names):
            # A double can be doubted only for a symbol's assumptions.
            if values.dtype.kind not in "fc" or name in self.symbols:
                self.doubt(name, values[:, column].tolist())

    def fitted(self, system: _native.System) -> _native.System:
        system = self.with_values(system)
        self.names = self.names or system.variables
        self.warnings += [text for text in system.warnings if text not in self.warnings]
        return system if system.variables == self.names else system.with_variables(self.names)

    def symbolic(self, source: Any, in_any_order: bool) -> _native.System:
        if is_path(source):
            return _native.load(source, None, None, None, self.rounded, self.sweep)[0]
        if isinstance(source, str):
            return _native.System(source, None, None, self.rounded, self.sweep)
        if is_from(source, "bertini") and type(source).__name__ == "System":
            return self.bertini(source)
        if is_from(source, "sympy") and not isinstance(source, Iterable):
            source = list(source) if getattr(source, "is_Matrix", False) else [source]
        if is_from(source, "sympy") and type(source).__name__ == "GroebnerBasis":
            # Its expressions do not tell their field.
            source = source.polys
        if isinstance(source, bytes | Mapping | AbstractSet) or not isinstance(source, Iterable):
            raise InputError(
                f"a system is text, a path or a list of equations, not {type(source).__name__}"
            )
        equations = list(source)
        if not equations:
            raise InputError("the system has no equations")
        if all(isinstance(equation, str) for equation in equations):
            if not self.names:
                raise InputError("give variables=[…], in the order of the coordinates")
            return plain(self.names, list(self.values), equations, self.rounded)
        if not any(is_from(equation, "sympy") for equation in equations):
            raise InputError("the equations must be all text, or all SymPy expressions")
        return self.sympy(equations, in_any_order)

    def sympy(self, equations: list[Any], in_any_order: bool) -> _native.System:
        from ._sympy import Writer

        self.refuse_rounded("SymPy")
        writer, lines = Writer(), []
        for symbol in self.given:
            if is_from(symbol, "sympy"):
                writer.symbol(symbol)
        for number, equation in enumerate(equations, 1):
            try:
                lines.append(writer.equation(equation))
            except InputError as error:
                raise InputError(f"equation {number}: {error}") from None
            except RecursionError:
                raise InputError(f"equation {number} is nested too deeply") from None
        self.symbols = writer.symbols | self.symbols
        unknowns = sorted(writer.symbols.keys() - self.values.keys())
        if not self.names and len(unknowns) > 1 and not in_any_order:
            raise InputError(f"give variables=[…], to say in which order points list {unknowns}")
        names = self.names or unknowns
        if others := sorted(set(unknowns) - set(names)):
            raise InputError(f"{others} are neither among the variables nor the parameters")
        return plain([*map(quoted, names)], [*map(quoted, self.values)], lines)

    def bertini(self, source: Any) -> _native.System:
        self.refuse_rounded("Bertini 2")
        if source.num_hom_variables() or source.num_hom_variable_groups() or source.is_patched():
            raise InputError("this Bertini system is homogenised or patched: give the affine one")
        if source.have_path_variable():
            raise InputError("this Bertini system is a homotopy: give its target")
        try:
            names = [name_of(variable) for variable in source.variable_ordering()]
            text = source.to_classic_input()
        except RuntimeError as error:
            raise InputError(f"Bertini cannot write out this system: {error}") from None
        defined = re.findall(r"^\s*(\w+)\s*=", text, re.MULTILINE)
        if taken := BERTINI_CONSTANTS.keys() & {*names, *defined}:
            raise InputError(f"rename {min(taken)}: Bertini writes a constant with that name")
        text = re.sub(r"[\w.]+", lambda word: BERTINI_CONSTANTS.get(word[0], word[0]), text)
        system = _native.System(text, "bertini", None, False, False)
        if system.equations != source.num_functions():
            raise InputError("Bertini did not write out all of this system's functions")
        return system.with_variables(names)

    def refuse_rounded(self, package: str) -> None:
        if self.rounded:
            raise OptionError(
                f"rounded needs the equations as text: {package} does not keep the digits "
                "that were written"
            )


class SweepReader(Reader):
    """Leaves the parameters in the systems, in the order of `parameters` or else of the first's."""

    sweep = True

    def __init__(self, variables: Any, parameters: Any, *options: Any) -> None:
        is_unordered = isinstance(parameters, str | Mapping | AbstractSet)
        if is_unordered or not isinstance(parameters, Iterable | None):
            raise InputError("parameters must be a list, in the order of their values")
        parameters = [] if parameters is None else list(parameters)
        super().__init__(variables, dict.fromkeys(parameters, 0), *options)
        if len(self.values) < len(parameters):
            raise InputError("a name is repeated among the parameters")

    def with_values(self, system: _native.System) -> _native.System:
        self.values = self.values or dict.fromkeys(system.parameters, parts(0))
        if not self.values:
            raise InputError("a sweep needs parameters: give parameters=[…]")
        if missing := [name for name in system.parameters if name not in self.values]:
            raise InputError(f"the parameters {missing} have no values: add them to parameters=[…]")
        return system.with_parameter_names(list(self.values))


def plain(
    variables: list[str], parameters: list[str], equations: list[str], rounded: bool = False
) -> _native.System:
    head = [f"variables: {', '.join(variables)}"]
    if parameters:
        head.append(f"parameters: {', '.join(parameters)}")
    try:
        system = _native.System("\n".join([*head, *equations, ""]), "plain", None, rounded, False)
    except InputError as error:
        # The caller has never seen this text, so its line numbers would mislead.
        items = [*zip(["variables", "parameters"], head, strict=False)]
        items += [(f"equation {number}", text) for number, text in enumerate(equations, 1)]
        places = [place for place, text in items for _ in text.split("\n")]
        at = re.match(r"(\d+):\d+", str(error))
        if at is None:
            raise
        place = places[min(int(at[1]), len(places)) - 1]
        raise InputError(place + str(error)[at.end() :]) from None
    if system.equations != len(equations) or len(system.variables) != len(variables):
        raise InputError("each item of the lists must be exactly one equation, or one name")
    return system
