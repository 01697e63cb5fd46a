//! Random systems and points survive being written and read back.

use crate::load_pair;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use polycert_adapters::{
    Builder, Function, Gaussian, Node, NodeId, Real, Solver, System, write_points,
};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn config() -> Config {
    Config {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

fn ratio(top: impl Into<BigInt>, bottom: impl Into<BigInt>) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

fn rational() -> impl Strategy<Value = BigRational> {
    prop_oneof![
        (-3..4, 1..4).prop_map(|(top, bottom)| ratio(top, bottom)),
        (any::<i128>(), 1..u64::MAX).prop_map(|(top, bottom)| ratio(top, bottom)),
    ]
}

fn name() -> impl Strategy<Value = String> {
    prop_oneof![
        "[a-zFIR](_?[0-9])?",
        "im|ii|pi|Pi|end|exp|sub1|f1|END|x₁|x_1|λ|z_\\(1,2\\)",
        ".{0,4}"
    ]
}

/// A system from random steps, each an operation and its two operands.
fn system(is_irrational: bool) -> impl Strategy<Value = System> {
    let steps = vec((0..8u8, any::<usize>(), any::<usize>()), 1..14);
    let constants = vec(
        (
            rational(),
            prop_oneof![Just(BigRational::zero()), rational()],
        ),
        1..4,
    );
    (btree_set(name(), 2..5), constants, steps).prop_map(move |(names, constants, steps)| {
        let mut builder = Builder::new();
        let mut nodes: Vec<NodeId> = names
            .iter()
            .skip(1)
            .map(|name| builder.variable(name))
            .collect();
        let first = nodes[0];
        nodes.extend(names.first().map(|name| builder.parameter(name)));
        nodes.extend(
            constants
                .into_iter()
                .map(|(re, im)| builder.constant(Gaussian::new(re, im))),
        );
        for (operation, a, b) in steps {
            let (a, b) = (nodes[a % nodes.len()], nodes[b % nodes.len()]);
            let node = match operation {
                0 => Node::Add(a, b),
                1 => Node::Sub(a, b),
                2 if builder.value(b).is_some() => Node::Div(a, b),
                3 => Node::Neg(a),
                4 => Node::Pow(a, 2),
                5 if is_irrational => Node::Apply(Function::Cos, a),
                6 if is_irrational => Node::Pi,
                _ => Node::Mul(a, b),
            };
            nodes.extend(builder.push(node));
        }
        builder.equation(first);
        nodes
            .iter()
            .rev()
            .take(3)
            .for_each(|&node| builder.equation(node));
        builder.finish().unwrap()
    })
}

/// The equations' exact values at a fixed point. Irrational steps get rational stand-ins.
fn values(system: &System) -> Vec<Gaussian> {
    let mut values: Vec<Gaussian> = Vec::new();
    for &node in system.nodes() {
        let of = |id: NodeId| &values[id.index()];
        values.push(match node {
            Node::Constant(k) => system.constants()[k as usize].clone(),
            Node::Variable(k) => ratio(3 * k + 2, 7).into(),
            Node::Parameter(_) => ratio(5, 11).into(),
            Node::Add(a, b) => of(a) + of(b),
            Node::Sub(a, b) => of(a) - of(b),
            Node::Mul(a, b) => of(a) * of(b),
            Node::Div(a, b) => of(a) / of(b),
            Node::Neg(a) => -of(a),
            Node::Pow(a, k) => of(a).powu(k),
            Node::Apply(_, a) | Node::Call(_, a) => of(a) * of(a) + ratio(1, 1),
            _ => ratio(22, 7).into(),
        });
    }
    system
        .equations()
        .iter()
        .map(|id| values[id.index()].clone())
        .collect()
}

/// A decimal, and its value worked out separately.
fn decimal() -> impl Strategy<Value = (String, BigRational)> {
    (any::<bool>(), "[0-9]{1,3}", "[0-9]{0,24}", -330..330i32).prop_map(
        |(negative, whole, fraction, exponent)| {
            let sign = if negative { "-" } else { "" };
            let digits: BigInt = format!("{sign}{whole}{fraction}").parse().unwrap();
            let value = ratio(digits, 1) * ratio(10, 1).pow(exponent - fraction.len() as i32);
            (format!("{sign}{whole}.{fraction}e{exponent}"), value)
        },
    )
}

/// The same points in the formats that have no writer.
fn other_forms(rows: &[[(String, String); 2]]) -> Vec<String> {
    let joined =
        |cell: &dyn Fn(&str, &str) -> String, row: &dyn Fn(String, String) -> String, separator| {
            let rows = rows
                .iter()
                .map(|[x, y]| row(cell(&x.0, &x.1), cell(&y.0, &y.1)));
            rows.collect::<Vec<_>>().join(separator)
        };
    let julia = |re: &str, im: &str| format!("{re} + {im}im").replace("+ -", "- ");
    let bracketed = |x, y| format!("[{x}, {y}]");
    let phc = |x, y| format!("the solution for t :\n y : {y}\n x : {x}\n== err ==\n");
    let pairs = joined(&|re, im| format!("[\"{re}\", \"{im}\"]"), &bracketed, ",");
    vec![
        format!(
            "{}-element Vector{{Vector{{ComplexF64}}}}:\n{}\n",
            rows.len(),
            joined(&julia, &bracketed, "\n")
        ),
        format!("[{}]", joined(&julia, &bracketed, ", ")),
        joined(&julia, &|x, y| format!("{x}\t{y}\n"), ""),
        "x_re,x_im,y_re,y_im\n".to_owned()
            + &joined(
                &|re, im| format!("{re},{im}"),
                &|x, y| format!("{x},{y}\n"),
                "",
            ),
        format!(
            "THE SOLUTIONS :\n{} 2\n{}",
            rows.len(),
            joined(&|re, im| format!("{re} {im}"), &phc, "")
        ),
        format!("{{\"format\": \"polycert-input\", \"version\": 1, \"points\": [{pairs}]}}"),
    ]
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_plain_format_holds_every_system(system in system(true)) {
        let text = system.to_text(Solver::Plain).unwrap();
        let back = System::parse(&text).unwrap();
        prop_assert_eq!((back.variables(), back.parameters()), (system.variables(), system.parameters()));
        prop_assert_eq!(back.groups(), system.groups());
        prop_assert_eq!(values(&back), values(&system), "{}", text);
    }

    #[test]
    fn each_solver_reads_its_own_syntax(system in system(false)) {
        for solver in [Solver::Bertini, Solver::Julia, Solver::Macaulay2] {
            let text = system.to_text(solver).unwrap();
            let back = System::parse(&text);
            if back.as_ref().is_err_and(|error| error.cause().contains("homogeneous once terms cancel")) {
                continue;
            }
            let back = back.map_err(|error| TestCaseError::fail(format!("{error}\n{text}")))?;
            prop_assert_eq!(values(&back), values(&system), "{}", text);
        }
    }

    #[test]
    fn expanded_forms_agree(terms in vec((0..4u32, 0..4u32, rational(), rational()), 1..6)) {
        let sum = |unit| terms.iter().map(|(a, b, re, im)| format!("x^{a}*y^{b}*({re} + ({im})*{unit})")).collect::<Vec<_>>().join(" + ");
        let records: String = terms.iter().map(|(a, b, re, im)| format!("{a} {b} {re} {im}\n")).collect();
        let wanted = values(&System::parse(&format!("variables: x, y\n{}", sum("im"))).unwrap());
        for text in [
            format!("2 1\n{}\n{records}", terms.len()),
            format!("1 2\n{};\n", sum("i")),
            format!("System of length 1\n 2 variables: x, y\n\n {}", sum("im")),
            format!(r#"{{"format": "polycert-input", "version": 1, "variables": ["x", "y"], "equations": ["{}"]}}"#, sum("I")),
        ] {
            prop_assert_eq!(&values(&System::parse(&text).unwrap()), &wanted, "{}", text);
        }
    }

    #[test]
    fn points_keep_every_digit(points in vec([decimal(), decimal(), decimal(), decimal()], 1..4)) {
        let rows: Vec<_> = points.iter().map(|p| [(p[0].0.clone(), p[1].0.clone()), (p[2].0.clone(), p[3].0.clone())]).collect();
        let wanted: Vec<_> = points.iter().flatten().map(|part| Some(part.1.clone())).collect();
        let written = [Solver::Bertini, Solver::Julia, Solver::Macaulay2].map(|solver| {
            let mut text = Vec::new();
            write_points(solver, &rows, &mut text).unwrap();
            String::from_utf8(text).unwrap()
        });
        for text in written.into_iter().chain(other_forms(&rows)) {
            let read = load_pair("variables: x, y\nx", &text).unwrap().points;
            let found: Vec<_> = read.rows().flatten().flat_map(|z| [&z.re, &z.im]).map(Real::to_ratio).collect();
            prop_assert_eq!(&found, &wanted, "{}", text);
        }
    }

    #[test]
    fn macaulay2_rounds_as_doubles_do(digits in "[1-9][0-9]{0,25}", exponent in -250..250) {
        let system = System::parse(&format!("R = RR[x]\nF = {{x - .{digits}p53e{exponent}}}")).unwrap();
        let double: f64 = format!(".{digits}e{exponent}").parse().unwrap();
        prop_assert_eq!(Some(system.constants()[0].re.clone()), BigRational::from_float(double));
    }
}

#[test]
fn only_decimals_are_written_as_points() {
    assert!(write_points(Solver::Macaulay2, [[("1); run \"x\" --", "0")]], Vec::new()).is_err());
}
