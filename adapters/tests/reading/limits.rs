//! Input past a limit is refused, and input below it needs no deep stack.

use crate::{check_all, load_pair, mentions};
use polycert_adapters::{Solver, System};

#[test]
fn input_past_a_limit_is_refused() {
    let nested = format!("{}x{}", "(".repeat(100_000), ")".repeat(100_000));
    let signs = "-".repeat(1_000_000) + "x";
    let long = format!("x - {}", "7".repeat(500_000));
    let doubling: String = (0..40)
        .map(|k| format!("a{} = a{k}*a{k}\n", k + 1))
        .collect();
    let table = [
        ("x^99999999999", "exponent is above the limit"),
        ("x^99999999999999999999999", "exponent is above the limit"),
        ("(x^1000000)^2", "degree is above the limit"),
        ("x - 1e999999999", "power of ten"),
        ("x - (9^100000)^100000", "constant is above the limit"),
        (&nested, "nesting is above the limit"),
        (&signs, "nesting is above the limit"),
        (&long, "digits is above the limit"),
        (
            &format!("a0 = 3\n{doubling}x - a40"),
            "constant is above the limit",
        ),
    ];
    let refusal = |text: &str| {
        System::parse(&format!("variables: x\n{text}"))
            .unwrap_err()
            .to_string()
    };
    check_all(&table, refusal, mentions);
    let table = [
        ("R = QQ[x_1..x_999999999999]\nF = {x_1}", "limit"),
        ("R = QQ[x]\nF = {x-.1p999999999}", "precision"),
        ("@var x[1:99999999999]\nF = System(x)", "limit"),
        ("999999999999 1\n1\n1 1 0\n", ""),
    ];
    check_all(
        &table,
        |text| System::parse(text).unwrap_err().to_string(),
        mentions,
    );
    let table = [
        ("1000000000000000000\n\n1 0\n", "count is above the limit"),
        ("1\n\n1e999999999 0\n", "power of ten"),
        (&"{".repeat(100_000), ""),
        (&"[".repeat(100_000), ""),
    ];
    check_all(
        &table,
        |text| load_pair("variables: x\nx", text).unwrap_err().to_string(),
        mentions,
    );
}

#[test]
fn deep_and_long_systems_need_little_stack() {
    let work = || {
        let horner = format!("{}x{}", "(".repeat(9_000), "+1)*x".repeat(9_000));
        let sum: String = (2..30_000).map(|k| format!(" + {k}*x^{k}")).collect();
        let system = System::parse(&format!("variables: x\n{horner}\nx{sum}")).unwrap();
        for solver in [
            Solver::Plain,
            Solver::Bertini,
            Solver::Julia,
            Solver::Macaulay2,
        ] {
            let back = System::parse(&system.to_text(solver).unwrap()).unwrap();
            assert_eq!(back.nodes().len(), system.nodes().len());
        }
    };
    let thread = std::thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(work);
    thread.unwrap().join().unwrap();
}

#[test]
fn shared_subexpressions_are_written_once() {
    let chain: String = (0..2000)
        .map(|k| format!("a{} = (a{k} + x)*3 - a{k}\n", k + 1))
        .collect();
    let system = System::parse(&format!("variables: x\na0 = x\n{chain}a2000")).unwrap();
    assert!(system.to_text(Solver::Plain).unwrap().len() < 4 * chain.len());
}
