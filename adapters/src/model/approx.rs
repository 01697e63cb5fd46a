//! Unproved evaluation in doubles. It serves to read points, which are only candidates.

use super::{Function, Node, Real, System};
use num_complex::{Complex, Complex64};
use num_traits::ToPrimitive;

/// A residual below this part of an equation's terms is taken for rounding.
const RESIDUAL: f64 = 1e-4;

impl System {
    /// Each node's value at a point, and the size of the terms that made it.
    /// `None` if a parameter has no value, which would follow the variables'.
    pub(crate) fn approximate(&self, point: &[Complex64]) -> Option<Vec<(Complex64, f64)>> {
        self.approximate_with(point, |_, z| z)
    }

    /// The same, with each node's value passed through `change`.
    pub(crate) fn approximate_with(
        &self,
        point: &[Complex64],
        change: impl Fn(Node, Complex64) -> Complex64,
    ) -> Option<Vec<(Complex64, f64)>> {
        let mut values: Vec<(Complex64, f64)> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            let mut operands = node.operands().map(|id| values[id.index()]);
            let (a, a_size) = operands.next().unwrap_or_default();
            let (b, b_size) = operands.next().unwrap_or_default();
            let alone = |z: Complex64| (z, z.norm());
            let (value, size) = match node {
                Node::Constant(index) => {
                    let z = &self.constants[index as usize];
                    alone(Complex64::new(z.re.to_f64()?, z.im.to_f64()?))
                }
                Node::Variable(index) => {
                    let z = *point.get(index as usize)?;
                    (z, z.norm().max(1.0))
                }
                Node::Parameter(index) => alone(*point.get(self.variables.len() + index as usize)?),
                Node::Pi => alone(std::f64::consts::PI.into()),
                Node::Add(..) => (a + b, a_size + b_size),
                Node::Sub(..) => (a - b, a_size + b_size),
                Node::Mul(..) => (a * b, a_size * b_size),
                Node::Div(..) => (a / b, a_size / b.norm()),
                Node::Neg(_) => (-a, a_size),
                Node::Pow(_, n) => (a.powu(n), a_size.powf(n.into())),
                Node::Uncertain(index) => {
                    let z = &self.uncertain[index as usize].centre;
                    alone(Complex64::new(z.re.to_f64()?, z.im.to_f64()?))
                }
                Node::Reciprocal(_) => alone(a.inv()),
                Node::Apply(function, _) | Node::Call(function, _) => alone(match function {
                    Function::Exp => a.exp(),
                    Function::Log => a.ln(),
                    Function::Sin => a.sin(),
                    Function::Cos => a.cos(),
                    Function::Sqrt => a.sqrt(),
                    Function::Sinh => a.sinh(),
                    Function::Cosh => a.cosh(),
                    Function::Tanh => a.tanh(),
                    Function::Asin => a.asin(),
                    Function::Atan => a.atan(),
                    Function::Asinh => a.asinh(),
                    Function::Cbrt => (a * a.re.signum()).cbrt() * a.re.signum(),
                    Function::Abs => a * a.re.signum(),
                }),
            };
            values.push((change(node, value), size));
        }
        Some(values)
    }

    /// Whether a point looks like a solution.
    pub(crate) fn nearly_vanishes(&self, point: &[Complex<Real>]) -> bool {
        let double = |part: &Real| part.to_ratio()?.to_f64();
        let rounded = |z: &Complex<Real>| Some(Complex64::new(double(&z.re)?, double(&z.im)?));
        let point: Option<Vec<_>> = point.iter().map(rounded).collect();
        let values = point.and_then(|point| self.approximate(&point));
        values.is_some_and(|values| {
            let mut residuals = self.equations.iter().map(|id| values[id.index()]);
            residuals.all(|(value, size)| value.norm() <= RESIDUAL * size)
        })
    }
}
