use super::{budget, random_polynomial, steps, system};
use crate::Unknown;
use crate::budget::{Budget, Impatient, Stop};
use crate::groebner::{ExcessCounts, degree, excess};

#[test]
fn counts_agree_with_macaulay2() {
    let cases: Vec<&str> = include_str!("../../../tests/data/groebner.txt")
        .split("case ")
        .skip(1)
        .collect();
    assert_eq!(cases.len(), 64);
    for case in cases {
        let field = |key: &str| {
            let lines: Vec<_> = case
                .lines()
                .filter_map(|line| line.strip_prefix(key))
                .collect();
            lines.join(";")
        };
        let [f, g] = ["f ", "g "].map(|key| system(&field("variables: "), &field(key)));
        let theirs: Vec<Option<u64>> = field("counts ")
            .split(' ')
            .map(|n| n.parse().ok())
            .collect();
        let expected = theirs[0].map(|excess| ExcessCounts {
            excess,
            degree_of_g: theirs[1],
            degree_of_f: theirs[2],
        });
        let infinite = Unknown::InfiniteExcess;
        assert_eq!(
            excess(&f, &g, &budget()),
            expected.ok_or(infinite),
            "{case}"
        );
        assert_eq!(degree(&f, &budget()), Ok(theirs[2]), "{case}");
    }
}

#[test]
fn multiplicity_on_the_solutions_is_not_excess() {
    let (f, g) = (
        system("x, y", "x; y; x*y"),
        system("x, y", "x^9*(x - 1); y^2 - x*y"),
    );
    let expected = ExcessCounts {
        excess: 2,
        degree_of_g: Some(20),
        degree_of_f: Some(1),
    };
    assert_eq!(excess(&f, &g, &budget()), Ok(expected));
}

#[test]
fn large_staircases_are_not_enumerated() {
    let system = system("x, y", "x^900000 - 1; y^900000 - x");
    assert_eq!(degree(&system, &steps(100_000)), Ok(Some(810_000_000_000)));
}

#[test]
fn hard_systems_stop_for_the_budget_and_for_cancellation() {
    let mut rng = fastrand::Rng::with_seed(4);
    let hard = system(
        "x, y, z",
        &[14; 3].map(|d| random_polynomial(d, &mut rng)).join(";"),
    );
    assert_eq!(
        degree(&hard, &steps(3_000_000)),
        Err(Stop::OutOfBudget.into())
    );
    let cancelled = Budget::new("test", u64::MAX, &Impatient);
    assert_eq!(degree(&hard, &cancelled), Err(Stop::Cancelled.into()));
}
