//! Macaulay2 source, saved or typed: its statements in turn, and the system that they solve.

use super::effects::{self, is_output_label};
use super::evaluate::{Evaluator, arguments, needs_running};
use super::grammar::GRAMMAR;
use super::language::{NEEDS_RUNNING, WRAPPERS, export};
use super::transcript::Session;
use super::values::{Shape, Symbol, Value};
use crate::Contents;
use crate::script::{
    Builtin, Candidate, Draft, Effects, Expr, Kind, Known, Language, Place, Rounding, Scope,
    Script, Search, Semantics, Solve, Use, check_option, survey, with_stack,
};
use crate::syntax::Fault;
use std::collections::HashMap;
use std::rc::Rc;

/// `file` is the script's own name, and `name` that of the system, if the user gave one.
pub(super) fn read(session: &Session, file: &str, name: Option<&str>) -> Known<Contents> {
    session.typed.parse(|text| {
        with_stack(text, || {
            let script = Script::parse(text, &session.inputs(), GRAMMAR)?;
            let mut reader = Reader {
                file,
                ..Reader::default()
            };
            let chosen = script.run(&mut reader, name);
            if let Some(fault) = reader.stray_digits {
                return Err(fault);
            }
            match chosen? {
                Some((chosen, doubt)) => reader.finish(chosen, doubt, text),
                None => Err(reader.evaluator.unread_ring.unwrap_or_else(|| {
                    Fault::general(concat!(
                        "there is no list of polynomials in a ring such as QQ[x,y]; ",
                        export!()
                    ))
                })),
            }
        })
    })
}

#[derive(Default)]
struct Reader<'t> {
    evaluator: Evaluator<'t>,
    file: &'t str,
    candidates: Vec<Candidate<'t>>,
    /// The last place where each name was given what may be a list of polynomials.
    lists: HashMap<&'t str, Expr<'t>>,
    /// The lists that stand alone as statements.
    unnamed: Vec<Candidate<'t>>,
    /// Whether a value that is not known may hold a ring. Giving a ring a name is a `use` of it.
    has_loose_rings: bool,
    /// A line of exponents or subscripts, without which the lines beside it mean something else.
    stray_digits: Option<Fault>,
}

/// Whether a coefficient is printed as only a rounded one is: `1*x`, or `123457000*x`.
fn shows_rounding(text: &str) -> bool {
    text.match_indices('*').any(|(at, _)| {
        let before = text[..at].trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &text[before.len()..at];
        let is_rounded =
            digits == "1" || digits.len() > 6 && digits.trim_end_matches('0').len() == 6;
        is_rounded && before.ends_with(['{', '(', ' ', '+', '-']) && !before.ends_with("e-")
    })
}

/// Whether a value is a list that has a polynomial in it.
fn is_system(value: &Value) -> bool {
    let has_ring = |item: &Value| item.polynomial().is_some_and(|p| p.ring.is_some());
    value.shape().is_some() && value.scalars().any(has_ring)
}

/// The function of a call, if it has a name.
fn function_of(expr: Expr<'_>) -> Option<&str> {
    expr.first().name().filter(|_| expr.kind() == Kind::Call)
}

/// Whether an expression has the form of a list, an ideal or a matrix.
fn is_list(expr: Expr) -> bool {
    expr.kind() == Kind::List || function_of(expr).is_some_and(|name| WRAPPERS.contains(&name))
}

impl<'t> Reader<'t> {
    /// Whether an expression may have polynomials in it, unlike a list of points.
    fn has_polynomials(&self, expr: Expr) -> bool {
        let scope = &self.evaluator.scope;
        let mut names = expr.all().filter_map(Expr::name);
        names.any(|name| scope.has(name) && !matches!(scope.value(name), Some(Value::Number(_))))
    }

    fn execute(&mut self, expr: Expr<'t>) -> Known<Value> {
        let expr = expr.bare();
        let (target, last) = (expr.first(), expr.last());
        match (expr.kind(), expr.head()) {
            (Kind::Prefix, "time" | "elapsedTime") => self.execute(last),
            (Kind::Binary, "=" | ":=") => self.assignment(expr, target, last),
            _ if self.evaluator.is_ring(expr) => {
                let ring = self.evaluator.ring(expr);
                self.evaluator.unread_ring = ring.as_ref().err().cloned();
                ring.map(Value::Ring).inspect_err(|_| {
                    survey(self, expr);
                    self.lose_variables(expr, expr.kind() == Kind::Call);
                })
            }
            _ => self.evaluator.value(expr).inspect_err(|_| self.skip(expr)),
        }
    }

