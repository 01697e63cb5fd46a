//! Everything that `polycert count` finds out about a system, in the shape of its JSON.

use super::bezout::{Groups, bezout_bounds, declared};
use super::excess::{Counter, ExcessBound, Okounkov, groebner_failed};
use crate::Error;
use crate::algebra::groebner::Guide;
use crate::algebra::khovanskii::MapDegree;
use crate::algebra::mixed_volume::Supports;
use crate::algebra::subduction::Generator;
use crate::algebra::{Coefficient, Polynomial, Unknown};
use crate::budget::Observer;
use crate::conclude::{Partition, Remark, Source};
use crate::input::{Input, Inputs, NO_POINTS};
use crate::prove::{Assumption, Uncounted};
use crate::{Excess, Job};
use polycert_adapters::{Points, Registry, System};
use serde::Serialize;

const SCHEMA: u32 = 1;

/// The bounds on a system's solutions and their number, as `polycert count` finds them.
///
/// It displays as that command's text, and serialises as its JSON.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Counts(pub(crate) Summary);

impl Counts {
    /// The number of solutions of f with multiplicity, if it was found and is finite. For a
    /// projective system, it is the number on one chart.
    pub fn solutions(&self) -> Option<u64> {
        match self.0.system.solutions {
            Some(Solutions::Finite { count }) => Some(count),
            _ => None,
        }
    }
}

/// Numbers that may be huge or fractional are strings.
#[derive(Serialize)]
pub struct Summary {
    schema: u32,
    pub variables: Vec<String>,
    /// Whether the system is projective, so that its counts are of one chart.
    pub on_chart: bool,
    pub system: Roots,
    pub square: Option<Roots>,
    pub excess: Vec<ExcessCount>,
    pub khovanskii: Option<Khovanskii>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// What is known of the number of one system's solutions.
#[derive(Serialize)]
pub struct Roots {
    pub equations: usize,
    /// `None` if the equations are not polynomials.
    pub bezout: Option<String>,
    pub multihomogeneous: Option<Grouped>,
    /// `None` if it was not asked for, or the system is not square.
    pub mixed_volume: Option<Volumes>,
    /// `None` if Gröbner bases were not asked for.
    pub solutions: Option<Solutions>,
}

/// The mixed volumes, as far as they were found.
#[derive(Serialize)]
pub struct Volumes {
    pub torus: Option<String>,
    pub affine: Option<String>,
    /// Why one is missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// A count that can be asked for alone. The Bézout bounds cost nothing, and are always given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The Bézout bounds alone
    Bezout,
    /// The mixed volumes of a square system
    MixedVolume,
    /// The exact number of solutions, with multiplicity
    Degree,
}

#[derive(Serialize)]
pub struct Grouped {
    pub bound: String,
    pub groups: Vec<Vec<String>>,
}

/// The solutions, with multiplicity.
#[derive(Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Solutions {
    Finite {
        count: u64,
    },
    Infinite,
    Unknown {
        #[serde(serialize_with = "as_text")]
        reason: Unknown,
        /// The count modulo a prime, which is not proved.
        #[serde(skip_serializing_if = "Option::is_none")]
        expected: Option<u64>,
    },
}

/// One method's bound on the nonsingular roots of g that do not solve f.
#[derive(Serialize)]
pub struct ExcessCount {
    pub method: String,
    pub bound: Option<usize>,
    pub assumptions: Vec<String>,
    pub refuted: bool,
    pub reason: Option<String>,
    pub next_step: Option<String>,
}

#[derive(Serialize)]
pub struct Khovanskii {
    pub basis: Vec<Element>,
    pub vertices: Vec<Vec<String>>,
    pub normalised_volume: String,
    pub lattice_index: Option<String>,
    pub map_degree: Option<u64>,
    /// "bezout", "computed" or "assumed".
    pub map_degree_source: Option<&'static str>,
}

#[derive(Serialize)]
pub struct Element {
    pub level: u32,
    pub leading_monomial: String,
    pub polynomial: String,
}

fn as_text<S: serde::Serializer>(reason: &Unknown, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(reason)
}

