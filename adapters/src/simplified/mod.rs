//! Refuses a system that its language may simplify to another one.
//!
//! SymEngine and Mathematica cancel terms and factors as they build an expression. That keeps its
//! values, but may take away a variable, or give it a value where it had none. Their rules are not
//! imitated. What cannot cancel is told from the functions themselves, at arbitrary fixed points:
//! each variable matters, each divisor makes a pole, and each root or logarithm makes a branch.

mod line;
mod residues;

use crate::syntax::Fault;
use crate::{Function, Node, System, limits};
use num_complex::Complex64;
use residues::{Residues, arbitrary, times};

/// Doubles that differ by less than this part of their size are taken for equal.
const ROUNDING: f64 = 1e-11;

/// The steps that were taken beyond a few passes over the program.
#[derive(Default)]
struct Work(usize);

impl Work {
    fn charge(&mut self, steps: usize) -> Result<(), Fault> {
        self.0 = self.0.saturating_add(steps);
        match self.0 > limits::CANCELLING_WORK {
            true => Err(Fault::general(
                "the system is above the limit on the work of checking that nothing in it cancels; \
                 write it in the plain format",
            )),
            false => Ok(()),
        }
    }
}

/// `infers_variables` says that the variables are those left after `language` has simplified.
pub(crate) fn check(system: &System, language: &str, infers_variables: bool) -> Result<(), Fault> {
    if system.is_polynomial() && !infers_variables {
        return Ok(());
    }
    let (residues, mut work) = (Residues::of(system), Work::default());
    if infers_variables && let Some(idle) = idle_variable(&residues, &mut work)? {
        return Err(Fault::general(format!(
            "`{}` cancels from the equations, so {language} may not count it as a variable; \
             take it out, or list the variables",
            system.variables()[idle]
        )));
    }
    if system.is_polynomial() {
        return Ok(());
    }
    let points = [0, 1].map(|point| residues.at(|k| arbitrary((point, k))));
    let doubt = match line::removable_divisor(system, &points[0], &mut work)? {
        Some(node) => Some((node, "a divisor")),
        None => (idle_branch(system, &points, &mut work)?)
            .map(|node| (node, "a root or a logarithm"))
            .or_else(|| respelled(system, &points).map(|node| (node, "a function"))),
    };
    doubt.map_or(Ok(()), |(node, what)| {
        Err(Fault::general(format!(
            "{what} in equation {} may cancel, and {language} may then find solutions where the \
             equation as written has no value; simplify it, or write the system in the plain format",
            equation_with(system, node)
        )))
    })
}

/// Whether the equations are homogeneous in each group only once they are multiplied out.
pub(crate) fn hides_homogeneity(system: &System) -> bool {
    let groups = system.groups();
    if !system.is_polynomial()
        || groups.len() > limits::PROJECTIVE_GROUPS
        || groups.iter().any(|g| g.projective || g.variables.len() < 2)
    {
        return false;
    }
    let residues = Residues::of(system);
    let [s, t] = ["s", "t"].map(arbitrary);
    groups.iter().all(|group| {
        let [one, by_s, by_t, by_both] = [1, s, t, times(s, t)].map(|scale| {
            let mut point: Vec<_> = (0..system.variables().len()).map(arbitrary).collect();
            (group.variables.iter()).for_each(|&k| point[k] = times(point[k], scale));
            let values = residues.at(|k| point[k]);
            let equations = system.equations().iter();
            equations.map(|id| values[id.index()]).collect::<Vec<_>>()
        });
        // Only for a monomial g is g(1)·g(st) = g(s)·g(t).
        (0..one.len()).all(|k| times(one[k], by_both[k]) == times(by_s[k], by_t[k]))
    })
}

/// A variable on which no equation depends.
fn idle_variable(residues: &Residues, work: &mut Work) -> Result<Option<usize>, Fault> {
    let system = residues.system;
    if system.is_rational() {
        return Ok(residues.gradient().iter().position(|&slope| slope == 0));
    }
    for k in 0..system.variables().len() {
        let shift = |node, z| match node {
            Node::Variable(index) if index as usize == k => z + 0.3,
            _ => z,
        };
        if !matters(system, shift, work)? {
            return Ok(Some(k));
        }
    }
    Ok(None)
}

