//! Start systems that are products: of total degree, and multihomogeneous.

use super::path::Draft;
use super::point::phase;
use super::scale::{Scale, solve_linear};
use crate::algebra::mixed_volume::lifted::Terms;
use crate::budget::{Budget, Stop};
use num_complex::Complex64;
use polycert_adapters::{ModelError, Node, NodeId};
use std::collections::HashMap;

/// Equation i is γᵢ·(xᵢ^dᵢ − cᵢ), at the usual sizes.
pub struct Powers {
    degrees: Vec<u32>,
    /// One root.
    root: Vec<Complex64>,
}

impl Powers {
    pub fn new(degrees: &[u32], random: &mut fastrand::Rng) -> Self {
        Self {
            degrees: degrees.to_vec(),
            root: degrees.iter().map(|_| phase(random)).collect(),
        }
    }

    pub fn equation(
        &self,
        i: usize,
        (gamma, size): (Complex64, i64),
        scale: &Scale,
        draft: &mut Draft,
    ) -> Result<NodeId, ModelError> {
        let power = [(i, self.degrees[i])];
        let lead = draft.term(gamma, size - scale.shift_of(power.into_iter()), power)?;
        let constant = draft.term(-gamma * self.root[i].powu(self.degrees[i]), size, [])?;
        draft.push(Node::Add(lead, constant))
    }

    pub fn root(&self, mut index: u64) -> Vec<Complex64> {
        let coordinate = |(&degree, root): (&u32, &Complex64)| {
            let turn = (index % u64::from(degree)) as f64 / f64::from(degree);
            index /= u64::from(degree);
            root * Complex64::cis(std::f64::consts::TAU * turn)
        };
        self.degrees
            .iter()
            .zip(&self.root)
            .map(coordinate)
            .collect()
    }
}

/// Groups of unknowns, with the multihomogeneous Bézout number.
#[derive(Clone)]
pub struct Partition {
    groups: Vec<Vec<usize>>,
    /// Of each equation in each group.
    degrees: Vec<Vec<u32>>,
    /// The ways to give the last equations to the groups, by how many each group still takes.
    ways: HashMap<Vec<usize>, u64>,
    pub count: u64,
}

impl Partition {
    /// The count keeps no more than this many partial results.
    const MAX_WAYS: usize = 1 << 16;

    fn new(groups: Vec<Vec<usize>>, terms: &[Terms], budget: &Budget) -> Result<Self, Stop> {
        let mut group_of = vec![0; terms.len()];
        for (index, group) in groups.iter().enumerate() {
            group.iter().for_each(|&k| group_of[k] = index);
        }
        let mut degrees = vec![vec![0; groups.len()]; terms.len()];
        let mut own = vec![0; groups.len()];
        for (terms, degrees) in terms.iter().zip(&mut degrees) {
            budget.spend((terms.len() * (2 + groups.len() / 4)) as u64)?;
            for monomial in terms.keys() {
                own.fill(0);
                monomial.powers().for_each(|(k, e)| own[group_of[k]] += e);
                (degrees.iter_mut().zip(&own)).for_each(|(most, &own)| *most = own.max(*most));
            }
        }
        let mut room = Vec::from_iter(groups.iter().map(Vec::len));
        let mut partition = Self {
            groups,
            degrees,
            ways: HashMap::new(),
            count: 0,
        };
        partition.count = partition.count_from(0, &mut room, budget)?;
        Ok(partition)
    }

    fn count_from(&mut self, i: usize, room: &mut [usize], budget: &Budget) -> Result<u64, Stop> {
        budget.spend(4 + room.len() as u64 / 2)?;
        if let Some(&known) = self.ways.get(room) {
            return Ok(known);
        } else if self.ways.len() > Self::MAX_WAYS {
            return Err(Stop::OutOfBudget);
        }
        let mut ways = u64::from(i == self.degrees.len());
        for j in 0..room.len() {
            if room[j] > 0 && self.degrees[i][j] > 0 {
                room[j] -= 1;
                let later = self.count_from(i + 1, room, budget)?;
                room[j] += 1;
                ways = ways.saturating_add(later.saturating_mul(self.degrees[i][j].into()));
            }
        }
        self.ways.insert(room.to_vec(), ways);
        Ok(ways)
    }

