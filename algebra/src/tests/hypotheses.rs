use super::{budget, evaluate, random_point, random_polynomial, run, steps, system};
use crate::budget::Stop;
use crate::hypotheses::{exclusion, liaison, link_in_blocks, subsystem};
use crate::{Identity, Outcome, Polynomial, Unknown, Witness};
use num_traits::Zero;
use polycert_adapters::{Gaussian, System};

/// Checks every identity at a random point, and names the kind of each witness.
/// `extra` is h, in blocks of two, or p.
fn replay(
    outcome: Outcome<Vec<Witness>>,
    targets: &System,
    generators: &System,
    extra: Option<&System>,
) -> Vec<String> {
    let Outcome::Proved(witnesses) = outcome else {
        panic!("{outcome:?}");
    };
    let point = random_point(60, &mut fastrand::Rng::with_seed(5));
    let generators = run(generators, &point);
    let extra = extra.map_or(Vec::new(), |system| run(system, &point));
    let check = |identity: &Identity, target: Gaussian| {
        let scale = evaluate(&Polynomial::constant(identity.scale.clone()), &point);
        let parts = identity
            .cofactors
            .iter()
            .map(|(i, c)| evaluate(c, &point) * &generators[*i]);
        assert!(!scale.is_zero());
        assert_eq!(scale * target, parts.sum());
    };
    let kind = |(witness, target): (&Witness, Gaussian)| match witness {
        Witness::Span(identity) => {
            check(identity, target);
            assert!(identity.cofactors.iter().all(|(_, c)| c.degree() == 0));
            "span".to_owned()
        }
        Witness::Power(k, identity) => {
            check(identity, target.powu(*k));
            format!("power {k}")
        }
        Witness::Product(k, identity) => {
            check(
                identity,
                target * extra.iter().product::<Gaussian>().powu(*k),
            );
            format!("product {k}")
        }
        Witness::Block(block, identities) => {
            (0..2).for_each(|j| check(&identities[j], &target * &extra[2 * block + j]));
            format!("block {block}")
        }
        Witness::Groebner => "groebner".to_owned(),
    };
    witnesses
        .iter()
        .zip(run(targets, &point))
        .map(kind)
        .collect()
}

#[test]
fn subsystems_say_how_they_are_contained() {
    let f = system("x, y, z", "x^2/3; (y - im)^5; z/7 - x*y");
    let g = system(
        "x, y, z",
        "(1+im)*x^2 - 0.3*(z - 7*x*y); x*z/5; x/2; y - im",
    );
    let kinds = replay(subsystem(&f, &g, &budget()), &g, &f, None);
    assert_eq!(kinds, ["span", "power 1", "power 2", "groebner"]);
}

#[test]
fn planted_members_are_found_and_near_members_refuted() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..10 {
        let [a, b, c, d] = [2, 2, 1, 1].map(|degree| random_polynomial(degree, &mut rng));
        let f = system("x, y, z", &format!("{a}/3; {b} + im*x"));
        let member = format!("{a}*{c} + ({b} + im*x)*{d}/7");
        let g = system("x, y, z", &member);
        assert_eq!(
            replay(subsystem(&f, &g, &budget()), &g, &f, None),
            ["power 1"]
        );
        let near = system("x, y, z", &format!("{member} + 1e-60"));
        assert!(matches!(
            subsystem(&f, &near, &budget()),
            Outcome::Refuted(_)
        ));
    }
}

#[test]
fn what_is_not_decided_is_unknown() {
    let unknown =
        |f, g, limit| match subsystem(&system("x | a", f), &system("x | a", g), &steps(limit)) {
            Outcome::Unknown(reason) => reason,
            other => panic!("{other:?}"),
        };
    assert_eq!(unknown("x - Pi", "x", 1 << 20), Unknown::Transcendental);
    assert_eq!(unknown("x", "x^2", 10), Stop::OutOfBudget.into());
    // This holds for every a but 0.
    assert!(matches!(
        unknown("a*x", "x", 1 << 20),
        Unknown::ForSomeValues(_)
    ));
}

#[test]
fn parameters_are_matched_by_name() {
    let f = system("x | a, b", "x - a");
    let outcome = |g| subsystem(&f, &system("x | b, a", g), &budget());
    assert!(matches!(outcome("x - a"), Outcome::Proved(_)));
    assert!(matches!(outcome("x - b"), Outcome::Unknown(_)));
}

