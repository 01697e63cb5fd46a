//! The files of Mathematica, SymPy and msolve.

use crate::{check_all, equal, load_pair, mentions, outcome_of, plain};
use polycert_adapters::{Registry, Source};

/// The system and the warnings, or the refusal.
fn system(text: &str) -> String {
    match Registry::builtin().read(&Source::from_bytes("", text).unwrap(), None) {
        Ok(found) => format!("{} {:?}", plain(&found.system.unwrap()), found.warnings),
        Err(error) => error.to_string(),
    }
}

fn points(text: &str) -> String {
    outcome_of(load_pair("variables: x, y\nx\ny\n", text))
}

#[test]
fn mathematica_equations() {
    let table = [
        (
            "{y^2 + 2 x y == 1, x == y}",
            "x, y | y^2 + 2*x*y - 1 | x - y",
        ),
        ("eqs = {1/2 x (x + 1) == 0};", "x | 1/2*x*(x + 1)"),
        ("{x10 == 0, x2 == 2.5`20.*^2}", "x2, x10 | x10 | x2 - 250"),
        (
            "x^2 == 2 &&\n  y == 12\\\n  34\n",
            "x, y | x^2 - 2 | y - 1234",
        ),
        (
            "{x[1] (* a (* b *) *) == Subscript[\\[Alpha], 2]}",
            "x[1], α_2 | x[1] - α_2",
        ),
        ("{x^2^3 == Sqrt[4]}", "x | x^8 - 2"),
        (
            "NSolve[{x == a, y == 0}, {y, x}, Reals]",
            "y, x | parameters: a | x - a | y",
        ),
        (
            "v = {y, x};\ne = {x == 0, y == 0};\nSolve[e, v] // N",
            "y, x | x | y",
        ),
    ];
    check_all(&table, system, |found, wanted| {
        found == format!("variables: {wanted} []")
    });
    let table = [
        ("{x == 2e-1}", "1:7: in Mathematica this is a product"),
        ("{x == 1, y > 0}", "1:10: only equations"),
        ("{x == 1 == y}", "expected `,` or `}`"),
        ("{x == Sign[2]}", "`Sign` is not understood"),
        ("{x == Degree}", "`Degree` is not understood"),
        ("{x == 3!}", "expected `,` or `}`"),
        ("{x ** x == 1}", "only equations"),
        ("{x == 1} /. x -> y", "the end of the statement"),
        ("a = 2;\nNSolve[{x == a}, x]", "only equations"),
        ("a = {x == a}", "is assigned a value"),
        ("{x == 1}\n{x == 2}", "2:1: only one list"),
        (
            "Solve[x^2 == 2, Integers]",
            "1:17: `Integers` is solved for",
        ),
        (
            "p = {a};\nNSolve[{x^2 == a}]",
            "1:1: `p` may or may not list",
        ),
        ("Solve[x^2 == 2, x, Modulus -> 7]", "not understood"),
        ("  2\n{x  == 2}", "raised exponents"),
        ("{y == 1,\n  2\n x  == 2}", "2:3: this looks like a display"),
    ];
    check_all(&table, system, mentions);
}

#[test]
fn rules_and_dictionaries() {
    let texts = [
        "{{x -> 1.5 + 2. I, y -> -3}, {y -> 4.`16.*^1 + I, x -> 0``15. - I/4}}",
        "Roots\nOut[3]//InputForm= {{x → Complex[3/2, 2], y → -3},\n {x → -0.2\\\n5*I, y → 40 + I}}\n",
        "{x -> 1.5 + 2 I, y -> -3.}\n{x -> -2.5e-1 I, y -> 40 + I}\n",
        "[{x: 3/2 + 2*I, y: -3}, {y: 40.0 + 1.0*I, x: -I/4}]\n",
        ">>> solve(f)\nOut[2]: [{'x': (1.5+2j), 'y': -3.0},\n {'x': -0.25j, 'y': (40+1j)}]",
        "{x: 1.5 + 2*I, y: -3}\n{x: -I*2**-2, y: 40 + I}\n",
        "[(3/2 + 2*I, -3), (-I/4, 40 + I)]\n",
    ];
    let table = texts.map(|text| (text, "1.5 2, -3 0; 0 -0.25, 40 1 []"));
    check_all(&table, points, equal);
    let table = [
        ("{{x -> Sqrt[2], y -> 1}}", "evaluated in doubles"),
        ("[{x: -sqrt(2)*I, y: 1}]", " -1.41421356237309"),
        ("[(3, 4), (4, 3)]", "3 0, 4 0; 4 0, 3 0 []"),
        (
            "{{x -> 1, y -> 2}, {x -> 3}}",
            ":1:20: this solution gives `y` no value",
        ),
        ("{{x -> 1, x -> 2}}", "that coordinate already"),
        ("{{x -> 1, z -> 2}}", "it lacks y"),
        ("{{x -> i, y -> 2}}", "depends on `i`"),
        ("[{x: 2*i, y: 2}]", "unknown name `i`"),
        ("[{x: CRootOf(x**5 - x - 1, 0), y: 2}]", "numerically first"),
        ("{{x -> 1.2 10, y -> 2}}", "an operator before this number"),
        ("{{x -> 1, y -> 2}}\n{{x -> 1, y -> 3}}", "second list"),
        ("[{x: 1, y: 2}]\n[{x: 1, y: 3}]", "the end of the list"),
        ("{{x -> 1, y -> 2}, {x -> 1, y -> 2.", "incomplete"),
        ("[{x: 1, y: 2}, {x: 1, y: 2.", "incomplete"),
    ];
    check_all(&table, points, mentions);
}

