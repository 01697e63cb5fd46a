//! Sorts the rows of a sweep into instances: those whose parameters have exactly the same values.

use super::Inputs;
use super::read::permuted;
use crate::prove::all_rows;
use crate::spelling::{assignments, name_rows};
use crate::{Error, ErrorKind, Job};
use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_traits::Float;
use polycert_adapters::{Points, Real, System};
use rayon::prelude::*;
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The instances are numbered from 0, in the order of their first rows.
#[derive(Debug)]
pub struct Instances {
    points: Arc<Points>,
    unknowns: usize,
    of_rows: Vec<usize>,
    /// Those of one instance after another.
    rows: Vec<usize>,
    /// Where each instance begins in `rows`, and where the last ends.
    starts: Vec<usize>,
}

impl Instances {
    pub fn new(points: Arc<Points>, unknowns: usize) -> Self {
        let values = |row| Values::new(&points.row(row)[unknowns..]);
        let all: Vec<Values> = all_rows(points.len()).map(values).collect();
        let (mut numbers, mut of_rows) = (HashMap::new(), Vec::with_capacity(all.len()));
        for run in all.chunk_by(Values::eq) {
            let next = numbers.len();
            let number = *numbers.entry(&run[0]).or_insert(next);
            of_rows.resize(of_rows.len() + run.len(), number);
        }
        let mut rows = Vec::from_iter(0..points.len());
        rows.sort_by_key(|&row| of_rows[row]);
        let mut starts = vec![0];
        for own in rows.chunk_by(|&a, &b| of_rows[a] == of_rows[b]) {
            starts.push(starts[starts.len() - 1] + own.len());
        }
        Self {
            points,
            unknowns,
            of_rows,
            rows,
            starts,
        }
    }

    /// Each row is an instance of its own, whatever its values.
    pub fn apart(points: Arc<Points>, unknowns: usize) -> Self {
        let rows = Vec::from_iter(0..points.len());
        Self {
            starts: (0..=points.len()).collect(),
            of_rows: rows.clone(),
            rows,
            points,
            unknowns,
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The instance of each row.
    pub fn of_rows(&self) -> &[usize] {
        &self.of_rows
    }

    /// They ascend, and there is at least one.
    pub fn rows(&self, instance: usize) -> &[usize] {
        &self.rows[self.starts[instance]..self.starts[instance + 1]]
    }

    /// As the first row has them.
    pub fn values(&self, instance: usize) -> &[Complex<Real>] {
        &self.points.row(self.rows(instance)[0])[self.unknowns..]
    }

    /// The ordinary job that one instance of a sweep is.
    pub fn inputs(&self, sweep: &Inputs, instance: usize) -> Result<Inputs, Error> {
        let at = |system: &Arc<System>| system.at(self.values(instance)).map(Arc::new);
        let link = |(h, blocks): &(_, Vec<_>)| at(h).map(|h| (h, blocks.clone()));
        let rows = self.rows(instance).iter().map(|&row| self.points.row(row));
        Ok(Inputs {
            f: at(&sweep.f)?,
            points: Arc::new(permuted(rows, &Vec::from_iter(0..self.unknowns))),
            g: sweep.g.as_ref().map(at).transpose()?,
            link: sweep.link.as_ref().map(link).transpose()?,
            nonzero: sweep.nonzero.as_ref().map(at).transpose()?,
            instances: None,
            paths: None,
            ..sweep.clone()
        })
    }
}

/// The sweep with its instances, or the one instance that the job asks for.
pub(super) fn swept(job: &Job, mut inputs: Inputs) -> Result<Inputs, Error> {
    let refuse = |cause: String| Err(Error::new(cause).of_kind(ErrorKind::Options));
    if inputs.f.parameters().is_empty() {
        return refuse("--instance needs a sweep, and this job is none".into());
    }
    let instances = Instances::new(inputs.points.clone(), inputs.f.variables().len());
    let Some(number) = job.instance else {
        let is_projective = |system: &Arc<System>| system.groups().iter().any(|g| g.projective);
        if inputs.g.iter().chain([&inputs.f]).any(is_projective) {
            let cause = "a sweep needs affine unknowns: add the equation of a chart";
            return Err(Error::new(cause));
        }
        inputs.instances = Some(Arc::new(instances));
        return Ok(inputs);
    };
    if !(1..=instances.len()).contains(&number) {
        let count = instances.len();
        return refuse(format!(
            "--instance must be from 1 to {count}, not {number}"
        ));
    }
    let values = assignments(inputs.f.parameters(), instances.values(number - 1));
    inputs.name += &format!(" (instance {number}: {values})");
    let rows = name_rows(instances.rows(number - 1));
    (inputs.notes).push(format!(
        "the instance has {rows} of the sweep, numbered here from 1"
    ));
    let own = instances.inputs(&inputs, number - 1);
    own.map_err(|error| Error::new(format!("{}: {error}", inputs.name)))
}

/// A number that equal values share.
pub fn digest(values: &[Complex<Real>]) -> u64 {
    Values::new(values).digest
}

/// Numbers that are compared by value, however they are written. All that are not finite are alike.
struct Values<'a> {
    numbers: &'a [Complex<Real>],
    digest: u64,
}

impl<'a> Values<'a> {
    fn new(numbers: &'a [Complex<Real>]) -> Self {
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        let mixed =
            |digest: u64, part| (digest ^ residue(part)).wrapping_mul(MIXER).rotate_left(29);
        let all = parts(numbers).flat_map(|part| [part].into_iter().chain(part.radius()));
        Self {
            numbers,
            digest: all.fold(0, mixed),
        }
    }
}

fn parts(numbers: &[Complex<Real>]) -> impl Iterator<Item = &Real> {
    numbers.iter().flat_map(|z| [&z.re, &z.im])
}

impl PartialEq for Values<'_> {
    fn eq(&self, other: &Self) -> bool {
        let mut pairs = parts(self.numbers).zip(parts(other.numbers));
        self.digest == other.digest && pairs.all(|(a, b)| is_same(a, b))
    }
}

