//! Systems with planted solutions and two features each. The checker's answer must be the prover's.

use crate::harness::{Outcome, Scratch};
use Feature::*;
use fastrand::Rng;
use num_complex::Complex64;
use rayon::prelude::*;
use serde_json::{Value, json};

const SEEDS: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Feature {
    Conditions,
    Parameters,
    Uncertain,
    Functions,
    Multiple,
    Projective,
    Sweep,
}

const FEATURES: [Feature; 7] = [
    Conditions, Parameters, Uncertain, Functions, Multiple, Projective, Sweep,
];

/// Whether (x, y) meets a condition, for this value of K.
type Test = fn(Complex64, Complex64, f64) -> bool;

/// The first three suit projective points too.
const CONDITIONS: [(&str, Test); 8] = [
    ("real", |x, _, _| x.im == 0.0),
    ("positive", |x, y, _| {
        x.im == 0.0 && x.re > 0.0 && y.re > 0.0
    }),
    ("nonzero", |x, _, _| x.norm() > 0.0),
    ("x != K", |x, _, k| x != k.into()),
    ("-9 < x <= K and -99 < y < 99", |x, _, k| {
        x.im == 0.0 && x.re <= k
    }),
    ("x > K - 1/10^30", |x, _, k| x.im == 0.0 && x.re >= k),
    ("x != 2*im and y > 0", |x, y, _| x.im == 0.0 && y.re > 0.0),
    ("x^2 < K^2 + 1/2", |x, _, k| {
        x.im == 0.0 && x.re * x.re <= k * k
    }),
];

struct Case {
    scratch: Scratch,
    arguments: Vec<String>,
    /// How many solutions meet the conditions.
    solutions: usize,
}

/// x is one of two whole numbers r and K, or perhaps ±2i, and y is a function of x.
fn plant(features: [Feature; 2], random: &mut Rng) -> Case {
    let has = |feature| features.contains(&feature);
    let name = ["k", "pi", "I"][random.usize(..3)];
    let r = random.i32(-2..=2);
    let (k, slope) = (r + random.i32(1..=3), random.i32(1..=3));
    let (names, z, end) = match has(Projective) {
        true => ("x, y, z", "z", ",1"),
        false => ("x, y", "1", ""),
    };
    let mut lines = vec![format!("variables: {names}")];
    lines.extend(has(Projective).then(|| format!("projective: {names}")));
    let radius = if has(Uncertain) { "1e-6" } else { "0" };
    lines.push(match has(Parameters) || has(Sweep) {
        true => format!("parameters: {name}"),
        false => format!("{name} = ({k} +/- {radius})"),
    });
    let mut roots = vec![Complex64::from(f64::from(r)), f64::from(k).into()];
    let power = if has(Multiple) { random.u8(2..=3) } else { 1 };
    let mut first = format!("(x - ({r})*{z})^{power}*(x - {name}*{z})");
    if random.bool() {
        first += &format!("*(x^2 + 4*{z}^2)");
        roots.extend([2.0, -2.0].map(|im| Complex64::new(0.0, im)));
    }
    type Shift = fn(Complex64) -> Complex64;
    let shifts: [(&str, Shift); 4] = [
        ("1/3", |_| (1.0 / 3.0).into()),
        ("sqrt(2)", |_| 2f64.sqrt().into()),
        ("1/(x^2 + 7)", |x| (x * x + 7.0).inv()),
        ("exp(x/4)/2", |x| (x / 4.0).exp() / 2.0),
    ];
    let (shift, value) = match (has(Functions), has(Projective)) {
        (false, _) => shifts[0],
        (true, true) => shifts[1],
        (true, false) => shifts[random.usize(1..4)],
    };
    lines.extend([first, format!("y - ({slope} +/- {radius})*x - {shift}*{z}")]);
    let y = |x: Complex64| x * f64::from(slope) + value(x);

    let scratch = Scratch::new();
    scratch.write("f", lines.join("\n") + "\n");
    let mut listed = roots.clone();
    match random.u8(..4) {
        0 => drop(listed.pop()),
        1 => listed.push(7.5.into()),
        _ => {}
    }
    let row = |x: Complex64| format!("{}{:+}i,{}{:+}i{end}", x.re, x.im, y(x).re, y(x).im);
    let mut rows = Vec::from_iter(listed.into_iter().map(row));
    let mut options =
        "certify --json --budget 1 --certificate c --system f --points p.csv".to_owned();
    let mut header = names.to_owned();
    if has(Sweep) {
        rows.iter_mut().for_each(|row| *row += &format!(",{k}"));
        rows.insert(0, format!("{},9", row(9.0.into())));
        header += &format!(",{name}");
        options += " --instance 2";
    } else if has(Parameters) {
        scratch.write("values", format!("[{k}]\n"));
        options += " --parameters values";
    }
    scratch.write("p.csv", format!("{header}\n{}\n", rows.join("\n")));
    let mut arguments = Vec::from_iter(options.split(' ').map(String::from));
    if has(Conditions) {
        let (text, meets) = CONDITIONS[random.usize(..if has(Projective) { 3 } else { 8 })];
        arguments.push(format!("--where={}", text.replace('K', name)));
        roots.retain(|&x| meets(x, y(x), k.into()));
    }
    Case {
        scratch,
        arguments,
        solutions: roots.len(),
    }
}

