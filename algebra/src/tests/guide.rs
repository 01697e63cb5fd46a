use super::{budget, random_polynomial, steps, system};
use crate::buchberger::Basis;
use crate::budget::Stop;
use crate::groebner::field::Field;
use crate::groebner::{Guide, degree};
use crate::{Coefficient, numerators, staircase};
use fastrand::Rng;
use polycert_adapters::System;

fn guide(system: &System) -> Guide {
    Guide::of(system, &budget()).unwrap()
}

/// The primes that a guide tries, in order.
fn primes() -> impl Iterator<Item = u32> {
    Field::below(u32::MAX).map(|field| field.prime)
}

/// The degree by Buchberger's algorithm over Q(i), which uses no prime.
fn degree_by_buchberger(system: &System) -> Result<Option<u64>, Stop> {
    let (mut basis, budget) = (Basis::default(), steps(2_000_000));
    for equation in numerators(system, &budget).unwrap() {
        basis.add(equation.into());
    }
    while basis.step(&budget)? {}
    let variables = 0..system.variables().len();
    staircase::size(basis.leading_monomials(), variables, &budget)
}

/// Checks every claim of a guide. Returns whether the first prime gave a wrong count.
fn check(system: &System, truth: Option<u64>) -> bool {
    let mut bounded = guide(system);
    let first = bounded.expected();
    assert!(truth.is_none_or(|truth| bounded.lower_bound() <= truth));
    if let Some(bound) = bounded.upper_bound(&budget()).unwrap() {
        assert!(truth.is_some_and(|truth| truth <= bound), "{system:?}");
    }
    assert_eq!(bounded.degree(&budget()), Ok(truth), "{system:?}");
    assert_eq!(degree(system, &budget()), Ok(truth), "{system:?}");
    first != truth
}

#[test]
fn the_fields_are_fields_with_a_root_of_minus_one() {
    let i = Coefficient {
        re: 0.into(),
        im: 1.into(),
    };
    for field in Field::below(u32::MAX).step_by(40) {
        let (prime, root) = (field.prime, field.residue(&i));
        assert!((2..=prime.isqrt()).all(|d| prime % d != 0));
        assert_eq!(field.times(root, root), prime - 1);
    }
}

#[test]
fn a_prime_that_divides_a_coefficient_is_passed_over() {
    let p = primes().next().unwrap();
    assert!(!check(&system("x", &format!("{p}*x^2 + x - 1")), Some(2)));
}

#[test]
fn unlucky_primes_make_no_false_claim() {
    let first = Field::below(u32::MAX).next().unwrap();
    let root = first.residue(&Coefficient {
        re: 0.into(),
        im: 1.into(),
    });
    let three: Vec<String> = primes().take(3).map(|p| p.to_string()).collect();
    // Each of these is 0 in the first field.
    for p in [three[0].clone(), three.join("*"), format!("im - {root}")] {
        for (equations, truth) in [
            // A root goes to infinity.
            ("(1 + p)*x^2 - y + x - 1; x^2 - y", Some(2)),
            ("x + y - 1; x + (1 + p)*y - 2", Some(1)),
            ("x*y - 1; (1 + p)*x*y + x - 1", Some(1)),
            // A curve does.
            ("(1 + p)*x*y - 1 - p; x*y - 1", None),
            ("(x + y)*((1 + p)*x - 1) - (x + y)*x; (x + y)*(y - 1)", None),
            (
                "x*((1 + p)*y - z - 1); x*(y - z); x*(x - 1); x^2 + y^2 - z^3",
                None,
            ),
            ("x + y - 1; x + (1 + p)*y - 2; 0*z", None),
            // Roots or curves appear.
            ("x - 1; y - 1; x + y - 2 - p", Some(0)),
            ("x + y - 1; x + (1 + p)*y - 1", Some(1)),
            ("x^2 - 1; y - x; (x - 1)*(y + 1 + p)", Some(1)),
        ] {
            let names = ["x, y", "x, y, z"][usize::from(equations.contains('z'))];
            let equations = equations.replace('p', &format!("({p})"));
            let system = system(names, &equations);
            assert_eq!(degree_by_buchberger(&system), Ok(truth), "{equations}");
            let misled = check(&system, truth);
            assert!(misled || truth.is_none(), "{equations}");
        }
    }
}

