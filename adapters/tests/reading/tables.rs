//! Tables keep their headers, and lists are read as Python prints them.

use crate::{check_all, folder, load, load_pair, mentions, outcome_of, plain};
use polycert_adapters::Request;

fn points(text: &str) -> String {
    outcome_of(load_pair("variables: x, y\nx\ny\n", text))
}

#[test]
fn values_go_to_the_parameters_that_they_are_named_for() {
    let outcome = |values: &str| {
        let system = "variables: x\nparameters: a, b\na*x - b\n";
        let folder = folder(&[("f", system), ("p", "1\n\n1 0\n"), ("v", values)]);
        let mut request = Request::default();
        request.system = Some(folder.path().join("f"));
        request.points = vec![folder.path().join("p")];
        request.parameters = Some(folder.path().join("v"));
        match load(&request) {
            Ok(problem) => format!("{} {}", plain(&problem.system), problem.warnings.len()),
            Err(error) => error.to_string(),
        }
    };
    let (silent, warned) = ("7*x - 2 0", "7*x - 2 1");
    let table = [
        ("b,a\n2,7\n", silent),
        ("Values of a and b\nb,a\n2,7\n", silent),
        ("b,a\n(mM),(1/s)\n2,7\n", warned),
        ("b\ta\nmM\tper second\n2\t7\n", warned),
        ("b,a\n# measured today\n2,7\n", warned),
        ("b [mM],a [1/s]\n2,7\n", warned),
        ("B (mM);A (1/s)\n2;7\n", warned),
        ("# b [mM] a [1/s]\n2 7\n", warned),
        ("7 0\n2 0\n", warned),
        ("alpha beta\n7,2\n", warned),
        ("b a\n2,7\n", "another order"),
        ("# b, a\n[2, 7]\n", "another order"),
        ("b a\n2\n\n2 0\n7 0\n", "another order"),
        ("# a, b\n[7, 2]\n", silent),
        ("2\n2 0 % b\n7 0 % a\n", "another order"),
        ("b, a = [2, 7]\n", "another order"),
        ("2,7\n# b,a\n", "another order"),
        ("# a,b\nb,k\n2,7\n", "v:"),
        ("a(re),a(im),b\n7,3,2\n", "v:"),
        ("# b, then a\n2\n7\n", "another order"),
        ("# b\n2\n# a\n7\n", "differ from those expected"),
        ("b_mM,a_Hz\n2,7\n", "names none of the parameters"),
        ("beta,alpha\n2,7\n", "names none of the parameters"),
        (",value\nb,2\na,7\n", "put the names in the first line"),
        ("0,1\n7,2\n", "several ways"),
        ("0 1\n7 2\n", "several ways"),
        ("0\t7\n1\t2\n", "several ways"),
        ("7,2\n8,3\n", "several ways"),
    ];
    check_all(&table, outcome, mentions);
}

#[test]
fn coordinates_go_to_the_variables_that_they_are_named_for() {
    let table = [
        ("y,x\nm,s\n2,1\n", "1 0, 2 0 [\"/"),
        (
            "y_re [m],y_im [m],x_re [s],x_im [s]\n3,4,1,2\n",
            "1 2, 3 4 [",
        ),
        ("y/m,x/s\n2,1\n", "another order"),
        ("y\n2\n1\n", "refused"),
        ("# Where y = 2*x\n1,2\n", "1 0, 2 0 []"),
        ("   x  y\n0  5  6\n1  7  8\n", "the header has 2"),
        ("0,1\n7,2\n", "may number the columns"),
        (
            "row,real,positive,multiplicity,x_re,x_im,y_re,y_im\n3,true,,1,1,0,2,0\n",
            "1 0, 2 0 []",
        ),
    ];
    check_all(&table, points, mentions);
}

#[test]
fn lists_are_read_as_python_prints_them() {
    let block = "t :  1.0E+00   0.0E+00\nm : 1\nthe solution for t :\n y :  0.0E+00   3.0E+00\n \
                 x :  1.5E+00   0.0E+00\n== err :  1.0E-16 = rco :  3.0E-01 = res :  0.0E+00 =\n";
    let (one, two) = ("1.5 0, 0 3 []", "1.5 0, 0 3; 1.5 0, 0 3 []");
    let table = [
        ("[[1.5+0.j 0. +3.j]]\n", one),
        ("[[ 1.5  -0.5j -1.    -3.j  ]]\n", "1.5 -0.5, -1 -3 []"),
        ("[1.5 3j]\n", one),
        (">>> s\narray([1.5+0.j, 0. +3.j])\n>>>\n", one),
        ("[1.5 -3.0im]\n", "1.5 0, 0 -3 []"),
        (
            "array([[1.5+0.j, 0. +3.j],\n       [1.5+0.j, 0. +3.j]])\n",
            two,
        ),
        (
            "Out[2]: array([[1.5+0.j, 0. +3.j]],\n      dtype=complex64)\n",
            one,
        ),
        (
            "[array([1.5+0.j, 0. +3.j]), array([1.5+0.j, 0. +3.j])]\n",
            two,
        ),
        ("[[np.float64(1.5), np.complex128(3j)]]\n", one),
        (
            "array([[1., 2.],\n       ...,\n       [3., 4.]], shape=(2000, 2))\n",
            "refused",
        ),
        ("1 + 2 i, 3 i\n", "1 2, 0 3 []"),
        ("1 + 2 i  3 - 4 * I\n", "1 2, 3 -4 []"),
        (&format!("Solution 1 :\n{block}Solution 2 :\n{block}"), two),
        (
            &format!("['{0}', '{0}']\n", block.trim_end().replace('\n', "\\n")),
            two,
        ),
        (&format!("{block}{}", &block[..80]), "incomplete"),
    ];
    check_all(&table, points, mentions);
}

#[test]
fn systems_in_other_files() {
    let remarks = "# A remark.\n".repeat(10_000);
    let certificate = |more: &str, lines: &str| {
        format!(
            r#"{{"format": "polycert certificate", {more}, "system": ["variables: x", {lines}], "proofs": []}}"#
        )
    };
    let picture = format!(
        r#"{{"cells": [{{"attachments": "{}", "cell_type": "code", "source": "@var x\nSystem([x - 3])"}}]}}"#,
        "A".repeat(100_000)
    );
    let table = [
        ("_xx[1]\n0\n_xx[1]^2-4\n", "\"_xx[1]\"^2 - 4 []"),
        (&format!("{remarks}variables: x\nx - 3\n"), "x - 3 []"),
        (
            &format!("c = [{}1]\n@var x\nSystem([x - 3])\n", "1, ".repeat(30_000)),
            "x - 3 []",
        ),
        (&picture, "x - 3 []"),
        (
            &certificate(r#""version": 1"#, r#""s = x - 3", "s""#),
            "x - 3 []",
        ),
        (
            &certificate(r#""version": 2, "where": ["x > 1"]"#, r#""x""#),
            "not its conditions (x > 1)",
        ),
        (&certificate(r#""version": 99"#, r#""x""#), "version"),
        (
            &certificate(r#""version": 2, "novel": 1"#, r#""x""#),
            "\"novel\"",
        ),
        (
            &certificate(r#""version": 2"#, r#""x -", "3""#),
            "in the certificate's system",
        ),
    ];
    let outcome = |text: &str| match load_pair(text, "1\n\n1 0\n") {
        Ok(problem) => format!("{} {:?}", plain(&problem.system), problem.warnings),
        Err(error) => error.to_string(),
    };
    check_all(&table, outcome, mentions);
}