impl Summary {
    /// Counts for f and g. With no `bounds` and no `methods`, each built-in
    /// one that applies is tried. `groups` lists variables by name, and the rest form one more group.
    pub fn new(
        job: &Job,
        inputs: Inputs,
        bounds: &[Method],
        methods: &[Excess],
        groups: &[Vec<String>],
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        let (f, g) = (&*inputs.f, inputs.g.as_deref());
        let is_default = bounds.is_empty() && methods.is_empty();
        let methods = applicable(methods, is_default, job, &inputs)?;
        let is_square = |system: &System| system.equations().len() == system.variables().len();
        if bounds.contains(&Method::MixedVolume) && !is_square(g.unwrap_or(f)) {
            return Err(Error::new(
                "a mixed volume needs a square system: give one with --square",
            ));
        }
        let chosen = partition(groups, &inputs)?;
        let counter = Counter {
            job,
            observer,
            on_chart: inputs.projective,
        };
        let exactly =
            is_default || bounds.contains(&Method::Degree) || methods.contains(&Excess::Groebner);
        let volumes = is_default || bounds.contains(&Method::MixedVolume);
        let roots = |system: &System| {
            let is_declared = system.groups().len() > 1 || inputs.projective;
            let stated = chosen
                .clone()
                .or_else(|| is_declared.then(|| declared(system)));
            Roots {
                mixed_volume: (volumes && is_square(system)).then(|| Volumes::of(system, &counter)),
                solutions: exactly.then(|| Solutions::of(system, &counter)),
                ..Roots::of(system, stated, &counter)
            }
        };
        let mut summary = Self {
            schema: SCHEMA,
            variables: f.variables().to_vec(),
            on_chart: inputs.projective,
            system: roots(f),
            square: g.map(roots),
            excess: Vec::new(),
            khovanskii: None,
            notes: Vec::new(),
            warnings: Vec::from_iter(
                inputs
                    .warnings
                    .iter()
                    .filter(|text| *text != NO_POINTS)
                    .cloned(),
            ),
        };
        if !inputs.conditions.is_empty() {
            let cause = "these counts are of all complex solutions, without the system's conditions; `solve` counts those that meet them";
            summary.warnings.push(cause.into());
        }
        if inputs.projective {
            summary.notes = inputs.notes.clone();
            let scope =
                "every figure leaves out the roots off that chart, except a multihomogeneous bound";
            summary.notes.push(scope.into());
        }
        let remarks = (!f.is_polynomial() && f.is_rational()).then_some(Remark::Numerators);
        summary
            .notes
            .extend(remarks.map(|remark| remark.to_string()));
        for method in methods {
            summary.count_excess(method, f, g, &counter);
        }
        Ok(summary)
    }

    fn count_excess(&mut self, method: Excess, f: &System, g: Option<&System>, counter: &Counter) {
        let roots_of_g = self
            .square
            .as_ref()
            .and_then(|roots| roots.solutions.as_ref());
        let bound = match (method, g, roots_of_g) {
            // The excess count starts with the computation that has just failed.
            (Excess::Groebner, _, Some(Solutions::Unknown { reason, .. })) => {
                groebner_failed(reason.clone())
            }
            (Excess::Khovanskii, ..) => {
                let (bound, found) = counter.by_khovanskii(f, g);
                self.khovanskii = found.map(|found| Khovanskii::new(&found, f.variables()));
                bound
            }
            (_, Some(g), _) => counter.bound(f, g, method),
            (_, None, _) => return,
        };
        self.excess.push(ExcessCount::new(method, bound));
    }
}

/// Reads f and g as `certify` does.
pub fn read(job: &Job) -> Result<Inputs, Error> {
    let registry = Registry::builtin();
    let f = registry.load_system(&crate::input::request(job, job.system.as_ref()))?;
    let mut inputs = Inputs::given(job, &registry, Input::new(f.system, Points::default()))?;
    inputs.warnings.splice(..0, f.warnings);
    Ok(inputs)
}

fn applicable(
    asked: &[Excess],
    is_default: bool,
    job: &Job,
    inputs: &Inputs,
) -> Result<Vec<Excess>, Error> {
    let mut methods = Vec::new();
    for &method in asked {
        if let Excess::Number(number) = method {
            return Err(Error::new(format!(
                "--excess names a method here: groebner, khovanskii or macaulay2, not {number}"
            )));
        }
        if method != Excess::Khovanskii && inputs.g.is_none() {
            let name = String::from(method);
            return Err(Error::new(format!("--excess {name} needs --square")));
        }
        if !methods.contains(&method) {
            methods.push(method);
        }
    }
    let is_overdetermined = inputs.f.equations().len() > inputs.f.variables().len();
    if is_default && (is_overdetermined || inputs.g.is_some() || job.map_degree.is_some()) {
        methods = vec![Excess::Groebner, Excess::Khovanskii];
    }
    Ok(methods)
}