    /// Accounts for an expression that is not evaluated.
    fn skip(&mut self, expr: Expr<'t>) {
        if let (Some("use"), Some(&Value::Ring(ring))) = (
            function_of(expr),
            self.evaluator.scope.value(expr.last().bare().head()),
        ) && !self.evaluator.scope.has("use")
        {
            self.evaluator.unread_ring = None;
            return self.evaluator.use_ring(ring, expr);
        }
        // Below `end` stand the lines by which the file itself is run.
        let loads_itself = matches!(function_of(expr), Some("load" | "needs" | "input"))
            && expr
                .last()
                .bare()
                .head()
                .trim_matches('"')
                .rsplit('/')
                .next()
                == Some(self.file);
        if self.evaluator.scope.end.is_some() && (loads_itself || expr.is(Kind::Name, "restart")) {
            return;
        }
        if expr.is(Kind::Name, "restart") {
            let (scope, lists) = (&mut self.evaluator.scope, &mut self.lists);
            scope
                .names()
                .into_iter()
                .for_each(|name| scope.unbind(name));
            return lists.clear();
        }
        survey(self, expr);
        for (name, source) in expr.assignments() {
            if is_list(source)
                && self.has_polynomials(source)
                && self.evaluator.scope.is_unknown(name.head())
            {
                self.lists.insert(name.head(), name);
            }
        }
    }

    fn assignment(&mut self, expr: Expr<'t>, target: Expr<'t>, source: Expr<'t>) -> Known<Value> {
        let (scope, name, source) = (&mut self.evaluator.scope, target.head(), source.bare());
        // Functions that were defined before a local name go on using the older one.
        let shadows = expr.head() == ":=" && scope.has(name) && scope.has_functions();
        match (target.kind(), source.kind()) {
            (Kind::Name, _) if shadows => {}
            (Kind::Name, Kind::Function) => {
                scope.unbind(name);
                scope.define(name, source, target.fault(NEEDS_RUNNING));
                return needs_running(target);
            }
            (Kind::Name, Kind::Quoted) if source.last().head() == name && scope.end.is_none() => {
                scope.unbind(name);
                return needs_running(target);
            }
            (Kind::Name, _) => return self.bind(target, source),
            // A method of one of the script's own functions.
            (Kind::Call, Kind::Function)
                if function_of(target).is_some_and(|name| scope.has(name)) =>
            {
                scope.escape(source);
                scope.spoil([target.first().head()], target.fault(NEEDS_RUNNING));
                return needs_running(target);
            }
            _ => {}
        }
        self.parts(expr, target, source)
            .inspect_err(|_| survey(self, expr))
    }

    fn bind(&mut self, name: Expr<'t>, source: Expr<'t>) -> Known<Value> {
        let names = || source.all().filter_map(Expr::name);
        let keeps = function_of(source).is_none_or(|f| effects::builtin(f) != Builtin::Harmless);
        let may_be_system = is_list(source) && self.has_polynomials(source)
            || keeps && names().any(|name| self.lists.contains_key(name));
        let may_be_system =
            may_be_system && names().all(|name| effects::builtin(name) != Builtin::Solver);
        let value = self.execute(source);
        if let Ok(Value::Ring(ring)) = value {
            self.evaluator.use_ring(ring, name);
        } else if value.is_err() && self.may_be_ring(source) {
            self.lose_variables(name, false);
        }
        if value
            .as_ref()
            .map_or(may_be_system || name.head() == "F", is_system)
        {
            self.lists.insert(name.head(), name);
        } else if value.is_ok() {
            self.lists.remove(name.head());
        }
        self.evaluator.scope.assign(name, value.clone());
        value
    }

