//! Julia source: its statements in turn, and the system that they solve.

use super::effects::{self, TRANSPARENT, is_declaration, is_identifier};
use super::evaluate::{Arguments, Evaluator, function_name};
use super::grammar::GRAMMAR;
use super::language::{NEEDS_RUNNING, export};
use super::values::{Storage, Value};
use super::{points, session, shown};
use crate::script::{
    Builtin, Candidate, Coefficients, Draft, Effects, Expr, Input, Kind, Known, Language, Place,
    Rounding, Scope, Script, Search, Semantics, Solve, Use, check_option, survey, with_stack,
};
use crate::syntax::{Fault, filled_lines};
use crate::{Contents, simplified};
use std::collections::HashMap;
use std::rc::Rc;

const SLICED: &str = "this is solved on a linear space; add its equations A*x - b to the system";

pub(super) fn detect(head: &str) -> bool {
    let declares = |line: &str| {
        let code = line.split('#').next().unwrap_or(line);
        ["@var ", "@var\t", "@var(", "@polyvar "]
            .iter()
            .any(|word| code.contains(word))
    };
    head.contains('@') && filled_lines(head).any(declares)
}

/// The system of a script or a session, or of a notebook whose cells are slices of `text`.
pub(crate) fn read(text: &str, cells: Option<&[Input]>, name: Option<&str>) -> Known<Contents> {
    for [one, other] in [['\u{b5}', 'μ'], ['\u{25b}', 'ε']] {
        if let Some(at) = text.find(one).filter(|_| text.contains(other)) {
            let cause = format!("Julia takes this letter for `{other}`; use only one of the two");
            return Err(Fault::new(&text[at..], cause));
        }
    }
    with_stack(text, || {
        let inputs = cells.map_or_else(|| session::inputs(text), |cells| Ok(cells.to_vec()))?;
        let is_file = cells.is_none() && inputs.len() == 1;
        let script = Script::parse(text, &inputs, GRAMMAR)?;
        // A file with no prompts may go on with what it printed.
        if let Some(rest) = script.unparsed.first()
            && is_file
            && name.is_none()
            && shown::header(rest).is_some()
        {
            return shown::read(rest);
        }
        let mut reader = Reader::default();
        match script.run(&mut reader, name)? {
            Some((chosen, doubt)) => reader.finish(chosen, doubt),
            None if !is_file && shown::header(text).is_some() => shown::read(text),
            None => Err(Fault::general(concat!(
                "there is no statement F = System(…); add one, or ",
                export!()
            ))),
        }
    })
}

#[derive(Default)]
struct Reader<'t> {
    evaluator: Evaluator<'t>,
    candidates: Vec<Candidate<'t>>,
    /// The last place where each name was given a `System`.
    systems: HashMap<&'t str, Expr<'t>>,
    /// The arrays that values which are not known may hold.
    shared: Vec<Storage>,
    /// The names that were declared with a type, to which Julia converts whatever they are given.
    typed: HashMap<&'t str, Expr<'t>>,
}

fn is_system_call(expr: Expr) -> bool {
    expr.kind() == Kind::Call
        && function_name(expr.first()).is_some_and(|name| name.head() == "System")
}

/// The target, if this makes a straight-line homotopy.
fn homotopy_target(expr: Expr) -> Option<Expr> {
    function_name(expr.first())
        .filter(|name| expr.kind() == Kind::Call && name.head() == "StraightLineHomotopy")?;
    match Arguments::of(&expr.children()[1..]).positional[..] {
        [_, target] => Some(target),
        _ => None,
    }
}

