//! Radicals: their equations, the fields that they generate, and counts and hypotheses over those.

use super::{budget, evaluate_at_fractions, gaussian, random_point, run, steps, system};
use crate::budget::Stop;
use crate::groebner::{Guide, degree, excess};
use crate::hypotheses::{exclusion, generates, liaison, projective_subsystem, subsystem};
use crate::radicals::{Radicals, as_printed};
use crate::tower::Tower;
use crate::{Outcome, Unknown, Witness};
use fastrand::Rng;
use num_rational::BigRational;
use num_traits::Zero;
use polycert_adapters::{Gaussian, System};
use std::collections::HashSet;

/// A positive rational number, written with radicals that the parser leaves as they are.
fn disguised(depth: u32, rng: &mut Rng) -> String {
    let (p, r) = ([1, -1, 5, -5][rng.usize(..4)], rng.u32(2..5));
    if depth == 0 {
        let base = format!("({}/{})^{r}", rng.u32(2..13), [1, 1, 13][rng.usize(..3)]);
        return format!("exp({p}/{r}*log({base}))");
    }
    let (a, b) = (disguised(depth - 1, rng), disguised(rng.u32(..depth), rng));
    match rng.u8(..4) {
        0 => format!("({a}*{b} + 1)"),
        1 => format!("({a}/({b} + 2))"),
        2 => format!("sqrt(({a} + {b})^2)"),
        _ => format!("((({a} + {b})^3)^({p}/3))"),
    }
}

fn tower(f: &System) -> Tower {
    Tower::of(&Radicals::of(f).unwrap(), &budget()).unwrap().1
}

fn embeddings(constants: &str) -> Result<u64, Unknown> {
    tower(&system("x", constants)).embeddings(&budget())
}

#[test]
fn the_values_that_are_meant_solve_the_new_equations() {
    let (mut rng, mut constants) = (Rng::with_seed(1), 0);
    for _ in 0..40 {
        let [a, b, c] = [2, 1, 0].map(|depth| disguised(depth, &mut rng));
        let f = system(
            "x, y",
            &format!("c = {c}; {a}*x^2 - y/{b}; (x - c)*(y + im/c)"),
        );
        let point = random_point(2, &mut rng);
        for f in [&f, &as_printed(&f)] {
            let radicals = Radicals::of(f).unwrap();
            let whole = [point.clone(), run(&radicals.values, &point)].concat();
            let mut expected = run(f, &point);
            expected.resize(2 + radicals.orders.len(), Gaussian::zero());
            assert_eq!(run(&radicals.system, &whole), expected);
            for relation in &tower(f).relations {
                assert!(!relation.is_zero() && evaluate_at_fractions(relation, &whole).is_zero());
                constants += 1;
            }
        }
        assert_eq!(run(&as_printed(&f), &point), run(&f, &point));
    }
    assert!(constants > 400, "{constants}");
}

/// The field's degree is the number of the roots' products, up to rational factors.
#[test]
fn roots_of_rationals_get_equations_of_the_least_degree() {
    const ORDER: i32 = 12;
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let (mut texts, mut products) = (Vec::new(), HashSet::from([[0; 3]]));
        for _ in 0..rng.usize(1..5) {
            let (p, r) = ([1, -1, 5][rng.usize(..3)], [2, 2, 3, 4, 6][rng.usize(..5)]);
            let [a, b, c] = [rng.i32(1..5), rng.i32(-2..3), rng.i32(0..2)];
            texts.push(format!("exp({p}/{r}*log(2^{a}*3^({b})*35^{c}))"));
            let times = |old: [i32; 3], k: i32| {
                [0, 1, 2].map(|i| (old[i] + k * [a, b, c][i] * p * ORDER / r).rem_euclid(ORDER))
            };
            products = (0..r)
                .flat_map(|k| products.iter().map(move |&old| times(old, k)))
                .collect();
        }
        let f = system("x", &texts.join(";"));
        let radicals = Radicals::of(&f).unwrap();
        let power = |(base, &r): (&Option<(BigRational, i32)>, &u32)| {
            let (base, p) = base.as_ref().unwrap();
            Gaussian::from(base.pow(p * ORDER / r as i32))
        };
        let powers = Vec::from_iter(
            radicals
                .rational_bases
                .iter()
                .zip(&radicals.orders)
                .map(power),
        );
        let tower = tower(&f);
        // Two terms of opposite signs cancel if their 12th powers are equal.
        for relation in &tower.relations {
            let terms = Vec::from_iter(relation.terms().map(|(monomial, c)| {
                let factors = monomial.powers().map(|(v, e)| powers[v - 1].powu(e));
                (
                    c.re.sign(),
                    gaussian(c).powi(ORDER) * factors.product::<Gaussian>(),
                )
            }));
            assert!(terms.len() == 2 && terms[0].0 != terms[1].0 && terms[0].1 == terms[1].1);
        }
        assert_eq!(
            tower.embeddings(&budget()),
            Ok(products.len() as u64),
            "{texts:?}"
        );
    }
}