    /// Whether the value of an expression that was not evaluated may be a ring.
    fn may_be_ring(&self, source: Expr) -> bool {
        let is_plain = source.kind() == Kind::List
            || source.is(Kind::Prefix, "#")
            || function_of(source).is_some_and(|f| {
                !self.evaluator.scope.has(f)
                    && matches!(effects::builtin(f), Builtin::Harmless | Builtin::Solver)
            });
        !is_plain
            && (self.has_loose_rings || source.all().filter_map(Expr::name).any(is_output_label))
    }

    /// `x_1 = f` or `(a, b) = (1, 2)`. It fails before it changes anything.
    fn parts(&mut self, expr: Expr<'t>, target: Expr<'t>, source: Expr<'t>) -> Known<Value> {
        let (value, names) = (self.evaluator.value(source)?, target.children());
        let is_table = matches!(
            self.evaluator.scope.get(target.first().head()),
            None | Some(Ok(Value::Table(_)))
        );
        if target.is(Kind::Binary, "_")
            && is_table
            && value.is_scalar()
            && expr.head() == "="
            && self.evaluator.scope.end.is_none()
        {
            let symbol = self
                .evaluator
                .symbol(target)?
                .filter(|_| target.first().kind() == Kind::Name);
            self.evaluator.store(
                symbol.map_or_else(|| needs_running(target), Ok)?,
                value.clone(),
            );
        } else if target.kind() == Kind::Tuple
            && expr.head() == "="
            && names.iter().all(|name| name.kind() == Kind::Name)
            && value.shape() == Some(Shape::Sequence)
            && value.items().len() == names.len()
        {
            for (&name, item) in names.iter().zip(value.items()) {
                self.lists
                    .extend(is_system(item).then_some((name.head(), name)));
                self.evaluator.scope.assign(name, Ok(item.clone()));
            }
        } else {
            return needs_running(target);
        }
        Ok(value)
    }

    /// Forgets which ring the names of variables belong to. A ring that is new may have taken
    /// any name at all.
    fn lose_variables(&mut self, at: Expr, is_new: bool) {
        let fault = self.evaluator.unread_ring.clone().unwrap_or_else(|| {
            at.fault(concat!("the variables may be those of another ring from here on, so this needs Macaulay2 to run; ", export!()))
        });
        let (evaluator, stale) = (&mut self.evaluator, Value::Stale(Rc::new(fault.clone())));
        let mut others = Vec::new();
        for name in evaluator.scope.names() {
            let is_base = evaluator.bases.contains(name);
            match evaluator.scope.value(name) {
                Some(Value::Stale(_)) => {}
                Some(Value::Table(_)) if !is_base => others.push(name),
                Some(Value::Table(_)) => evaluator.scope.bind(name, Ok(stale.clone())),
                Some(_)
                    if is_base
                        && matches!(
                            evaluator.is_free(&Symbol {
                                base: name,
                                index: None
                            }),
                            Ok(true)
                        ) =>
                {
                    evaluator.scope.bind(name, Ok(stale.clone()))
                }
                Some(_) if is_base || is_new && name != "defaultPrecision" => others.push(name),
                _ => {}
            }
        }
        evaluator.scope.spoil(others, fault);
        self.has_loose_rings = true;
    }

    /// Takes a list that a session printed for the value of a name that could not be evaluated.
    fn observe(&mut self, statement: Expr<'t>, output: &str) {
        let name = match function_of(statement) {
            Some("toString" | "toExternalString") => statement.last().bare(),
            _ => statement,
        };
        let has_one_ring = self
            .evaluator
            .rings
            .iter()
            .rev()
            .skip(1)
            .take(100)
            .all(|ring| ring.variables.is_empty());
        if name
            .name()
            .is_none_or(|name| self.evaluator.scope.value(name).is_some())
            || !has_one_ring
        {
            return;
        }
        if let Some(list) = self.evaluator.parsed(output).ok().filter(is_system) {
            self.evaluator.scope.bind(name.head(), Ok(list));
            self.lists.insert(name.head(), name);
        }
    }