#[test]
fn each_equation_finds_its_block() {
    let system = |equations| system("x, y, z, u, v, w", equations);
    let f = system(
        "v - u^2; y - x^2; z - x*y; x*z - y^2; w - u*v; u*w - v^2; x + y + w + 1; u*(z - u - 2)",
    );
    let g = system(
        "x^2 - x*y - y + z; x*z - y^2; (u^2 - u*v - v + w)/3; u*w - v^2; x + y + w + 1; z - u - 2",
    );
    let h = system("x - y; (x - z)/5; u - v; u - w");
    let kinds = replay(liaison(&f, &g, &h, &[2, 2], &budget()), &f, &g, Some(&h));
    let expected = [
        "block 1", "block 0", "block 0", "span", "block 1", "span", "span", "power 1",
    ];
    assert_eq!(kinds, expected);
    assert_eq!(
        replay(link_in_blocks(&g, &h, &[2, 2], &budget()), &g, &h, None),
        ["power 1"; 4]
    );
    assert!(matches!(
        liaison(&f, &g, &h, &[2, 3], &budget()),
        Outcome::Unknown(_)
    ));
}

#[test]
fn a_link_is_refuted_only_if_it_misses_an_excess_root() {
    let system = |equations| system("x, y, z", equations);
    let f = system("y - x^2; z - x*y; x*z - y^2; x + y + z + 1");
    let g = system("x^2 - x*y - y + z; x*z - y^2; x + y + z + 1");
    let wrong = system("x - 2*y; x - z");
    assert!(matches!(
        liaison(&f, &g, &wrong, &[2], &budget()),
        Outcome::Refuted(_)
    ));
    // This is not the linked line, but it does pass through the one excess root.
    let lucky = system("3*x + 1; x - z");
    replay(
        liaison(&f, &g, &lucky, &[2], &budget()),
        &f,
        &g,
        Some(&lucky),
    );
    assert!(matches!(
        link_in_blocks(&g, &lucky, &[2], &budget()),
        Outcome::Refuted(_)
    ));
}

#[test]
fn exclusion_takes_the_power_that_it_needs() {
    let system = |equations: &str| system("x, y", equations);
    let (f, p) = (system("x - 1; y; x*y"), system("x/2; y + 3"));
    for (power, kind) in [(1, "product 1"), (2, "product 2"), (9, "groebner")] {
        let g = system(&format!("x^{power}*(x - 1); y"));
        assert_eq!(
            replay(exclusion(&f, &g, &p, &budget()), &f, &g, Some(&p))[0],
            kind
        );
    }
    let g = system("(x - 1)*(x - 1e-50); y");
    assert!(matches!(
        exclusion(&f, &g, &p, &budget()),
        Outcome::Refuted(_)
    ));
}

#[test]
fn the_essential_family_is_proved_once() {
    let sum = |term: &dyn Fn(usize, usize) -> String| {
        let terms: Vec<_> = (0..9).map(|k| term(k / 3, k % 3)).collect();
        format!("({})", terms.join("+"))
    };
    let trace = sum(&|a, b| format!("e{a}{b}^2"));
    let cubic = |k: usize| {
        let (i, j) = (k / 3, k % 3);
        format!(
            "2*{} - {trace}*e{i}{j}",
            sum(&|a, b| format!("e{i}{b}*e{a}{b}*e{a}{j}"))
        )
    };
    let cubics: Vec<_> = (0..9).map(cubic).collect();
    let linear = (0..5).map(|k| sum(&|a, b| format!("p{k}{a}*e{a}{b}*q{k}{b}")));
    let linear = linear.collect::<Vec<_>>().join(";") + "; e00 - 1";
    let unknowns = sum(&|a, b| format!("e{a}{b}"))
        .replace('+', ", ")
        .replace(['(', ')'], "");
    let data: Vec<_> = (0..15)
        .map(|k| format!("p{0}{1}, q{0}{1}", k / 3, k % 3))
        .collect();
    let names = format!("{unknowns} | {}", data.join(", "));
    let determinant = "e00*(e11*e22 - e12*e21) - e01*(e10*e22 - e12*e20) + e02*(e10*e21 - e11*e20)";
    let f = system(
        &names,
        &format!("{}; {determinant}; {linear}", cubics.join(";")),
    );
    let g = system(&names, &format!("{}; {linear}", cubics[..3].join(";")));
    let p = system(
        &unknowns,
        "e00; e00*e20 + e01*e21 + e02*e22; e00^2 + e01^2 + e02^2",
    );
    let kinds = replay(exclusion(&f, &g, &p, &budget()), &f, &g, Some(&p));
    assert_eq!(
        kinds,
        [&["span"; 3][..], &["product 1"; 7], &["span"; 6]].concat()
    );
}