impl<'t> Reader<'t> {
    fn execute(&mut self, expr: Expr<'t>) -> Known<Value> {
        let (target, last) = (expr.first(), expr.last());
        match (expr.kind(), expr.head()) {
            (Kind::Block, "begin") => {
                let mut value = Err(expr.fault(NEEDS_RUNNING));
                for statement in expr.children() {
                    value = self.execute(statement);
                }
                value
            }
            (Kind::Keyword, "const" | "global") if last.is(Kind::Binary, "=") => self.execute(last),
            (Kind::Function, "function" | "=")
                if effects::defined(expr).is_some_and(is_identifier) =>
            {
                self.define(effects::defined(expr).unwrap_or(expr), expr)
            }
            (Kind::Binary, "=") if is_identifier(target) && last.is(Kind::Function, "->") => {
                self.evaluator.scope.unbind(target.head());
                self.define(target, last)
            }
            (Kind::Binary, "=") if is_identifier(target) => {
                let value = self.execute(last);
                if is_system_call(last) || matches!(value, Ok(Value::System(..))) {
                    self.systems.insert(target.head(), target);
                }
                self.assign(target, value.clone());
                value
            }
            (Kind::Binary, "+=" | "-=" | "*=" | "/=" | "//=" | "^=") if is_identifier(target) => {
                let left = self.evaluator.value(target);
                let value = left.and_then(|left| self.evaluator.binary(left, expr));
                match value {
                    Ok(_) => self.assign(target, value.clone()),
                    Err(_) => self.skip(expr),
                }
                value
            }
            (Kind::Binary, "=")
                if target.kind() == Kind::Tuple && target.backwards().all(is_identifier) =>
            {
                let value = self.execute(last);
                for (position, name) in target.children().into_iter().enumerate() {
                    let item = value.clone().and_then(|value| match &value {
                        Value::Array(array) if position < array.items.len() => {
                            Ok(array.items[position].clone())
                        }
                        _ => Err(name.fault(NEEDS_RUNNING)),
                    });
                    self.assign(name, item);
                }
                value
            }
            (Kind::Macro, name) if is_declaration(name) => self.declare(expr),
            (Kind::Macro, name) if TRANSPARENT.contains(&name) && expr.backwards().count() == 1 => {
                let value = self.execute(last);
                match name {
                    "@elapsed" | "@timed" | "@allocated" => {
                        self.shared
                            .extend(value.iter().flat_map(Value::storage).cloned());
                        Err(expr.fault(NEEDS_RUNNING))
                    }
                    _ => value,
                }
            }
            _ => self.evaluator.value(expr).or_else(|fault| {
                self.skip(expr);
                // A homotopy stands for its target.
                let target = homotopy_target(expr).filter(|_| !self.scope().has(target.head()));
                match target.map(|target| self.evaluator.value(target)) {
                    Some(system @ Ok(Value::System(..))) => system,
                    _ => Err(fault),
                }
            }),
        }
    }

    fn assign(&mut self, name: Expr<'t>, value: Known<Value>) {
        let value = match (self.typed.get(name.head()), value) {
            (Some(_), system @ Ok(Value::System(..))) => system,
            (Some(declaration), _) => Err(declaration.fault(NEEDS_RUNNING)),
            (None, value) => value,
        };
        self.evaluator.scope.assign(name, value);
    }

    /// Accounts for an expression that is not evaluated.
    fn skip(&mut self, expr: Expr<'t>) {
        let declared = match expr.head() {
            "=" | "global" => expr.first(),
            _ => expr,
        };
        if declared.is(Kind::Binary, "::") {
            self.typed.insert(declared.first().head(), declared);
        }
        survey(self, expr);
        for (name, source) in expr.assignments() {
            if is_system_call(source) && self.evaluator.scope.is_unknown(name.head()) {
                self.systems.insert(name.head(), name);
            }
        }
    }

    fn define(&mut self, name: Expr<'t>, function: Expr<'t>) -> Known<Value> {
        let fault = name.fault(NEEDS_RUNNING);
        self.evaluator
            .scope
            .define(name.head(), function, fault.clone());
        Err(fault)
    }

    /// `@var x y[1:2]`, whose value is the tuple of what it declares.
    fn declare(&mut self, declaration: Expr<'t>) -> Known<Value> {
        let mut values = Vec::new();
        for item in effects::declared(declaration) {
            let value = self
                .evaluator
                .declared(item, declaration.head() == "@polyvar");
            if value.is_err() {
                survey(self, declaration);
            }
            if is_identifier(item.first()) {
                self.evaluator.scope.assign(item.first(), value.clone());
            }
            values.push(value?);
        }
        self.evaluator.array(values, Vec::new(), declaration)
    }

    /// Takes a `System` that was displayed for the value of a name that could not be evaluated.
    fn observe(&mut self, statement: Expr<'t>, output: &'t str) {
        let is_printing = matches!(
            statement.first().head(),
            "show" | "print" | "println" | "display"
        );
        let name = match statement.kind() {
            Kind::Call if is_printing => statement.last(),
            Kind::Binary if statement.head() == "=" => statement.first(),
            _ => statement,
        };
        let is_shown = filled_lines(output)
            .next()
            .and_then(shown::header)
            .is_some();
        if !is_shown || !is_identifier(name) || self.evaluator.look_up(name.head(), name).is_ok() {
            return;
        }
        let storage = Storage::default();
        self.shared.push(storage.clone());
        let draft = shown::read(output).and_then(|contents| self.adopt(contents));
        let value = draft.map(|draft| Value::System(Rc::new(draft), [storage].into()));
        self.evaluator.scope.bind(name.head(), value);
        self.systems.insert(name.head(), name);
    }

