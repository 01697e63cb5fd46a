//! The expressions of Julia source that are evaluated: arithmetic, calls and `System(…)`.

use super::language::{CONVERSIONS, FUNCTIONS};
use super::language::{NEEDS_RUNNING, export};
use super::numbers::{Number, Type};
use super::values::{Storage, Symbols, Value};
use crate::model::{Calculator, Operation};
use crate::script::{Draft, Expr, Kind, Known, Rounding, Scope, is_arithmetic, quoted};
use crate::syntax::program::{self, Program};
use crate::syntax::{At, Fault};
use crate::{Gaussian, ModelError, NodeId};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Evaluator<'t> {
    pub(super) scope: Scope<'t, Value>,
    pub(super) program: Program,
    pub(super) symbols: Symbols,
    /// Where the precision of `BigFloat` may have been changed.
    pub(super) precision_change: Option<Fault>,
}

/// The arguments of a call.
#[derive(Default)]
pub(super) struct Arguments<'e> {
    pub(super) positional: Vec<Expr<'e>>,
    /// Each keyword with its value. A splat has itself for its keyword.
    pub(super) keywords: Vec<(Expr<'e>, Expr<'e>)>,
}

impl<'e> Arguments<'e> {
    pub(super) fn of(arguments: &[Expr<'e>]) -> Self {
        let mut sorted = Self::default();
        for &argument in arguments {
            let is_named = argument.kind() == Kind::Named;
            let inside = if is_named { argument.last() } else { argument };
            if inside.is(Kind::Binary, "=") {
                sorted.keywords.push((inside.first(), inside.last()));
            } else if is_named {
                sorted.keywords.push((inside, inside));
            } else {
                sorted.positional.push(argument);
            }
        }
        sorted
    }
}

/// The name of a function, without the module before it.
pub(super) fn function_name(function: Expr) -> Option<Expr> {
    let is_path = |e: Expr| e.kind() == Kind::Name || e.is(Kind::Binary, ".");
    function.all().all(is_path).then(|| function.last())
}

pub(super) fn needs_running<T>(at: Expr) -> Known<T> {
    Err(at.fault(NEEDS_RUNNING))
}

fn unknown<T>(what: &str, name: Expr) -> Known<T> {
    let advice = concat!("if Julia must compute the system, ", export!());
    Err(name.fault(format!("unknown {what} {}; {advice}", quoted(name.head()))))
}

impl Evaluator<'_> {
    pub(super) fn calculator(&mut self) -> &mut Calculator {
        &mut self.program.builder.calculator
    }

    pub(super) fn value(&mut self, expr: Expr) -> Known<Value> {
        if let Some(doubt) = &self.scope.doubt {
            return Err(doubt.clone());
        }
        let expr = expr.bare();
        match (expr.kind(), expr.head()) {
            (Kind::Number, text) => {
                Number::literal(text, false, self.calculator()).map(Value::Number)
            }
            (Kind::Macro, "big") => {
                let digits = expr.last().head().trim_matches('"');
                let number = Number::literal(digits, true, self.calculator())?;
                self.number(Ok(number), expr)
            }
            (Kind::Name, name) => self.look_up(name, expr),
            (Kind::Prefix, "+" | "-" | "√") => self.prefixed(expr),
            (Kind::Binary, head) if is_arithmetic(head) => {
                let (first, operations) = expr.chain();
                let first = self.value(first)?;
                (operations.into_iter())
                    .try_fold(first, |left, operation| self.binary(left, operation))
            }
            (Kind::Binary, "" | "//" | "^") => {
                let left = self.value(expr.first())?;
                self.binary(left, expr)
            }
            (Kind::Tuple, _) => {
                let items = self.items(&expr.children())?;
                self.array(items, Vec::new(), expr)
            }
            (Kind::List | Kind::Stack, "[") => self.literal_array(expr, None),
            (Kind::Index, _) => self.indexed(expr),
            (Kind::Call, "(") => self.call(expr),
            _ => needs_running(expr),
        }
    }

    pub(super) fn look_up(&mut self, name: &str, at: Expr) -> Known<Value> {
        let value = match (self.scope.get(name), name) {
            (Some(value), _) => value?,
            (None, "im") => Value::Number(Number::integer(Gaussian::i())),
            (None, "pi" | "π") => self.number(Number::pi(), at)?,
            (None, _) => return unknown("name", at),
        };
        self.scope.charge(value.storage().len());
        match value.storage().iter().find_map(|storage| storage.get()) {
            Some(change) => Err((**change).clone()),
            None => Ok(value),
        }
    }