impl Eq for Values<'_> {}

impl Hash for Values<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

fn is_same(a: &Real, b: &Real) -> bool {
    let is_spelt_alike = (a.as_decimal().is_some() && a.as_decimal() == b.as_decimal())
        || (a.as_f64().is_some() && a.as_f64() == b.as_f64());
    (is_spelt_alike || a.to_ratio() == b.to_ratio())
        && match (a.radius(), b.radius()) {
            (Some(a), Some(b)) => is_same(a, b),
            (a, b) => a.is_none() && b.is_none(),
        }
}

const PRIME: u64 = (1 << 61) - 1;
const TENTH: u64 = power(10, PRIME - 2);

const fn times(a: u64, b: u64) -> u64 {
    // 2⁶¹ is 1 modulo the prime.
    let product = a as u128 * b as u128;
    ((product as u64 & PRIME) + (product >> 61) as u64) % PRIME
}

const fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = times(result, base);
        }
        (base, exponent) = (times(base, base), exponent >> 1);
    }
    result
}

/// The value modulo a prime, which equal numbers share; 0 if it has none.
fn residue(value: &Real) -> u64 {
    let short = |integer: i64| integer.rem_euclid(PRIME as i64) as u64;
    if let Some((digits, exponent)) = value.as_decimal() {
        let base = if exponent < 0 { TENTH } else { 10 };
        return times(short(digits), power(base, exponent.unsigned_abs().into()));
    }
    if let Some(double) = value.as_f64().filter(|double| double.is_finite()) {
        let (mantissa, exponent, sign) = double.integer_decode();
        let signed = mantissa as i64 * i64::from(sign);
        return times(short(signed), 1 << exponent.rem_euclid(61));
    }
    let long = |integer: &BigInt| u64::try_from(integer.mod_floor(&PRIME.into())).unwrap_or(0);
    value.to_ratio().map_or(0, |mut ratio| {
        if long(ratio.denom()) == 0 {
            ratio = ratio.reduced();
        }
        times(long(ratio.numer()), power(long(ratio.denom()), PRIME - 2))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;

    #[test]
    fn rows_share_an_instance_just_when_their_values_are_equal() {
        let mut random = fastrand::Rng::with_seed(16);
        let mut value = || {
            let eighths = random.i64(-6..6);
            let long = BigInt::from(10).pow(30);
            match random.u8(0..6) {
                0 => Real::decimal(eighths * 125, -3),
                1 => Real::decimal(eighths * 1250, random.i32(-4..-2)),
                2 => (eighths as f64 / 8.0).into(),
                3 => Real::long_decimal(eighths * 125 * long + random.u8(0..2), -33),
                4 => BigRational::new_raw(BigInt::from(eighths) * PRIME, (8 * PRIME).into()).into(),
                _ => (eighths as f64 / 8.0).next_up().into(),
            }
        };
        let rows = (0..400).flat_map(|_| [Real::from(1.0), value()]);
        let rows = rows.map(|re| Complex::new(re, Real::decimal(0, 0)));
        let points = Arc::new(Points::new(2, rows.collect()).unwrap());
        let instances = Instances::new(points.clone(), 1);
        let exact = Vec::from_iter(points.rows().map(|row| row[1].re.to_ratio()));
        for (a, &own) in instances.of_rows().iter().enumerate() {
            let equal = Vec::from_iter((0..exact.len()).filter(|&b| exact[a] == exact[b]));
            assert_eq!(instances.rows(own), equal);
            let shown = points.row(a)[1].re.to_string();
            assert_eq!(
                shown.parse::<Real>().unwrap().to_ratio(),
                exact[a],
                "{shown}"
            );
        }
        assert!((30..80).contains(&instances.len()));
    }
}
