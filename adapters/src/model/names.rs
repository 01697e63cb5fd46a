//! The names that a system's source gave, beside its unknowns and its open parameters. Conditions
//! use them, so that a name means there what it meant in the system.

use super::{Builder, Node, NodeId, System};
use crate::ModelError;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What one step gave names to: reading a file, putting in parameters, or renaming unknowns.
#[derive(Debug, Default)]
pub(super) struct Names {
    valued: Vec<String>,
    /// An equation for each of those. Its unknowns and parameters are matched by name.
    values: System,
    /// Those whose values are not kept.
    others: Vec<String>,
    /// The built-in constants that the source used, as it spelt them.
    built_in: Vec<String>,
}

impl Names {
    fn all(&self) -> impl Iterator<Item = &String> {
        self.valued.iter().chain(&self.others)
    }
}

/// The node of each name; `None` if its value is not kept, or if it has two.
pub(crate) type Meanings<'a> = HashMap<&'a str, Option<NodeId>>;

fn give<'a>(meanings: &mut Meanings<'a>, name: &'a str, node: Option<NodeId>) {
    let known = meanings.entry(name).or_insert(node);
    *known = known.filter(|_| *known == node);
}

impl Builder {
    /// Keeps a source's names, once all its equations are added.
    pub(crate) fn keep_names(&mut self, mut names: Vec<(String, NodeId)>, built_in: Vec<String>) {
        let system = self.system();
        names.retain(|(name, id)| match system.nodes[id.index()] {
            Node::Variable(k) => system.variables[k as usize] != *name,
            Node::Parameter(k) => system.parameters[k as usize] != *name,
            _ => true,
        });
        // The name of an equation is 0 at every solution, and not worth a copy of it.
        let equations: HashSet<_> = system.equations.iter().collect();
        let others = names.extract_if(.., |(_, id)| equations.contains(id));
        let others = others.map(|(name, _)| name).collect();
        let (valued, nodes): (_, Vec<_>) = names.into_iter().unzip();
        let values = match nodes.is_empty() {
            true => System::default(),
            false => system.part(nodes),
        };
        self.system.names.push(Arc::new(Names {
            valued,
            values,
            others,
            built_in,
        }));
    }
}

impl System {
    /// Gives each of `valued` the value of an equation of `values`.
    pub(super) fn define(&mut self, valued: Vec<String>, values: Self) {
        if !valued.is_empty() {
            self.names.push(Arc::new(Names {
                valued,
                values,
                ..Names::default()
            }));
        }
    }

    /// Notes the names to which a script gave a meaning, so that none passes for a built-in one.
    pub(crate) fn reserve<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) {
        let own: HashSet<&str> = self.own_names().collect();
        let others = names.into_iter().filter(|name| !own.contains(name));
        let others = others.map(String::from).collect();
        self.names.push(Arc::new(Names {
            others,
            ..Names::default()
        }));
    }

    /// The unknowns, the parameters with or without values, and the definitions.
    pub(crate) fn own_names(&self) -> impl Iterator<Item = &str> {
        let given = self.names.iter().flat_map(|names| names.all());
        (self.variables.iter().chain(&self.parameters).chain(given)).map(String::as_str)
    }

    /// Whether the source used this word as a built-in constant.
    pub(crate) fn uses_built_in(&self, word: &str) -> bool {
        (self.names.iter().flat_map(|names| &names.built_in)).any(|used| used == word)
    }

    /// Declares the system's unknowns and parameters in an empty builder. Returns the unknowns' nodes,
    /// and meanings that include those of the `wanted` names which the system has.
    pub(crate) fn meanings(
        &self,
        wanted: &[String],
        builder: &mut Builder,
    ) -> (Vec<NodeId>, Meanings<'_>) {
        let (variables, parameters) = builder.declare(self);
        let mut meanings = Meanings::new();
        let declared = self.variables.iter().chain(&self.parameters);
        for (name, &node) in declared.zip(variables.iter().chain(&parameters)) {
            give(&mut meanings, name, Some(node));
        }
        let wanted: HashSet<_> = wanted.iter().collect();
        let is_wanted = |names: &Arc<Names>| names.all().any(|name| wanted.contains(name));
        let first = self.names.iter().position(is_wanted);
        // Each step's values are in terms of what the later steps give names to.
        for names in self.names[first.unwrap_or(self.names.len())..].iter().rev() {
            let nodes = |list: &[String]| {
                let each = list.iter().map(|name| *meanings.get(name.as_str())?);
                each.collect::<Option<Vec<_>>>()
            };
            let values = &names.values;
            let nodes = (nodes(&values.variables).zip(nodes(&values.parameters)))
                .and_then(|(unknowns, open)| builder.substitute(values, &unknowns, &open).ok());
            let mut nodes = nodes.into_iter().flatten();
            names
                .all()
                .for_each(|name| give(&mut meanings, name, nodes.next()));
        }
        (variables, meanings)
    }

    /// Those of `names` that have a value and are not declared, with an equation for each.
    pub(crate) fn definitions(&self, names: &[String]) -> Result<(Vec<String>, Self), ModelError> {
        let declared: HashSet<_> = self.variables.iter().chain(&self.parameters).collect();
        let (mut builder, mut defined) = (Builder::new(), Vec::new());
        let (_, meanings) = self.meanings(names, &mut builder);
        for name in names.iter().filter(|name| !declared.contains(name)) {
            if let Some(&Some(node)) = meanings.get(name.as_str()) {
                builder.equation(node);
                defined.push(name.clone());
            }
        }
        Ok((defined, builder.finish()?))
    }
}
