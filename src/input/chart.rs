//! Moves projective points to one affine chart, so that they are compared projectively.
//!
//! Each projective group gets an equation Σ cⱼ·xⱼ = 1 with integer cⱼ ≥ 0, and each point is
//! rescaled to it exactly. Two points on the chart are equal just when they are projectively
//! equal. Since the cⱼ are real, a point is real just when some multiple of it is; likewise positive.

use super::inputs::Inputs;
use crate::Error;
use crate::algebra::bounds::is_homogeneous;
use crate::arith::Disc;
use crate::budget::Budget;
use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use polycert_adapters::{Builder, Gaussian, Group, ModelError, Node, Points, Real, System};
use rayon::prelude::*;
use std::sync::Arc;

/// A coordinate chart is taken if no point's coordinate is below this share of its largest.
const COMFORTABLE: f64 = 0.01;
const RANDOM_CHARTS: usize = 16;

struct Chart {
    variables: Vec<usize>,
    weights: Vec<u32>,
}

pub fn apply(inputs: &mut Inputs) -> Result<(), Error> {
    let is_projective =
        |system: &&Arc<System>| system.groups().iter().any(|group| group.projective);
    let Some(model) = inputs.g.iter().chain([&inputs.f]).find(is_projective) else {
        return Ok(());
    };
    let groups = model.groups().to_vec();
    let lists: Vec<&Points> = [&*inputs.points]
        .into_iter()
        .chain(inputs.second.as_ref().map(|second| &*second.1))
        .collect();
    let charts: Vec<Chart> = groups
        .iter()
        .filter(|group| group.projective)
        .map(|group| choose(group, &lists))
        .collect();
    for chart in &charts {
        inputs.notes.push(format!(
            "projective points are scaled to the chart {} = 1",
            chart.text(inputs.f.variables())
        ));
    }
    let (second, second_points) = inputs
        .second
        .as_mut()
        .map(|(system, points)| (system, points))
        .unzip();
    for system in [&mut inputs.f]
        .into_iter()
        .chain(&mut inputs.g)
        .chain(second)
    {
        check_homogeneous(system, &charts)?;
        *system = Arc::new(
            with_charts(system, &groups, &charts).map_err(|error| Error::new(error.to_string()))?,
        );
    }
    for points in [&mut inputs.points].into_iter().chain(second_points) {
        *points = Arc::new(rescaled(points, &charts));
    }
    inputs.projective = true;
    inputs.charts = charts.into_iter().map(|chart| chart.variables).collect();
    Ok(())
}

impl Chart {
    fn terms(&self) -> impl Iterator<Item = (usize, u32)> {
        self.variables
            .iter()
            .copied()
            .zip(self.weights.iter().copied())
            .filter(|term| term.1 > 0)
    }

    fn text(&self, names: &[String]) -> String {
        let term = |(variable, weight): (usize, u32)| match weight {
            1 => names[variable].clone(),
            _ => format!("{weight}*{}", names[variable]),
        };
        self.terms().map(term).collect::<Vec<_>>().join(" + ")
    }

    /// Rescales the group's coordinates. They become NaN if they were, or lie off the chart.
    fn rescale(&self, row: &mut [Complex<Real>]) {
        let exact = |&v: &usize| Some([row[v].re.to_ratio()?, row[v].im.to_ratio()?]);
        let values: Vec<[BigRational; 2]> = self
            .variables
            .iter()
            .map(exact)
            .collect::<Option<_>>()
            .unwrap_or_default();
        let common = values
            .iter()
            .flatten()
            .fold(BigInt::one(), |common, value| common.lcm(value.denom()));
        let whole = |value: &BigRational| value.numer() * (&common / value.denom());
        let values: Vec<Complex<BigInt>> = values
            .iter()
            .map(|[re, im]| Complex::new(whole(re), whole(im)))
            .collect();
        let sum: Complex<BigInt> = values
            .iter()
            .zip(&self.weights)
            .map(|(value, &weight)| value.scale(weight.into()))
            .sum();
        let norm = sum.norm_sqr();
        for (position, &variable) in self.variables.iter().enumerate() {
            row[variable] = if norm.is_zero() {
                Complex::new(f64::NAN.into(), f64::NAN.into())
            } else {
                let Complex { re, im } = &values[position] * sum.conj();
                Complex::new(
                    BigRational::new_raw(re, norm.clone()).into(),
                    BigRational::new_raw(im, norm.clone()).into(),
                )
            };
        }
    }
}

