//! What is known of each name at some point of a script.

use super::choice::Rivals;
use super::tree::Expr;
use crate::limits;
use crate::syntax::Fault;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

/// A value, or why it is not known. That is an error only if the system needs the value.
pub(crate) type Known<T> = Result<T, Fault>;

/// Array elements that may be made, and names that may be searched or spoiled, in one script.
const ELEMENTS: usize = 4 * limits::NAMES;
const STEPS: usize = 4 * limits::NODES;

pub(crate) struct Scope<'t, V> {
    names: HashMap<&'t str, Result<V, Rc<Fault>>>,
    /// The local names around the call of a solver, while its arguments are evaluated.
    pub(super) locals: HashMap<&'t str, Known<V>>,
    /// The definitions of each function that is known by name.
    functions: HashMap<&'t str, Vec<Expr<'t>>>,
    /// Functions that any unknown value may hold, by their place in the tree.
    pub(super) escaped: BTreeMap<usize, Expr<'t>>,
    /// Why nothing can be evaluated any more: the language itself may have been changed.
    pub(crate) doubt: Option<Fault>,
    /// Whether code was run that is not in the script, and may have defined functions.
    pub(super) has_unseen_code: bool,
    /// The word at which a run of the script stops, and the names that have values there.
    pub(crate) end: Option<(&'t str, HashSet<&'t str>)>,
    /// What tells against the choice of a system.
    pub(crate) rivals: Rivals<'t>,
    elements: usize,
    steps: usize,
}

impl<V> Default for Scope<'_, V> {
    fn default() -> Self {
        Self {
            names: HashMap::new(),
            locals: HashMap::new(),
            functions: HashMap::new(),
            escaped: BTreeMap::new(),
            doubt: None,
            has_unseen_code: false,
            end: None,
            rivals: Rivals::default(),
            elements: 0,
            steps: 0,
        }
    }
}

impl<'t, V: Clone> Scope<'t, V> {
    /// `None` if the script has given the name no meaning.
    pub(crate) fn get(&self, name: &str) -> Option<Known<V>> {
        let global = || Some(self.names.get(name)?.clone().map_err(|f| (*f).clone()));
        self.locals.get(name).cloned().or_else(global)
    }

    /// The value of a global name, if it is known.
    pub(crate) fn value(&self, name: &str) -> Option<&V> {
        self.names.get(name)?.as_ref().ok()
    }

    /// Whether a global name has a value that is not known.
    pub(crate) fn is_unknown(&self, name: &str) -> bool {
        self.names.get(name).is_some_and(Result::is_err)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.contains_key(name) || self.locals.contains_key(name)
    }

    pub(crate) fn names(&mut self) -> Vec<&'t str> {
        self.steps += self.names.len();
        self.names.keys().copied().collect()
    }

    pub(crate) fn definitions(&self, name: &str) -> &[Expr<'t>] {
        self.functions.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_functions(&self) -> bool {
        !self.functions.is_empty() || !self.escaped.is_empty()
    }

    pub(crate) fn bind(&mut self, name: &'t str, value: Known<V>) {
        self.functions.remove(name);
        self.names.insert(name, value.map_err(Rc::new));
    }

    pub(crate) fn unbind(&mut self, name: &str) {
        self.functions.remove(name);
        self.names.remove(name);
    }

    /// Binds a name, unless that changes, below the end of a run, what the run had defined.
    pub(crate) fn assign(&mut self, name: Expr<'t>, value: Known<V>) {
        let value = match &self.end {
            Some((word, names)) if names.contains(name.head()) => Err(name.fault(format!(
                "this is defined again below `{word}`, where a run of the file stops; \
                 keep only the definition that was solved"
            ))),
            _ => value,
        };
        self.bind(name.head(), value);
    }

    /// Notes a function that any unknown value may hold.
    pub(crate) fn escape(&mut self, function: Expr<'t>) {
        self.escaped.insert(function.index, function);
    }

    /// Notes that a run stops at this word, although what follows may have been run by hand.
    pub(super) fn stop(&mut self, word: &'t str) {
        if self.end.is_none() && !self.names.is_empty() {
            self.end = Some((word, self.names.keys().copied().collect()));
        }
    }

    /// Adds a definition to those of a function. `fault` is raised if its value is needed.
    pub(crate) fn define(&mut self, name: &'t str, function: Expr<'t>, fault: Fault) {
        if self.has(name) && !self.functions.contains_key(name) {
            // It may have earlier definitions, which are known only as escaped ones.
            self.escape(function);
            return self.bind(name, Err(fault));
        }
        self.names.insert(name, Err(Rc::new(fault)));
        self.functions.entry(name).or_default().push(function);
    }

    /// Forgets the values of names that may or may not have been changed.
    pub(crate) fn spoil(&mut self, names: impl IntoIterator<Item = &'t str>, fault: Fault) {
        let fault = Rc::new(fault);
        for name in names {
            self.steps += 1;
            let functions = self.functions.remove(name).unwrap_or_default();
            self.escaped
                .extend(functions.into_iter().map(|f| (f.index, f)));
            self.names.insert(name, Err(fault.clone()));
        }
    }

    /// Accounts for making this many elements of arrays.
    pub(crate) fn allocate(&mut self, elements: usize, at: Expr) -> Known<()> {
        match self.elements.saturating_add(elements) {
            total @ ..=ELEMENTS => self.elements = total,
            _ => return Err(at.fault("the number of elements and variables is above the limit")),
        }
        Ok(())
    }

    /// Accounts for work that a short statement can cause.
    pub(crate) fn charge(&mut self, steps: usize) {
        self.steps += steps;
    }

    /// The steps that may still be taken.
    pub(crate) fn allowance(&self) -> usize {
        match self.names.len() > limits::NAMES {
            true => 0,
            false => STEPS.saturating_sub(self.steps),
        }
    }
}
