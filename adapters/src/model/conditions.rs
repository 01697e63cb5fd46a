//! Conditions on a solution, such as `x != y` or `0 <= x < 1/2`.

use super::{Builder, Node, NodeId, System};
use crate::{ModelError, error::refuse};
use num_traits::One;
use std::sync::Arc;

/// What an expression's value must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// Not 0.
    NonZero,
    /// Above 0.
    Positive,
    /// At least 0.
    NonNegative,
}

/// A solution meets them if each expression is in its relation, and it is real where that is asked.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    /// As they were written, but split at each `and`.
    pub texts: Vec<String>,
    /// The names whose values they use.
    pub names: Vec<String>,
    /// Whether the solution must be real. It must if any relation is one of order, and the
    /// expression of such a relation has real coefficients.
    pub real: bool,
    /// One equation for each relation. It has the parameters of a sweep if it uses any, and else none.
    pub expressions: Arc<System>,
    /// One for each expression.
    pub relations: Vec<Relation>,
}

impl Conditions {
    /// The variable that an expression is, if it is just one.
    pub fn variable(&self, expression: usize) -> Option<usize> {
        let system = &self.expressions;
        match system.nodes()[system.equations()[expression].index()] {
            Node::Variable(k) => Some(k as usize),
            _ => None,
        }
    }

    /// Some of the expressions, as a system of their own.
    pub fn some(&self, expressions: &[usize]) -> System {
        let all = &self.expressions;
        all.part(expressions.iter().map(|&j| all.equations[j]).collect())
    }

    /// Whether they differ from one instance of a sweep to the next.
    pub fn has_parameters(&self) -> bool {
        !self.expressions.parameters.is_empty()
    }

    /// Checks that `abs` and `cbrt`, in f or here, get only real numbers at a point that meets the
    /// conditions. Any other argument comes from a cut, where nothing is ever decided.
    ///
    /// # Errors
    /// If they may get others.
    pub fn check_real_functions(&self, f: &System) -> Result<(), ModelError> {
        for system in [f, &self.expressions] {
            let lack = match system.real_function() {
                Some(name) if !system.is_written_real() => {
                    (name, "it cannot stand beside complex ones")
                }
                Some(name) if !self.real => {
                    (name, "it needs --where real, or a condition with < or >")
                }
                _ => continue,
            };
            return refuse(format!("`{}` is for real numbers, so {}", lack.0, lack.1));
        }
        Ok(())
    }

    /// The expressions that must not be 0.
    pub fn strict(&self) -> impl Iterator<Item = usize> {
        (0..self.relations.len()).filter(|&j| self.relations[j] != Relation::NonNegative)
    }

    /// Whether they keep each of so many unknowns from 0.
    pub fn is_in_torus(&self, unknowns: usize) -> bool {
        let mut nonzero = vec![false; unknowns];
        (self.strict().filter_map(|j| self.variable(j))).for_each(|k| nonzero[k] = true);
        !nonzero.contains(&false)
    }

    /// f and t·∏p − 1, for the strict expressions p and a new last unknown t. Its solutions are
    /// those of f at which no p vanishes, with their multiplicities.
    ///
    /// # Errors
    /// If the product passes a limit of the model.
    pub fn off(&self, f: &System) -> Result<System, ModelError> {
        let (mut builder, _, expressions) = self.beside(f)?;
        builder.keep_from_zero(self.strict().map(|j| expressions[j]))?;
        builder.finish()
    }

    /// f's equations, followed by the expressions, for a search in real numbers. If any holds a complex
    /// number, those of `!=` become 1. That only makes the region larger.
    ///
    /// # Errors
    /// If together they pass a limit of the model.
    pub fn after(&self, f: &System) -> Result<System, ModelError> {
        let (mut builder, _, expressions) = self.beside(f)?;
        let (is_real, one) = (
            self.expressions.is_written_real(),
            builder.constant(One::one()),
        );
        for (id, &relation) in expressions.into_iter().zip(&self.relations) {
            builder.equation(if is_real || relation != Relation::NonZero {
                id
            } else {
                one
            });
        }
        builder.finish()
    }

    /// A builder that holds f's equations, with the nodes of the variables and of the expressions.
    ///
    /// # Errors
    /// If together they pass a limit of the model.
    pub fn beside(&self, f: &System) -> Result<(Builder, Vec<NodeId>, Vec<NodeId>), ModelError> {
        let mut builder = Builder::new();
        let (variables, parameters) = builder.declare(f);
        for equation in builder.substitute(f, &variables, &parameters)? {
            builder.equation(equation);
        }
        let used = if self.has_parameters() {
            &parameters[..]
        } else {
            &[]
        };
        let expressions = match self.relations.is_empty() {
            true => Vec::new(),
            false => builder.substitute(&self.expressions, &variables, used)?,
        };
        Ok((builder, variables, expressions))
    }
}