    /// `may_be_printed` says that the text of an ideal or a matrix may be one that was saved.
    fn draft(&mut self, value: &Value, may_be_printed: bool, at: Expr) -> Known<Draft> {
        let (evaluator, rows) = (&mut self.evaluator, value.items());
        evaluator.scope.allocate(value.size(), at)?;
        if !is_system(value) || rows.len() > 1 && rows.iter().any(|row| row.items().len() != 1) {
            return Err(at.fault("expected a list of polynomials"));
        }
        let (mut draft, mut top) = (Draft::default(), None);
        draft.is_polynomial = true;
        for item in value.scalars() {
            let polynomial = evaluator.polynomial(item, at)?;
            top = evaluator.common_ring(top, polynomial.ring, at)?;
            draft.equations.push(polynomial.node);
            draft.rounding = draft.rounding.max(polynomial.rounding);
        }
        let tower: Vec<_> = evaluator
            .tower(top.unwrap_or_default())
            .map(|ring| &evaluator.rings[ring])
            .collect();
        let mut lists = tower
            .iter()
            .filter(|ring| !ring.is_gaussian)
            .map(|ring| ring.variables.clone());
        draft.groups = lists.next().map(|variables| vec![variables.collect()]);
        draft.parameters = lists.rev().flatten().collect();
        draft.precision = tower[0].bits;
        if draft.precision.is_some() && may_be_printed && value.is_lossy() {
            draft.rounding = Rounding::Printed;
        }
        evaluator.scope.allocate(draft.size() / 8, at)?;
        Ok(draft)
    }

    fn solved_system(&mut self, subject: Expr, options: &[Expr]) -> Known<Draft> {
        let value = self.evaluator.value(subject)?;
        if value.shape() == Some(Shape::Sequence) {
            return needs_running(subject);
        }
        let draft = self.draft(&value, false, subject)?;
        for option in options {
            if !option.first().is(Kind::Name, "AffVariableGroup")
                || self.variables(option.last()).map(|list| vec![list]) != draft.groups
            {
                check_option(option.first(), effects::OPTIONS)?;
            }
        }
        Ok(draft)
    }

    /// The symbols of a list of variables.
    fn variables(&mut self, list: Expr) -> Option<Vec<usize>> {
        let value = self.evaluator.value(list).ok()?;
        let position = |item: &Value| self.evaluator.program.parameter(item.polynomial()?.node);
        value.scalars().map(position).collect()
    }

