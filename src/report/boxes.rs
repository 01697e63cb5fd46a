//! The boxes that a search leaves undecided, in decimals.

use crate::prove::search::Interval;

/// The ends of a side, rounded outward to a few digits of its width.
pub(super) fn ends(side: &Interval) -> [String; 2] {
    let slack = side.width() / 16.0;
    [(side.lo, -1.0), (side.hi, 1.0)].map(|(end, way)| outward(end, way, slack))
}

/// A decimal that equals `end`, or lies a little beyond it the given `way`.
fn outward(end: f64, way: f64, slack: f64) -> String {
    // Sixteenths of this size print exactly. Adding 0 drops the sign of −0.
    if end.abs() < 1e6 && (16.0 * end).fract() == 0.0 {
        return (end + 0.0).to_string();
    }
    // Reading is monotone, so a decimal that reads as a double beyond `end` is itself beyond it.
    let is_near = |x: &f64| way * (x - end) > 0.0 && way * (x - end) <= 2.0 * slack;
    let rounded =
        (0..16).filter_map(|digits| format!("{:.digits$e}", end + way * slack).parse().ok());
    let next = if way > 0.0 {
        end.next_up()
    } else {
        end.next_down()
    };
    let value: f64 = rounded.into_iter().find(is_near).unwrap_or(next);
    match value.abs() {
        0.0 | 1e-4..1e6 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

/// "0.9 <= x <= 1.1, 0 <= y <= 2".
pub(super) fn inequalities(variables: &[String], sides: &[Interval]) -> String {
    let each = variables.iter().zip(sides).map(|(name, side)| {
        let [lo, hi] = ends(side);
        format!("{lo} <= {name} <= {hi}")
    });
    each.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;
    use polycert_adapters::Real;

    #[test]
    fn a_printed_side_holds_the_side() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let lo = (random.f64() - 0.5) * 2f64.powi(random.i32(-80..80));
            let hi = lo + lo.abs() * random.f64() * 2f64.powi(random.i32(-60..2));
            let [below, above] =
                ends(&Interval::new(lo, hi)).map(|text| text.parse::<Real>().unwrap().to_ratio());
            assert!(below <= BigRational::from_float(lo) && BigRational::from_float(hi) <= above);
        }
        assert_eq!(ends(&Interval::new(-0.0, 0.31234)), ["0", "0.33"]);
    }
}
