//! What each solver's text means as a system.

use crate::{check_all, equal, mentions, plain};
use polycert_adapters::{Builder, Node, Registry, Solver, Source, System};

fn meaning(text: &str) -> String {
    System::parse(text).map_or_else(|error| error.to_string(), |system| plain(&system))
}

fn refusal(text: &str) -> String {
    System::parse(text).map_or_else(|error| error.to_string(), |_| "accepted".to_owned())
}

fn warnings(text: &str) -> String {
    let source = Source::from_bytes("", text).unwrap();
    format!(
        "{:?}",
        Registry::builtin().read(&source, None).unwrap().warnings
    )
}

#[test]
fn plain_systems() {
    let table = [
        (
            "variables: x, y\nx^2 - 0.1 # note\n\n-x**2*y;",
            "variables: x, y | x^2 - 1/10 | -x^2*y",
        ),
        (
            "My system\nVariables: x y\nx^2 = y\n(x +\n y)*I",
            "variables: x, y | x^2 - y | (x + y)*(im)",
        ),
        ("variables: I\nI - ii", "variables: \"I\" | \"I\" - im"),
        (
            "variables: x\nparameters: a\ns = x - a\ns^2/a",
            "variables: x | parameters: a | (x - a)^2/a",
        ),
        (
            "variables: x\nx - 1.5D+2 - 2^-2",
            "variables: x | x - 150 - 1/4",
        ),
        (
            "variables: x\nx - sqrt(9/4) + 1^1000000",
            "variables: x | x - 3/2 + 1",
        ),
        (
            "variables: x\nx - sqrt(2)*pi",
            "variables: x | x - sqrt(2)*pi",
        ),
        (
            "variables: x₁₋₂, z_(1,2), w'\nx₁₋₂*z_(1,2)*w'",
            "variables: x₁₋₂, z_(1,2), w' | x₁₋₂*z_(1,2)*w'",
        ),
        (
            "variables: x, u, v\nprojective: u, v\nx*u - v",
            "variables: x, u, v | projective: u, v | group: x | x*u - v",
        ),
        (
            "variables: x, y\nx^2 - y^2\nx*y",
            "variables: x, y | x^2 - y^2 | x*y",
        ),
    ];
    check_all(&table, meaning, equal);
}

#[test]
fn bad_plain_systems() {
    let table = [
        (
            "variables: x\nx^2 + * 1",
            "2:7: expected a number, a name or `(`, found `*`",
        ),
        (
            "variables: x\n2x",
            "2:2: expected an operator (a product needs `*`)",
        ),
        ("variables: x\nx + y", "2:5: unknown name `y`"),
        ("variables: x\n(x + 1\n", "2:7: expected an operator or `)`"),
        ("variables: x\nx/(1-1)", "division by zero"),
        ("variables: x\nx^2^3", "solvers disagree"),
        ("variables: x\nx - sqrt(-2)", "positive real"),
        (
            "variables: x, x\nx",
            "1:15: `x` is declared or defined twice",
        ),
        ("variables: x\n", "no equations"),
        (
            "variables: x\nf = x^2\nx",
            "2:1: `f` is defined but never used",
        ),
        ("x^2\nvariables: x\nx", "must come before"),
        (
            "variables: u, v\nprojective: u, v\nu - 1",
            "equation 1 is not homogeneous",
        ),
        ("variables: x\nx \u{7}", "`\\u{7}`"),
    ];
    check_all(&table, refusal, mentions);
}

#[test]
fn bertini_expressions() {
    let table = [
        ("x^2^3 - 2^3^2", "x^2)^3 - 64"),
        ("x + 2^-2^3 + 2^-1*4", "x + 1/256 + 2"),
        ("x+-2^2--1+2*-3^2", "x + (-4) - (-1) + (-18)"),
        ("x - 1 2\n3", "x - 123"),
        (
            "x^2.0 + x^(1+1) + 0^0 + 1.E1 + .5e+1",
            "x^2 + x^2 + 1 + 10 + 5",
        ),
        ("pow(x,2) - 3^(1/2)*I", "x^2 - sqrt(3)*(im)"),
        ("x - tan(Pi)", "x - sin(pi)/cos(pi)"),
    ];
    let input = |f: &str| meaning(&format!("variable_group x;function f;f := {f};"));
    check_all(&table, input, |found, wanted| found.ends_with(wanted));
}