#[test]
fn nested_radicals_are_a_field_only_if_none_is_planted_in_the_others() {
    for (constants, degree) in [
        ("sqrt(2 + sqrt(2))", 4),
        ("sqrt(10 + 2*sqrt(5)); 1/(1 + sqrt(5))", 4),
        ("(1 + sqrt(2))^(-2/3); sqrt(8)", 6),
        ("sqrt(im + sqrt(5))", 4),
        ("sqrt(5 + 2*sqrt(6))", 4),
    ] {
        assert_eq!(embeddings(constants), Ok(degree), "{constants}");
    }
    for constants in [
        "sqrt(5 + 2*sqrt(6)); sqrt(2)",
        "sqrt(2 + sqrt(2)); sqrt(2 - sqrt(2))",
        "sqrt(im + sqrt(3))",
        // These are 1 + i, and a division by 0.
        "sqrt(im*sqrt(2)^2)",
        "1/(sqrt(8) - 2*sqrt(2))",
    ] {
        assert_eq!(
            embeddings(constants),
            Err(Unknown::RelatedRadicals),
            "{constants}"
        );
    }
    let mut rng = Rng::with_seed(3);
    for _ in 0..20 {
        let [a, b, c] = [(); 3].map(|()| rng.u32(1..50));
        let (power, order) = [(2, 2), (3, 3), (2, 6), (3, 6), (2, 4), (5, 5)][rng.usize(..6)];
        let planted = format!("({a} + {b}*sqrt(3) + {c}*im*2^(1/3))^{power}");
        let of = |base: &str| embeddings(&format!("({base})^(1/{order})"));
        assert_eq!(of(&planted), Err(Unknown::RelatedRadicals), "{planted}");
        assert_eq!(of(&format!("101*{planted}")), Ok(6 * order), "{planted}");
    }
}

/// Each is 0, but not for some other roots of the radicals' defining equations.
const ZEROS: [&str; 6] = [
    "(sqrt(2)*sqrt(3) - sqrt(6))",
    "(sqrt(8) - 2*sqrt(2))",
    "(exp(1/2*log(4)) - 2)",
    "(2^(2/3) - 2^(1/3)*2^(1/3))",
    "(sqrt(1/2) - 1/sqrt(2))",
    "(9^(1/4) - sqrt(3))",
];

#[test]
fn planted_solutions_are_counted_for_the_values_that_are_meant() {
    let mut rng = Rng::with_seed(4);
    for zero in ZEROS.repeat(2) {
        let (m, n) = (rng.u64(1..3), rng.u64(1..4));
        let [a, b] = [(); 2].map(|()| format!("({} + sqrt({}))", rng.u32(..9), rng.u32(2..4)));
        let (u, v) = (format!("(x + {a}*y)"), format!("(y - {b})"));
        let square = format!("{zero}*x^4 + {u}^{m}*({u} - 1); {v}^{n} - {u}");
        let count = |equations: &str| degree(&system("x, y", equations), &budget());
        assert_eq!(count(&square), Ok(Some((m + 1) * n)), "{square}");
        assert_eq!(count(&format!("{square}; {u} - 1 + {zero}")), Ok(Some(n)));
        assert_eq!(count(&format!("{square}; {u} - sqrt(2)")), Ok(Some(0)));
        assert_eq!(count(&format!("{u}; {u}*y + {zero}")), Ok(None));
        let g = system("x, y", &square);
        let mut guide = Guide::of(&g, &budget()).unwrap();
        let bounds = [
            guide.expected(),
            Some(guide.lower_bound()),
            guide.upper_bound(&budget()).unwrap(),
        ];
        assert_eq!(bounds, [Some((m + 1) * n); 3]);
        let f = system("x, y", &format!("{u}; {v}^{n}; sqrt(5)*{u}*x"));
        let counts = excess(&f, &g, &budget()).unwrap();
        assert_eq!(
            (counts.excess, counts.degree_of_f, counts.degree_of_g),
            (n, Some(n), Some((m + 1) * n))
        );
    }
}

