//! Lines of two real numbers, with no count. Each may be one complex coordinate, or a real point.

use super::rows::Rows;
use super::{Fault, filled_lines};
use crate::{Contents, Real, Wanted, count};
use num_complex::Complex;
use std::cmp::Ordering;

/// The points on which each reading is tried.
const SAMPLE: usize = 8;

const PAIRED: &str = "each line was read as the real and the imaginary part of one coordinate; \
                      a count in the first line would confirm it";

/// Reads `rows`, which are real, two wide, and written in `body`.
/// If the system does not tell which reading is meant, `is_complex` does.
pub(crate) fn arrange(
    mut rows: Rows,
    body: &str,
    wanted: Wanted,
    is_complex: bool,
) -> Result<Contents, Fault> {
    let height = rows.len();
    rows.is_matrix = true;
    let Wanted::Points(system) = wanted else {
        if is_complex || wanted.dimension().is_some_and(|n| (height, n) != (1, 2)) {
            rows.warnings
                .extend((!is_complex).then(|| PAIRED.to_owned()));
            rows.pair_up();
        }
        return Ok(rows.finish(wanted));
    };
    let dimension = system.variables().len();
    if !height.is_multiple_of(dimension) {
        if dimension == 2 && !is_complex {
            return Ok(rows.finish(wanted));
        }
        return Err(Fault::general(format!(
            "{} of two numbers make no whole number of points, whether each is a point or \
             `re im`, since the system has {}",
            count(height, "line"),
            count(dimension, "variable"),
        )));
    }
    // As real numbers they are points if the rows, or else the two columns, have the right length.
    let is_ambiguous = (dimension == 2 || dimension == height) && !is_in_blocks(body, dimension);
    if is_ambiguous && dimension > 1 && height > 0 {
        let cells = rows.coordinates();
        let share_solving = |points: &[Complex<Real>]| {
            let sample = points.chunks_exact(dimension).take(SAMPLE);
            let tried = sample.len();
            SAMPLE * sample.filter(|point| system.nearly_vanishes(point)).count() / tried
        };
        let pairs = cells.chunks_exact(2).take(SAMPLE * dimension);
        let complex = pairs.map(|pair| Complex::new(pair[0].re.clone(), pair[1].re.clone()));
        let column = |first| cells.iter().skip(first).step_by(2).cloned();
        let as_real = match dimension {
            2 => share_solving(cells),
            _ => share_solving(&column(0).chain(column(1)).collect::<Vec<_>>()),
        };
        match share_solving(&complex.collect::<Vec<_>>()).cmp(&as_real) {
            Ordering::Greater => {}
            Ordering::Less => return Ok(rows.finish(wanted)),
            _ if is_complex => {}
            _ if dimension == 2 => return Ok(rows.finish(wanted)),
            _ => {
                return Err(Fault::general(format!(
                    "{height} rows of 2 real numbers can be read in two ways; if they are `re im` \
                     lines, put the number of points above them, and else write one point a row"
                )));
            }
        }
    }
    let mut lengths = blocks(body).filter(|&length| length > 1);
    if dimension > 1
        && let Some(length) = lengths.find(|length| !length.is_multiple_of(dimension))
    {
        return Err(crate::wrong_dimension(length, dimension).into());
    }
    if !is_complex {
        rows.warnings.push(PAIRED.to_owned());
    }
    rows.pair_up();
    rows.regroup(dimension);
    Ok(rows.finish(Wanted::Everything))
}

/// The numbers of lines between blank ones.
fn blocks(body: &str) -> impl Iterator<Item = usize> {
    let is_row = |line: &&str| !line.starts_with(['#', '%']);
    let lengths = body
        .split("\n\n")
        .map(move |block| filled_lines(block).filter(is_row).count());
    lengths.filter(|&length| length > 0)
}

/// Whether blank lines part the rows into several blocks of this many.
fn is_in_blocks(body: &str, rows: usize) -> bool {
    blocks(body).nth(1).is_some() && blocks(body).all(|length| length == rows)
}