/// The fields in which the two answers are not related as they should be.
fn differences(prover: &Value, checker: &Value) -> Vec<String> {
    let unquoted = |value: &Value| value.to_string().replace("\\\"", "");
    let is_empty = |value: &Value| *value == json!([]);
    let agrees = |key: &str, ours: &Value, theirs: &Value| match key {
        // The certificate quotes a name that is spelt like a constant.
        "where" => unquoted(ours) == unquoted(theirs),
        // The prover may add a sentence on its count modulo a prime.
        "statement" => {
            let (ours, theirs) = (unquoted(ours), unquoted(theirs));
            ours == theirs
                || !prover["expected"].is_null()
                    && ours.starts_with(theirs.trim_end_matches(['.', '"']))
        }
        // Each has its own words for these.
        "because" => ours.is_null() == theirs.is_null(),
        "assumptions" => is_empty(ours) == is_empty(theirs),
        // A certificate holds no guess, no advice, and nothing of an unfinished search.
        "expected" | "next_step" => theirs.is_null(),
        "boxes" => is_empty(theirs),
        // The checker's are about its own work.
        "notes" => theirs.as_array().unwrap().iter().all(|note| {
            let starts = |start| note.as_str().unwrap().starts_with(start);
            starts("recomputed") || starts("no solution is near")
        }),
        _ => ours == theirs,
    };
    let fields = prover.as_object().unwrap().iter();
    let differing = fields.filter(|(key, ours)| !agrees(key, ours, &checker[key]));
    differing
        .map(|(key, ours)| format!("{key}: {ours} but {}", checker[key]))
        .collect()
}

/// Whether the number of solutions was proved; or what is wrong.
fn run(case: &Case) -> Result<bool, String> {
    let made: Outcome = case
        .scratch
        .command("")
        .args(&case.arguments)
        .output()
        .unwrap()
        .into();
    if made.status == 2 || made.stderr.contains("the certificate") {
        return Err(made.stderr);
    }
    let prover = made.json()["jobs"][0]["answer"].take();
    let found = prover["solutions"].as_u64().unwrap() as usize;
    let is_exact = prover["complete"] == "all" && prover["undecided"]["where"] == 0;
    if found > case.solutions || is_exact && found < case.solutions {
        return Err(format!("there are {}: {prover}", case.solutions));
    }
    let checked = case.scratch.run("verify --json --budget 1 c");
    if checked.status != 0 {
        let is_silent = prover["statement"]
            .to_string()
            .contains("Nothing is proved");
        return is_silent
            .then_some(false)
            .ok_or(format!("{prover} {checked:?}"));
    }
    match &differences(&prover, &checked.json()["answer"])[..] {
        [] => Ok(is_exact),
        fields => Err(fields.join("\n")),
    }
}

#[test]
fn the_checker_and_the_prover_agree_on_every_pair_of_features() {
    let pairs = (0..FEATURES.len()).flat_map(|a| (0..a).map(move |b| [FEATURES[b], FEATURES[a]]));
    let cases = Vec::from_iter(
        pairs
            .flat_map(|pair| (0..SEEDS).map(move |_| pair))
            .zip(0..),
    );
    let outcomes = cases.par_iter().map(|&(pair, seed)| {
        let case = plant(pair, &mut Rng::with_seed(seed));
        run(&case).map_err(|fault| {
            let [f, p] = ["f", "p.csv"].map(|file| case.scratch.read(file));
            format!(
                "{pair:?}, seed {seed}: {:?}\n{f}{p}{fault}\n",
                case.arguments
            )
        })
    });
    let outcomes: Vec<_> = outcomes.collect();
    let faults = Vec::from_iter(outcomes.iter().filter_map(|outcome| outcome.clone().err()));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    for feature in FEATURES {
        let own = (cases.iter().zip(&outcomes)).filter(|(case, _)| case.0.contains(&feature));
        let exact = own.filter(|(_, outcome)| **outcome == Ok(true)).count();
        assert!(
            exact >= 2 * SEEDS as usize,
            "{feature:?}: only {exact} were counted"
        );
    }
}
