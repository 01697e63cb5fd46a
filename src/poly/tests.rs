//! Compiled programs against exact evaluation of the system, derivatives included.

use super::*;
use crate::algebra::expand;
use crate::arith::oracle::{self, Exact, is_known, on_every_level, random_disc};
use crate::arith::{Ball, Disc, Dyadic, Level, Mag, Multi, Size, Task};
use crate::budget::Budget;
use fastrand::Rng;
use num_rational::BigRational;
use polycert_adapters::{Builder, Gaussian, Node, NodeId, System};
use std::sync::Arc;

/// A square system of random operations with much sharing.
pub fn random_system(random: &mut Rng, unknowns: usize) -> System {
    random_family(random, unknowns, false)
}

fn random_family(random: &mut Rng, unknowns: usize, has_parameter: bool) -> System {
    let mut builder = Builder::new();
    let mut nodes: Vec<NodeId> = (0..unknowns)
        .map(|v| builder.variable(&format!("x{v}")))
        .collect();
    let mut degrees = vec![1; unknowns];
    let parameter = has_parameter.then(|| builder.parameter("a"));
    for _ in 0..random.usize(3..30) {
        let mut part = |zero: bool| {
            BigRational::new(
                if zero { 0 } else { random.i32(1..40) * 2 - 41 }.into(),
                random.i32(1..9).into(),
            )
        };
        let value = Gaussian::new(part(false), part(!nodes.len().is_multiple_of(3)));
        let mut number = builder.constant(value);
        if let Some(parameter) = parameter.filter(|_| random.bool()) {
            // It is far from 0 for every value that the tests give the parameter.
            let far = builder.constant(BigRational::from_integer(1000.into()).into());
            number = builder.push(Node::Mul(number, far)).unwrap();
            number = builder.push(Node::Add(number, parameter)).unwrap();
        }
        let (i, j) = (random.usize(..nodes.len()), nodes.len() - 1);
        let (a, b) = (nodes[i], nodes[j]);
        let (node, degree) = match random.usize(..8) {
            0 if degrees[i] + degrees[j] < 9 => (Node::Mul(a, b), degrees[i] + degrees[j]),
            1 if degrees[i] < 3 => (Node::Pow(a, 3), degrees[i] * 3),
            2 => (Node::Sub(a, b), degrees[i].max(degrees[j])),
            3 => (Node::Mul(number, b), degrees[j]),
            4 => (Node::Div(b, number), degrees[j]),
            5 => (Node::Sub(number, a), degrees[i]),
            6 => (Node::Neg(b), degrees[j]),
            _ => (Node::Add(b, a), degrees[i].max(degrees[j])),
        };
        nodes.push(builder.push(node).unwrap());
        degrees.push(degree);
    }
    for k in 0..unknowns {
        let equation = builder
            .push(Node::Add(nodes[nodes.len() - 1 - k], nodes[k]))
            .unwrap();
        builder.equation(equation);
    }
    builder.finish().unwrap()
}

/// Each equation's value, and its derivative by one unknown.
pub fn evaluate_exactly(system: &System, point: &[Exact], by: usize) -> Vec<(Exact, Exact)> {
    let zero = Exact::real(0);
    let product =
        |a: &(Exact, Exact), b: &(Exact, Exact)| (a.0.mul(&b.0), a.0.mul(&b.1).add(&a.1.mul(&b.0)));
    let mut values: Vec<(Exact, Exact)> = Vec::new();
    for &node in system.nodes() {
        let at = |id: NodeId| &values[id.index()];
        values.push(match node {
            Node::Constant(k) => (
                Exact::gaussian(&system.constants()[k as usize]),
                zero.clone(),
            ),
            Node::Variable(v) => (
                point[v as usize].clone(),
                Exact::real(i32::from(v as usize == by)),
            ),
            Node::Parameter(p) => (
                point[system.variables().len() + p as usize].clone(),
                zero.clone(),
            ),
            Node::Add(a, b) => (at(a).0.add(&at(b).0), at(a).1.add(&at(b).1)),
            Node::Sub(a, b) => (at(a).0.sub(&at(b).0), at(a).1.sub(&at(b).1)),
            Node::Neg(a) => (zero.sub(&at(a).0), zero.sub(&at(a).1)),
            Node::Mul(a, b) => product(at(a), at(b)),
            Node::Div(a, b) => product(at(a), &(at(b).0.reciprocal(), zero.clone())),
            Node::Reciprocal(a) => {
                let value = at(a).0.reciprocal();
                let slope = zero.sub(&value.mul(&value)).mul(&at(a).1);
                (value, slope)
            }
            Node::Pow(a, k) => (1..k).fold(at(a).clone(), |power, _| product(&power, at(a))),
            other => panic!("{other:?} is not rational"),
        });
    }
    system
        .equations()
        .iter()
        .map(|id| values[id.index()].clone())
        .collect()
}

