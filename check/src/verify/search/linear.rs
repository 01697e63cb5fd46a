//! The mean value theorem on a box X: for x and y in X, f(x) − f(y) = J·(x − y), where each row
//! of J lies within the ranges of that equation's gradient over X.

use super::constraints::Constraints;
use super::float::Float;
use super::range::Range;

/// The coefficients of d₁, …, dₙ, and then a constant term.
type Row = Vec<Range>;

/// Linear equations that d = x − c satisfies, for each solution x in the box.
pub struct Linear {
    centre: Vec<Range>,
    /// J·d + f(c).
    rows: Vec<Row>,
    /// Y times those, for a Y that makes Y·J about the identity, if one is found.
    solved: Option<Vec<Row>>,
}

impl Linear {
    /// `None` if the box is unbounded, or f is not shown to be smooth on it.
    pub fn new(constraints: &Constraints, sides: &[Range]) -> Option<Self> {
        let middle = |side: &Range| side.is_bounded().then(|| Range::point(side.middle()));
        let centre: Vec<Range> = sides.iter().map(middle).collect::<Option<_>>()?;
        let (over, at) = (constraints.values(sides)?, constraints.values(&centre)?);
        let rows = constraints.equations().iter().map(|&id| {
            let mut row = constraints.gradient(id, &over)?;
            row.push(at[id.index()]?);
            Some(row)
        });
        let rows: Vec<Row> = rows.collect::<Option<_>>()?;
        let combine = |factors: &Vec<Float>| {
            let mut sums = vec![Range::ZERO; sides.len() + 1];
            for (&factor, row) in factors.iter().zip(&rows) {
                for (sum, &entry) in sums.iter_mut().zip(row) {
                    *sum = sum.add(entry.mul(Range::point(factor)));
                }
            }
            sums
        };
        let solved = left_inverse(&rows, sides.len()).map(|y| y.iter().map(combine).collect());
        Some(Self {
            centre,
            rows,
            solved,
        })
    }

    /// Solves each row for each unknown in turn. It keeps every solution in the box that was
    /// linearised; `None` if there is none.
    pub fn narrow(&self, sides: &[Range]) -> Option<Vec<Range>> {
        let (n, pairs) = (sides.len(), || sides.iter().zip(&self.centre));
        let mut d: Vec<Range> = pairs().map(|(x, &c)| x.sub(c)).collect();
        for row in self.rows.iter().chain(self.solved.iter().flatten()) {
            // The sums of the terms that follow each unknown's, and of those before it.
            let (mut later, mut earlier) = (vec![row[n]; n], Range::ZERO);
            for k in (1..n).rev() {
                later[k - 1] = later[k].add(row[k].mul(d[k]));
            }
            for k in 0..n {
                let term = earlier.add(later[k]).neg();
                if !term.holds_zero() || !row[k].holds_zero() {
                    d[k] = term.over(row[k], d[k])?;
                }
                earlier = earlier.add(row[k].mul(d[k]));
            }
        }
        (pairs().zip(d).map(|((x, c), d)| x.meet(c.add(d)))).collect()
    }

    /// Whether the box is shown to hold at most one solution. Two have x − y = (I − Y·J)·(x − y).
    /// If |I − Y·J|·w < w for some w > 0, that map shrinks the norm max |dₖ|/wₖ, so x = y.
    pub fn has_at_most_one(&self) -> bool {
        let (Some(solved), n) = (&self.solved, self.centre.len()) else {
            return false;
        };
        let mut w = vec![Float::ONE; n];
        for _ in 0..n + 16 {
            let image = |(i, row): (usize, &Row)| {
                let defect = |k: usize| row[k].sub(if k == i { Range::ONE } else { Range::ZERO });
                let terms = (0..n).map(|k| defect(k).mul(Range::within(w[k])));
                terms.fold(Range::ZERO, Range::add).size()
            };
            let images: Vec<Float> = solved.iter().enumerate().map(image).collect();
            if images.iter().zip(&w).all(|(image, w)| image < w) {
                return true;
            }
            // This is finite and at least 1, since it rounds down.
            let next = |image: &Float| image.mul(Float::new(9, -3)).add(Float::ONE);
            w = images.iter().map(next).collect();
        }
        false
    }
}

/// The rows of some finite matrix Y for which Y·J is about the identity. Nothing is claimed of it.
fn left_inverse(rows: &[Row], n: usize) -> Option<Vec<Vec<Float>>> {
    let augmented = |(i, row): (usize, &Row)| {
        let size = row[..n]
            .iter()
            .map(|x| x.size())
            .max()
            .filter(|x| x.is_positive());
        let scale = size.unwrap_or(Float::ONE).reciprocal();
        let unit = (0..rows.len()).map(|j| if j == i { Float::ONE } else { Float::ZERO });
        let entries = row[..n].iter().map(|x| x.middle()).chain(unit);
        entries.map(|x| x.mul(scale)).collect::<Vec<_>>()
    };
    let mut work: Vec<_> = rows.iter().enumerate().map(augmented).collect();
    for k in 0..n {
        let best = (k..work.len()).max_by_key(|&i| work[i][k].abs())?;
        work.swap(k, best);
        let scale = Some(work[k][k]).filter(|&x| x != Float::ZERO)?.reciprocal();
        let pivot: Vec<Float> = work[k].iter().map(|x| x.mul(scale)).collect();
        for row in &mut work {
            let factor = row[k].neg();
            (row.iter_mut().zip(&pivot)).for_each(|(x, p)| *x = x.add(p.mul(factor)));
        }
        work[k] = pivot;
    }
    let y: Vec<Vec<Float>> = work[..n].iter().map(|row| row[n..].to_vec()).collect();
    y.iter().flatten().all(|x| x.is_finite()).then_some(y)
}