#[test]
fn bertini_inputs() {
    let table = [
        (
            "CONFIG\nMPTYPE: 2; % END;\nEND;\nINPUT\nfunction g,f;variable_group a[1];\nhom_variable_group u,v;\n\
             constant1=a[1]*u; f=constant1; g=u-v;\nEND;\nnotes",
            "variables: a[1], u, v | group: a[1] | projective: u, v | u - v | a[1]*u",
        ),
        (
            "variable_group x; constant c; function f; f=x-c; c=2;",
            "variables: x | x - 2",
        ),
        (
            "variable_group x; function f; f=x;; f=1;",
            "variables: x | x",
        ),
        (
            "variable x; function f; pathvariable t; parameter s; s=1-t; f=t*(x^9-1)+s*(x-2);",
            "variables: x | x - 2",
        ),
        (
            "variable_group x; parameter p; function f; f=x-p;",
            "variables: x | parameters: p | x - p",
        ),
    ];
    check_all(&table, meaning, equal);
    let table = [
        (
            "variable_group x;\nfunction f;\nf = x +\n  sqrt(2);",
            "4:3: unknown function `sqrt`",
        ),
        (
            "variable_group x;\nfunction f, g;\nf = x;",
            "2:13: the function `g` is never defined",
        ),
        (
            "variable_group x;function f,g;f=x\ng=x;",
            "a `;` is missing",
        ),
        ("variable_group x;function f;f=x;f=x;", "twice"),
        ("variable_group x;function f;f=x^2-1", "expected `;`"),
        ("variable_group x;function f;f=x**2;", "found `*`"),
        ("variable_group x;random r;function f;f=x-r;", "main_data"),
        (
            "variable_group x;definedSubfunction g;",
            "outside the input",
        ),
    ];
    check_all(&table, refusal, mentions);
}

#[test]
fn julia_systems() {
    let table = [
        (
            "Compiled: System of length 2\n 2 variables: x₁, σ²\n 1 parameters: a#5\n\n -1 + (1/2)*x₁^2\n 1e-05 + (0.5 - 2*im)*a#5*σ²",
            "variables: x₁, σ² | parameters: \"a#5\" | -1 + 1/2*x₁^2 | 1/100000 + (1/2 - 2*im)*\"a#5\"*σ²",
        ),
        (
            "julia> F\nSystem of length 1\n4 variables (2 groups): [x, u], [y, v]\n\n x*y - u*v\n\njulia> ",
            "variables: x, u, y, v | projective: x, u | projective: y, v | x*y - u*v",
        ),
        (
            "@var y x\nF = System([2x^2 - 1//3, (x - 2)y])",
            "variables: x, y | 2*x^2 - 1/3 | (x - 2)*y",
        ),
        (
            "@var x2 x10 B a λ unused\nsolve([x2+x10+B+a+λ+1])",
            "variables: B, a, x10, x2, λ | x2 + x10 + B + a + λ + 1",
        ),
        (
            "@var y[1:2, 1:2]\nF = System([y[1,2] + y[2,1] + y[1,1] - 1])",
            "variables: y₁₋₁, y₂₋₁, y₁₋₂ | y₁₋₂ + y₂₋₁ + y₁₋₁ - 1",
        ),
        (
            "@var m[0:1]\nF = System([m[1] - 1, m[2]], m)",
            "variables: m₀, m₁ | m₀ - 1 | m₁",
        ),
        (
            "using HomotopyContinuation\n@var x, y a[1:2] # names\nf = x/a[1]\nG = [f\n y - a[2]]\n\
             F = System(G; variables = [y; x], parameters = a)\nr = solve(F; target_parameters = [1, 2])",
            "variables: y, x | parameters: a₁, a₂ | x/a₁ | y - a₂",
        ),
        (
            "@var x\nF = System([x - 1/2 + 2im + 2^3^2 + x/3])",
            "variables: x | x - 1/2 + 2*im + 512 + x/3",
        ),
        (
            "@var x\nF = System([x - 1/3])",
            "variables: x | x - 6004799503160661/18014398509481984",
        ),
        (
            "@var x\nF = System([x - 0.1])",
            "variables: x | x - 3602879701896397/36028797018963968",
        ),
        (
            "@var x\nF = System([x - big(10)^20])",
            "variables: x | x - 100000000000000000000",
        ),
        (
            "@polyvar y x\nsolve([x - 1, y])",
            "variables: y, x | x - 1 | y",
        ),
    ];
    check_all(&table, meaning, equal);
    let table = [
        (
            "System of length 2\n 1 variables: x\n\n x",
            "2 equations are announced, but only 1",
        ),
        (
            "System of length 1\n 1 variables: x\n\n x\n + 1",
            "more lines follow",
        ),
        (
            "Homotopy in t of length 1\n 1 variables: x\n\n x - t",
            "homotopy",
        ),
        ("@var x\nF = System([x - 10^20])", "overflows"),
        (
            "@var x\nf = [x]\npush!(f, x^2)\nF = System(f)",
            "3:1: this needs Julia",
        ),
        (
            "@var x\nf = x\nfor i in 1:2\n f *= x\nend\nF = System([f])",
            "write_solutions",
        ),
        (
            "@var x\nf = x\nf = det(A)\nF = System([f])",
            "3:5: unknown function `det`",
        ),
        (
            "@var x[1:2]\nF = System([x[i] for i in 1:2])",
            "show(io, F)",
        ),
        ("@var x y\nF = System([x + y - 1], [x])", "`y` occurs"),
        (
            "@var x\nF = System([x])\nG = System([x^2])",
            "several systems",
        ),
    ];
    check_all(&table, refusal, mentions);
}

