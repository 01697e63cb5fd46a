//! What a solution's polydisc and its exact zeros show of its signs.

use super::ball::{Ball, Enclosure};
use super::equations::Equations;
use super::krawczyk::{Map, Region};
use super::{Checked, Fault, ensure, position};
use crate::budget::Budget;
use crate::certificate::Subject;
use polycert_adapters::{Conditions, Function, Node, NodeId, Relation};
use std::collections::HashSet;
use std::sync::OnceLock;

/// The conditions of a certificate.
pub struct Filter {
    pub conditions: Conditions,
    pub expressions: Equations,
    /// Each expression by itself, once that has been needed.
    alone: Vec<OnceLock<Equations>>,
}

impl Filter {
    pub fn parse(texts: &[String], f: &Equations) -> Checked<Self> {
        texts
            .iter()
            .try_for_each(|text| super::lines::check_condition(text))?;
        let conditions = Conditions::parse(&Conditions::quoted(texts, &f.system), &f.system);
        let conditions = conditions.map_err(|error| Fault::Unreadable(error.to_string()))?;
        (conditions.check_real_functions(&f.system))
            .map_err(|error| Fault::new(error.to_string()))?;
        let expressions = Equations::of((*conditions.expressions).clone());
        Ok(Self {
            alone: (0..expressions.len()).map(|_| OnceLock::new()).collect(),
            conditions,
            expressions,
        })
    }

    /// The expression of one comparison, counted from 1.
    pub fn expression(&self, number: usize, budget: &Budget) -> Checked<&Equations> {
        let j = position(number, self.alone.len(), "comparison")?;
        if let Some(known) = self.alone[j].get() {
            return Ok(known);
        }
        budget.spend(100 * self.expressions.system.nodes().len() as u64)?;
        Ok(self.alone[j].get_or_init(|| Equations::of(self.conditions.some(&[j]))))
    }

    /// A ball for each expression, unless it may have no value.
    pub fn values(&self, region: &Region, budget: &Budget) -> Checked<Vec<Option<Ball>>> {
        let (system, hull) = (&self.expressions.system, region.hull());
        if self.conditions.relations.is_empty() {
            return Ok(Vec::new());
        }
        match self.expressions.values(&hull, region.bits, budget) {
            Err(Fault::False(_)) if !system.is_polynomial() => {}
            values => return Ok(values?.into_iter().map(Some).collect()),
        }
        let value = |j| match self
            .expression(j, budget)?
            .values(&hull, region.bits, budget)
        {
            Err(Fault::False(_)) => Ok(None),
            values => Ok(values?.pop()),
        };
        (1..=self.expressions.len()).map(value).collect()
    }

    /// Whether each expression that the conditions keep from 0 is nonzero throughout a polydisc.
    pub fn is_off(&self, region: &Region, budget: &Budget) -> Checked<bool> {
        let values = self.values(region, budget)?;
        Ok(self
            .conditions
            .strict()
            .all(|j| values[j].as_ref().is_some_and(Ball::excludes_zero)))
    }

    /// Whether the solution in a polydisc is shown to meet the conditions, or else to fail them.
    pub fn shows(
        &self,
        meets: bool,
        region: &Region,
        real: Option<bool>,
        zeros: &HashSet<Subject>,
        budget: &Budget,
    ) -> Checked<bool> {
        let values = self.values(region, budget)?;
        let is_zero = |j: usize| {
            let variable = self
                .conditions
                .variable(j)
                .map(|k| Subject::Variable(k + 1));
            variable
                .iter()
                .chain(&[Subject::Comparison(j + 1)])
                .any(|subject| zeros.contains(subject))
        };
        // An order asks for a real solution, so a negative real part fails it either way.
        let holds = |(j, relation): (usize, &Relation)| match (relation, &values[j]) {
            _ if is_zero(j) => Some(*relation == Relation::NonNegative),
            (_, None) => None,
            (Relation::NonZero, Some(value)) => value.excludes_zero().then_some(true),
            (Relation::Positive | Relation::NonNegative, Some(value)) => match is_negative(value) {
                true => Some(false),
                false => value.is_positive().then_some(true),
            },
        };
        let each = self.conditions.relations.iter().enumerate().map(holds);
        let mut each = each.chain(self.conditions.real.then_some(real));
        Ok(match meets {
            true => each.all(|holds| holds == Some(true)),
            false => each.any(|holds| holds == Some(false)),
        })
    }
}

pub fn is_negative(ball: &Ball) -> bool {
    ball.clone().negated().is_positive()
}

/// Checks that the one root ζ of g in a polydisc has these variables Z, counted from 1, equal to 0.
///
/// The polydisc holds the point w that is ζ with Z set to 0. As many equations as Z has variables
/// vanish on that subspace, so they read 0 = g(ζ) − g(w) = M·ζ_Z for a block M of the mean Jacobian.
/// At w their other derivatives are 0. So some block triangular matrix with the block M lies within
/// the Jacobian's balls, all of whose members [`Region::isolates`] has proved invertible.
#[deny(clippy::wildcard_enum_match_arm)]
#[allow(clippy::wildcard_in_or_patterns)]
pub fn check_subspace(
    g: &Equations,
    variables: &[usize],
    region: &Region,
    budget: &Budget,
) -> Checked {
    let (mut point, mut is_member) = (region.centre.clone(), vec![false; g.unknowns()]);
    for &variable in variables {
        let k = position(variable, g.unknowns(), "variable")?;
        (point[k], is_member[k]) = (Ball::ZERO, true);
    }
    ensure(
        region.holds(&point),
        "the enclosure is not shown to meet the subspace",
    )?;
    budget.spend(g.system.nodes().len() as u64)?;
    let mut vanishes: Vec<bool> = Vec::new();
    for &node in g.system.nodes() {
        let at = |id: NodeId| vanishes[id.index()];
        vanishes.push(match node {
            Node::Variable(k) => is_member[k as usize],
            Node::Add(a, b) | Node::Sub(a, b) => at(a) && at(b),
            Node::Mul(a, b) => at(a) || at(b),
            Node::Neg(a) | Node::Pow(a, _) | Node::Div(a, _) => at(a),
            Node::Call(Function::Sin | Function::Sinh | Function::Tanh, a) => at(a),
            Node::Call(Function::Asin | Function::Atan | Function::Asinh, a) => at(a),
            Node::Call(..) => false,
            Node::Reciprocal(_) | Node::Uncertain(_) => false,
            Node::Constant(_) | Node::Parameter(_) | Node::Pi | Node::Apply(..) | _ => false,
        });
    }
    let count = g
        .system
        .equations()
        .iter()
        .filter(|id| vanishes[id.index()])
        .count();
    ensure(
        count >= variables.len(),
        "too few equations are seen to vanish on the subspace",
    )
}