    pub(super) fn number(&self, result: Result<Number, ModelError>, at: Expr) -> Known<Value> {
        let number = result.map_err(|error| at.fault(error.to_string()))?;
        match &self.precision_change {
            Some(change) if number.kind == Type::BigFloat => Err(change.clone()),
            _ => Ok(Value::Number(number)),
        }
    }

    /// A number or an expression as a step of the program.
    pub(super) fn node(&mut self, value: &Value, at: Expr) -> Known<(NodeId, Rounding)> {
        match value {
            Value::Expression(node, rounding) => Ok((*node, *rounding)),
            Value::Number(number) => {
                let node = self.program.node((*number.value).clone().into());
                Ok((node.at(at.head())?, number.rounding))
            }
            _ => Err(at.fault(concat!("arithmetic on an array needs Julia; ", export!()))),
        }
    }

    fn expression(
        &mut self,
        result: Result<program::Value, ModelError>,
        rounding: Rounding,
        at: Expr,
    ) -> Known<Value> {
        let node = result.and_then(|value| self.program.node(value));
        Ok(Value::Expression(node.at(at.head())?, rounding))
    }

    fn prefixed(&mut self, expr: Expr) -> Known<Value> {
        match (expr.head(), self.value(expr.last())?) {
            ("√", value) => self.function(expr, value),
            ("+", value) => Ok(value),
            (_, Value::Number(number)) => {
                let negated = number.negate(self.calculator());
                self.number(negated, expr)
            }
            (_, value) => {
                let (node, rounding) = self.node(&value, expr)?;
                let negated = self.program.negate(program::Value::Node(node));
                self.expression(negated, rounding, expr)
            }
        }
    }

    /// `a + b` and the like, or the value that `a += b` assigns.
    pub(super) fn binary(&mut self, left: Value, expr: Expr) -> Known<Value> {
        let (right, head) = (self.value(expr.last())?, expr.head().trim_end_matches('='));
        let operation = match head {
            "+" => Operation::Add,
            "-" => Operation::Subtract,
            "/" | "//" => Operation::Divide,
            _ => Operation::Multiply,
        };
        if let (Value::Number(a), Value::Number(b)) = (&left, &right) {
            let (a, b) = (a.clone(), b.clone());
            let result = match head {
                "^" => a.power(b, self.calculator()),
                _ => a.combine(operation, head == "//", b, self.calculator()),
            };
            return self.number(result, expr);
        }
        let ((a, first), (b, second)) = (self.node(&left, expr)?, self.node(&right, expr)?);
        let mut rounding = first.max(second);
        // The coefficients of `@polyvar` are Julia's numbers, so a quotient of integers is a double.
        if head == "/"
            && self.symbols.is_polyvar.last() == Some(&true)
            && matches!(right, Value::Number(n) if n.kind.is_integer())
        {
            rounding = rounding.max(Rounding::Float);
        }
        let had_symbol = [a, b]
            .iter()
            .any(|&id| self.program.builder.value(id).is_none());
        let [a, b] = [a, b].map(program::Value::Node);
        let result = match head {
            "^" => self.program.power(a, b),
            _ => self.program.combine(operation, a, b),
        };
        let value = self.expression(result, rounding, expr)?;
        if let Value::Expression(node, _) = value {
            self.symbols.has_dropped |= had_symbol && self.program.builder.value(node).is_some();
        }
        Ok(value)
    }

    fn function(&mut self, name: Expr, argument: Value) -> Known<Value> {
        if let Value::Number(number) = argument {
            return match number.call(name.head(), self.calculator()) {
                Some(result) => self.number(result, name),
                None => needs_running(name),
            };
        }
        let function = match name.head() {
            "√" => "sqrt",
            known if FUNCTIONS.contains(&known) => known,
            _ => return needs_running(name),
        };
        let (node, rounding) = self.node(&argument, name)?;
        let result = self.program.call(function, program::Value::Node(node));
        self.expression(result, rounding, name)
    }