    fn finish(mut self, chosen: Candidate, doubt: Option<String>, text: &str) -> Known<Contents> {
        let draft = chosen.system?;
        let system = draft.assemble(self.evaluator.program.builder, |_, _| {});
        let mut system = system.map_err(|fault| fault.moved_to(chosen.at.head()))?;
        system.reserve(self.evaluator.scope.names());
        let rounding = match draft.precision.is_some() && shows_rounding(text) {
            true => Rounding::Printed,
            false => draft.rounding_of(&system),
        };
        let warning = match rounding {
            Rounding::Exact | Rounding::Float => None,
            Rounding::Unrounded => draft.precision.map(|_| {
                "quotients, roots, products and long integers were taken exactly as written, \
                 although Macaulay2 may round them in this ring"
            }),
            Rounding::Saved => Some(
                "coefficients use every bit of their precision, so Macaulay2 has probably rounded them; \
                 the results are about these binary numbers. For exact ones, write the system over QQ",
            ),
            Rounding::Rounded => Some(concat!(
                "decimals were taken as the nearest binary numbers (53-bit, by default), as Macaulay2 takes them; \
                 if it printed this text, they have only 6 digits; ",
                export!()
            )),
            Rounding::Printed => Some(concat!(
                "if Macaulay2 printed this text, it rounded the coefficients (to 6 digits, by default) \
                 and this is not the system that was solved; ",
                export!()
            )),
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
        arguments(function.first())
    }

    fn argument(argument: Expr<'t>) -> Expr<'t> {
        argument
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
        let system = effects.assigned.iter().find(|name| name.head() == "F");
        self.lists.extend(system.map(|&name| ("F", name)));
        let mut ring = None;
        for &name in &effects.kept {
            match self.evaluator.scope.value(name.head()) {
                Some(Value::Ring(_)) => ring = Some(name),
                // A function that is not known may be a solver.
                Some(_) if effects.unknown.is_some() && self.lists.contains_key(name.head()) => {
                    self.add_defined(name)
                }
                _ => {}
            }
        }
        let assigned = effects.assigned.first().filter(|_| self.has_loose_rings);
        if let Some(at) = effects
            .setting
            .or(effects.unknown)
            .or(ring)
            .or(effects.loading)
            .or(assigned.copied())
        {
            self.lose_variables(at, effects.setting.is_some());
        }
        if let Some(at) = effects.mutation {
            let scope = &mut self.evaluator.scope;
            let mut names = scope.names();
            names.retain(|name| match scope.value(name) {
                Some(Value::Table(_)) => true,
                value => value.and_then(Value::shape) == Some(Shape::PolySystem),
            });
            scope.spoil(names, at.fault(NEEDS_RUNNING));
        }
    }

    fn change(value: &Value, effects: &Effects<'t>) -> Option<Expr<'t>> {
        (effects.mutation).filter(|_| value.shape() == Some(Shape::PolySystem))
    }

    fn run(&mut self, statement: Expr<'t>, output: &'t str) {
        let is_digits = |part: Expr| {
            part.kind() == Kind::Call || part.head().bytes().all(|b| b.is_ascii_digit())
        };
        if statement.all().all(is_digits) {
            let cause = concat!(
                "exponents or indices stand on a line of their own, which is ambiguous; ",
                export!()
            );
            self.stray_digits.get_or_insert(statement.fault(cause));
        }
        let is_list = is_list(statement);
        let system = match self.execute(statement) {
            Ok(value) if is_list && is_system(&value) => self.draft(&value, true, statement),
            Err(fault) if is_list && self.lists.is_empty() && self.has_polynomials(statement) => {
                Err(fault)
            }
            _ if output.is_empty() => return,
            _ => return self.observe(statement, output),
        };
        self.unnamed.push(Candidate {
            at: statement,
            name: None,
            system,
            usage: Use::Defined,
        });
    }

    fn evaluate(&mut self, expr: Expr) -> Known<Value> {
        self.evaluator.value(expr)
    }

    fn is_output(text: &str) -> bool {
        super::printed::start(text)
            .is_some_and(|value| value.len() == text.len() && super::points::detect(value))
    }

    fn solved(&mut self, solve: &Solve<'t>) -> (Expr<'t>, Known<Draft>) {
        let arguments = solve.arguments.iter().map(|argument| argument.bare());
        let (options, given): (Vec<_>, Vec<_>) = arguments.partition(|e| e.is(Kind::Binary, "=>"));
        let solver = solve.solver.head();
        if !effects::arities(solver).contains(&given.len()) {
            return (solve.solver, needs_running(solve.solver));
        }
        // `track` takes the start system first.
        let subject = given[usize::from(solver.ends_with("track"))];
        (subject, self.solved_system(subject, &options))
    }

    fn has_symbols(value: &Value) -> bool {
        let has_ring = |item: &Value| item.polynomial().is_some_and(|p| p.ring.is_some());
        matches!(value, Value::Stale(_) | Value::Table(_) | Value::Ring(_))
            || value.scalars().take(64).any(has_ring)
    }

    fn as_system(&mut self, value: &Value, at: Expr) -> Option<Draft> {
        let draft = self.draft(value, false, at).ok()?;
        draft.has_equation(&self.evaluator.program).then_some(draft)
    }

    fn system(&mut self, name: &str, at: Expr) -> Known<Draft> {
        let value = self.evaluator.look_up(name, at)?;
        self.draft(&value, true, at)
    }

    /// The list called `F`, or else all the lists, but not those of variables if there are others.
    fn add_unsolved(&mut self) {
        if let Some(&name) = self.lists.get("F") {
            self.evaluator.scope.rivals.are_possible |= self.lists.len() + self.unnamed.len() > 1;
            return self.add_defined(name);
        }
        for name in std::mem::take(&mut self.lists).into_values() {
            self.add_defined(name);
        }
        self.candidates.append(&mut self.unnamed);
        let program = &self.evaluator.program;
        let has_equation = |candidate: &Candidate| {
            let is_variables = |draft: &Draft| !draft.has_equation(program);
            candidate.usage != Use::Defined || !candidate.system.as_ref().is_ok_and(is_variables)
        };
        if self.candidates.iter().any(has_equation) {
            self.candidates.retain(has_equation);
        }
    }
}