    /// The best that the budget finds of the declared groups, and of those in which unknowns are
    /// together unless they share a term.
    pub fn choose(declared: Vec<Vec<usize>>, terms: &[Terms], budget: &Budget) -> Option<Self> {
        let n = terms.len();
        if n > 64 {
            return None;
        }
        let (mut meets, mut occurs) = (vec![0u64; n], vec![0u64; n]);
        for (i, terms) in terms.iter().enumerate() {
            for monomial in terms.keys() {
                let all: u64 = monomial.powers().map(|(k, _)| 1 << k).sum();
                for (k, _) in monomial.powers() {
                    meets[k] |= all;
                    occurs[k] |= 1 << i;
                }
            }
        }
        let gathered = |fits: &dyn Fn(usize, usize) -> bool| {
            let mut groups: Vec<Vec<usize>> = Vec::new();
            for k in 0..n {
                match (groups.iter_mut()).find(|group| group.iter().all(|&j| fits(j, k))) {
                    Some(group) => group.push(k),
                    None => groups.push(vec![k]),
                }
            }
            groups
        };
        let candidates = [
            declared,
            gathered(&|j, k| meets[j] >> k & 1 == 0),
            gathered(&|j, k| occurs[j] == occurs[k]),
        ];
        (candidates.into_iter())
            .filter(|groups| groups.len() > 1)
            .filter_map(|groups| Self::new(groups, terms, budget).ok())
            .min_by_key(|partition| partition.count)
    }
}

/// Equation i is a product of seeded affine forms, as many in each group as its degree there.
pub struct Forms {
    partition: Partition,
    /// By equation, group and factor: the coefficients, and last the value that they must give.
    forms: Vec<Vec<Vec<Vec<Complex64>>>>,
}

impl Forms {
    pub fn new(partition: &Partition, random: &mut fastrand::Rng) -> Self {
        let mut forms = vec![Vec::new(); partition.degrees.len()];
        for (forms, degrees) in forms.iter_mut().zip(&partition.degrees) {
            for (group, &degree) in partition.groups.iter().zip(degrees) {
                let size = 1.0 / (group.len() as f64 + 1.0).sqrt();
                let form = |_| Vec::from_iter((0..=group.len()).map(|_| phase(random) * size));
                forms.push((0..degree).map(form).collect());
            }
        }
        Self {
            partition: partition.clone(),
            forms,
        }
    }

    pub fn equation(
        &self,
        i: usize,
        (gamma, size): (Complex64, i64),
        scale: &Scale,
        draft: &mut Draft,
    ) -> Result<NodeId, ModelError> {
        let mut factors = vec![draft.term(gamma, size, [])?];
        for (group, forms) in self.partition.groups.iter().zip(&self.forms[i]) {
            for form in forms {
                let mut terms = vec![draft.term(-form[group.len()], 0, [])?];
                for (&k, &factor) in group.iter().zip(form) {
                    terms.push(draft.term(factor, -scale.shifts[k], [(k, 1)])?);
                }
                factors.push(draft.fold(Node::Add, &terms)?);
            }
        }
        draft.fold(Node::Mul, &factors)
    }

    /// A root makes one factor of each equation vanish, and in each group as many as it has unknowns.
    pub fn root(&self, mut index: u64) -> Vec<Complex64> {
        let Partition { groups, ways, .. } = &self.partition;
        let mut room = Vec::from_iter(groups.iter().map(Vec::len));
        let mut chosen = vec![Vec::new(); groups.len()];
        for forms in &self.forms {
            for (j, forms) in forms.iter().enumerate() {
                if room[j] == 0 || forms.is_empty() {
                    continue;
                }
                room[j] -= 1;
                let block = ways[&room].saturating_mul(forms.len() as u64);
                if index < block {
                    chosen[j].push(forms[(index % forms.len() as u64) as usize].clone());
                    index /= forms.len() as u64;
                    break;
                }
                index -= block;
                room[j] += 1;
            }
        }
        let mut root = vec![Complex64::ZERO; self.forms.len()];
        for (group, rows) in groups.iter().zip(chosen) {
            (group.iter().zip(solve_linear(rows))).for_each(|(&k, x)| root[k] = x);
        }
        root
    }
}