#[test]
fn macaulay2_systems() {
    let table = [
        (
            "R = QQ[y..B, Degrees => {4:1}, Heft => {1}]\nF = {y*z,A-B}",
            "variables: y, z, A, B | y*z | A - B",
        ),
        (
            "R = QQ[m_1..n_2]\nF = polySystem {m_2-n_1}",
            "variables: m_1, m_2, n_1, n_2 | m_2 - n_1",
        ),
        (
            "QQ[z_(1,1)..z_(2,2)]\nideal(z_(1, 2)-z_(2,1))",
            "variables: z_(1,1), z_(1,2), z_(2,1), z_(2,2) | z_(1,2) - z_(2,1)",
        ),
        (
            "R = QQ[Variables=>2]; F = {p_0-p_1}",
            "variables: p_0, p_1 | p_0 - p_1",
        ),
        (
            "R = CC_53[x]\nF = {x-.1p53}",
            "variables: x | x - 3602879701896397/36028797018963968",
        ),
        (
            "R = RR[x]\nF = {x-.1p10,x-.2p53e1*ii}",
            "variables: x | x - 819/8192 | x - 2*im",
        ),
        (
            "R = (QQ[i]/(i^2+1))[u, w']\nF = {u-i*w'}",
            "variables: u, w' | u - im*w'",
        ),
        (
            "K = CC[a,b]\nS = K[x]\nP = {a*x-b}",
            "variables: x | parameters: a, b | a*x - b",
        ),
        (
            "R = QQ[x]\nF = {x^2^3, x/2/3, 2*-x, x-2^-2^3}",
            "variables: x | (x^2)^3 | x/2/3 | 2*(-x) | x - 1/64",
        ),
        (
            "R = QQ[x,y]\nideal map(R^1,R^{{-3}, {-2}},{{x^3-2, x*y-1}})",
            "variables: x, y | x^3 - 2 | x*y - 1",
        ),
        (
            "R = QQ[x,y]\nI = ideal\"x2y-3xy+1,x-y\"",
            "variables: x, y | x^2*y - 3*x*y + 1 | x - y",
        ),
        (
            "needsPackage \"NumericalAlgebraicGeometry\"\nc = 2 -- twice\nR = QQ[x]\n-* old *-\nf = x^2 -\n c\n\
             G = {x}\nH = {f\n + 1}\ns = solveSystem H\nH = G",
            "variables: x | x^2 - 2 + 1",
        ),
        ("R = QQ[x]\nG = {x-1}\nI = ideal G", "variables: x | x - 1"),
        (
            "i1 : R = QQ[x];\n\ni2 : toString F\n\no2 = {x^2-12\n     3}\n",
            "variables: x | x^2 - 123",
        ),
    ];
    check_all(&table, meaning, equal);
    let table = [
        ("{x^2-2}", "without their ring"),
        ("R = QQ[x]\nF = {2x}", "2:7: expected an operator"),
        ("R = QQ[x,y]\n  2    2\n{x  + y  - 4}", "line of their own"),
        (
            "R = QQ[x]\nF = {x}\nF = append(F, x^2)",
            "3:5: this needs Macaulay2",
        ),
        (
            "R = QQ[x]\nf = x\nfor i to 2 do f = f*x\nF = {f}",
            "needs Macaulay2",
        ),
        ("R = QQ[x]\nF = {x} | {x^2}", "toExternalString"),
        (
            "R = QQ[x]\nG = {x}\nF = append(G, x^2)",
            "3:5: this needs Macaulay2",
        ),
        ("R = QQ[x]\nG = {x-1}\nH = {x^2}", "several systems"),
        ("R = ZZ/7[x]\nF = {x}", "finite field"),
        ("R = QQ[x,y]/(x^2-y)\nF = {x}", "quotient ring"),
        ("R = QQ[x1..x4]\nF = {x1}", "range"),
    ];
    check_all(&table, refusal, mentions);
}

