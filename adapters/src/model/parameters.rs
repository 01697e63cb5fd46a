//! Other forms of a system whose parameters have no values, for sweeps.

use super::{Builder, Gaussian, Node, NodeId, System};
use crate::{Error, ModelError};
use num_traits::One;
use std::collections::HashMap;

impl Builder {
    /// Declares the unknowns and the parameters of `system`, and returns their nodes. Its other
    /// names are kept too.
    #[doc(hidden)]
    pub fn declare(&mut self, system: &System) -> (Vec<NodeId>, Vec<NodeId>) {
        let variables = Vec::from_iter(system.variables.iter().map(|v| self.variable(v)));
        let parameters = Vec::from_iter(system.parameters.iter().map(|p| self.parameter(p)));
        self.system.names.clone_from(&system.names);
        (variables, parameters)
    }
}

impl System {
    /// The same system, with no parameters if its equations use none.
    pub(crate) fn without_idle_parameters(mut self) -> Self {
        if !(self.nodes.iter()).any(|node| matches!(node, Node::Parameter(_))) {
            self.parameters.clear();
        }
        self
    }

    /// The system with the parameters as its last unknowns. The rows of a sweep are its points.
    pub(crate) fn in_all_names(&self) -> Result<Self, ModelError> {
        let mut builder = Builder::new();
        let names = self.variables.iter().chain(&self.parameters);
        let nodes = Vec::from_iter(names.map(|name| builder.variable(name)));
        let (variables, parameters) = nodes.split_at(self.variables.len());
        for equation in builder.substitute(self, variables, parameters)? {
            builder.equation(equation);
        }
        Ok(Self {
            is_swept: true,
            ..builder.finish()?
        })
    }

    /// The same system with the parameters `names`, which must include its own.
    ///
    /// # Errors
    /// If they do not.
    #[doc(hidden)]
    pub fn with_parameter_names(&self, names: &[String]) -> Result<Self, Error> {
        let used = crate::syntax::conditions::names(&self.conditions);
        let is_new = |name: &&String| self.own_names().all(|own| own != name.as_str());
        if let Some(name) = used.iter().filter(is_new).find(|name| names.contains(name)) {
            return Err(Error::new(format!(
                "the parameter {name} would replace that constant in a `where:` line; rename it"
            )));
        }
        let position = |own: &String| {
            names.iter().position(|name| name == own).ok_or_else(|| {
                Error::new(format!(
                    "the parameter {own} is not among those of the system that was solved: {}. \
                     Declare it there too",
                    crate::list(names)
                ))
            })
        };
        let positions = self.parameters.iter().map(position);
        let positions = positions.collect::<Result<Vec<_>, _>>()?;
        let mut system = self.clone();
        system.parameters = names.to_vec();
        for node in &mut system.nodes {
            if let Node::Parameter(index) = node {
                *index = positions[*index as usize] as u32;
            }
        }
        Ok(system)
    }

    /// The system with a new parameter for each number that is no rational polynomial in the old
    /// ones, such as π, cos(a) or 1/a. The second system has the value of each of the first's
    /// parameters as an equation, in the old ones. Putting those in gives this system back.
    ///
    /// # Errors
    /// If either passes a limit.
    #[doc(hidden)]
    pub fn with_symbols(&self) -> Result<[Self; 2], ModelError> {
        let mut builder = Builder::new();
        let variables = Vec::from_iter(self.variables.iter().map(|v| builder.variable(v)));
        let numbers = 0..self.parameters.len();
        let parameters = Vec::from_iter(numbers.map(|k| builder.parameter(&k.to_string())));
        // A new parameter stands for a node, or for its reciprocal.
        let (mut meanings, mut symbols) = (Vec::new(), HashMap::new());
        let mut symbol = |builder: &mut Builder, meaning: (NodeId, bool)| {
            *symbols.entry(meaning).or_insert_with(|| {
                meanings.push(meaning);
                builder.parameter(&builder.system().parameters.len().to_string())
            })
        };
        let mut copies: Vec<NodeId> = Vec::with_capacity(self.nodes.len());
        for (id, &node) in (0..).map(NodeId).zip(&self.nodes) {
            copies.push(match node {
                Node::Pi | Node::Uncertain(_) | Node::Apply(..) => {
                    symbol(&mut builder, (id, false))
                }
                Node::Div(a, b) if builder.value(copies[b.index()]).is_none() => {
                    let reciprocal = symbol(&mut builder, (b, true));
                    builder.push(Node::Mul(copies[a.index()], reciprocal))?
                }
                _ => match builder.leaf(self, node, &variables, &parameters) {
                    Some(leaf) => leaf,
                    None => builder.push(node.renumbered(&copies))?,
                },
            });
        }
        for id in &self.equations {
            builder.equation(copies[id.index()]);
        }
        Ok([builder.finish()?, self.values_of(&meanings)?])
    }

    /// The parameters, and then these nodes or their reciprocals, as equations.
    fn values_of(&self, meanings: &[(NodeId, bool)]) -> Result<Self, ModelError> {
        let mut builder = Builder::new();
        let (variables, parameters) = builder.declare(self);
        parameters.iter().for_each(|&id| builder.equation(id));
        let nodes = Self {
            equations: meanings.iter().map(|meaning| meaning.0).collect(),
            ..self.clone()
        };
        let copies = builder.substitute(&nodes, &variables, &parameters)?;
        let one = builder.constant(Gaussian::one());
        for (mut id, &(_, is_reciprocal)) in copies.into_iter().zip(meanings) {
            if is_reciprocal {
                id = builder.push(Node::Div(one, id))?;
            }
            builder.equation(id);
        }
        builder.finish()
    }
}
