//! The JSON report, schema 1, described in docs/certify.md. Points are written as a stream.

use super::description::Described;
use crate::{
    Algorithm, AlgorithmReport, Answer, Bound, Class, Complex, Enclosure, PointTable, Real, Report,
    Status, Sweep,
};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use std::borrow::Cow;
use std::io::{self, Write};

const SCHEMA: u32 = 1;

/// Writes reports as the one line of JSON that `certify --json` prints.
///
/// # Errors
/// If `out` cannot be written.
pub fn write_json(reports: &[Report], mut out: impl Write) -> io::Result<()> {
    serde_json::to_writer(
        super::EscapedJson(&mut out),
        &Document {
            schema: SCHEMA,
            polycert: crate::VERSION,
            jobs: reports.iter().map(JobJson::new).collect(),
        },
    )?;
    writeln!(out)
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    polycert: &'static str,
    jobs: Vec<JobJson<'a>>,
}

#[derive(Serialize)]
struct JobJson<'a> {
    name: &'a str,
    success: bool,
    files: Vec<Cow<'a, str>>,
    variables: &'a [String],
    equations: usize,
    rows: usize,
    answer: &'a Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    sweep: Option<SweepJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<serde_json::Value>,
    warnings: &'a [String],
    notes: &'a [String],
    conflicts: &'a [String],
    #[serde(serialize_with = "as_object")]
    timings: &'a [(String, f64)],
    algorithms: Vec<AlgorithmJson<'a>>,
}

impl<'a> JobJson<'a> {
    fn new(report: &'a Report) -> Self {
        Self {
            name: &report.name,
            success: report.succeeded(),
            files: report
                .files
                .iter()
                .map(|file| file.to_string_lossy())
                .collect(),
            variables: report.system.variables(),
            equations: report.system.equations().len(),
            rows: report.points.len(),
            answer: &report.answer,
            sweep: report.sweep.as_ref().map(|sweep| SweepJson {
                parameters: report.system.parameters(),
                summary: sweep.summary(),
                instances: sweep,
            }),
            paths: report.evidence.paths.map(|paths| {
                serde_json::json!({
                    "start": paths.start.to_string(),
                    "tracked": paths.tracked,
                    "diverged": paths.diverged,
                    "failed": paths.failed,
                    "left": paths.left,
                })
            }),
            warnings: &report.warnings,
            notes: &report.notes,
            conflicts: &report.conflicts,
            timings: &report.timings,
            algorithms: report
                .algorithms
                .iter()
                .map(|algorithm| AlgorithmJson::new(algorithm, Described::new(report, algorithm)))
                .collect(),
        }
    }
}

#[derive(Serialize)]
struct SweepJson<'a> {
    parameters: &'a [String],
    summary: Vec<Class>,
    #[serde(serialize_with = "each_instance")]
    instances: &'a Sweep,
}

#[derive(Serialize)]
struct InstanceJson<'a> {
    index: usize,
    values: Vec<ValueJson>,
    rows: Vec<usize>,
    answer: &'a Answer,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
}

#[derive(Serialize)]
struct ValueJson {
    re: String,
    im: String,
}

fn each_instance<S: Serializer>(sweep: &Sweep, serializer: S) -> Result<S::Ok, S::Error> {
    let value = |z: &Complex<Real>| ValueJson {
        re: z.re.to_string(),
        im: z.im.to_string(),
    };
    serializer.collect_seq(sweep.instances().map(|instance| InstanceJson {
        index: instance.index + 1,
        values: instance.values.iter().map(value).collect(),
        rows: instance.rows.iter().map(|row| row + 1).collect(),
        answer: instance.answer,
        error: instance.error,
    }))
}

#[derive(Serialize)]
struct AlgorithmJson<'a> {
    name: Algorithm,
    certified: usize,
    rejected: usize,
    pending: usize,
    distinct: usize,
    real: usize,
    not_real: usize,
    positive: usize,
    complete: bool,
    complete_because: Option<&'a str>,
    assumptions: &'a [String],
    refuted: Option<&'a str>,
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    description: Option<Described<'a>>,
    #[serde(serialize_with = "each_point")]
    points: &'a PointTable,
}

impl<'a> AlgorithmJson<'a> {
    fn new(report: &'a AlgorithmReport, description: Option<Described<'a>>) -> Self {
        Self {
            name: report.name,
            certified: report.certified,
            rejected: report.rejected,
            pending: report.pending,
            distinct: report.distinct,
            real: report.real,
            not_real: report.not_real,
            positive: report.positive,
            complete: report.complete.is_some(),
            complete_because: report.complete.as_deref(),
            assumptions: &report.assumptions,
            refuted: report.refuted.as_deref(),
            notes: &report.notes,
            description,
            points: &report.points,
        }
    }
}

/// What is not known of a point is left out.
#[derive(Serialize)]
struct PointJson<'a> {
    index: usize,
    status: Status,
    reason: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    next_step: Option<&'a str>,
    bits: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    duplicate_of: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    real: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    positive: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    alpha: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    beta: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gamma: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    delta: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    equation: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    linked_block: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    multiplicity: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    enclosure: Option<Vec<Enclosure>>,
}

/// A number, or a string where it is beyond the range of a double, which many parsers would
/// refuse or read as 0.
fn number(bound: Option<Bound>) -> Option<Box<RawValue>> {
    let text = bound?.to_string();
    let fits = text == "0" || text.parse().is_ok_and(f64::is_normal);
    RawValue::from_string(if fits { text } else { format!("\"{text}\"") }).ok()
}

fn each_point<S: Serializer>(table: &PointTable, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq((0..table.len()).map(|row| {
        let point = table.get(row);
        PointJson {
            index: point.index,
            status: point.status,
            reason: point.reason,
            next_step: point.next_step,
            bits: point.bits,
            duplicate_of: point.duplicate_of,
            real: point.real,
            positive: point.positive,
            distance: number(point.distance),
            alpha: number(point.alpha),
            beta: number(point.beta),
            gamma: number(point.gamma),
            delta: number(point.delta),
            equation: point.equation,
            linked_block: point.linked_block,
            multiplicity: point.multiplicity,
            enclosure: table.enclosure(row),
        }
    }))
}

fn as_object<S: Serializer>(pairs: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}