    fn adopt(&mut self, shown: Contents) -> Known<Draft> {
        let system = shown.system.unwrap_or_default();
        let (symbols, builder) = (
            &mut self.evaluator.symbols,
            &mut self.evaluator.program.builder,
        );
        let [variables, parameters] = [system.variables(), system.parameters()].map(|names| {
            let nodes = names
                .iter()
                .map(|name| symbols.declare(name, false, builder));
            nodes.collect::<Vec<_>>()
        });
        let equations = builder.substitute(&system, &variables, &parameters)?;
        let position = |&node: &_| self.evaluator.program.parameter(node);
        let groups = system.groups().iter();
        let members = |group: &crate::Group| {
            group
                .variables
                .iter()
                .filter_map(|&v| position(&variables[v]))
                .collect()
        };
        Ok(Draft {
            equations,
            groups: Some(groups.map(members).collect()),
            parameters: parameters.iter().filter_map(position).collect(),
            rounding: if shown.warnings.is_empty() {
                Rounding::Exact
            } else {
                Rounding::Printed
            },
            ..Draft::default()
        })
    }

    fn solved_system(&mut self, subject: Expr<'t>, mut arguments: Arguments<'t>) -> Known<Draft> {
        let mut keywords = arguments.keywords.iter().map(|(keyword, _)| keyword);
        if let Some(slice) = keywords.find(|keyword| keyword.head().contains("subspace")) {
            return Err(slice.fault(SLICED));
        }
        for &(keyword, _) in &arguments.keywords {
            check_option(keyword, effects::KEYWORDS)?;
        }
        arguments.positional = vec![subject];
        let value = match self.evaluator.value(subject)? {
            system @ Value::System(..) => system,
            _ => self.evaluator.system(&arguments, false, subject)?,
        };
        self.draft(&value, subject)
    }

    fn draft(&mut self, value: &Value, at: Expr) -> Known<Draft> {
        match value {
            Value::System(draft, _) => {
                self.evaluator.scope.allocate(draft.size() / 8, at)?;
                Ok((**draft).clone())
            }
            _ => self.evaluator.draft(value, at),
        }
    }

    fn finish(mut self, chosen: Candidate, doubt: Option<String>) -> Known<Contents> {
        let (draft, symbols) = (chosen.system?, self.evaluator.symbols);
        let system = draft.assemble(self.evaluator.program.builder, |order, names| {
            symbols.sort(order, names)
        });
        let mut system = system.map_err(|fault| fault.moved_to(chosen.at.head()))?;
        if symbols.is_polyvar.contains(&true) && Coefficients::of(&system).size >= 63.0 {
            return Err(chosen.at.fault(
                "with @polyvar, these coefficients may overflow Julia's 64-bit integers; declare the variables with @var",
            ));
        }
        let used = system.variables().len() + system.parameters().len();
        if symbols.has_dropped
            && draft.groups.is_none()
            && symbols.is_polyvar.contains(&true)
            && symbols.is_polyvar.len() > used
        {
            return Err(chosen.at.fault(
                "with @polyvar, `0*z` and `z^0` keep z as a variable; take them out, or list the variables",
            ));
        }
        simplified::check(&system, "Julia", draft.groups.is_none())
            .and_then(|()| shown::mark_projective(&mut system))
            .map_err(|fault| fault.moved_to(chosen.at.head()))?;
        system.reserve(self.evaluator.scope.names());
        let warning = match draft.rounding_of(&system) {
            Rounding::Exact | Rounding::Float => None,
            Rounding::Unrounded => Some(
                "Julia may round coefficients to doubles where it combines floating-point ones with others, \
                 but they were taken exactly as written; write 1//2 for 0.5, and so on, to keep them exact",
            ),
            Rounding::Saved | Rounding::Rounded => Some(
                "numbers such as 0.1, 1/3 and sqrt(2) were rounded to doubles, or to the type that Julia gives \
                 them, and the last bit of a power or a function may differ from Julia's; \
                 write 1//10 and 1//3 for the exact values",
            ),
            Rounding::Printed => Some(shown::ROUNDED),
        };
        let mut contents = Contents::from(system);
        contents.warnings.extend(doubt);
        contents.warnings.extend(warning.map(str::to_owned));
        Ok(contents)
    }
}