#[test]
fn values_and_jacobians_hold_the_exact_ones() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            let random = &mut Rng::with_seed(level.bits().into());
            for trial in 0..45 {
                let unknowns = random.usize(1..4);
                let system = random_family(random, unknowns, trial >= 30);
                let tape = Tape::with_jacobian(Arc::new(system)).unwrap();
                let program = Loaded::new(level, &tape);
                let discs: Vec<Disc> = (0..tape.inputs()).map(|_| random_disc(random, 1)).collect();
                let point: Vec<Exact> = discs
                    .iter()
                    .map(|disc| Exact::on_rim(disc, random))
                    .collect();
                let [values, jacobian] = [Part::Values, Part::Jacobian].map(|part| {
                    let mut registers = program.ball_registers();
                    registers[1..]
                        .iter_mut()
                        .zip(&discs)
                        .for_each(|(register, disc)| *register = Ball::enclosing(level, disc));
                    program.enclose(part, &mut registers);
                    registers
                        .iter()
                        .map(|ball| ball.disc(level, 0))
                        .collect::<Vec<_>>()
                });
                assert!(values.iter().chain(&jacobian).all(is_known));
                for (by, column) in tape.columns().iter().enumerate() {
                    for (equation, (value, derivative)) in
                        evaluate_exactly(tape.system(), &point, by)
                            .iter()
                            .enumerate()
                    {
                        assert!(value.is_in(&values[tape.values()[equation] as usize]));
                        let entry = column
                            .iter()
                            .find(|entry| entry.equation as usize == equation);
                        assert!(
                            derivative.is_in(entry.map_or(&Disc::default(), |entry| &jacobian
                                [entry.register as usize]))
                        );
                    }
                }
            }
        }
    }
    on_every_level(|| Check);
}

fn compiled(text: &str) -> Tape {
    Tape::with_jacobian(Arc::new(System::parse(text).unwrap())).unwrap()
}

#[test]
fn a_long_product_compiles_to_a_short_program() {
    let factors: Vec<String> = (1..=2000).map(|k| format!("(x - {k})")).collect();
    let tape = compiled(&format!("variables: x\n{}", factors.join("*")));
    assert!(tape.cost() < 20 * factors.len(), "{}", tape.cost());
}

#[test]
fn the_norm_is_bombieri_and_weyl_s() {
    // 1 + 9/2 + 4/2 + 25 for the first equation, and 1 + 1/4 for the second.
    let norm = Norm::new(&compiled(
        "variables: x, y\nx^2 + 3*x*y + 2*im*y - 5\n(x + y)^2 - x^2 - 2*x*y - y^2 + x - 1/2",
    ));
    assert_eq!(norm.degrees, [2, 1]);
    let square = norm.bound.times(norm.bound).to_f64();
    assert!((33.75..33.76).contains(&square), "{square}");
}

#[test]
fn the_norm_without_expanding_is_never_smaller() {
    let random = &mut Rng::with_seed(5);
    let mut compared = 0;
    for _ in 0..200 {
        let system = Arc::new(random_system(random, 2));
        let exact =
            Norm::of_expanded(&expand(&system, &Budget::new("", Budget::UNIT, &())).unwrap());
        let loose = Norm::of_program(&Tape::values_only(system).unwrap());
        if exact.degrees == loose.degrees {
            assert!(exact.bound.down().down().down().is_below(loose.bound));
            compared += 1;
        }
    }
    assert!(compared > 100);
}

#[test]
fn a_system_with_parameters_has_no_norm() {
    let tape = compiled("variables: x\nparameters: p\np*x^2 - 1");
    assert!(!Norm::new(&tape).bound.is_known());
}

