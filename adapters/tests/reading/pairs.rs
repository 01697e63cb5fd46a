//! Complex numbers as two real ones: `re im` lines with no count, and Bertini 2's `(re,im)`.

use crate::{check_all, folder, load, load_pair, mentions, outcome_of, plain};
use polycert_adapters::{Request, System};

/// Its solutions include (1 + 2i, 3) and the real point (5, 6).
const PLANE: &str = "variables: x, y\n(x^2 - 2*x + 5)*(x - 5)\n(y - 3)*(y - 6)\n";
const SPACE: &str = "variables: x, y, z\nx^2 - 4\ny - 3*x\nz - 5\n";

#[test]
fn lines_of_two_numbers_are_read_as_the_system_tells() {
    let table = [
        ("1 2\n3 0\n1 -2\n3 0\n", "1 2, 3 0; 1 -2, 3 0 [\"/"),
        ("5 6\n5 3\n", "5 0, 6 0; 5 0, 3 0 []"),
        ("7 7\n8 8\n", "7 0, 7 0; 8 0, 8 0 []"),
        ("7 7\n8 8\n\n9 9\n8 8\n", "7 7, 8 8; 9 9, 8 8 [\"/"),
    ];
    check_all(&table, |text| outcome_of(load_pair(PLANE, text)), mentions);
    let table = [
        (
            "2,0\n6,0\n5,0\n7,1\n8,0\n9,0\n",
            "2 0, 6 0, 5 0; 7 1, 8 0, 9 0 [",
        ),
        ("2 0\n6 0\n5 0\n", "2 0, 6 0, 5 0 ["),
        ("2 -2\n6 -6\n5 5\n", "2 0, 6 0, 5 0; -2 0, -6 0, 5 0 ["),
        ("7 7\n8 8\n9 9\n", "two ways"),
        ("2 0\n6 0\n5 0\n2 0\n", "no whole number of points"),
        (
            "1 0\n2 0\n\n3 0\n4 0\n\n5 0\n6 0\n",
            "each point has 2 coordinates",
        ),
    ];
    check_all(&table, |text| outcome_of(load_pair(SPACE, text)), mentions);
}

#[test]
fn bertini2_writes_complex_numbers_in_brackets() {
    let both = "1 2, 3 0; 1 -2, 3 0 []";
    let table = [
        ("(1,2)\n(3,0)\n(1,-2)\n(3,0)\n", both),
        ("2\n\n(1,2)\n(3,0)\n\n(1,-2)\n(3,0)\n", both),
        ("(1,2) (3,0)\n(1,-2) (3e0,0)\n", both),
        ("[[(1, 2), (3, 0)],\n [(1, -2),\n (3, 0)]]\n", both),
        ("[(1,2) (3,0)]\n[(1,-2) (3,0)]\n", both),
        ("[(5,6),(5,3)]\n", "5 0, 6 0; 5 0, 3 0 []"),
        ("3\n(1,2) (3,0)\n", "the count is 3"),
        ("(1,2) (3,0)\n(1,-2) (3,", "incomplete"),
    ];
    check_all(&table, |text| outcome_of(load_pair(PLANE, text)), mentions);
    let meaning = |f: &str| {
        plain(&System::parse(&format!("variable_group x; function f; f = {f};")).unwrap())
    };
    assert_eq!(meaning("(1, -2)*x + pow(2,3)"), meaning("(1-2*I)*x + 8"));
}

#[test]
fn too_few_values_are_counted() {
    let system = "variables: x\nparameters: a, b, c, d\na*x + b + c + d\n";
    let outcome = |values: &str| {
        let folder = folder(&[("f", system), ("p", "1\n\n1 0\n"), ("v", values)]);
        let mut request = Request::default();
        request.system = Some(folder.path().join("f"));
        request.points = vec![folder.path().join("p")];
        request.parameters = Some(folder.path().join("v"));
        outcome_of(load(&request))
    };
    let few = "3 parameter values given, but the system has 4 parameters";
    let table = [
        ("1 2\n3 4\n5 6\n", few),
        ("1\t2\t3\n", few),
        ("1 2 3\n4 5 6\n", "for 4 parameters"),
        ("1 2\n3 4\n5 6\n7 8\n", "the real and the imaginary part"),
        ("{a -> 1, b -> 2, c -> 3, d -> Sqrt[2]}", "must be rational"),
    ];
    check_all(&table, outcome, mentions);
}