#[test]
fn what_is_not_counted_says_why() {
    let count = |equation: &str, limit| degree(&system("x", equation), &steps(limit)).unwrap_err();
    let related = "(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2))*x^2 + x - 1";
    assert_eq!(count(related, 1 << 24), Unknown::RelatedRadicals);
    for equation in [
        "x - Pi",
        "x - sqrt(Pi)",
        "x - 2^sqrt(2)",
        "x - log(2)*sqrt(2)",
    ] {
        assert_eq!(count(equation, 1 << 24), Unknown::Transcendental);
    }
    assert_eq!(count("x - sqrt((2 +/- 0.1))", 1 << 24), Unknown::Uncertain);
    let many = Vec::from_iter((1..200).map(|k| format!("sqrt({k})"))).join(" + ");
    assert_eq!(
        count(&format!("x + {many}"), 1 << 24),
        Stop::OutOfBudget.into()
    );
}

fn has_identities(outcome: Outcome<Vec<Witness>>) -> bool {
    matches!(outcome, Outcome::Proved(all) if !all.contains(&Witness::Groebner))
}

#[test]
fn hypotheses_are_about_the_values_that_are_meant() {
    let (system, budget) = (|equations: &str| system("x, y", equations), budget());
    for zero in ZEROS {
        let f = system("x - sqrt(2); 3^(1/3)*y - x");
        let g = system(&format!("x^2 - 2 + {zero}; y^3 - 2/3*x"));
        assert!(has_identities(subsystem(&f, &g, &budget)), "{zero}");
        let other = system(&format!("x + sqrt(2) + {zero}"));
        assert!(matches!(
            subsystem(&f, &other, &budget),
            Outcome::Refuted(_)
        ));

        let g = system(&format!("x^2 - 2 + {zero}; 3^(1/3)*y - x"));
        assert!(has_identities(exclusion(&f, &g, &other, &budget)), "{zero}");
        assert!(
            has_identities(liaison(&f, &g, &other, &[1], &budget)),
            "{zero}"
        );
        assert!(has_identities(generates(&f, &g, &budget)), "{zero}");
        let wrong = system(&format!("x - sqrt(2) + {zero}"));
        assert!(matches!(
            exclusion(&f, &g, &wrong, &budget),
            Outcome::Refuted(_)
        ));
        assert!(!matches!(generates(&g, &f, &budget), Outcome::Proved(_)));
    }
    let (f, groups) = (system("x*(x - sqrt(2)*y); y*(x - sqrt(2)*y)"), [vec![0, 1]]);
    let projective = |g| projective_subsystem(&f, &system(g), &groups, &budget);
    assert!(matches!(projective("sqrt(2)*x - 2*y"), Outcome::Proved(_)));
    assert!(matches!(projective("sqrt(2)*x + 2*y"), Outcome::Refuted(_)));

    // This is true, but false for the other root of the outer radical's equation.
    let f = system("x - sqrt(3 + 2*sqrt(2)); y");
    let outcome = |g| subsystem(&f, &system(g), &budget);
    assert_eq!(
        outcome("x - 1 - sqrt(2)"),
        Outcome::Unknown(Unknown::RelatedRadicals)
    );
    assert!(has_identities(outcome("x^2 - 3 - sqrt(8)")));
}

#[test]
fn a_family_may_have_radicals_but_not_of_its_parameters() {
    let f = system("x | a, b", "x - sqrt(2)*a");
    let outcome = |g| subsystem(&f, &system("x | b, a", g), &budget());
    assert!(has_identities(outcome("sqrt(8)*x - 4*a")));
    assert!(matches!(
        outcome("sqrt(8)*x - 4*b"),
        Outcome::Unknown(Unknown::ForSomeValues(_))
    ));
    assert_eq!(
        outcome("x - sqrt(2*a^2)"),
        Outcome::Unknown(Unknown::NotPolynomial)
    );
}
