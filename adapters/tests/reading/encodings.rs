//! Every format, saved again as editors, terminals and other systems save it.

use crate::{listed, load_pair, plain};
use std::io::Write;

const SYSTEMS: &[&str] = &[
    "variables: x, y\nx^2 - 2\nx - y\n",
    "CONFIG\nEND;\nINPUT\nvariable_group x, y;\nfunction f, g;\nf = x^2 - 2;\ng = x - y;\nEND;\n",
    "System of length 2\n 2 variables: x, y\n\n x^2 - 2\n x - y\n",
    "@var x y\nF = System([x^2 - 2, x - y])\n",
    "R = QQ[x, y]\nF = {x^2 - 2, x - y}\n",
    "2\nx^2 - 2;\nx - y;\n",
];

const POINTS: &[&str] = &[
    "2\n\n-1.5e+00 0\n-2 1\n\n3 0\n4 0\n",
    "2-element Vector{Vector{ComplexF64}}:\n [-1.5e+00 + 0.0im, -2.0 + 1.0im]\n [3.0 + 0.0im, 4.0 + 0.0im]\n",
    "[[-1.5e+00, -2.0 + 1.0im], [3.0, 4.0]]\n",
    "{point { {-1.5e+00, -2+ii} }, point { {3, 4} }}\n",
    "| -1.5e+00 -2+ii |\n| 3 4 |\n",
    "x, y\n-1.5e+00, -2+1i\n3, 4\n",
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 unmarked", utf16(text, u16::to_le_bytes)),
        (
            "UTF-32",
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        ),
        ("gzip", gzip(text.as_bytes())),
        ("gzipped UTF-16", gzip(&utf16(&marked, u16::to_le_bytes))),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "tabs",
            text.replace(", ", ",\t").replace("\n ", "\n\t").into(),
        ),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("trailing blanks", text.replace('\n', "  \n").into()),
        (
            "blank lines",
            format!("\n\n{}", text.replace('\n', "\n\n")).into(),
        ),
        (
            "title",
            format!("Results of the first run\n\n{text}").into(),
        ),
        (
            "Latin-1 title",
            [b"R\xe9sultats\n", text.as_bytes()].concat(),
        ),
        ("Markdown fence", format!("```text\n{text}```\n").into()),
        ("prompt", format!("$ cat saved.txt\n{text}").into()),
        (
            "colour codes",
            format!("\x1b[1;32m{}", text.replace('\n', "\x1b[0m\n\x1b[K")).into(),
        ),
        (
            "Unicode minus",
            text.replace("- ", "− ").replace("-1", "−1").into(),
        ),
        ("Fortran exponent", text.replace("e+00", "D+00").into()),
    ]
}

#[test]
fn each_form_gives_the_clean_result() {
    let wanted = "variables: x, y | x^2 - 2 | x - y @ -1.5 0, -2 1; 3 0, 4 0";
    let mut failures = Vec::new();
    for (system, points) in SYSTEMS.iter().zip(POINTS) {
        for ((form, saved_system), (_, saved_points)) in
            forms(system).into_iter().zip(forms(points))
        {
            let found = load_pair(saved_system, saved_points).map_or_else(
                |e| e.to_string(),
                |p| format!("{} @ {}", plain(&p.system), listed(&p.points)),
            );
            if found != wanted {
                failures.push(format!("{form} of {system:?} and {points:?}: {found}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn damaged_encodings_are_named() {
    let error = load_pair(b"variables: x\nx \x96 1\n", POINTS[0]).unwrap_err();
    assert!(
        error
            .to_string()
            .contains(":2:3: expected an operator, found bytes that are not UTF-8")
    );
    let packed = gzip(POINTS[0].as_bytes());
    assert!(
        load_pair(SYSTEMS[0], &packed[..packed.len() - 9])
            .unwrap_err()
            .is_incomplete()
    );
}

#[test]
fn a_small_gzip_that_unpacks_to_very_much_is_refused() {
    let mut packed = gzip(b"variable_group x; function f; f = x");
    packed.extend(gzip(&b" + x".repeat(1 << 18)).repeat(10));
    let error = load_pair(packed, POINTS[0]).unwrap_err();
    assert!(error.cause().contains("50 times its size"), "{error}");
}

#[test]
fn a_list_may_pack_far_better_than_a_system() {
    let zero = format!("0.{:0<1000}", "");
    let block = gzip(format!("\n{zero} {zero}\n").repeat(1000).as_bytes());
    let packed = [gzip(b"20000\n"), block.repeat(20)].concat();
    assert!(packed.len() * 60 < 20_000 * 2000);
    let problem = load_pair("variables: x\nx\n", packed).unwrap();
    assert_eq!(problem.points.len(), 20_000);
}
