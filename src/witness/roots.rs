//! Finds a polydisc for each root that the checker passes: one around the prover's own enclosure,
//! or else ever smaller ones. These numerics are not proved.

use super::numbers;
use super::shrinking::{Digits, Shrinking, working_bits};
use crate::arith::{Disc, Mag, PAIR_BITS, Size, decimal};
use crate::budget::{Budget, Observer};
use crate::certificate::{Claim, ExactPoint, Junk, Nature, Polydisc, Root, Vanishing};
use crate::poly::Tape;
use crate::prove::exact::Description;
use crate::prove::{Rejection, Sharpening, Verdict};
use crate::run::context::Context;
use crate::verify::ball::Ball;
use crate::verify::family::Parametrisation;
use crate::verify::krawczyk::{Map, Region};
use crate::verify::setting::Setting;
use crate::verify::{Checked, Fault, advance};
use crate::{Algorithm, AlgorithmReport};
use polycert_adapters::Gaussian;
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};
use std::f64::consts::LOG10_2;
use std::sync::atomic::AtomicU64;

/// How the roots' polydiscs are chosen. Each way is dearer than the one before, and fails less often.
#[derive(Clone, Copy, PartialEq)]
pub enum Polydiscs {
    /// Those that will very likely pass are not tried before the final check.
    Untried,
    /// Each is tried, and shrunk until the claims about its own root pass.
    Tried,
    /// Each is smaller than every disc of the prover's enclosure, so it shows all that those did.
    Smallest,
}

