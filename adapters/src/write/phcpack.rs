//! Systems and lists of solutions for PHCpack.

use crate::syntax::names;
use crate::syntax::phcpack::misread;
use crate::{Error, Node, Solver, System};
use std::io::{self, Write};

/// The most nodes that a system may have once its shared subexpressions are repeated.
const MAX_NODES: u64 = 10_000_000;

/// Refuses a system that PHCpack's input cannot hold.
pub(super) fn check(system: &System) -> Result<(), Error> {
    let refuse = |what| Err(Error::new(format!("PHCpack's input cannot hold {what}")));
    if !system.parameters().is_empty() {
        return refuse("parameters");
    }
    if system.groups().iter().any(|group| group.projective) {
        return refuse("projective groups");
    }
    let mut sizes: Vec<u64> = Vec::new();
    for node in system.nodes() {
        match *node {
            Node::Div(_, b) if matches!(system.nodes()[b.index()], Node::Constant(_)) => {}
            Node::Constant(_) | Node::Variable(_) | Node::Neg(_) | Node::Pow(..) => {}
            Node::Add(..) | Node::Sub(..) | Node::Mul(..) => {}
            _ => return refuse("anything but polynomials with rational coefficients"),
        }
        let below: u64 = node.operands().map(|id| sizes[id.index()]).sum();
        sizes.push((below + 1).min(MAX_NODES));
    }
    let size: u64 = system.equations().iter().map(|id| sizes[id.index()]).sum();
    match size < MAX_NODES {
        true => Ok(()),
        false => refuse("named subexpressions, and without them this system is too long"),
    }
}

pub(super) fn lines(equations: Vec<String>, variables: usize) -> Result<Vec<String>, Error> {
    if let Some((form, _)) = equations.iter().find_map(|text| misread(text)) {
        return Err(Error::new(format!(
            "the system has {form}, which PHCpack misreads: choose another solver"
        )));
    }
    let counts = match equations.len() {
        square if square == variables => square.to_string(),
        other => format!("{other} {variables}"),
    };
    let polynomials = equations.into_iter().map(|text| format!(" {text};"));
    Ok([counts].into_iter().chain(polynomials).collect())
}

/// Writes a list of solutions for PHCpack. Each is its multiplicity, and a (real, imaginary) pair
/// of decimals for each of `variables`. The fields `err`, `rco` and `res` are fillers.
///
/// # Errors
/// If writing fails, or if a part is not a decimal.
pub fn write_phcpack_points(
    variables: &[String],
    solutions: &[(usize, Vec<(String, String)>)],
    mut out: impl Write,
) -> io::Result<()> {
    let names = names::safe(Solver::Phcpack, variables);
    writeln!(out, "THE SOLUTIONS :\n{} {}", solutions.len(), names.len())?;
    writeln!(out, "{}", "=".repeat(75))?;
    for (number, (multiplicity, point)) in (1..).zip(solutions) {
        writeln!(out, "solution {number} :\nt : 1.0E+00 0.0E+00")?;
        writeln!(out, "m : {multiplicity}\nthe solution for t :")?;
        for (name, (re, im)) in names.iter().zip(point) {
            writeln!(out, " {name} : {} {}", float(re)?, float(im)?)?;
        }
        writeln!(out, "== err : 0.0E+00 = rco : 1.0E+00 = res : 0.0E+00 ==")?;
    }
    Ok(())
}

/// A decimal with a point and an exponent, as PHCpack writes them.
fn float(text: &str) -> io::Result<String> {
    super::decimal(text)?;
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let point = if digits.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with(['+', '-']) {
        ""
    } else {
        "+"
    };
    Ok(format!("{digits}{point}E{sign}{exponent}"))
}
