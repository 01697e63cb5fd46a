//! The record of a search, as a certificate spells it.

use crate::certificate::{self, Far, Search};
use crate::prove::search::{Chart, Cover, End, Step, Tree};
use num_traits::Float;

const NODES_PER_LINE: usize = 12;

pub fn search(cover: &Cover) -> Option<Search> {
    let far = match &cover.far {
        Some(far) => Some(Far {
            variables: far.variables.iter().map(|k| k + 1).collect(),
            power: far.power,
            charts: far.charts.iter().map(chart).collect::<Option<_>>()?,
        }),
        None => None,
    };
    Some(Search {
        rounds: cover.rounds,
        far,
        tree: lines(&cover.tree)?,
    })
}

fn chart(chart: &Chart) -> Option<certificate::Chart> {
    Some(certificate::Chart {
        rounds: chart.rounds,
        variables: chart.variables.iter().map(|k| k + 1).collect(),
        tree: lines(&chart.tree)?,
    })
}

/// `None` if a box is undecided.
fn lines(tree: &Tree) -> Option<Vec<String>> {
    let mut lines: Vec<String> = Vec::new();
    for (index, (steps, end)) in tree.preorder().enumerate() {
        match index % NODES_PER_LINE {
            0 => lines.push(String::new()),
            _ => lines.last_mut()?.push(' '),
        }
        let line = lines.last_mut()?;
        line.extend(steps.iter().map(|step| match step {
            Step::Propagate => 'p',
            Step::Newton => 'n',
        }));
        *line += &match end {
            End::Empty => ".".into(),
            End::Solution(number) => format!("={}", number + 1),
            End::Split { variable, at, .. } => format!("/{},{}", variable + 1, dyadic(at)),
            End::Undecided => return None,
        };
    }
    Some(lines)
}

/// An odd mantissa and an exponent of 2, or two zeros.
fn dyadic(value: f64) -> String {
    let (mantissa, exponent, sign) = value.integer_decode();
    if mantissa == 0 {
        return "0,0".into();
    }
    let zeros = mantissa.trailing_zeros();
    let odd = i64::from(sign) * (mantissa >> zeros) as i64;
    format!("{odd},{}", exponent + zeros as i16)
}
