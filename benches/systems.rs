//! Seeded systems with many roots.

use crate::floor::Newton;
use fastrand::Rng;
use num_complex::Complex64;
use polycert::System;
use std::f64::consts::TAU;

pub type Problem = (System, Vec<Vec<Complex64>>);

pub fn parse(unknowns: usize, equations: impl Iterator<Item = String>) -> System {
    let names: Vec<String> = (0..unknowns).map(|i| format!("x{i}")).collect();
    System::parse(&format!(
        "variables: {}\n{}\n",
        names.join(", "),
        equations.collect::<Vec<_>>().join("\n")
    ))
    .unwrap()
}

/// `n` quadrics, each in three unknowns, and 64 of their roots.
pub fn sparse(n: usize) -> Problem {
    let neighbours = |i: usize| ((i + 1) % n, (i + 7) % n);
    let equation = |i| {
        format!(
            "(x{i} + x{}/4 + x{}/4)^2 - 1 - x{}/8",
            neighbours(i).0,
            neighbours(i).1,
            neighbours(i).0
        )
    };
    let mut random = Rng::with_seed(1);
    let root = |_| {
        let signs: Vec<f64> = (0..n)
            .map(|_| if random.bool() { 1.0 } else { -1.0 })
            .collect();
        let mut x = vec![Complex64::ZERO; n];
        for i in (0..n).cycle().take(100 * n) {
            let (a, b) = neighbours(i);
            x[i] = signs[i] * (1.0 + x[a] / 8.0).sqrt() - (x[a] + x[b]) / 4.0;
        }
        x
    };
    (parse(n, (0..n).map(equation)), (0..64).map(root).collect())
}

/// Twelve equations, and 32 points that are not simple roots: on a curve of roots, or double.
pub fn singular(curve: bool) -> Problem {
    const N: usize = 12;
    // The unknowns are mixed, so that the Jacobian is dense: yᵢ = xᵢ + (x₀ + … + x₁₁)/4.
    let sum = Vec::from_iter((0..N).map(|i| format!("x{i}"))).join(" + ");
    let y = |i: usize| format!("(x{i} + ({sum})/4)");
    let equation = |i: usize| match i {
        0 if curve => format!("({}^2 - {} - 1)*(x0 + x5 - 7)", y(1), y(0)),
        0 => format!("({}^2 - 2)^2", y(0)),
        _ => format!("{}^2 - {} - {i}", y(i), y(i - 1)),
    };
    let mut random = Rng::with_seed(4);
    let root = |_| {
        let mut y = vec![match curve {
            true => Complex64::new(random.f64(), random.f64()),
            false => Complex64::from(2f64.sqrt()),
        }];
        for i in 1..N {
            y.push((y[i - 1] + i as f64).sqrt() * if random.bool() { 1.0 } else { -1.0 });
        }
        let shift = y.iter().sum::<Complex64>() / (N + 4) as f64;
        y.iter().map(|y| y - shift).collect()
    };
    (parse(N, (0..N).map(equation)), (0..32).map(root).collect())
}

