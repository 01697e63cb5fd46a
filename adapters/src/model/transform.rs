//! New systems from old, and the test of homogeneity.

use super::{Builder, Gaussian, ModelError, Node, NodeId, System, refuse};
use crate::{Error, limits, write::names};

impl System {
    /// The same system with its variables in the order of `names`.
    ///
    /// Names that [`System::to_text`] had to change for a solver still match their originals.
    ///
    /// # Errors
    /// If the variables are not the same; the message names those that differ.
    pub fn with_variables(&self, names: &[String]) -> Result<Self, Error> {
        let order = names::matching(names, &self.variables)?;
        let mut position = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            position[old] = new;
        }
        let mut system = self.clone();
        system.variables = names.to_vec();
        for node in &mut system.nodes {
            if let Node::Variable(index) = node {
                *index = position[*index as usize] as u32;
            }
        }
        for group in &mut system.groups {
            group.variables.iter_mut().for_each(|v| *v = position[*v]);
            group.variables.sort_unstable();
        }
        Ok(system)
    }

    /// The system at these values of its parameters.
    ///
    /// # Errors
    /// If the number of values is wrong, or if they make a divisor zero.
    pub fn with_parameters(&self, values: &[Gaussian]) -> Result<Self, Error> {
        if values.len() != self.parameters.len() {
            return Err(Error::new(format!(
                "{} given, but the system has {}: {}",
                crate::count(values.len(), "parameter value"),
                crate::count(self.parameters.len(), "parameter"),
                crate::list(&self.parameters),
            )));
        }
        let (builder, _) = self.rebuild(Some(values))?;
        Ok(builder.finish()?)
    }

    /// A builder that holds this system, at these parameters if given, and its variables' nodes.
    pub(crate) fn rebuild(
        &self,
        values: Option<&[Gaussian]>,
    ) -> Result<(Builder, Vec<NodeId>), ModelError> {
        let mut builder = Builder::new();
        let variables: Vec<_> = self.variables.iter().map(|v| builder.variable(v)).collect();
        let parameters: Vec<_> = match values {
            Some(values) => values.iter().map(|v| builder.constant(v.clone())).collect(),
            None => self
                .parameters
                .iter()
                .map(|p| builder.parameter(p))
                .collect(),
        };
        for group in &self.groups {
            builder.group(group.variables.clone(), group.projective);
        }
        for equation in builder.substitute(self, &variables, &parameters)? {
            builder.equation(equation);
        }
        Ok((builder, variables))
    }

    /// The first equation that, as written, adds terms of different degrees in these variables.
    fn inhomogeneous(&self, variables: &[usize]) -> Option<usize> {
        let mut inside = vec![false; self.variables.len()];
        variables.iter().for_each(|&v| inside[v] = true);
        let mut degrees: Vec<Option<u32>> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            let of = |id: NodeId| degrees[id.index()];
            // No overflow: each degree is at most the node's total degree.
            degrees.push(match node {
                Node::Variable(v) => Some(inside[v as usize].into()),
                Node::Add(a, b) | Node::Sub(a, b) => of(a).filter(|_| of(a) == of(b)),
                Node::Mul(a, b) => of(a).zip(of(b)).map(|(a, b)| a + b),
                Node::Div(a, _) | Node::Neg(a) => of(a),
                Node::Pow(a, k) => of(a).map(|degree| degree * k),
                Node::Constant(_) | Node::Parameter(_) | Node::Pi | Node::Apply(..) => Some(0),
            });
        }
        let mixed = |id: &NodeId| degrees[id.index()].is_none();
        self.equations.iter().position(mixed)
    }

    pub(super) fn check_projective_groups(&self) -> Result<(), ModelError> {
        let projective = self.groups.iter().filter(|group| group.projective);
        if projective.clone().count() > limits::PROJECTIVE_GROUPS {
            let limit = limits::PROJECTIVE_GROUPS;
            return refuse(format!(
                "the system is above the limit of {limit} projective groups"
            ));
        }
        for group in projective {
            if let Some(equation) = self.inhomogeneous(&group.variables) {
                let names: Vec<_> = group
                    .variables
                    .iter()
                    .map(|&v| &self.variables[v])
                    .collect();
                return refuse(format!(
                    "equation {} is not homogeneous in the projective group {}",
                    equation + 1,
                    crate::list(&names),
                ));
            }
        }
        Ok(())
    }

    /// Marks every group projective if the equations are homogeneous in each of them.
    pub(crate) fn mark_if_homogeneous(&mut self) {
        let homogeneous =
            |variables: &[usize]| variables.len() > 1 && self.inhomogeneous(variables).is_none();
        if self.groups.len() <= limits::PROJECTIVE_GROUPS
            && self.groups.iter().all(|g| homogeneous(&g.variables))
        {
            self.groups.iter_mut().for_each(|g| g.projective = true);
        }
    }
}
