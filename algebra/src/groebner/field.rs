//! Prime fields of up to 31 bits onto which the Gaussian integers map.

use crate::Coefficient;
use dashu_int::IBig;
use dashu_int::ops::Gcd;

/// The integers modulo a prime below 2³¹, with a square root of −1 as the image of i.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub prime: u32,
    imaginary_unit: u32,
}

impl Field {
    /// The prime must be 1 modulo 4. Half of all residues then give a square root of −1.
    pub fn new(prime: u32) -> Self {
        let mut field = Self {
            prime,
            imaginary_unit: 0,
        };
        let mut roots = (2..prime).map(|base| field.power(base, prime / 4));
        let root = roots.find(|&root| field.times(root, root) == prime - 1);
        field.imaginary_unit = root.expect("the prime is 1 modulo 4");
        field
    }

    /// The fields whose primes are below `limit`, the largest first. There are about 1,600 in all.
    pub fn below(limit: u32) -> impl Iterator<Item = Self> {
        (1..(limit >> 16).min(1 << 15)).rev().filter_map(|k: u32| {
            let mut field = Self {
                prime: (k << 16) + 1,
                imaginary_unit: 0,
            };
            let root = field.power(3, field.prime / 4);
            field.imaginary_unit = root;
            // Proth's theorem: p = k·2¹⁶ + 1 with k < 2¹⁶ is prime if 3^((p − 1)/2) is −1 modulo p.
            (field.times(root, root) == field.prime - 1).then_some(field)
        })
    }

    pub fn residue(self, value: &Coefficient) -> u32 {
        let prime = i64::from(self.prime);
        let part = |part: &IBig| (part % prime).rem_euclid(prime);
        ((part(&value.re) + part(&value.im) * i64::from(self.imaginary_unit)) % prime) as u32
    }

    pub fn reduced(self, value: u64) -> u32 {
        (value % u64::from(self.prime)) as u32
    }

    pub fn times(self, a: u32, b: u32) -> u32 {
        self.reduced(u64::from(a) * u64::from(b))
    }

    /// The inverse of a residue that is not zero.
    pub fn inverse(self, value: u32) -> u32 {
        self.power(value, self.prime - 2)
    }

    /// Divides residues by the first, which is not zero.
    pub fn make_monic(self, residues: &mut [u32]) {
        if let Some(&lead @ 2..) = residues.first() {
            let inverse = self.inverse(lead);
            residues
                .iter_mut()
                .for_each(|r| *r = self.times(*r, inverse));
        }
    }

    /// Whether a residue that is not zero has a root of this order, by Euler's criterion.
    pub fn is_power(self, value: u32, order: u32) -> bool {
        let units = self.prime - 1;
        self.power(value, units / units.gcd(order)) == 1
    }

    pub fn power(self, base: u32, exponent: u32) -> u32 {
        (0..u32::BITS - exponent.leading_zeros())
            .rev()
            .fold(1, |result, bit| {
                let square = self.times(result, result);
                match exponent >> bit & 1 {
                    1 => self.times(square, base),
                    _ => square,
                }
            })
    }
}