    fn call(&mut self, expr: Expr) -> Known<Value> {
        let parts = expr.children();
        let (function, arguments) = (parts[0], &parts[1..]);
        let Some(name) = function_name(function).filter(|_| !self.scope.has(function.head()))
        else {
            return needs_running(expr);
        };
        match (name.head(), arguments) {
            ("System", _) => self.system(&Arguments::of(arguments), true, name),
            _ if function.kind() != Kind::Name => unknown("function", name),
            ("vcat", _) => {
                let parts = self.items(arguments)?;
                let items = self.joined(&parts, name)?;
                self.promoted(vec![items.len()], items, None, name)
            }
            ("vec" | "collect" | "copy" | "length", &[argument]) => match self.value(argument)? {
                Value::Array(array) => self.of_array(name, &array),
                _ => needs_running(name),
            },
            ("CompiledSystem" | "InterpretedSystem" | "MixedSystem", &[argument]) => {
                match self.value(argument)? {
                    system @ Value::System(..) => Ok(system),
                    _ => needs_running(name),
                }
            }
            ("complex" | "Complex" | "ComplexF64", &[re, im]) => {
                let (Value::Number(re), Value::Number(im)) = (self.value(re)?, self.value(im)?)
                else {
                    return needs_running(name);
                };
                let (calculator, unit) = (self.calculator(), Number::integer(Gaussian::i()));
                let sum = (im.combine(Operation::Multiply, false, unit, calculator))
                    .and_then(|im| re.combine(Operation::Add, false, im, calculator));
                let sum = self.number(sum, name)?;
                self.function(name, sum)
            }
            (known, &[argument]) if FUNCTIONS.contains(&known) || CONVERSIONS.contains(&known) => {
                let argument = self.value(argument)?;
                self.function(name, argument)
            }
            _ => unknown("function", name),
        }
    }

    /// The positions of the symbols in an array.
    fn symbol_list(&mut self, list: &Value, at: Expr) -> Known<Vec<usize>> {
        self.scope.allocate(list.items().len(), at)?;
        let position = |item: &Value| match item {
            Value::Expression(node, _) => self.program.parameter(*node),
            _ => None,
        };
        let positions: Option<_> = list.items().iter().map(position).collect();
        positions.ok_or_else(|| at.fault("expected a list of variables"))
    }

    /// The system of these equations, with the variables that occur in them.
    pub(super) fn draft(&mut self, equations: &Value, at: Expr) -> Known<Draft> {
        let mut draft = Draft::default();
        if matches!(equations, Value::Array(array) if array.shape.len() > 1) {
            return Err(at.fault("this is a matrix, not a list: in `[x -1]` the blank parts two items, so write `[x - 1]`"));
        }
        self.scope.allocate(equations.items().len(), at)?;
        for equation in equations.items() {
            if !equation.is_scalar() {
                return Err(at.fault("expected a list of polynomials"));
            }
            let (node, rounding) = self.node(equation, at)?;
            draft.equations.push(node);
            draft.rounding = draft.rounding.max(rounding);
        }
        draft.precision = (draft.rounding > Rounding::Exact).then_some(53);
        Ok(draft)
    }

    /// `System(…)`, or unless `is_constructor` the same arguments among those of a solver.
    pub(super) fn system(
        &mut self,
        arguments: &Arguments,
        is_constructor: bool,
        at: Expr,
    ) -> Known<Value> {
        let ([list, lists @ ..], ..4) = (&arguments.positional[..], arguments.positional.len())
        else {
            return needs_running(at);
        };
        let equations = self.value(*list)?;
        let mut draft = self.draft(&equations, *list)?;
        let mut storage = [equations.storage(), &[Storage::default()]].concat();
        let positional = ["variables", "parameters"]
            .into_iter()
            .zip(lists.iter().copied());
        let keywords = arguments
            .keywords
            .iter()
            .map(|(keyword, value)| (keyword.head(), *value));
        let (mut variables, mut has_parameters) = (None, false);
        for (keyword, expr) in positional.chain(keywords) {
            match keyword {
                "variables" | "variable_ordering" | "parameters" | "variable_groups" => {}
                _ if is_constructor => return needs_running(expr),
                _ => continue,
            }
            let value = self.value(expr)?;
            storage.extend_from_slice(value.storage());
            match keyword {
                "parameters" => {
                    (draft.parameters, has_parameters) = (self.symbol_list(&value, expr)?, true);
                }
                "variable_groups" => {
                    let groups = value
                        .items()
                        .iter()
                        .map(|group| self.symbol_list(group, expr));
                    draft.groups = Some(groups.collect::<Known<_>>()?);
                }
                _ if variables.is_some() => return Err(expr.fault("the variables are given twice")),
                _ => variables = Some(self.symbol_list(&value, expr)?),
            }
        }
        draft.infers_parameters =
            is_constructor && draft.groups.is_some() && variables.is_none() && !has_parameters;
        match (&draft.groups, variables) {
            (None, Some(variables)) => draft.groups = Some(vec![variables]),
            (Some(groups), Some(variables)) if groups.concat() != variables => {
                return Err(at.fault("the variables are not those of the groups, in their order"));
            }
            _ => {}
        }
        Ok(Value::System(Rc::new(draft), storage.into()))
    }
}
