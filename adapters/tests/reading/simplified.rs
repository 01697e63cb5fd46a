//! A system that its language may simplify, or that a solver's arguments may change, is refused.

use crate::{check_all, mentions, plain};
use polycert_adapters::{Registry, Source};

/// The system and the warnings, or the refusal.
fn outcome(text: &str) -> String {
    match Registry::builtin().read(&Source::from_bytes("", text).unwrap(), None) {
        Ok(found) => format!("{} {:?}", plain(&found.system.unwrap()), found.warnings),
        Err(error) => format!("refused {error}"),
    }
}

const DIVISOR: &str = "a divisor in equation 1 may cancel";
const BRANCH: &str = "a root or a logarithm in equation 1 may cancel";

#[test]
fn what_may_cancel_is_refused() {
    let table = [
        ("(1 + x)*(2x/(1 + x)) - y", DIVISOR),
        ("y - 1, x^3/x - x", "a divisor in equation 2"),
        ("1/(1/x) - 1", DIVISOR),
        ("1/x + y + x - 1/x", DIVISOR),
        ("(x*y + 1 - 1)/x + x", DIVISOR),
        ("x + 0*(1/x)", DIVISOR),
        ("x/(x*y) + x", DIVISOR),
        ("tan(x)*cos(x) - 1", DIVISOR),
        ("x*y/sqrt(x) - 1", DIVISOR),
        ("y*sqrt(x)*sqrt(x) + 1", BRANCH),
        ("exp(log(x)) + 1", BRANCH),
        ("sqrt(x - x) + sqrt(x)", BRANCH),
        ("sin(-x)/sin(x) + x", "a function in equation 1 may cancel"),
        ("x^2 + y - 4 - y", "`y` cancels"),
        ("x + x*y/y", "`y` cancels"),
        ("(x*exp(y))*exp(-y) - 1", "`y` cancels"),
        ("(x + 1)*(x - 1) + 1 - y^2", "homogeneous once terms cancel"),
        ("x^3/x - y, y/x - 1", " []"),
        ("2x/(1 + x) - y, y/(1 + x)^2 - x/(3 + y)", " []"),
        ("tan(x) - x, sin(y)/y - x", " []"),
        ("x/sqrt(x^2 + y^2) - 1, y*exp(-1/y) - log(x)", " []"),
        ("sin(x - y) - 1, sin(y - x) + x", " []"),
        ("(x + y)^500 - 1, x - y", " []"),
    ];
    let julia = |list: &str| outcome(&format!("@var x y\nF = System([{list}])"));
    check_all(&table, julia, mentions);
    let table = [
        ("NSolve[{x^3/x - x == 0}, {x}]", DIVISOR),
        ("{(x - Sqrt[2]^2)/(x - 2) == x}", "may cancel"),
        ("{(x^(1/3))^3 == -1}", BRANCH),
        ("{x + y - y == 1}", "`y` cancels"),
        ("{x + 0 y == 1}", "`y` cancels"),
        ("NSolve[{x + y - y == 1}, {x, y}]", "variables: x, y |"),
        ("{x^(1/3) == 1/(1 + Exp[-x])}", "variables: x |"),
        ("@var x y\nSystem([x + y - y], [x, y])", "variables: x, y |"),
        (
            "System of length 1\n 2 variables: x, y\n\n 1 - y^2 + (-1 + x)*(1 + x)\n",
            "homogeneous once",
        ),
        ("@var x\nSystem([x^999999/(1 + x)])", "above the limit"),
    ];
    check_all(&table, outcome, mentions);
}

#[test]
fn macaulay2_options_and_unknown_solvers() {
    let table = [
        (
            "bertiniZeroDimSolve(F, IsProjective => 1)",
            "`IsProjective` may change",
        ),
        (
            "bertiniZeroDimSolve(F, B'Constants => {y => 2})",
            "`B'Constants` may change",
        ),
        (
            "bertiniZeroDimSolve(F, AffVariableGroup => {y, x})",
            "may change",
        ),
        (
            "bertiniZeroDimSolve(F, AffVariableGroup => {x, y})",
            "y - 3 []",
        ),
        ("solveSystem(F, Software => BERTINI)", "y - 3 []"),
        ("solveSystem(F, Novel => 1)", "`Novel` may change"),
        ("bertiniZeroDimSolve(F, opts)", "refused"),
        (
            "s = solveOther {x - 1, y}",
            "3:5: `solveOther` is not known",
        ),
        ("s = solveOther(F | {x})", "`solveOther` is not known"),
        ("s = solveOther sub(ideal F, y => 1)", "refused"),
        ("{x - 1, y} // solveOther", "`solveOther` is not known"),
        ("s = solveOther F", "`F` was taken for the system"),
        ("G = {x - 1, y}", "`F` was taken for the system"),
        (
            "solveSystem F\nsolveOther {x - 1, y}",
            "[\"`solveOther` is not known",
        ),
        ("print F", "y - 3 []"),
    ];
    let script = |line: &str| outcome(&format!("R = QQ[x,y]\nF = {{x^2 - 4, y - 3}}\n{line}\n"));
    check_all(&table, script, mentions);
}

#[test]
fn julia_keywords_homotopies_and_unknown_solvers() {
    let table = [
        (
            "solve(F; seed = 1, start_system = :total_degree)",
            "y - 3 []",
        ),
        ("solve(F; novel = 1)", "`novel` may change"),
        ("solve(F; options...)", "refused"),
        ("monodromy_solve(F; dim = 1)", "`dim` may change"),
        ("monodromy_solve(F, points, L)", "linear space"),
        ("other([x - 1, y])", "`other` is not known"),
        ("witness_set(System([x - 1]))", "`witness_set` is not known"),
        (
            "g = [x - 1, y]\nother(subs(g, y => 1))",
            "`other` is not known",
        ),
        ("other(F, [1, 2])", "`F` was taken for the system"),
        (
            "H = StraightLineHomotopy(System([x, y]), F; gamma = cis(1))\nsolve(H, S)",
            "y - 3 []",
        ),
        (
            "solve(StraightLineHomotopy(System([x, y]), F), S)",
            "y - 3 []",
        ),
        ("H = StraightLineHomotopy(F, G)\nsolve(H, S)", "refused"),
        (
            "solve(System([x*b - a, y - 1]; variable_groups = [[y], [x]]))",
            "y, x | parameters: a, b |",
        ),
        (
            "solve(System([x - a, y]; variables = [x, y]))",
            "`a` occurs in the equations",
        ),
    ];
    let start = "@var x y b a\nF = System([x^2 - 4, y - 3])";
    check_all(
        &table,
        |line| outcome(&format!("{start}\n{line}\n")),
        mentions,
    );
}
