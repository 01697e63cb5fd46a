//! IBEX's Minibex files.

use crate::{check_all, equal, mentions, plain};
use polycert_adapters::{Solver, System};

const SAMPLE: &str = "// A linkage
Constants n = 2; c[n] = (1/2; -.25); r in [3, 3];
Variables x[n] in ([0, 2*pi]; [-oo, r]), /* free */ I;
Constraints
  s = sqr(x(1) - c(1)) + pow(x[1], 3);
  s*I = ln(x(2))/c[1];
  -x(1)^2 + 1.e-1 in [-1, +oo];
  s > I
END";

fn meaning(text: &str) -> String {
    match System::parse(text) {
        Ok(system) => {
            let again = System::parse(&system.to_text(Solver::Plain).unwrap()).unwrap();
            assert_eq!(again.conditions().len(), system.conditions().len());
            plain(&system)
        }
        Err(error) => error.to_string(),
    }
}

#[test]
fn domains_and_inequalities_become_conditions() {
    let table = [
        (
            SAMPLE,
            "variables: x_1, x_2, \"I\" | ((x_1 - 1/2)^2 + x_2^3)*\"I\" - log(x_2)/(-1/4) | r = 3 \
             | s = (x_1 - 1/2)^2 + x_2^3 | where: 0 <= x_1 <= 2*pi | where: x_2 <= r \
             | where: -x_1^2 + 1.e-1 >= -1 | where: s > \"I\"",
        ),
        (
            "variables x; constraints x = 1; end",
            "variables: x | x - 1 | where: real",
        ),
        (
            "variables x[2] in [0,1]; constraints x(1) = x(2); end",
            "variables: x_1, x_2 | x_1 - x_2 | where: 0 <= x_1 <= 1 | where: 0 <= x_2 <= 1",
        ),
    ];
    check_all(&table, meaning, equal);
    assert!(
        System::parse(SAMPLE)
            .unwrap()
            .to_text(Solver::Julia)
            .is_err()
    );
}

#[test]
fn what_is_not_understood_is_refused() {
    let constraints = [
        ("x(0) = 1", "no such entry"),
        ("x[2] = 1", "no such entry"),
        ("x = 1", "is a vector"),
        ("x_1 + 1 = 0", "unknown name `x_1`"),
        ("y(1) = 1", "expected an operator"),
        ("y = 2 y", "expected `;`"),
        ("y/-2*y = 1", "needs brackets"),
        ("y^2^3 = 1", "a^b^c"),
        ("y**2 = 1", "expected a number"),
        ("y = [1, 2]", "an interval is read only"),
        ("y in [0, x(1)]", "cannot hold a variable"),
        ("0 <= y <= 1", "expected `;`"),
        ("max(y, 1) = 2", "those known are sqr"),
        ("y = 1; Y = 2", "never used"),
        ("pow(y) = 2", "`,`"),
        ("for i=1:2; x(i) = 0; end", "`for` is not read"),
        ("y = 1; end y = 2", "nothing after `end`"),
        ("y = 1 /* open", "expected"),
    ];
    let with = |text: &str| meaning(&format!("Variables x[2]; y; Constraints {text}; end"));
    check_all(&constraints, with, mentions);
    let declarations = [
        ("Constants a in [1, 2]; Variables y;", "is an interval"),
        ("Constants a[3] = (1; 2); Variables y;", "expected `;`"),
        ("Variables y; x[2][2];", "matrix"),
        ("Variables y; x[1e12];", "a length is"),
        ("Variables y; x[1]; x_1;", "twice"),
        ("Variables y in [oo, 1];", "reserved"),
        ("Variables y; Minimize y;", "`Minimize` is not read"),
    ];
    let before = |text: &str| meaning(&format!("{text} Constraints y = 1; end"));
    check_all(&declarations, before, mentions);
}

#[test]
fn a_file_that_is_cut_is_refused_and_damage_causes_no_panic() {
    for end in 0..SAMPLE.len() {
        assert!(System::parse(&SAMPLE[..end]).is_err(), "{end}");
        for other in "()[];,-^=0xé/*".chars() {
            meaning(&format!("{}{other}{}", &SAMPLE[..end], &SAMPLE[end + 1..]));
        }
    }
}