/// How `exact` knows a solution.
#[derive(Clone, Copy)]
enum Known<'a> {
    Rational(&'a [Gaussian]),
    /// A family, from 0, and a disc around the parameter.
    Algebraic(usize, &'a Disc),
}

impl<'a> Known<'a> {
    /// Each row of a description, with its solution.
    fn of(description: &'a Description) -> impl Iterator<Item = (usize, Self)> {
        let rational = description
            .rational
            .iter()
            .map(|(row, point)| (*row, Self::Rational(point)));
        let families = description.families.iter().enumerate();
        rational.chain(families.flat_map(|(index, family)| {
            family
                .roots
                .iter()
                .map(move |(row, t)| (*row, Self::Algebraic(index, t)))
        }))
    }
}

pub struct Finder<'a> {
    report: &'a AlgorithmReport,
    setting: &'a Setting<'a>,
    budget: &'a Budget<'a>,
    context: &'a Context<'a>,
    polydiscs: Polydiscs,
    known: HashMap<usize, Known<'a>>,
    /// By row: each of the proof's zeros, from 0, that vanishes there.
    vanishing: HashMap<usize, Vec<(usize, Known<'a>)>>,
}

impl<'a> Finder<'a> {
    pub fn new(
        context: &'a Context,
        report: &'a AlgorithmReport,
        setting: &'a Setting,
        budget: &'a Budget,
        polydiscs: Polydiscs,
    ) -> Self {
        let known = report
            .claims
            .description()
            .into_iter()
            .flat_map(Known::of)
            .collect();
        let mut vanishing: HashMap<_, Vec<_>> = HashMap::new();
        for (zero, (_, description)) in report.claims.zeros.described.iter().enumerate() {
            Known::of(description)
                .for_each(|(row, known)| vanishing.entry(row).or_default().push((zero, known)));
        }
        Self {
            report,
            setting,
            budget,
            context,
            polydiscs,
            known,
            vanishing,
        }
    }

    /// The rejected rows without a root, as far as the checker can follow the prover.
    pub fn junk(&self) -> Vec<Junk> {
        let table = &self.report.points;
        let junk = |(row, verdict): (usize, &Verdict)| {
            let equation = match verdict {
                _ if self.context.monitor.cancelled() => return None,
                Verdict::Rejected(Rejection::NoneNearby { equation, .. }) => {
                    Some(*equation as usize + 1)
                }
                Verdict::Rejected(Rejection::NoRootOfSquare) => None,
                _ => return None,
            };
            let precisions = [128, 4 * table.roots.rows()[row].bits.max(128)];
            let trials = [equation, None].map(|equation| {
                precisions.map(|bits| Junk {
                    row: row + 1,
                    equation,
                    bits,
                })
            });
            (trials.into_iter().flatten())
                .find(|junk| self.setting.check_junk(junk, self.budget).is_ok())
        };
        table
            .verdicts()
            .par_iter()
            .enumerate()
            .filter_map(junk)
            .collect()
    }

    /// Each root with its first row.
    pub fn roots(&self) -> Checked<Vec<(usize, Root)>> {
        let table = &self.report.points;
        // `two-squares` may have told a root from f's solutions only by g′. A certificate does
        // without g′: f is nonzero at such a root, and more precision shows it.
        let needs_all = self.report.name == Algorithm::TwoSquares && self.report.certified > 0;
        let mut rows: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for row in (0..table.len()).filter(|&row| table.roots.has_root(row)) {
            let is_decided = matches!(
                table.verdicts()[row],
                Verdict::Certified | Verdict::Rejected(Rejection::Residual { .. })
            );
            if is_decided || needs_all {
                rows.entry(table.leaders[row])
                    .or_default()
                    .extend(is_decided.then_some(row + 1));
            }
        }
        let (done, total) = (AtomicU64::new(0), rows.len() as u64);
        let guesses = self.guesses(&Vec::from_iter(rows.keys().copied()));
        let root = |((leader, rows), guess): ((usize, Vec<usize>), Option<Polydisc>)| {
            advance(
                self.context.monitor,
                "writing the certificate",
                &done,
                total,
            )?;
            if let Some(root) = guess.and_then(|guess| self.claimed(leader, &rows, guess).ok())
                && (self.polydiscs == Polydiscs::Untried
                    || self.setting.check_root(&root, self.budget).is_ok())
            {
                return Ok((leader, root));
            }
            self.root(leader, rows)
                .map(|root| (leader, root))
                .map_err(|fault| match fault {
                    Fault::False(cause) => Fault::False(format!(
                        "{}, the root of row {}: {cause}",
                        self.report.name,
                        leader + 1
                    )),
                    other => other,
                })
        };
        (Vec::from_iter(rows).into_par_iter().zip(guesses))
            .map(root)
            .collect()
    }

    /// The first polydisc for each root that is well enough conditioned, from the prover's arithmetic.
    fn guesses(&self, leaders: &[usize]) -> Vec<Option<Polydisc>> {
        let (context, mut guesses) = (self.context, vec![None; leaders.len()]);
        if leaders.iter().all(|&row| self.multiplicity(row).is_some()) {
            return guesses;
        }
        let Ok(g) = Tape::with_jacobian(self.report.points.square.clone()) else {
            return guesses;
        };
        let sizes: Vec<Digits> = leaders.par_iter().map(|&row| self.digits(row)).collect();
        for bits in [72, PAIR_BITS + 54] {
            let most = (f64::from(bits) * LOG10_2) as i64 - 3;
            let is_due = |&k: &usize| {
                guesses[k].is_none()
                    && sizes[k].digits <= most
                    && self.multiplicity(leaders[k]).is_none()
            };
            let due: Vec<usize> = (0..leaders.len()).filter(is_due).collect();
            let sharpening = Sharpening {
                g: &g,
                points: &context.inputs.points,
                roots: &self.report.points.roots,
                bits,
                portable: context.settings.portable,
                observer: context.monitor,
            };
            let enclosures = sharpening.run(&Vec::from_iter(due.iter().map(|&k| leaders[k])));
            let polydisc = |(&k, enclosure): (&usize, Option<Vec<Disc>>)| {
                let power = sizes[k].scale - sizes[k].digits;
                let is_real = is_real(self.nature(leaders[k]));
                let coordinate = |disc: &Disc| match is_real {
                    _ if disc.radius.log2() * LOG10_2 > (power - 1) as f64 => None,
                    true => Some(decimal::rounded(&disc.centre.real_part(), power - 2)),
                    false => Some(decimal::rounded(&disc.centre, power - 2)),
                };
                Some(Polydisc {
                    centre: enclosure?.iter().map(coordinate).collect::<Option<_>>()?,
                    radius: numbers::decimal(&1.into(), power),
                    bits: working_bits(sizes[k].digits),
                })
            };
            let found: Vec<_> = due.par_iter().zip(enclosures).map(polydisc).collect();
            (due.into_iter().zip(found)).for_each(|(k, polydisc)| guesses[k] = polydisc);
        }
        guesses
    }

    /// That of a solution which `multiple` knows exactly, and which has no uniqueness region.
    fn multiplicity(&self, leader: usize) -> Option<usize> {
        let multiplicity = self.report.points.multiplicity(leader);
        multiplicity.filter(|_| self.known.contains_key(&leader))
    }

    /// No other root is nearer than about the uniqueness radius, so polydiscs of this size are disjoint.
    fn digits(&self, leader: usize) -> Digits {
        let root = self.report.points.roots.root(leader);
        if self.polydiscs == Polydiscs::Smallest && self.multiplicity(leader).is_none() {
            return Digits::within(&root.enclosure());
        }
        if self.multiplicity(leader).is_some() {
            let discs = root.enclosure();
            return Digits::new(&discs, (discs[0].radius.log2() * LOG10_2).ceil() as i64 + 1);
        }
        let discs = root.uniqueness();
        let room = discs
            .iter()
            .map(|disc| disc.radius.log2())
            .fold(f64::INFINITY, f64::min);
        Digits::new(&discs, (room * LOG10_2 - 1.0).floor() as i64)
    }

    fn claimed(&self, leader: usize, rows: &[usize], enclosure: Polydisc) -> Checked<Root> {
        let nature = self.nature(leader);
        Ok(Root {
            rows: rows.to_vec(),
            claim: self.claim(leader, is_real(nature), nature, &enclosure)?,
            enclosure,
            spread: Vec::new(),
        })
    }

    /// A root that the checker passes: if f is uncertain, with the first spread that will do.
    fn checked(&self, leader: usize, mut root: Root) -> Checked<Root> {
        /// The checker's balls differ from the prover's, so its polydisc may need to be larger.
        const WIDTHS: [f64; 8] = [1.01, 1.1, 1.25, 1.5, 2.0, 3.0, 5.0, 8.0];
        if self.setting.problem.midpoints.is_none() {
            return self.setting.check_root(&root, self.budget).map(|_| root);
        }
        let region = Region::parse(&root.enclosure, root.enclosure.centre.len(), self.budget)?;
        let least = Mag::new(1.0, region.outer.top() + 1);
        let discs = self.report.points.roots.root(leader).enclosure();
        let mut outcome = Ok(());
        for width in WIDTHS {
            let radius = |disc: &Disc| decimal::upper(disc.radius.plus(least).scaled(width));
            root.spread = discs.iter().map(radius).collect();
            outcome = self.setting.check_root(&root, self.budget).map(drop);
            if !matches!(outcome, Err(Fault::False(_))) {
                break;
            }
        }
        outcome.map(|()| root)
    }

    /// A row at the very edge of the tolerance is left out, if need be.
    fn root(&self, leader: usize, rows: Vec<usize>) -> Checked<Root> {
        self.search(leader, &rows).or_else(|_| {
            let mut root = self.search(leader, &[])?;
            let problem = self.setting.problem;
            let region = Region::parse(&root.enclosure, problem.f.unknowns(), self.budget)?;
            root.rows = rows;
            root.rows
                .retain(|&row| problem.check_row(row, &region, self.budget).is_ok());
            Ok(root)
        })
    }

    fn search(&self, leader: usize, rows: &[usize]) -> Checked<Root> {
        let roots = &self.report.points.roots;
        if self.multiplicity(leader).is_some() {
            let (Digits { scale, digits }, discs) =
                (self.digits(leader), roots.root(leader).enclosure());
            let centre = discs
                .iter()
                .map(|disc| decimal::rounded(&disc.centre, scale - digits - 2));
            let enclosure = Polydisc {
                centre: centre.collect(),
                radius: numbers::decimal(&1.into(), scale - digits),
                bits: working_bits(digits),
            };
            let root = self.claimed(leader, rows, enclosure)?;
            return self.setting.check_root(&root, self.budget).map(|_| root);
        }
        let bits = self
            .context
            .settings
            .max_bits
            .max(roots.rows()[leader].bits);
        let search = Shrinking::new(&roots.root(leader).enclosure(), self.digits(leader), bits);
        search.run(
            (self.setting.problem.midpoints.as_ref()).unwrap_or(self.setting.g()),
            is_real(self.nature(leader)),
            self.budget,
            |enclosure| self.checked(leader, self.claimed(leader, rows, enclosure)?),
        )
    }

    /// What the report says of a solution, if the checker has a way to see it.
    fn nature(&self, leader: usize) -> Option<Nature> {
        let found = self.report.points.natures[leader];
        let is_shown = || self.setting.has_conjugates() || self.known.contains_key(&leader);
        match found.real? {
            false => Some(Nature::NotReal),
            true if found.positive == Some(true) => is_shown().then_some(Nature::Positive),
            true => is_shown().then_some(Nature::Real),
        }
    }

    fn claim(
        &self,
        leader: usize,
        is_real: bool,
        nature: Option<Nature>,
        enclosure: &Polydisc,
    ) -> Checked<Claim> {
        let f = &self.setting.problem.f;
        let region = || Region::parse(enclosure, f.unknowns(), self.budget);
        match self.report.points.verdicts()[leader] {
            Verdict::Certified => {
                let (setting, found) = (self.setting, self.report.points.natures[leader]);
                let families = setting.families.as_deref().unwrap_or_default();
                let exact = self
                    .known
                    .get(&leader)
                    .map(|&known| self.exact(known, families, is_real, &region()?));
                let vanishes =
                    self.vanishing
                        .get(&leader)
                        .into_iter()
                        .flatten()
                        .map(|&(zero, known)| {
                            let exact = self.exact(
                                known,
                                &setting.zeros[zero].families,
                                is_real,
                                &region()?,
                            )?;
                            Ok(Vanishing {
                                zero: zero + 1,
                                exact,
                            })
                        });
                let subspace = self
                    .report
                    .claims
                    .zeros
                    .subspaces
                    .get(&leader)
                    .into_iter()
                    .flatten();
                Ok(Claim::Solution {
                    nature,
                    exact: exact.transpose()?,
                    multiplicity: self.multiplicity(leader),
                    not_positive: found.positive == Some(false) && found.real != Some(false),
                    meets: found
                        .meets
                        .filter(|_| !self.context.conditions.texts.is_empty()),
                    subspace: subspace.map(|k| k + 1).collect(),
                    vanishes: vanishes.collect::<Checked<_>>()?,
                })
            }
            Verdict::Rejected(Rejection::Residual { equation, .. }) => {
                Ok(Claim::FailsEquation(equation as usize + 1))
            }
            _ => {
                let values = f.values(&region()?.hull(), enclosure.bits, self.budget)?;
                Ok(Claim::FailsEquation(
                    values.iter().position(Ball::excludes_zero).unwrap_or(0) + 1,
                ))
            }
        }
    }

    fn exact(
        &self,
        known: Known,
        families: &[Parametrisation],
        is_real: bool,
        region: &Region,
    ) -> Checked<ExactPoint> {
        let (index, t) = match known {
            Known::Rational(point) => {
                return Ok(ExactPoint::Rational(
                    point.iter().map(numbers::gaussian).collect(),
                ));
            }
            Known::Algebraic(index, t) => (index, t),
        };
        let family = families
            .get(index)
            .ok_or_else(|| Fault::False("its family is missing".into()))?;
        // The parameter needs more digits than the point, since v and w cancel.
        let power = 2 * (region.inner.top().min(-100) as f64 * LOG10_2) as i64;
        let search = Shrinking::new(
            std::slice::from_ref(t),
            Digits::new(std::slice::from_ref(t), power),
            self.context.settings.max_bits.max(region.bits),
        );
        search.run(
            &family.q,
            is_real && family.is_real(),
            self.budget,
            |parameter| {
                let point =
                    family.point(&Region::parse(&parameter, 1, self.budget)?, self.budget)?;
                match region.holds(&point) {
                    true => Ok(ExactPoint::Algebraic {
                        family: index + 1,
                        parameter,
                    }),
                    false => Err(Fault::False(
                        "its exact description does not give it".into(),
                    )),
                }
            },
        )
    }
}

fn is_real(nature: Option<Nature>) -> bool {
    matches!(nature, Some(Nature::Real | Nature::Positive))
}