/// Narrow discs around the value and the derivative at x = 2 of one equation in x.
fn at_two(tape: &Tape) -> [Disc; 2] {
    let level = Multi::new(256);
    let program = Loaded::new(level, tape);
    let mut registers = program.ball_registers();
    registers[1] = Ball::integer(level, 2);
    program.enclose(Part::Both, &mut registers);
    [tape.values()[0], tape.columns()[0][0].register].map(|register| {
        let disc = registers[register as usize].disc(level, 0);
        let size = disc.reach_from(&Dyadic::ZERO);
        assert!(disc.radius.is_below(size.times(Mag::new(1.0, -200))));
        disc
    })
}

#[test]
fn functions_and_irrational_constants_are_enclosed() {
    for (equation, value, derivative) in [
        ("x^2*2^(1/2)*8^(1/2)", "16", "16"),
        ("(x*Pi^5)/(Pi*Pi*Pi*Pi)/(4*Pi)", "0.5", "0.25"),
        ("x^3*sin(Pi/6) + cos(-Pi) + log(exp(3)/exp(1))", "5", "6"),
        ("x/(x + 2) + x^-2", "0.75", "-0.125"),
        ("sqrt(x^3 + 8) + (4*x)^(1/3)*3", "10", "2.5"),
        ("log(x^2/4) + exp(2 - x)*3", "3", "-2"),
        ("sin(Pi*x/4)^2 + cos(x - 2) + tan(x^2 - 4)", "2", "4"),
        ("sinh(log(x)) + 3*cosh(log(x))", "4.5", "1.75"),
        ("tanh(log(x))", "0.6", "0.32"),
        ("6*asin(x/4)/pi + x - (x - 2)*sqrt(3)/pi", "3", "1"),
        ("cos(asin(3*x/10)) + 3*sin(acos(-2*x/5))", "2.6", "-1.825"),
        ("tan(atan(-3*x)) + sinh(asinh(-x^3))", "-14", "-15"),
        ("atan(x/2)/pi + (2 - x)/(4*pi) + x", "2.25", "1"),
        ("exp(asinh(3*x/8))", "2", "0.6"),
        ("cbrt(-4*x)*3 + 2*cbrt(x^3)", "-2", "1"),
        ("abs(1 - x^2) + abs(x)", "5", "5"),
        ("log2(4*x)*x - (x - 2)/ln(2) + log10(1000)", "9", "3"),
        ("cot(x)*tan(x) + sec(x)*cos(x)*x + csc(x)*sin(x)", "4", "1"),
        ("x*(exp(im*Pi) - 3^(1/2)*3^(1/2))", "-8", "-4"),
    ] {
        let discs = at_two(&compiled(&format!("variables: x\n{equation}")));
        for (exact, disc) in [value, derivative].into_iter().zip(&discs) {
            assert!(
                Exact::real(oracle::decimal(exact)).is_in(disc),
                "{equation}"
            );
        }
    }
}

#[test]
fn a_jacobian_over_a_pole_or_a_cut_is_unknown() {
    struct Check;
    impl Task for Check {
        type Output = ();
        fn run<L: Level>(self, level: L) {
            for term in [
                "log(x)",
                "0*log(x)",
                "sqrt(x)",
                "x^(1/3)",
                "0/(x + 2)",
                "sin(1/(x + 2))",
                "asin(x/3 - 1)",
                "atan(im*(x/3 - 1))",
                "asinh(im*(1 - x/3))",
                "abs(x + 2)",
                "0*abs(x + 2 + im)",
                "cbrt(x + 2 + im)",
            ] {
                let tape = compiled(&format!("variables: x\nx + {term}"));
                let program = Loaded::new(level, &tape);
                for (x, expected) in [(-2, false), (2, true)] {
                    let mut registers = program.ball_registers();
                    registers[1] = Ball::integer(level, x);
                    program.enclose(Part::Jacobian, &mut registers);
                    let slope = &registers[tape.columns()[0][0].register as usize];
                    assert_eq!(is_known(&slope.disc(level, 0)), expected, "{term}");
                }
            }
        }
    }
    on_every_level(|| Check);
}

#[test]
fn products_too_long_for_one_monomial_keep_their_derivatives() {
    let factors: Vec<String> = (3..60).map(|k| format!("(x - {k})")).collect();
    for equation in [&factors.join("*"), "(3^4000*x)*(x^2/7^2000)*(5^3000*x)"] {
        let tape = compiled(&format!("variables: x\n{equation}"));
        let (value, derivative) = &evaluate_exactly(tape.system(), &[Exact::real(2)], 0)[0];
        let discs = at_two(&tape);
        assert!(value.is_in(&discs[0]) && derivative.is_in(&discs[1]));
    }
}
