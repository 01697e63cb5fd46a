//! Quotients, functions and uncertain constants, in each format that has them.

use crate::{check_all, equal, folder, mentions, plain};
use polycert_adapters::{Registry, Request, Solver, System};

/// The system in the plain format without its first line, or why there is none.
fn meaning(text: &str) -> String {
    match System::parse(text) {
        Ok(system) => {
            let again = System::parse(&system.to_text(Solver::Plain).unwrap()).unwrap();
            assert_eq!(plain(&again), plain(&system));
            assert_eq!(again.uncertain().len(), system.uncertain().len());
            plain(&system).split_once(" | ").unwrap().1.to_owned()
        }
        Err(error) => error.to_string(),
    }
}

fn in_x_and_y(equations: &str) -> String {
    meaning(&format!("variables: x, y\n{equations}"))
}

#[test]
fn expressions_keep_their_meaning_and_their_domain() {
    let table = [
        ("x/y/(x + 1)", "x/y/(x + 1)"),
        ("x/(y/x)", "x/(y/x)"),
        ("-x^-2*y", "-(1/x^2)*y"),
        ("0*(1/x) + (1/y)^0", "0/x + (1 + 0/y)"),
        ("x^(3/2) + y^-0.5", "sqrt(x)^3 + 1/sqrt(y)"),
        ("x/2^0.5 - (3^(1/3))^2", "x/sqrt(2) - (3^(1/3))^2"),
        ("-(1/2)^(-3/2)*x", "-(1/2)^(-3/2)*x"),
        ("(1 + sqrt(2))^(2/3) + x", "(1 + sqrt(2))^(2/3) + x"),
        // As powers, these would be read as other operations.
        ("exp(1/2*log(4)) - x", "exp(1/2*log(4)) - x"),
        ("exp(3/2*log(pi)) - x", "exp(3/2*log(pi)) - x"),
        ("x^(1/3) + 2^y", "exp(1/3*log(x)) + exp(y*log(2))"),
        (
            "tan(x) - sinh(y)*cosh(1)",
            "sin(x)/cos(x) - sinh(y)*cosh(1)",
        ),
        (
            "(-4 +/- 0.01)*x - (1 + im ± 1/3)",
            "(-4 +/- 1/100)*x - (1 + im +/- 1/3)",
        ),
        ("exp(2 +/- 1)*x - (3 +/- 0)", "exp((2 +/- 1))*x - 3"),
        ("a = (2 +/- 1)\na*x - a", "sub1 = (2 +/- 1) | sub1*x - sub1"),
    ];
    check_all(&table, in_x_and_y, equal);
    let table = [
        ("x - 4 +/- 0.1", "brackets of its own"),
        ("(x +/- 0.1)", "only a number"),
        ("(4 +/- 0.1 + x)", "expected `)`"),
        ("(4 +/- -1)*x", "a number"),
        ("(4 +/- Inf)*x", "finite"),
        ("projective: x, y\nx - x*x/y", "not homogeneous"),
    ];
    check_all(&table, in_x_and_y, mentions);
}

#[test]
fn each_format_has_what_its_solver_has() {
    let table = [
        (
            "variable_group x;\nfunction f;\nf = 2*sin(x) - 1/x;\n",
            "2*sin(x) - 1/x",
        ),
        (
            "@var x\nF = System([sqrt(x)/cosh(x) - 1])\n",
            "sqrt(x)/cosh(x) - 1",
        ),
        ("@var x\nF = System([1/2x - 1])\n", "1/(2*x) - 1"),
        ("{Sinh[x]/x == 2}", "sinh(x)/x - 2"),
        ("1\nx^-1 - 2;\n", "1/x - 2"),
        (
            "3 1\n1\n1 1 1 1 0\n1 X 2 0\n1 SH 1 0\n",
            "x1*x2*x3 | x2 - exp(2*x1) | x3 - sinh(x1)",
        ),
        ("2 1\n1\n1 0 1 0\n2 X 1 0\n", "no record defines"),
        ("3 1\n1\n1 1 1 1 0\n1 X 2 0\n", "no record defines"),
        ("1\nx^0.5 - 2;\n", "not polynomial"),
        ("x\n0\n1/x - 2\n", "not polynomial"),
        ("R = QQ[x]\nF = {1/x - 2}\n", "not polynomial"),
    ];
    check_all(&table, meaning, mentions);
}

#[test]
fn numerators_have_the_least_common_denominator_as_written() {
    let system = System::parse("variables: x, y\n1/x + y/x^2 - 1/(x*y)\n1/(1 + 1/y)").unwrap();
    let numerators = system.numerators().unwrap();
    let degrees = numerators
        .equations()
        .iter()
        .map(|&id| numerators.degree(id));
    assert_eq!(Vec::from_iter(degrees), [2, 1]);
    assert!(plain(&system.off_poles().unwrap()).ends_with("t*x*y*(y + 1) - 1"));
}

#[test]
fn a_rounded_decimal_is_within_half_of_its_last_digit() {
    let rounded = |text: &str| {
        let (folder, mut request) = (folder(&[("f", text)]), Request::default());
        (request.system, request.rounded) = (Some(folder.path().join("f")), true);
        let problem = Registry::builtin().load_system(&request);
        problem.map_or_else(|error| error.to_string(), |problem| plain(&problem.system))
    };
    let table = [
        ("variables: x\n1.50e2*x^2 - 3", "(150 +/- 1/2)*x^2 - 3"),
        (
            "variables: x\n(1.5 +/- 1.0)*x - .5",
            "(3/2 +/- 1)*x - (1/2 +/- 1/20)",
        ),
        (
            "variable_group x;\nfunction f;\nf = x - 2.;\n",
            "x - (2 +/- 1/2)",
        ),
        ("1\nx - 0.5;\n", "x - (1/2 +/- 1/20)"),
        ("{x - 0.5 == 0}", "x - (1/2 +/- 1/20)"),
        ("R = QQ[x]\nF = {x - 0.5}\n", "--rounded needs"),
    ];
    check_all(&table, rounded, mentions);
}

#[test]
fn functions_have_their_usual_names_in_each_language() {
    let table = [
        (
            "variables: x\nln(x) + log2(x) + cot(x)*sec(x) + acos(x)",
            "log(x) + log(x)/log(2) + cos(x)/sin(x)/cos(x) + (pi/2 - asin(x))",
        ),
        (
            "variables: x\nx*cbrt(-27/8)*abs(-2) + acos(1) + atan(0)",
            "x*(-3/2)*2",
        ),
        (
            "variables: x\nx + asin(-1) + 0*asin(2)",
            "x + (-1)*pi/2 + 0*asin(2)",
        ),
        (
            "{ArcSin[x] + ArcTan[x] ArcSinh[x] == Tanh[x] + CubeRoot[x] Abs[x]}",
            "asin(x) + atan(x)*asinh(x) - (tanh(x) + cbrt(x)*abs(x))",
        ),
        (
            "@var x\nF = System([tanh(x) + atan(x) - log2(8)])",
            "tanh(x) + atan(x) - 3",
        ),
    ];
    check_all(&table, meaning, equal);
    let refused = [
        ("{ArcTan[x, 1] == 0}", "expected"),
        ("{Erf[x] == 0}", "ArcSin, ArcCos"),
        ("@var x\nF = System([x - asin(2)])", "from -1 to 1"),
    ];
    check_all(&refused, meaning, mentions);
}