/// A chart that every point is well inside: a coordinate if one will do. The choice proves nothing.
fn choose(group: &Group, lists: &[&Points]) -> Chart {
    let size = group.variables.len();
    let approximate = |row: &[Complex<Real>]| -> Vec<Complex64> {
        group
            .variables
            .iter()
            .map(|&v| Disc::listed(&row[v], 53).centre.to_complex())
            .collect()
    };
    let points: Vec<Vec<Complex64>> = lists
        .iter()
        .flat_map(|list| list.rows())
        .map(approximate)
        .collect();
    let margin = |weights: &Vec<u32>| {
        let shares = points.iter().map(|point| {
            let sum: Complex64 = point
                .iter()
                .zip(weights)
                .map(|(z, &weight)| z * f64::from(weight))
                .sum();
            sum.norm() / point.iter().map(|z| z.norm()).fold(0.0, f64::max)
        });
        shares.fold(f64::INFINITY, f64::min) / f64::from(weights.iter().copied().max().unwrap_or(1))
    };
    let best = |candidates: Vec<Vec<u32>>| {
        let scored = candidates
            .into_iter()
            .rev()
            .map(|weights| (margin(&weights), weights));
        scored
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default()
    };
    let (score, mut weights) = best(
        (0..size)
            .map(|k| (0..size).map(|j| u32::from(j == k)).collect())
            .collect(),
    );
    // With no points, any solution that is found later should lie on the chart.
    if score < COMFORTABLE || points.is_empty() {
        let mut random = fastrand::Rng::with_seed(1);
        let mixed = (0..RANDOM_CHARTS).map(|_| (0..size).map(|_| random.u32(1..100)).collect());
        weights = best(mixed.chain([weights]).collect()).1;
    }
    Chart {
        variables: group.variables.clone(),
        weights,
    }
}

/// Rescaling a point must not change whether it is a solution.
fn check_homogeneous(system: &System, charts: &[Chart]) -> Result<(), Error> {
    for chart in charts {
        if is_homogeneous(
            system,
            &chart.variables,
            &Budget::new("expanding", Budget::UNIT, &()),
        ) != Ok(true)
        {
            let names: Vec<&str> = chart
                .variables
                .iter()
                .map(|&v| system.variables()[v].as_str())
                .collect();
            return Err(Error::new(format!(
                "{} are projective coordinates, but the system is not seen to be homogeneous in them",
                names.join(", ")
            )));
        }
    }
    Ok(())
}

fn with_charts(system: &System, groups: &[Group], charts: &[Chart]) -> Result<System, ModelError> {
    let mut builder = Builder::new();
    let (variables, _) = builder.declare(system);
    for group in groups {
        builder.group(group.variables.clone(), false);
    }
    for equation in builder.substitute(system, &variables, &[])? {
        builder.equation(equation);
    }
    for chart in charts {
        let mut sum = builder.constant(-Gaussian::one());
        for (variable, weight) in chart.terms() {
            let weight = builder.constant(BigRational::from_integer(weight.into()).into());
            let term = builder.push(Node::Mul(weight, variables[variable]))?;
            sum = builder.push(Node::Add(term, sum))?;
        }
        builder.equation(sum);
    }
    builder.finish()
}

fn rescaled(points: &Points, charts: &[Chart]) -> Points {
    let mut coordinates: Vec<Complex<Real>> = points.rows().flatten().cloned().collect();
    (coordinates.par_chunks_mut(points.dimension().max(1)))
        .for_each(|row| charts.iter().for_each(|chart| chart.rescale(row)));
    Points::new(points.dimension(), coordinates).unwrap_or_default()
}