impl<'t> Semantics<'t> for Reader<'t> {
    type Value = Value;

    fn scope(&self) -> &Scope<'t, Value> {
        &self.evaluator.scope
    }

    fn builtin(name: &str) -> Builtin {
        effects::builtin(name)
    }

    fn parameters(function: Expr<'t>) -> Vec<Expr<'t>> {
        effects::parameters(function)
    }

    fn argument(argument: Expr<'t>) -> Expr<'t> {
        effects::argument(argument)
    }

    fn describe(&self, expr: Expr<'t>, place: Place, search: &mut Search<'_, 't, Self>) {
        effects::describe(expr, place, search);
    }
}

impl<'t> Language<'t> for Reader<'t> {
    const NEEDS_RUNNING: &'static str = NEEDS_RUNNING;

    fn scope_mut(&mut self) -> &mut Scope<'t, Value> {
        &mut self.evaluator.scope
    }

    fn candidates(&mut self) -> &mut Vec<Candidate<'t>> {
        &mut self.candidates
    }

    fn forget(&mut self, effects: &Effects<'t>) {
        let change = |at: Expr| Rc::new(at.fault(NEEDS_RUNNING));
        let (scope, handed) = (&mut self.evaluator.scope, effects.unknown.map(change));
        for name in &effects.kept {
            let Some(value) = scope.value(name.head()).filter(|_| scope.allowance() > 0) else {
                continue;
            };
            let storage = value.storage();
            // A function of a package may change an array, but leaves a `System` as it is.
            if let (Some(fault), Value::Array(_)) = (&handed, value) {
                storage
                    .iter()
                    .for_each(|storage| drop(storage.set(fault.clone())));
            }
            self.shared.extend_from_slice(storage);
            scope.charge(storage.len());
        }
        if let Some(fault) = effects.mutation.or(effects.loading).map(change) {
            self.shared
                .drain(..)
                .for_each(|storage| drop(storage.set(fault.clone())));
        }
        if let Some(at) = effects.setting {
            self.evaluator.precision_change = Some(at.fault(NEEDS_RUNNING));
        }
    }

    fn change(value: &Value, effects: &Effects<'t>) -> Option<Expr<'t>> {
        match value {
            Value::Array(_) => effects.mutation.or(effects.loading).or(effects.unknown),
            Value::System(..) => effects.mutation.or(effects.loading),
            _ => None,
        }
    }

    fn run(&mut self, statement: Expr<'t>, output: &'t str) {
        let value = self.execute(statement);
        if is_system_call(statement) {
            let system = value.and_then(|value| self.draft(&value, statement));
            self.candidates.push(Candidate {
                at: statement.first(),
                name: None,
                system,
                usage: Use::Defined,
            });
        }
        self.observe(statement, output);
    }

    fn evaluate(&mut self, expr: Expr) -> Known<Value> {
        self.evaluator.value(expr)
    }

    fn is_output(text: &str) -> bool {
        filled_lines(text).next().is_some_and(points::is_marked)
    }

    fn solved(&mut self, solve: &Solve<'t>) -> (Expr<'t>, Known<Draft>) {
        let arguments = Arguments::of(&solve.arguments);
        let subject = match (solve.solver.head(), &arguments.positional[..]) {
            (_, all) if all.iter().any(|argument| argument.head() == "...") => None,
            // From a start system to a target system.
            ("solve", &[_, target, _]) | ("StraightLineHomotopy", &[_, target]) => Some(target),
            (_, all) => all.first().copied(),
        };
        match subject {
            Some(subject) => {
                let subject = homotopy_target(subject).unwrap_or(subject);
                let system = self.solved_system(subject, arguments).and_then(|draft| {
                    // With no parameters, the loops move a linear space.
                    let is_sliced = solve.solver.head() == "monodromy_solve"
                        && draft.parameters.is_empty()
                        && !draft.infers_parameters;
                    match is_sliced {
                        true => Err(solve.solver.fault(SLICED)),
                        false => Ok(draft),
                    }
                });
                (subject, system)
            }
            None => (solve.solver, Err(solve.solver.fault(NEEDS_RUNNING))),
        }
    }

    fn has_symbols(value: &Value) -> bool {
        // The items of an array are alike, so its ends tell.
        let ends = [value.items().first(), value.items().last()];
        (ends.into_iter().flatten()).any(|item| !matches!(item, Value::Number(_)))
    }

    fn as_system(&mut self, value: &Value, at: Expr) -> Option<Draft> {
        let draft = self.draft(value, at).ok()?;
        let is_list = !value.is_scalar() && Self::has_symbols(value);
        (is_list && draft.has_equation(&self.evaluator.program)).then_some(draft)
    }

    fn system(&mut self, name: &str, at: Expr) -> Known<Draft> {
        let value = self.evaluator.look_up(name, at)?;
        self.draft(&value, at)
    }

    fn add_unsolved(&mut self) {
        for name in std::mem::take(&mut self.systems).into_values() {
            self.add_defined(name);
        }
    }
}
