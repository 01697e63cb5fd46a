//! Which equations have independent gradients at a point. Unproved.

use crate::arith::{Disc, Level, Multi};
use crate::poly::{Loaded, Tape};
use num_complex::{Complex, Complex64};
use polycert_adapters::Real;

/// A gradient is dependent if less than this share of it is new: points may have only six digits.
const NEW: f64 = 1e-4;

/// Those of `order` whose gradients are independent of the earlier ones. f must have its Jacobian.
pub fn independent_equations(f: &Tape, point: &[Complex<Real>], order: &[usize]) -> Vec<usize> {
    let program = Loaded::new(Multi::new(64), f);
    let mut registers = program.number_registers();
    for (register, z) in registers[1..].iter_mut().zip(point) {
        *register = Disc::listed(z, 64).centre;
    }
    program.approximate(&mut registers);
    let mut gradients = vec![vec![Complex64::ZERO; f.unknowns()]; f.values().len()];
    for (k, column) in f.columns().iter().enumerate() {
        for entry in column {
            let value = program.level.lane(&registers[entry.register as usize], 0);
            gradients[entry.equation as usize][k] = value.to_complex();
        }
    }
    let norm = |v: &[Complex64]| v.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
    let (mut chosen, mut basis) = (Vec::new(), Vec::<Vec<Complex64>>::new());
    for &equation in order {
        let mut v = std::mem::take(&mut gradients[equation]);
        let before = norm(&v);
        for b in &basis {
            let share: Complex64 = b.iter().zip(&v).map(|(b, v)| b.conj() * v).sum();
            v.iter_mut().zip(b).for_each(|(v, b)| *v -= share * b);
        }
        let after = norm(&v);
        if after > NEW * before {
            basis.push(v.iter().map(|v| v / after).collect());
            chosen.push(equation);
        }
        if chosen.len() == f.unknowns() {
            break;
        }
    }
    chosen.sort_unstable();
    chosen
}