#[test]
fn other_systems() {
    let json = r#"{"format": "polycert-input", "version": 1, "variables": ["x", "y"], "parameters": ["a"],
        "definitions": [["s", "x + y"]], "equations": ["s^2 - a"], "parameter_values": [[0.1, "1/3"]]}"#;
    let table = [
        (
            "2\n y**2 + 1.5E-1*x\n - 4;\n x - i;\n\nTITLE : test",
            "variables: y, x | y^2 + 3/20*x - 4 | x - im",
        ),
        ("2 1\nx;\nx^2;\n", "variables: x | x | x^2"),
        (
            "2 2\n\n2\n2 0 1 0\n0 0 -2 0\n\n2\n0 1 1 0\n1 0 -2/6 1\n",
            "variables: x1, x2 | x1^2 + (-2) | x2 + (-1/3 + im)*x1",
        ),
        ("1 1 2 2 1 0\n0 -2 0 \n\n", "variables: x1 | x1^2 + (-2)"),
        (json, "variables: x, y | (x + y)^2 - (1/10 + 1/3*im)"),
    ];
    check_all(&table, meaning, equal);
    let table = [
        ("2\nx + y + z;\nx;\n", "announces 2 variables"),
        ("1\nx;\nx^2;\n", "only 1 polynomial"),
        (
            r#"{"format": "polycert-input", "version": 2, "new": 1}"#,
            "\"version\" must be 1",
        ),
        (
            r#"{"format": "polycert-input", "version": 1, "equation": []}"#,
            "unknown field `equation`",
        ),
        (
            r#"{"format": "polycert-input", "version": 1, "variables": ["x"], "equations": ["x+y"]}"#,
            "equation 1, at character 3",
        ),
        (
            r#"{"schema": 1, "system": "R = QQ[x]; F = {x}"}"#,
            "not input for polycert",
        ),
    ];
    check_all(&table, refusal, mentions);
}