/// msolve 0.10.1 was run on each form that gives a warning, and solved another system.
#[test]
fn msolve_inputs() {
    let table = [
        ("0\n-2/3*x^2*y +\n y - 1,\ny\n", " | y []"),
        ("65521\nx,\ny\n", "2:1: this system is over a finite field"),
        ("0\nx\ny\n", "4:1: expected an operator"),
        ("0\nx - z,\ny\n", "unknown name `z`"),
        ("0\ny, x + x - 3", "misreads polynomial 2"),
        ("0\ny, x - 1 + 3", "misreads polynomial 2"),
        ("0\ny, x*x - 4", "misreads polynomial 2"),
        ("0\ny, 2*(x - 1)", "misreads polynomial 2"),
        ("0\ny, x - 1.5", "misreads polynomial 2"),
        ("0\ny, x*2 - 1", "misreads polynomial 2"),
        ("0\ny, x/2 - 1", "misreads polynomial 2"),
        ("0\ny, x - -2", "misreads polynomial 2"),
    ];
    check_all(&table, |text| system(&format!("x, y\n{text}")), mentions);
}

#[test]
fn msolve_outputs() {
    let boxes = "[1,\n[[[-3 / 2^2, -1 / 2], [3, 3]]]\n]]:\n";
    let with = |names: &str| format!("[0, [0, \n2, \n2, \n{names},\n[0, 1],\n[1,\n[]]],{boxes}");
    let table = [
        (&*format!("[0, {boxes}"), "-0.625 0, 3 0 []"),
        (&with("['y', 'x']"), "3 0, -0.625 0 []"),
        (&with("['x', 'y', 'A']"), "-0.625 0, 3 0 []"),
        ("[0, [1,\n[]\n]]:\n", " []"),
        ("[-1]:\n", " []"),
        ("[1, 2, -1, []]:\n", "infinitely many"),
        ("[0, [65521, \n2, \n2, \n['x', 'y'],", "finite field"),
        (
            "[0, [0, \n2, \n2, \n['x', 'y'],\n[0, 1],\n[1,\n[]]]]:",
            "without -P 2",
        ),
        ("[0, [1,\n[[[1, 1], [3, 3]], [[1", "incomplete"),
        (
            "[0, [1,\n[[[1 / 2^99999999, 1], [3, 3]]]\n]]:",
            "above the limit",
        ),
    ];
    check_all(&table, points, mentions);
}

#[test]
fn coefficients_that_look_like_doubles_give_a_warning() {
    let rounded = "look rounded to doubles";
    let table = [
        ("variables: x\nx - 0.3333333333333333", rounded),
        ("variables: x\nx - 1.414213562373095145e+00*im", rounded),
        (
            "variables: x\nx - 3602879701896397/36028797018963968",
            rounded,
        ),
        (
            "variable_group x; function f; f = x - 0.30000000000000004;",
            rounded,
        ),
        ("{x == 0.6666666666666666}", rounded),
        ("1\n x - 6.66666666666667E-01;\n", rounded),
        (
            "variables: x\nx - 1.1 + 0.123456789*x^2 + 1/2^50*x^3",
            " []",
        ),
        ("variables: x\nx - 0.80000000000000000001", " []"),
        ("variables: x\nx - 1234567890123456/7", " []"),
    ];
    check_all(&table, system, mentions);
}