fn partition(groups: &[Vec<String>], inputs: &Inputs) -> Result<Option<Partition>, Error> {
    if groups.is_empty() {
        return Ok(None);
    }
    if inputs.projective {
        return Err(Error::new("--group cannot regroup projective coordinates"));
    }
    let names = inputs.f.variables();
    let mut rest: Vec<usize> = (0..names.len()).collect();
    let mut take = |name: &String| match rest.iter().position(|&v| names[v] == *name) {
        Some(position) => Ok(rest.remove(position)),
        None if names.contains(name) => Err(Error::new(format!("--group names {name} twice"))),
        None => Err(Error::new(format!(
            "--group names {name:?}, which is not a variable"
        ))),
    };
    let groups = groups
        .iter()
        .map(|group| group.iter().map(&mut take).collect());
    let mut partition: Partition = groups.collect::<Result<_, _>>()?;
    partition.extend((!rest.is_empty()).then_some(rest));
    Ok(Some(partition))
}

impl Roots {
    /// With no `stated` groups and few unknowns, the best groups are shown if they beat Bézout.
    fn of(system: &System, stated: Option<Partition>, counter: &Counter) -> Self {
        let budget = counter.budget("computing the Bézout bounds");
        let groups = stated.as_ref().map_or(Groups::Any, Groups::Stated);
        let (total, grouped): (Vec<_>, Vec<_>) =
            bezout_bounds(system, groups, &budget).partition(|bound| bound.1 == Source::Bezout);
        let bezout = total.into_iter().map(|bound| bound.0).min();
        let best = grouped.into_iter().min_by(|a, b| a.0.cmp(&b.0));
        let names = |group: Vec<usize>| {
            let names = group.into_iter().map(|v| system.variables()[v].clone());
            names.collect()
        };
        Self {
            equations: system.equations().len(),
            multihomogeneous: match best {
                Some((bound, Source::Multihomogeneous(groups)))
                    if stated.is_some() || Some(&bound) < bezout.as_ref() =>
                {
                    Some(Grouped {
                        bound: bound.to_string(),
                        groups: groups.into_iter().map(names).collect(),
                    })
                }
                _ => None,
            },
            bezout: bezout.map(|bound| bound.to_string()),
            mixed_volume: None,
            solutions: None,
        }
    }
}

impl Volumes {
    fn of(system: &System, counter: &Counter) -> Self {
        let budget = || counter.budget("computing the mixed volume");
        let supports = Supports::of(system, &budget());
        let supports = || supports.as_ref().map_err(|why| *why);
        let torus = supports().and_then(|supports| supports.torus(&budget()));
        let affine = torus.clone().and_then(|_| supports()?.affine(&budget()));
        Self {
            reason: affine.as_ref().err().map(ToString::to_string),
            torus: torus.ok().map(|volume| volume.to_string()),
            affine: affine.ok().map(|volume| volume.to_string()),
        }
    }
}

impl Solutions {
    fn of(system: &System, counter: &Counter) -> Self {
        let (budget, mut expected) = (counter.budget("counting the solutions"), None);
        let degree = Guide::of(system, &budget).and_then(|mut guide| {
            expected = guide.expected();
            guide.degree(&budget)
        });
        match degree {
            Ok(Some(count)) => Self::Finite { count },
            Ok(None) => Self::Infinite,
            Err(reason) => Self::Unknown { reason, expected },
        }
    }
}

impl ExcessCount {
    fn new(method: Excess, bound: ExcessBound) -> Self {
        let why = bound.value.as_ref().err();
        Self {
            method: method.into(),
            reason: why.map(Uncounted::to_string),
            next_step: why.map(Uncounted::next_step),
            refuted: matches!(why, Some(Uncounted::WrongMapDegree(_))),
            bound: bound.value.ok(),
            assumptions: bound
                .assumptions
                .iter()
                .map(Assumption::to_string)
                .collect(),
        }
    }
}

impl Khovanskii {
    fn new(Okounkov { body, map_degree }: &Okounkov, names: &[String]) -> Self {
        let element = |generator: &Generator| Element {
            level: generator.level,
            leading_monomial: Polynomial::term(generator.lead.clone(), Coefficient::ONE)
                .to_text(names),
            polynomial: generator.polynomial.to_text(names),
        };
        let vertices = body.polytope.vertices.iter();
        Self {
            basis: body.basis.iter().map(element).collect(),
            vertices: vertices
                .map(|v| v.iter().map(ToString::to_string).collect())
                .collect(),
            normalised_volume: body.polytope.normalised_volume.to_string(),
            lattice_index: body.index.as_ref().map(ToString::to_string),
            map_degree: map_degree.and_then(MapDegree::value),
            map_degree_source: map_degree.and_then(|degree| match degree {
                MapDegree::Irrelevant => None,
                MapDegree::OneByBezout => Some("bezout"),
                MapDegree::Computed(_) => Some("computed"),
                MapDegree::Assumed(_) => Some("assumed"),
            }),
        }
    }
}