/// Two dense curves of degree 20, and the roots that Newton's method finds from random starts.
pub fn dense() -> Problem {
    let mut random = Rng::with_seed(2);
    let equation = |_| {
        let powers = (0..=20).flat_map(|a| (0..=20 - a).map(move |b| (a, b)));
        powers
            .map(|(a, b)| format!("({})*x0^{a}*x1^{b}", random.i32(-50..50) * 2 + 1))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    let system = parse(2, (0..2).map(equation));
    let (mut newton, mut roots) = (Newton::new(&system), Vec::<Vec<Complex64>>::new());
    let near =
        |a: &[Complex64], b: &[Complex64]| a.iter().zip(b).all(|(a, b)| (a - b).norm() < 1e-10);
    for _ in 0..4000 {
        let mut x: Vec<Complex64> = (0..2)
            .map(|_| Complex64::from_polar(0.5 + random.f64(), TAU * random.f64()))
            .collect();
        (0..50).for_each(|_| newton.step(&mut x));
        let before = x.clone();
        newton.step(&mut x);
        if near(&x, &before) && !roots.iter().any(|root| near(root, &x)) {
            roots.push(x);
        }
    }
    (system, roots)
}

/// Five equations of degree 16 with 16⁵ roots, and `count` rows that run through `distinct` of
/// them in a scattered order. Unless `mixed`, each coordinate takes only 16 values.
pub fn many_roots(count: usize, distinct: usize, mixed: bool) -> Problem {
    let weight = |i: usize, j: usize| {
        if mixed && j > i {
            1.0 / (2 + i + 3 * j) as f64
        } else {
            0.0
        }
    };
    let equation = |i: usize| {
        let others = (0..5)
            .filter(|&j| weight(i, j) > 0.0)
            .map(|j| format!(" + x{j}/{}", 2 + i + 3 * j));
        format!("(x{i}{})^16 - 2", others.collect::<String>())
    };
    let root = |row: usize| {
        let (code, mut x) = (
            row % distinct * 648_391 % (1 << 20),
            vec![Complex64::ZERO; 5],
        );
        for i in (0..5).rev() {
            let value = Complex64::from_polar(
                2f64.powf(1.0 / 16.0),
                TAU * ((code >> (4 * i)) & 15) as f64 / 16.0,
            );
            x[i] = value - (0..5).map(|j| x[j] * weight(i, j)).sum::<Complex64>();
        }
        x
    };
    (
        parse(5, (0..5).map(equation)),
        (0..count).map(root).collect(),
    )
}

/// The five-point problem: f, g and the polynomials that must not vanish, with the image points
/// (aₖ, bₖ, 1) and (cₖ, dₖ, 1) as parameters.
pub fn essential_family() -> [System; 3] {
    let e = |i: usize, j: usize| format!("e{}{}", i + 1, j + 1);
    let sum = |term: &dyn Fn(usize) -> String| (0..3).map(term).collect::<Vec<_>>().join(" + ");
    let gram = |i, j| format!("({})", sum(&|k| format!("{}*{}", e(i, k), e(j, k))));
    let trace = sum(&|k| gram(k, k));
    let cubic = |n: usize| {
        format!(
            "2*({}) - ({trace})*{}",
            sum(&|k| format!("{}*{}", gram(n / 3, k), e(k, n % 3))),
            e(n / 3, n % 3)
        )
    };
    let determinant = sum(&|k| {
        format!(
            "{}*({}*{} - {}*{})",
            e(0, k),
            e(1, (k + 1) % 3),
            e(2, (k + 2) % 3),
            e(1, (k + 2) % 3),
            e(2, (k + 1) % 3)
        )
    });
    let row = |i, k| format!("({}*a{k} + {}*b{k} + {})", e(i, 0), e(i, 1), e(i, 2));
    let linear: String = (0..5)
        .map(|k| format!("c{k}*{} + d{k}*{} + {}\n", row(0, k), row(1, k), row(2, k)))
        .collect();
    let variables = format!(
        "variables: {}\n",
        (0..9)
            .map(|n| e(n / 3, n % 3))
            .collect::<Vec<_>>()
            .join(", ")
    );
    let parameters = (0..5)
        .map(|k| format!("a{k}, b{k}, c{k}, d{k}"))
        .collect::<Vec<_>>()
        .join(", ");
    let cubics = |count| (0..count).map(|n| cubic(n) + "\n").collect::<String>();
    let system = |equations: String| {
        format!("{variables}parameters: {parameters}\n{equations}{linear}e11 - 1\n")
    };
    [
        system(format!("{}{determinant}\n", cubics(9))),
        system(cubics(3)),
        format!("{variables}e11\n{}\n{}\n", gram(0, 2), gram(0, 0)),
    ]
    .map(|text| System::parse(&text).unwrap())
}

/// A random camera motion's essential matrix with e₁₁ = 1, then five image points that it relates.
pub fn essential_instance(random: &mut Rng) -> Vec<Complex64> {
    let mut vector = || [0; 3].map(|_| 2.0 * random.f64() - 1.0);
    let cross = |a: [f64; 3], b: [f64; 3]| {
        [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
    };
    let (axis, shift) = (vector().map(|v| v / 4.0), vector());
    // Cayley's formula.
    let rotate = |p: [f64; 3]| {
        let (once, scale) = (
            cross(axis, p),
            2.0 / (1.0 + axis.iter().map(|v| v * v).sum::<f64>()),
        );
        [0, 1, 2].map(|i| p[i] + scale * (once[i] + cross(axis, once)[i]))
    };
    let columns = [0, 1, 2].map(|j| cross(shift, rotate([0, 1, 2].map(|i| f64::from(i == j)))));
    let mut row: Vec<f64> = (0..9)
        .map(|n| columns[n % 3][n / 3] / columns[0][0])
        .collect();
    for _ in 0..5 {
        let [x, y, z] = vector();
        let first = [2.0 * x, 2.0 * y, z + 5.0];
        let second = [0, 1, 2].map(|i| rotate(first)[i] + shift[i]);
        row.extend(
            [first, second]
                .iter()
                .flat_map(|p| [p[0] / p[2], p[1] / p[2]]),
        );
    }
    row.into_iter().map(Complex64::from).collect()
}

/// Katsura's system in n + 1 unknowns, which has 2ⁿ solutions.
pub fn katsura(n: usize) -> System {
    let (last, name) = (n as isize, |k: isize| format!("x{}", k.abs()));
    let quadric = |m: isize| {
        let terms = (m - last..=last).map(|k| format!("{}*{}", name(k), name(m - k)));
        format!("{} - {}", Vec::from_iter(terms).join(" + "), name(m))
    };
    let sum = Vec::from_iter((-last..=last).map(name)).join(" + ") + " - 1";
    parse(n + 1, (0..last).map(quadric).chain([sum]))
}
