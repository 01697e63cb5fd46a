use super::{budget, evaluate, random_point, run, steps, system};
use crate::budget::{Budget, Stop};
use crate::coefficient::to_biguint;
use crate::monomial::ELIMINATED;
use crate::{Halt, Monomial, expand, numerators};
use num_rational::BigRational;

fn random_expression(depth: u32, rng: &mut fastrand::Rng) -> String {
    const LEAVES: [&str; 8] = ["x", "y", "z", "a", "3", "0.35", "(2/7-im/3)", "1e25"];
    if depth == 0 {
        return LEAVES[rng.usize(..LEAVES.len())].into();
    }
    let [a, b] = [0; 2].map(|_| random_expression(depth - 1, rng));
    match rng.u8(..7) {
        0 | 1 => format!("({a} + {b})"),
        2 => format!("({a} - {b})"),
        3 => format!("({a} * {b})"),
        4 => format!("({a} / (6 - 4*im) - {b} * {a})"),
        5 => format!("({a}^{})", rng.u8(..4)),
        _ => format!("(-{a})"),
    }
}

#[test]
fn expansion_has_the_value_of_the_program() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..100 {
        let [a, b] = [3, 2].map(|depth| random_expression(depth, &mut rng));
        let system = system("x, y, z | a", &format!("{a} + x; {b} * y - {a}; {a} + x"));
        let point = random_point(4, &mut rng);
        let expanded = expand(&system, &budget()).unwrap();
        for (equation, value) in expanded.iter().zip(run(&system, &point)) {
            let denominator = BigRational::from_integer(to_biguint(&equation.denominator).into());
            assert_eq!(evaluate(&equation.numerator, &point), value * denominator);
            assert!(equation.numerator.terms.is_sorted_by(|a, b| a.0 > b.0));
        }
    }
}

#[test]
fn equations_come_out_in_lowest_terms() {
    let system = system(
        "x, y",
        "(x/2 + y/3)^2 - x*y/3 - 1/2; x/2 + x/2; x - x; (1-im)*y - x",
    );
    let shown: Vec<String> = (expand(&system, &budget()).unwrap().iter())
        .map(|e| {
            format!(
                "{} over {}",
                e.numerator.to_text(&["x", "y"]),
                e.denominator
            )
        })
        .collect();
    let expected = [
        "9*x^2 + 4*y^2 - 18 over 36",
        "x over 1",
        "0 over 1",
        "-x + (1-1*im)*y over 1",
    ];
    assert_eq!(shown, expected);
}

#[test]
fn a_long_sum_costs_little_per_term() {
    let terms: Vec<_> = (0..20_000)
        .map(|k| format!("{}*x^{}*y^{}", k + 1, k / 150, k % 150))
        .collect();
    let system = system("x, y", &terms.join(" - "));
    let expanded = numerators(&system, &steps(20_000 * 300)).unwrap();
    assert_eq!(expanded[0].terms().len(), 20_000);
}

#[test]
fn huge_expansions_are_refused() {
    for huge in [
        "(x + y + 1)^900000",
        "(1e999*x)^900000",
        "((a^60000)^60000)^60000*x",
        "(x + y + a + 1)^300",
    ] {
        let result = expand(&system("x, y | a", huge), &steps(Budget::UNIT / 10));
        assert_eq!(result, Err(Halt::Stop(Stop::OutOfBudget)), "{huge}");
    }
}

#[test]
fn irrational_constants_and_division_by_parameters_are_told_apart() {
    for equation in ["x - Pi", "x / a", "x / (a - a)"] {
        let result = expand(&system("x | a", equation), &budget());
        assert_eq!(result, Err(Halt::Irrational), "{equation}");
    }
}

#[test]
fn complex_multiples_of_real_polynomials_are_recognised() {
    let system = system(
        "x",
        "(2+3*im)*(x^2 - 5); im*x; x - 1 - 1e-40*im; (1+im)*x + 1 - im",
    );
    let polynomials = numerators(&system, &budget()).unwrap();
    let real: Vec<bool> = polynomials.iter().map(|p| p.is_real_multiple()).collect();
    assert_eq!(real, [true, true, false, false]);
}

#[test]
fn the_order_is_reverse_lexicographic_in_two_blocks() {
    let variables = [0, 1, 2, ELIMINATED, ELIMINATED + 1, ELIMINATED + 2];
    let key = |e: [u32; 6]| {
        let block = |e: &[u32]| (e.iter().sum::<u32>(), [!e[2], !e[1], !e[0]]);
        (block(&e[3..]), block(&e[..3]))
    };
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..5000 {
        let [a, b] = [0; 2].map(|_| variables.map(|_| rng.u32(..3)));
        let [m, n] = [a, b].map(|e| Monomial::from_powers(variables.into_iter().zip(e)));
        assert_eq!(m.cmp(&n), key(a).cmp(&key(b)));
        assert_eq!(m.divides(&n), a.iter().zip(b).all(|(&a, b)| a <= b));
        assert_eq!(m.lcm(&n), m.without(&n).times(&n));
    }
}
