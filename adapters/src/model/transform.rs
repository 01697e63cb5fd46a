//! New systems from old.

use super::{Builder, Gaussian, Node, NodeId, System};
use crate::{Error, ModelError};
use num_rational::BigRational;

impl System {
    /// The same system with the variables `names`, of which the k-th is the former `order[k]`-th.
    pub(crate) fn permuted(&self, names: &[String], order: &[usize]) -> Self {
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
        let is_renamed = |&old: &usize| self.variables[old] != names[position[old]];
        let renamed = Vec::from_iter((0..order.len()).filter(is_renamed));
        if !renamed.is_empty() {
            let mut values = Builder::new();
            let nodes = Vec::from_iter(names.iter().map(|name| values.variable(name)));
            (renamed.iter()).for_each(|&old| values.equation(nodes[position[old]]));
            let former = renamed.iter().map(|&old| self.variables[old].clone());
            system.define(former.collect(), values.system);
        }
        system
    }

    /// The system at these values of its parameters.
    ///
    /// # Errors
    /// If the number of values is wrong, or if they make a divisor zero.
    pub fn with_parameters(&self, values: &[Gaussian]) -> Result<Self, Error> {
        self.with_values(values, |builder, value| Ok(builder.constant(value.clone())))
    }

    /// The system with the node that `make` gives for each parameter's value.
    pub(crate) fn with_values<T>(
        &self,
        values: &[T],
        make: impl Fn(&mut Builder, &T) -> Result<NodeId, ModelError>,
    ) -> Result<Self, Error> {
        if values.len() != self.parameters.len() {
            return Err(Error::new(format!(
                "{} given, but the system has {}: {}",
                crate::count(values.len(), "parameter value"),
                crate::count(self.parameters.len(), "parameter"),
                crate::list(&self.parameters),
            )));
        }
        let (builder, _) = self.rebuild_with(|builder, k| make(builder, &values[k]))?;
        let (mut system, mut kept) = (builder.finish()?, Builder::new());
        for value in values {
            let node = make(&mut kept, value)?;
            kept.equation(node);
        }
        system.define(self.parameters.clone(), kept.system);
        Ok(system)
    }

    /// The system with the radius of each uncertain number times `factor`. With 0, that is the system
    /// at the midpoints.
    ///
    /// # Errors
    /// If a constant is left with no value.
    pub fn narrowed(&self, factor: &BigRational) -> Result<Self, ModelError> {
        let mut system = self.clone();
        (system.uncertain.iter_mut()).for_each(|number| number.radius *= factor);
        system.rebuild()?.0.finish()
    }

    /// A builder that holds this system, and its variables' nodes.
    pub(crate) fn rebuild(&self) -> Result<(Builder, Vec<NodeId>), ModelError> {
        self.rebuild_with(|builder, k| Ok(builder.parameter(&self.parameters[k])))
    }

    fn rebuild_with(
        &self,
        parameter: impl Fn(&mut Builder, usize) -> Result<NodeId, ModelError>,
    ) -> Result<(Builder, Vec<NodeId>), ModelError> {
        let mut builder = Builder::new();
        builder.system.names.clone_from(&self.names);
        builder.system.conditions.clone_from(&self.conditions);
        let variables: Vec<_> = self.variables.iter().map(|v| builder.variable(v)).collect();
        let parameters = (0..self.parameters.len()).map(|k| parameter(&mut builder, k));
        let parameters = parameters.collect::<Result<Vec<_>, _>>()?;
        for group in &self.groups {
            builder.group(group.variables.clone(), group.projective);
        }
        for equation in builder.substitute(self, &variables, &parameters)? {
            builder.equation(equation);
        }
        Ok((builder, variables))
    }
}