/// Coefficients that are nearly all ±1 modulo the prime cancel there far more often than over Q.
#[test]
fn counts_agree_with_buchberger_when_the_prime_is_often_unlucky() {
    let (mut rng, p) = (Rng::with_seed(1), primes().next().unwrap());
    let (mut misled, mut finite, mut infinite) = (0, 0, 0);
    for _ in 0..1500 {
        let (terms, count) = (rng.usize(2..=4), [2, 3, 3, 3, 4][rng.usize(..5)]);
        let mut term = || {
            let unit = ["1", "-1", "1", "-1", "im"][rng.usize(..5)];
            let factors = [0; 3].map(|_| ["x", "y", "z", "1", "1"][rng.usize(..5)]);
            format!("({unit} + {}*{p})*{}", rng.u8(..2), factors.join("*"))
        };
        let equation = |_| (0..terms).map(|_| term()).collect::<Vec<_>>().join(" + ");
        let equations: Vec<_> = (0..count).map(equation).collect();
        let system = system("x, y, z", &equations.join(";"));
        if let Ok(truth) = degree_by_buchberger(&system) {
            misled += u32::from(check(&system, truth));
            finite += u32::from(truth > Some(0));
            infinite += u32::from(truth.is_none());
        }
    }
    assert!(
        misled > 20 && finite > 200 && infinite > 200,
        "{misled} {finite} {infinite}"
    );
}

/// A triangular system has the product of its degrees. An automorphism of space and invertible row
/// operations hide that, and put most of Bézout's number at infinity.
#[test]
fn planted_degrees_are_found() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20 {
        let [a, b, c] = [0; 3].map(|_| rng.u64(1..=3));
        let [k, l, m] = [0; 3].map(|_| rng.i32(-99..99));
        let u = format!("(x + ({k})*y*z)");
        let v = format!("(y + ({l} + im)*z^2)");
        let f = format!("({u}^{a} - ({m}))");
        let g = format!("({v}^{b} - {u})");
        let h = format!("(z^{c} + {u} - 1/3)");
        let [p, q] = [1; 2].map(|d| random_polynomial(d, &mut rng));
        let square = format!("{f} + {p}*{h}; {g} + {q}*{f} + {q}*{p}*{h}; {h}");
        let (square, longer) = (
            system("x, y, z", &square),
            system("x, y, z", &format!("{square}; {p}*{f} - z*{g}")),
        );
        assert_eq!(guide(&square).lower_bound(), a * b * c);
        for system in [square, longer] {
            assert_eq!(guide(&system).upper_bound(&budget()), Ok(Some(a * b * c)));
            assert_eq!(degree(&system, &budget()), Ok(Some(a * b * c)));
        }
    }
}

#[test]
fn a_guide_outlives_its_budget() {
    let cyclic = "a + b + c + d + e; a*b + b*c + c*d + d*e + e*a;
        a*b*c + b*c*d + c*d*e + d*e*a + e*a*b; a*b*c*d + b*c*d*e + c*d*e*a + d*e*a*b + e*a*b*c;
        a*b*c*d*e - 1";
    let mut guide = guide(&system("a, b, c, d, e", cyclic));
    for _ in 0..2 {
        let short = guide.upper_bound(&steps(5000));
        assert_eq!(short, Err(Stop::OutOfBudget.into()));
    }
    assert_eq!(guide.expected(), Some(70));
    assert_eq!(guide.upper_bound(&budget()), Ok(Some(70)));
    assert_eq!(guide.degree(&steps(0)), Ok(Some(70)));
}

#[test]
fn slack_variables_may_stand_anywhere() {
    let mut random = Rng::with_seed(22);
    for _ in 0..40 {
        let mut names = ["x", "y", "s", "t"];
        random.shuffle(&mut names);
        let [a, b, c, d] = [(); 4].map(|()| random.i8(-2..=2));
        let text = format!(
            "variables: {}\nx^2*y + ({a})*s - t\nx*y^2 + ({b})*x^2 + s + ({c})*t - 1\n\
             x + ({d})*s + t - 2\ny + ({a})*x - s + ({b})*t",
            names.join(", ")
        );
        let system = System::parse(&text).unwrap();
        check(&system, degree_by_buchberger(&system).unwrap());
    }
}