#[test]
fn rounded_coefficients_are_reported() {
    let table = [
        (
            "System of length 1\n 1 variables: x\n\n 0.333333333333333 + x",
            "15 digits",
        ),
        ("System of length 1\n 1 variables: x\n\n 0.5 + x", "[]"),
        ("@var x\nF = System([x - 1/3])", "rounded to doubles"),
        ("@var x\nF = System([x - 1/2])", "[]"),
        ("R = CC[x]\nF = {x^2-.333333}", "6 digits"),
        ("R = CC[x]\nideal(123457000*x-1)", "6 digits"),
        ("R = CC[x]\nF = {x-1/3}", "exactly as written"),
        ("R = CC_53[x]\nF = {x-.1p53}", "probably rounded"),
        ("R = CC_53[x]\nF = {x-.25p53e1*ii}", "[]"),
        ("R = CC[x]\nF = {x-(10^20+1)}", "may round them"),
        ("R = CC[x]\nF = {(x-100000001)^2}", "may round them"),
        ("@var x\nF = System([0.5x/3 - 1])", "may round coefficients"),
        (
            "@polyvar x\nF = System([x/3 - 1])",
            "may round coefficients",
        ),
        ("@var x\nF = System([x/3 - 1])", "[]"),
        ("R = QQ[x]\nideal(x-1/3)", "[]"),
    ];
    check_all(&table, warnings, mentions);
}

#[test]
fn variables_are_matched_by_name() {
    let system = System::parse("variables: x₁, λ, I\nx₁ - 2*λ + 3*I").unwrap();
    let names = ["I", "x₁", "λ"].map(String::from);
    for solver in [
        Solver::Bertini,
        Solver::Julia,
        Solver::Macaulay2,
        Solver::Plain,
    ] {
        let back = System::parse(&system.to_text(solver).unwrap()).unwrap();
        assert!(plain(&back.with_variables(&names).unwrap()).ends_with("| x₁ - 2*λ + 3*\"I\""));
    }
    let error = system
        .with_variables(&["x₁", "y", "I"].map(String::from))
        .unwrap_err();
    assert!(
        error.cause().ends_with("it lacks y, and it has λ"),
        "{error}"
    );
}

#[test]
fn a_foreign_node_is_an_error() {
    let foreign = Builder::new().variable("x");
    assert!(Builder::new().push(Node::Neg(foreign)).is_err());
    let mut builder = Builder::new();
    builder.equation(foreign);
    assert!(builder.finish().is_err());
}

/// The values are those that Macaulay2 1.21 gives.
#[test]
fn macaulay2_functions_and_precision() {
    let table = [
        ("F = {x-sin(2)^2}", "x - sin(4)"),
        ("F = {x-(sin(2))^2}", "x - sin(2)^2"),
        ("F = {sqrt 4*x+1/sqrt 4*3}", "2*x + 3/2"),
        ("F = {-sqrt 4^3+x}", "-8 + x"),
        ("F = {x-exp sqrt 4^2}", "x - exp(4)"),
        ("F = {x-toCC(53,1,2)}", "x - (1 + 2*im)"),
        (
            "defaultPrecision = 10\nF = {x-.1,x-.5p53}",
            "x - 819/8192 | x - 1/2",
        ),
        ("F = {x-1}\nend\nrestart\nsolveSystem F", "x - 1"),
    ];
    let equations =
        |text: &str| meaning(&format!("R = CC[x]\n{text}")).replace("variables: x | ", "");
    check_all(&table, equations, equal);
}

#[test]
fn a_line_end_between_julia_commas_splits_no_polynomial() {
    let table = [
        ("[y,\n x^2\n - 1\n]", "variables: x, y | y | x^2 - 1"),
        ("vcat(x^2\n - 1, y)", "variables: x, y | x^2 - 1 | y"),
        ("[x - 1\n -y]", "variables: x, y | x - 1 | -y"),
        ("[x^2\n -1, y]", "both commas and line ends"),
    ];
    check_all(
        &table,
        |list| meaning(&format!("@var x y\nSystem({list})")),
        mentions,
    );
}

#[test]
fn text_that_a_solver_took_otherwise_gives_a_warning() {
    let table = [
        ("R = CC[x,y]\nF = {x-1*y}", "rounded the coefficients"),
        (
            "R = CC[x,y]\nF = {123457000*x-y}",
            "rounded the coefficients",
        ),
        ("R = CC[x_1,y]\nF = {x_1*y-21*y+1000000*y^2}", "[]"),
        ("R = QQ[x,y]\nF = {x-1*y}", "[]"),
        ("R = CC[x]\nF = {x-pi}", "exactly as written"),
    ];
    check_all(&table, warnings, mentions);
}
