//! What the reader of a language must know, and what becomes of code that it cannot evaluate.

use super::choice::{Candidate, Use};
use super::draft::Draft;
use super::effects::{self, Builtin, Effects, Semantics, Solve};
use super::quoted;
use super::scope::{Known, Scope};
use super::tree::{Expr, Kind};
use std::collections::HashMap;

pub(crate) trait Language<'t>: Semantics<'t> {
    /// What to say of code that cannot be evaluated, with the remedy.
    const NEEDS_RUNNING: &'static str;

    fn scope_mut(&mut self) -> &mut Scope<'t, Self::Value>;
    fn candidates(&mut self) -> &mut Vec<Candidate<'t>>;

    /// Forgets whatever these effects may change, apart from the names that they assign.
    fn forget(&mut self, effects: &Effects<'t>);
    /// Where these effects may change the contents of a value that a function was given.
    fn change(value: &Self::Value, effects: &Effects<'t>) -> Option<Expr<'t>>;

    /// Runs a statement, and learns from what it printed. What it does not evaluate in full must
    /// go through [`survey`].
    fn run(&mut self, statement: Expr<'t>, output: &'t str);
    /// The value of an expression. It changes no name, and fails on any code that could.
    fn evaluate(&mut self, expr: Expr) -> Known<Self::Value>;
    /// Whether a text that is no code is something that the language printed.
    fn is_output(text: &str) -> bool;

    /// Whether a value is, or holds, a polynomial.
    fn has_symbols(value: &Self::Value) -> bool;
    /// The system that a value is, if it is a list of polynomials.
    fn as_system(&mut self, value: &Self::Value, at: Expr) -> Option<Draft>;

    /// The argument that is the system, and that system.
    fn solved(&mut self, solve: &Solve<'t>) -> (Expr<'t>, Known<Draft>);
    /// The system that a name holds.
    fn system(&mut self, name: &str, at: Expr) -> Known<Draft>;
    /// Adds the candidates that count if nothing is certainly solved.
    fn add_unsolved(&mut self);

    /// Adds what a name holds now as a system that is only defined.
    fn add_defined(&mut self, name: Expr<'t>) {
        let system = self.system(name.head(), name);
        self.scope_mut().charge(64);
        self.candidates().push(Candidate {
            at: name,
            name: name.name(),
            system,
            usage: Use::Defined,
        });
    }
}

/// Accounts for all that an expression may do: forgets what it may change, and then notes what it
/// solves. What is left known has the same value all through the expression.
pub(crate) fn survey<'t, L: Language<'t>>(language: &mut L, expr: Expr<'t>) {
    let mut effects = effects::of(language, expr);
    language.scope_mut().rivals.are_possible |= effects.unknown.is_some();
    for &(function, argument) in &effects.offers {
        if language.scope().allowance() > 0 {
            note_offer(language, function, argument);
        }
    }
    let scope = language.scope_mut();
    // The faults that are kept, for the statement and for each solve, are far larger than a node.
    scope.charge(effects.steps + 64 * (1 + effects.solves.len()));
    for &function in &effects.escaped {
        scope.escape(function);
    }
    if scope.has_unseen_code {
        effects.loading = effects.loading.or(effects.unknown);
    }
    if let Some(at) = effects.loading.or(effects.redefinition) {
        scope.has_unseen_code = true;
        let names = scope.names();
        scope.spoil(names, at.fault(L::NEEDS_RUNNING));
    }
    if let Some(at) = effects.redefinition {
        scope.doubt.get_or_insert(at.fault(L::NEEDS_RUNNING));
    }
    language.forget(&effects);
    for &name in &effects.assigned {
        let (shown, remedy) = (quoted(name.head()), L::NEEDS_RUNNING);
        let fault = name.fault(format!("{shown} may be assigned here, so {remedy}"));
        language.scope_mut().spoil([name.head()], fault);
    }
    for solve in &effects.solves {
        if language.scope().allowance() > 0 {
            note_solve(language, solve, &effects);
        }
    }
    if let Some(at) = effects.stop {
        language.scope_mut().stop(at.head());
    }
}

/// Notes an argument of an unknown function, if it may be a system.
fn note_offer<'t, L: Language<'t>>(language: &mut L, function: Expr<'t>, argument: Expr<'t>) {
    language.scope_mut().charge(64 + argument.all().len());
    let scope = language.scope();
    let mut names = argument.all().filter_map(Expr::name);
    if !names.any(|name| scope.value(name).is_some_and(L::has_symbols)) {
        return;
    }
    let equations = match language.evaluate(argument) {
        Ok(value) => match language.as_system(&value, argument) {
            Some(draft) => Some(draft.equations),
            None => return,
        },
        Err(_) => None,
    };
    let rivals = &mut language.scope_mut().rivals;
    rivals.offers.push((function, equations));
}

/// Refuses an option of a solver that is not among these, since it may change the system.
pub(crate) fn check_option(option: Expr, harmless: &str) -> Known<()> {
    let is_listed = |name| harmless.split_whitespace().any(|word| word == name);
    match option.name().is_some_and(is_listed) {
        true => Ok(()),
        false => Err(option.fault(format!(
            "the option {} may change the system that is solved; write that system out without it",
            quoted(option.head())
        ))),
    }
}

fn note_solve<'t, L: Language<'t>>(language: &mut L, solve: &Solve<'t>, effects: &Effects<'t>) {
    let unknown = |frame: usize| {
        let locals = effects.frames[frame].locals.iter();
        locals.map(|name| (name.head(), Err(name.fault(L::NEEDS_RUNNING))))
    };
    let frame = &effects.frames[solve.place.frame];
    let given = frame.arguments.iter().map(|(_, argument)| argument);
    let nodes: usize = given.chain(&solve.arguments).map(|e| e.all().len()).sum();
    let locals = effects.frames[0].locals.len() + frame.locals.len();
    language.scope_mut().charge(nodes + 16 * locals);

    language.scope_mut().locals = unknown(0).collect();
    let arguments = frame.arguments.iter();
    let values = arguments.map(|&(name, argument)| {
        let value =
            language
                .evaluate(argument)
                .and_then(|value| match L::change(&value, effects) {
                    Some(at) => Err(at.fault(L::NEEDS_RUNNING)),
                    None => Ok(value),
                });
        (name.head(), value)
    });
    let locals: HashMap<_, _> = values.chain(unknown(solve.place.frame)).collect();
    language.scope_mut().locals = locals;
    let (subject, system) = match solve.arguments.is_empty() {
        true => (solve.solver, Err(solve.solver.fault(L::NEEDS_RUNNING))),
        false => language.solved(solve),
    };
    language.scope_mut().locals.clear();

    let name = name_in::<L>(subject);
    let mut arguments = frame.arguments.iter();
    let given = arguments.find(|(parameter, _)| Some(parameter.head()) == name);
    let is_certain = solve.place.is_certain && language.scope().end.is_none();
    language.candidates().push(Candidate {
        at: given.map_or(solve.solver, |&(_, argument)| argument),
        name: given.map_or(name, |&(_, argument)| name_in::<L>(argument)),
        system,
        usage: match is_certain {
            true => Use::Solved,
            false => Use::PerhapsSolved,
        },
    });
}

/// The name by which a system goes: `I` for `I`, `gens I` and `I_*`.
fn name_in<'t, L: Language<'t>>(subject: Expr<'t>) -> Option<&'t str> {
    let is_written = |e: Expr| matches!(e.kind(), Kind::List | Kind::Stack | Kind::Binary);
    let mut names = subject.all().filter_map(Expr::name);
    let name = names.find(|name| L::builtin(name) == Builtin::Unknown);
    name.filter(|_| !subject.all().any(is_written))
}
