//! What an expression may do when it runs, found without running it.
//!
//! The search goes through the expression and through every function of the script that it can
//! reach. It errs only toward finding too much: both sides of a branch count, and so does a
//! function that is merely passed on.

use super::scope::Scope;
use super::tree::{Expr, Kind};
use std::collections::{HashMap, HashSet};

/// What a function of the language or of a package does.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Builtin {
    Solver,
    /// It changes nothing, and its result holds none of its arguments.
    Harmless,
    /// It changes nothing, but may return its arguments, or give one of them to another.
    Passing,
    /// It may change the contents of its arguments.
    Mutating,
    /// It changes a setting on which later statements depend.
    Setting,
    /// It runs code that is not in sight.
    Loading,
    /// It ends the run.
    Stopping,
    Unknown,
}

impl Builtin {
    /// A table of functions, from the names of each kind with blanks between them.
    pub(crate) fn table(kinds: &[(Self, &'static str)]) -> HashMap<&'static str, Self> {
        let entries = |&(kind, names): &(Self, &'static str)| {
            names.split_whitespace().map(move |name| (name, kind))
        };
        kinds.iter().flat_map(entries).collect()
    }
}

/// What a search must know of a language.
pub(crate) trait Semantics<'t>: Sized {
    type Value: Clone;

    fn scope(&self) -> &Scope<'t, Self::Value>;
    fn builtin(name: &str) -> Builtin;
    fn parameters(function: Expr<'t>) -> Vec<Expr<'t>>;
    /// An argument without its keyword.
    fn argument(argument: Expr<'t>) -> Expr<'t>;
    /// Tells a search what a node does, and which of its parts run.
    fn describe(&self, expr: Expr<'t>, place: Place, search: &mut Search<'_, 't, Self>);
}

/// Where in a statement an expression stands.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Its position in [`Effects::frames`].
    pub(super) frame: usize,
    /// Whether it runs whenever the statement does.
    pub(crate) is_certain: bool,
    pub(crate) in_function: bool,
    /// Whether its value may be stored or changed.
    pub(crate) is_kept: bool,
}

impl Place {
    pub(crate) fn kept(self, is_kept: bool) -> Self {
        Self { is_kept, ..self }
    }

    pub(crate) fn uncertain(self) -> Self {
        Self {
            is_certain: false,
            ..self
        }
    }
}

/// The statement itself, or one call of a function.
#[derive(Default)]
pub(super) struct Frame<'t> {
    /// The names that do not have their global values here.
    pub(super) locals: Vec<Expr<'t>>,
    /// Each parameter with its argument, if that is an expression of the statement itself.
    pub(super) arguments: Vec<(Expr<'t>, Expr<'t>)>,
}

/// A call of a solver. It has no arguments if the solver is passed on instead.
#[derive(Clone)]
pub(crate) struct Solve<'t> {
    pub(crate) solver: Expr<'t>,
    pub(crate) arguments: Vec<Expr<'t>>,
    pub(super) place: Place,
}

#[derive(Default)]
pub(crate) struct Effects<'t> {
    /// Global names that may get other values.
    pub(crate) assigned: Vec<Expr<'t>>,
    /// Names with known values, which may be stored or changed.
    pub(crate) kept: Vec<Expr<'t>>,
    /// Where the contents of a kept value may be changed.
    pub(crate) mutation: Option<Expr<'t>>,
    /// Where a setting may be changed.
    pub(crate) setting: Option<Expr<'t>>,
    /// Where code may run that is not in sight.
    pub(crate) loading: Option<Expr<'t>>,
    /// Where an operator or a function of the language may be redefined.
    pub(crate) redefinition: Option<Expr<'t>>,
    /// Where a function is called that is not known.
    pub(crate) unknown: Option<Expr<'t>>,
    /// Where the run may end.
    pub(crate) stop: Option<Expr<'t>>,
    pub(super) solves: Vec<Solve<'t>>,
    /// Each function that is not known, with each of its arguments.
    pub(super) offers: Vec<(Expr<'t>, Expr<'t>)>,
    pub(super) escaped: Vec<Expr<'t>>,
    pub(super) frames: Vec<Frame<'t>>,
    pub(super) steps: usize,
}

/// A search in progress. A language shows it, node by node, what each part of the syntax means.
pub(crate) struct Search<'s, 't, L: Semantics<'t>> {
    pub(crate) effects: Effects<'t>,
    scope: &'s Scope<'t, L::Value>,
    pending: Vec<(Expr<'t>, Place)>,
    /// The pairs of a mention and a definition that have been followed.
    followed: HashSet<(usize, usize)>,
    /// The local names of any frame.
    locals: HashSet<&'t str>,
    has_met_unknown: bool,
}

pub(super) fn of<'t, L: Semantics<'t>>(language: &L, expr: Expr<'t>) -> Effects<'t> {
    let place = Place {
        frame: 0,
        is_certain: true,
        in_function: false,
        is_kept: true,
    };
    let mut search = Search::<L> {
        effects: Effects::default(),
        scope: language.scope(),
        pending: vec![(expr, place)],
        followed: HashSet::new(),
        locals: HashSet::new(),
        has_met_unknown: false,
    };
    search.effects.frames.push(Frame::default());
    let allowance = search.scope.allowance();
    while let Some((expr, place)) = search.pending.pop()
        && search.effects.steps <= allowance
    {
        match expr.kind() {
            Kind::Name => search.mention(expr, place),
            Kind::Number | Kind::Quoted | Kind::Nothing => {}
            Kind::Binding => {
                search.declare(expr.first(), place);
                search.visit([expr.last()], place.kept(true));
            }
            _ => language.describe(expr, place, &mut search),
        }
    }
    search.effects
}

impl<'t, L: Semantics<'t>> Search<'_, 't, L> {
    pub(crate) fn visit(&mut self, parts: impl IntoIterator<Item = Expr<'t>>, place: Place) {
        for part in parts {
            self.effects.steps += 1;
            self.pending.push((part, place));
        }
    }

    /// Makes local every name in a pattern, but not those of its type or its default value.
    pub(crate) fn declare(&mut self, mut pattern: Expr<'t>, place: Place) {
        while pattern.kind() == Kind::Named
            || pattern.is(Kind::Binary, "=")
            || pattern.is(Kind::Binary, "::")
        {
            pattern = pattern.first();
        }
        for part in pattern.all() {
            self.effects.steps += 1;
            if let Some(name) = part.name() {
                self.locals.insert(name);
                self.effects.frames[place.frame].locals.push(part);
            }
        }
    }

    pub(crate) fn assign(&mut self, name: Expr<'t>, place: Place) {
        self.effects.assigned.push(name);
        if place.in_function {
            self.declare(name, place);
        }
    }

    /// A function that is written out, and may be called now or later.
    pub(crate) fn function(&mut self, function: Expr<'t>, place: Place) {
        self.effects.escaped.push(function);
        for parameter in L::parameters(function) {
            self.declare(parameter, place);
        }
        self.body(function, place.uncertain());
    }

    fn body(&mut self, function: Expr<'t>, place: Place) {
        let place = Place {
            in_function: true,
            is_kept: true,
            ..place
        };
        // A parameter that is no plain name may have a default value.
        let parameters = L::parameters(function).into_iter();
        let defaults =
            parameters.filter(|p| p.bare().is(Kind::Binary, "=") || p.kind() == Kind::Named);
        self.visit(defaults.chain([function.last()]), place);
    }

    /// Goes into a function of the script. `arguments` are given if they are known.
    fn follow(&mut self, at: Expr<'t>, function: Expr<'t>, arguments: &[Expr<'t>], place: Place) {
        self.effects.steps += 1;
        if !self.followed.insert((at.index, function.index)) {
            return;
        }
        let inside = Place {
            frame: self.effects.frames.len(),
            ..place
        };
        // A frame is far larger than a node.
        self.effects.steps += 32;
        self.effects.frames.push(Frame::default());
        let parameters = L::parameters(function);
        let is_plain = |e: &Expr| !matches!(e.head(), "..." | "=") && e.kind() != Kind::Named;
        let count = arguments.iter().take_while(|e| is_plain(e)).count();
        let fits = place.frame == 0
            && count == parameters.iter().take_while(|e| is_plain(e)).count()
            && (arguments[count..].iter()).all(|e| e.kind() == Kind::Named || e.head() == "=");
        for (position, parameter) in parameters.into_iter().enumerate() {
            let name = match parameter.is(Kind::Binary, "::") {
                true => parameter.first(),
                false => parameter,
            };
            if fits && position < count && name.kind() == Kind::Name {
                self.locals.insert(name.head());
                let frame = &mut self.effects.frames[inside.frame];
                frame.arguments.push((name, arguments[position]));
            } else {
                self.declare(parameter, inside);
            }
        }
        self.body(function, inside);
    }

    /// A value of which nothing is known may hold any function that has escaped.
    fn meet_unknown(&mut self, at: Expr<'t>, place: Place) {
        if !std::mem::replace(&mut self.has_met_unknown, true) {
            for &function in self.scope.escaped.values() {
                self.follow(at, function, &[], place.uncertain());
            }
        }
    }

    /// A name that is used, but not called.
    fn mention(&mut self, name: Expr<'t>, place: Place) {
        let (scope, word) = (self.scope, name.head());
        for &function in scope.definitions(word) {
            self.effects.escaped.push(function);
            self.follow(name, function, &[], place.uncertain());
        }
        if !scope.has(word) && !self.locals.contains(word) {
            self.passed_on(name, place);
        } else if scope.value(word).is_none() && scope.definitions(word).is_empty() {
            self.meet_unknown(name, place);
        }
        if place.is_kept && scope.value(word).is_some() {
            self.effects.kept.push(name);
        }
    }

    /// A function of the language that is passed on, and so may be called with anything.
    fn passed_on(&mut self, name: Expr<'t>, place: Place) {
        match L::builtin(name.head()) {
            Builtin::Unknown if !self.scope.has_unseen_code => {}
            // Options and types are written with a capital.
            Builtin::Unknown if !name.head().starts_with(char::is_lowercase) => {}
            builtin => self.builtin(builtin, name, &[], place.uncertain()),
        }
    }

    /// A call. `name` is the function's own name, if `function` has one.
    pub(crate) fn call(
        &mut self,
        function: Expr<'t>,
        name: Option<Expr<'t>>,
        arguments: &[Expr<'t>],
        place: Place,
    ) {
        let (scope, word) = (self.scope, function.name().unwrap_or(""));
        match name {
            _ if !scope.definitions(word).is_empty() => {
                let inside = match scope.definitions(word) {
                    [_] => place,
                    _ => place.uncertain(),
                };
                for &definition in scope.definitions(word) {
                    self.follow(function, definition, arguments, inside);
                }
                self.arguments(arguments, place.kept(true));
            }
            // A system or a polynomial that is called is evaluated at a point.
            _ if scope.value(word).is_some() && !self.locals.contains(word) => {
                self.arguments(arguments, place.kept(false));
            }
            Some(name) if !scope.has(word) => {
                self.builtin(L::builtin(name.head()), name, arguments, place);
            }
            _ => {
                self.visit([function], place.kept(true));
                self.effects.mutation = Some(function);
                self.builtin(Builtin::Unknown, function, arguments, place);
            }
        }
    }

    /// An operator that applies `function` to `argument`, unless it is a number or a polynomial.
    pub(crate) fn pipe(&mut self, function: Expr<'t>, argument: Expr<'t>, place: Place) {
        // Constants such as `ii` and `pi` have short names.
        let is_foreign = |word: &str| {
            word.len() > 2 && !self.scope.has(word) && L::builtin(word) == Builtin::Unknown
        };
        match function.name().is_some_and(is_foreign) {
            true => self.builtin(Builtin::Unknown, function, &[argument], place),
            false => self.visit([argument, function], place.kept(true)),
        }
    }

    fn builtin(&mut self, builtin: Builtin, name: Expr<'t>, arguments: &[Expr<'t>], place: Place) {
        let effects = &mut self.effects;
        match builtin {
            Builtin::Harmless | Builtin::Passing => {}
            Builtin::Solver => effects.solves.push(Solve {
                solver: name,
                arguments: arguments.to_vec(),
                place,
            }),
            Builtin::Mutating => effects.mutation = Some(name),
            Builtin::Setting => effects.setting = Some(name),
            Builtin::Loading => effects.loading = Some(name),
            Builtin::Stopping => effects.stop = Some(name),
            Builtin::Unknown => {
                effects.unknown = Some(name);
                let given = arguments.iter().map(|&e| (name, L::argument(e)));
                effects.offers.extend(given);
                self.meet_unknown(name, place);
            }
        }
        let is_kept = !matches!(builtin, Builtin::Solver | Builtin::Harmless);
        self.arguments(arguments, place.kept(is_kept));
    }

    pub(crate) fn arguments(&mut self, arguments: &[Expr<'t>], place: Place) {
        self.visit(arguments.iter().rev().map(|&e| L::argument(e)), place);
    }
}
