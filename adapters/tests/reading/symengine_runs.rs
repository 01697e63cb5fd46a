//! Generated Julia systems are read as SymEngine builds them, or refused.
//!
//! The first of them are checked against answers that SymEngine gave. To compare more, with PyPI's
//! `symengine` installed for `python3`, and with `RECORD=1` to store those answers anew:
//!
//! ```sh
//! SYSTEMS=5000 cargo test -p polycert-adapters symengine_runs -- --ignored --nocapture
//! ```

use num_complex::Complex64;
use num_traits::ToPrimitive;
use polycert_adapters::{Function, Node, NodeId, System};

const RECORDED: usize = 300;
const ANSWERS: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/reading/symengine_answers.txt"
);
/// The values of x, y and z in `symengine_driver.py`. Most lie where simple divisors vanish.
const POINTS: [[i8; 3]; 9] = [
    [0, 0, 0],
    [0, 2, 3],
    [2, 0, 3],
    [2, 3, 0],
    [-1, 2, 1],
    [1, -1, 2],
    [2, 1, -1],
    [1, 1, 1],
    [3, 5, 7],
];

/// The equations at a point. `None` at a pole, on a cut, or past the range of doubles.
fn values(system: &System, point: [i8; 3]) -> Option<Vec<Complex64>> {
    let mut values: Vec<Complex64> = Vec::new();
    let off_zero = |z: Complex64| (z.norm() > 1e-9).then_some(z);
    let off_cut = |z: Complex64| (z.re > 1e-9 || z.im.abs() > 1e-9).then_some(z);
    for node in system.nodes() {
        let at = |id: &NodeId| values[id.index()];
        let value = match node {
            Node::Constant(k) => {
                let z = &system.constants()[*k as usize];
                Complex64::new(z.re.to_f64()?, z.im.to_f64()?)
            }
            Node::Variable(k) => {
                f64::from(point["xyz".find(&system.variables()[*k as usize])?]).into()
            }
            Node::Add(a, b) => at(a) + at(b),
            Node::Sub(a, b) => at(a) - at(b),
            Node::Mul(a, b) => at(a) * at(b),
            Node::Div(a, b) => at(a) / off_zero(at(b))?,
            Node::Neg(a) => -at(a),
            Node::Pow(a, k) => at(a).powu(*k),
            Node::Reciprocal(a) => off_zero(at(a))?.inv(),
            Node::Apply(function, a) | Node::Call(function, a) => match function {
                Function::Exp => at(a).exp(),
                Function::Log => off_cut(at(a))?.ln(),
                Function::Sqrt => off_cut(at(a))?.sqrt(),
                Function::Sin => at(a).sin(),
                Function::Cos => at(a).cos(),
                Function::Sinh => at(a).sinh(),
                Function::Cosh => at(a).cosh(),
                _ => panic!("no system has {function:?}"),
            },
            _ => panic!("no system has {node:?}"),
        };
        values.push(value.is_finite().then_some(value)?);
    }
    let equations = system.equations().iter();
    Some(equations.map(|id| values[id.index()]).collect())
}

/// Whether the variables, the space, the points with a value and those values are all the same.
fn agrees(system: &System, answer: &[&str]) -> bool {
    let &[names, space, all] = answer else {
        return false;
    };
    let is_same = |(point, wanted): ([i8; 3], &str)| match values(system, point) {
        Some(found) if wanted != "-" => {
            let parts: Vec<f64> = wanted.split(',').map(|x| x.parse().unwrap()).collect();
            let wanted = parts.chunks(2).map(|z| Complex64::new(z[0], z[1]));
            (wanted.zip(found)).all(|(a, b)| (a - b).norm() <= 1e-6 * (1.0 + a.norm()))
        }
        found => found.is_none() && wanted == "-",
    };
    system.variables().join(" ") == names
        && system.groups()[0].projective == (space == "projective")
        && POINTS.into_iter().zip(all.split(' ')).all(is_same)
}

fn check(answers: &[&str]) {
    let (mut identical, mut refused, mut misread) = (0, 0, 0);
    for line in answers {
        let parts: Vec<_> = line.split(';').collect();
        match System::parse(&format!("@var x y z\nF = System([{}])\n", parts[0])) {
            Err(_) => refused += 1,
            Ok(system) if agrees(&system, &parts[1..]) => identical += 1,
            Ok(system) => {
                misread += 1;
                println!("{line}\nwas read as {}\n", crate::plain(&system));
            }
        }
    }
    println!("{identical} identical, {refused} refused, {misread} misread");
    assert_eq!(misread, 0);
    assert!(identical > answers.len() / 2 && refused > answers.len() / 20);
}

#[test]
fn systems_are_read_as_recorded() {
    let answers = std::fs::read_to_string(ANSWERS).unwrap();
    let answers: Vec<_> = answers.lines().collect();
    assert_eq!(answers.len(), RECORDED);
    check(&answers);
}

#[test]
#[ignore = "needs Python with symengine"]
fn systems_are_read_as_symengine_builds_them() {
    let count: usize = std::env::var("SYSTEMS").map_or(5000, |count| count.parse().unwrap());
    let mut python = std::process::Command::new("python3");
    python.args([
        "-c",
        include_str!("symengine_driver.py"),
        &count.to_string(),
    ]);
    let output = python.output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let answers: Vec<_> = printed.lines().collect();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(answers.len(), count, "{errors}");
    if std::env::var_os("RECORD").is_some() {
        std::fs::write(ANSWERS, answers[..RECORDED].join("\n") + "\n").unwrap();
    }
    check(&answers);
}