/// A root or a logarithm whose branch changes no equation, as in `sqrt(x)^2`, or whose argument
/// is a constant in disguise.
fn idle_branch(
    system: &System,
    points: &[Vec<u64>; 2],
    work: &mut Work,
) -> Result<Option<usize>, Fault> {
    for (index, node) in system.nodes().iter().enumerate() {
        let Node::Call(Function::Sqrt | Function::Log, argument) = node else {
            continue;
        };
        let turn = |node, z: Complex64| match node {
            Node::Call(_, a) if !is_multiple(points, a.index(), argument.index()) => z,
            Node::Call(Function::Sqrt, _) => -z,
            Node::Call(Function::Log, _) => z + Complex64::new(0.0, std::f64::consts::TAU),
            _ => z,
        };
        let is_constant = points[0][argument.index()] == points[1][argument.index()];
        if is_constant || !matters(system, turn, work)? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// In a system with divisors, a node that is a multiple of another only by an identity of functions,
/// as `sin(-x)` is of `sin(x)`. Residues know no such identity, so they may miss that it cancels.
fn respelled(system: &System, points: &[Vec<u64>; 2]) -> Option<usize> {
    let has = |kind: fn(&Node) -> bool| system.nodes().iter().any(kind);
    if !has(|node| matches!(node, Node::Reciprocal(_)))
        || !has(|node| matches!(node, Node::Call(..) | Node::Apply(..)))
    {
        return None;
    }
    let [first, second] = [0, 1].map(|point| doubles(system, point, |_, z| z));
    let ratios = first.iter().zip(&second).map(|(a, b)| a.0 / b.0).zip(0..);
    let mut ratios: Vec<_> = ratios.filter(|(ratio, _)| ratio.is_normal()).collect();
    ratios.sort_by(|a, b| a.0.re.total_cmp(&b.0.re));
    ratios.windows(2).find_map(|pair| {
        let ((a, i), (b, j)) = (pair[0], pair[1]);
        ((a - b).norm() <= ROUNDING * a.norm() && !is_multiple(points, i, j)).then_some(i.max(j))
    })
}

fn is_multiple([first, second]: &[Vec<u64>; 2], i: usize, j: usize) -> bool {
    times(first[i], second[j]) == times(first[j], second[i])
}

/// Whether changing the values of some nodes is seen to change an equation.
fn matters(
    system: &System,
    change: impl Fn(Node, Complex64) -> Complex64,
    work: &mut Work,
) -> Result<bool, Fault> {
    work.charge(4 * system.nodes().len())?;
    let (old, new) = (doubles(system, 0, |_, z| z), doubles(system, 0, change));
    Ok(system.equations().iter().any(|id| {
        let ((old, old_size), (new, new_size)) = (old[id.index()], new[id.index()]);
        (old - new).norm() > ROUNDING * (old_size + new_size)
    }))
}

/// Each node's value and size at one of several points, which share their parameters.
fn doubles(
    system: &System,
    point: usize,
    change: impl Fn(Node, Complex64) -> Complex64,
) -> Vec<(Complex64, f64)> {
    let part = |key| 0.2 + 0.6 * arbitrary(key) as f64 / u64::MAX as f64;
    let variables = (0..system.variables().len()).map(|k| (point + 1, k));
    let names = variables.chain((0..system.parameters().len()).map(|k| (0, k)));
    let point = names.map(|name| Complex64::new(part((name, 0)), part((name, 1))));
    let values = system.approximate_with(&point.collect::<Vec<_>>(), change);
    values.unwrap_or_else(|| vec![Default::default(); system.nodes().len()])
}

/// The number of the first equation that holds a node.
fn equation_with(system: &System, node: usize) -> usize {
    let mut holds = Vec::with_capacity(system.nodes().len());
    for (index, step) in system.nodes().iter().enumerate() {
        holds.push(index == node || step.operands().any(|id| holds[id.index()]));
    }
    let equations = system.equations().iter();
    1 + equations.take_while(|id| !holds[id.index()]).count()
}
