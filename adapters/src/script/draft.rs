//! A system whose symbols are not yet told apart. Until then each is a parameter of the program.

use super::floats::{Coefficients, Rounding};
use crate::syntax::Fault;
use crate::syntax::program::Program;
use crate::{Builder, Node, NodeId, System};
use std::collections::{HashMap, HashSet};

/// Symbols are given by their positions among the program's parameters.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub(crate) equations: Vec<NodeId>,
    /// The variables in their groups, if they are stated.
    pub(crate) groups: Option<Vec<Vec<usize>>>,
    pub(crate) parameters: Vec<usize>,
    /// Whether the parameters are the symbols that occur and are in no group.
    pub(crate) infers_parameters: bool,
    pub(crate) rounding: Rounding,
    /// The bits to which the language rounds coefficients as it collects terms, if it does.
    pub(crate) precision: Option<u64>,
    /// Whether the language's equations must be polynomials.
    pub(crate) is_polynomial: bool,
}

impl PartialEq for Draft {
    fn eq(&self, other: &Self) -> bool {
        self.equations == other.equations
            && self.groups == other.groups
            && self.parameters == other.parameters
    }
}

impl Draft {
    /// The number of equations and symbols that it lists.
    pub(crate) fn size(&self) -> usize {
        let variables: usize = self.groups.iter().flatten().map(Vec::len).sum();
        self.equations.len() + self.parameters.len() + variables
    }

    /// Whether it is more than a list of variables.
    pub(crate) fn has_equation(&self, program: &Program) -> bool {
        (self.equations.iter()).any(|&node| program.parameter(node).is_none())
    }

    /// How far the system that was assembled may be from what its author wrote.
    pub(crate) fn rounding_of(&self, system: &System) -> Rounding {
        let is_short = |bits| Coefficients::of(system).bits > bits as f64;
        match self.precision.is_some_and(is_short) {
            true => self.rounding.max(Rounding::Unrounded),
            false => self.rounding,
        }
    }

    /// The system. Variables or parameters that are not stated are the other symbols that occur,
    /// in the order that `sort` gives them.
    pub(crate) fn assemble(
        &self,
        mut program: Builder,
        sort: impl FnOnce(&mut [usize], &[String]),
    ) -> Result<System, Fault> {
        self.equations.iter().for_each(|&id| program.equation(id));
        let source = program.finish()?;
        let names = source.parameters();
        let occurring = source.nodes().iter().filter_map(|node| match node {
            Node::Parameter(at) => Some(*at as usize),
            _ => None,
        });
        let (mut builder, mut nodes) = (Builder::new(), HashMap::new());
        builder.is_for_polynomials = self.is_polynomial;
        let stated = self.groups.iter().flatten().flatten();
        let stated: HashSet<_> = stated.chain(&self.parameters).collect();
        let mut others: Vec<_> = occurring.filter(|at| !stated.contains(at)).collect();
        sort(&mut others, names);
        let (groups, parameters) = match (&self.groups, others.first()) {
            (None, _) => (vec![others], &self.parameters),
            (Some(groups), None) => (groups.clone(), &self.parameters),
            (Some(groups), _) if self.infers_parameters => (groups.clone(), &others),
            (_, Some(&stray)) => {
                return Err(Fault::general(format!(
                    "{} occurs in the equations, but is neither a variable nor a parameter of the system",
                    super::quoted(&names[stray])
                )));
            }
        };
        for &at in parameters {
            nodes.insert(at, builder.parameter(&names[at]));
        }
        for group in groups {
            let first = builder.system().variables().len();
            for &at in &group {
                nodes.insert(at, builder.variable(&names[at]));
            }
            builder.group((first..first + group.len()).collect(), false);
        }
        let unused = builder.constant(num_traits::Zero::zero());
        let value = |at| nodes.get(&at).copied().unwrap_or(unused);
        let values: Vec<_> = (0..names.len()).map(value).collect();
        for equation in builder.substitute(&source, &[], &values)? {
            builder.equation(equation);
        }
        Ok(builder.finish()?)
    }
}
