//! The steps of a partitioned list. Rows go both ways as the records of `polycert.dask`.

use crate::input::{self, Listed, Others, System};
use crate::report::Report;
use crate::work;
use polycert::partitioned::{self, Finished, Gathered, Row};
use polycert::{Input, Job, Status};
use pyo3::prelude::*;

const RECORD_BYTES: usize = 28;
const STATUSES: [Status; 3] = [Status::Certified, Status::Rejected, Status::Pending];
const FLAGS: [Option<bool>; 3] = [None, Some(false), Some(true)];

/// f, the systems beside it, and the options.
#[derive(FromPyObject)]
pub struct Problem<'py>(pub Bound<'py, System>, Others<'py>, String);

impl Problem<'_> {
    pub fn on(&self, points: &Listed<'_>) -> PyResult<(Job, Input)> {
        let job = input::job(&self.2).map_err(work::exception)?;
        Ok((job, input::input(self.0.get(), points, &self.1)?))
    }

    pub fn unsolved(&self) -> PyResult<(Job, Input)> {
        self.on(&Listed::Exact(Vec::new()))
    }
}

fn code<T: PartialEq>(values: [T; 3], value: T) -> u8 {
    values.into_iter().take_while(|each| *each != value).count() as u8
}

/// With no interval, both ends are NaN.
fn ends(interval: Option<[f64; 2]>) -> impl Iterator<Item = u8> {
    let ends = interval.unwrap_or([f64::NAN; 2]);
    ends.into_iter().flat_map(f64::to_le_bytes)
}

fn packed(rows: &[Row]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(rows.len() * RECORD_BYTES);
    for row in rows {
        bytes.extend((row.leader as u64).to_le_bytes());
        bytes.extend(ends(row.heights));
        let [real, positive] = [row.real, row.positive].map(|flag| code(FLAGS, flag));
        bytes.extend([code(STATUSES, row.status), real, positive, row.marks]);
    }
    bytes
}

fn unpacked(bytes: &[u8]) -> Vec<Row> {
    let row = |record: &[u8; RECORD_BYTES]| {
        let (words, codes) = record.as_chunks::<8>();
        let [low, high] = [words[1], words[2]].map(f64::from_le_bytes);
        Row {
            leader: u64::from_le_bytes(words[0]) as usize,
            heights: (low <= high).then_some([low, high]),
            status: STATUSES[usize::from(codes[0])],
            real: FLAGS[usize::from(codes[1])],
            positive: FLAGS[usize::from(codes[2])],
            marks: codes[3],
        }
    };
    bytes.as_chunks().0.iter().map(row).collect()
}

/// The rows, and the warnings about a coordinate that is far off and about all being rejected.
#[pyfunction]
pub fn survey(
    problem: Problem<'_>,
    points: Listed<'_>,
) -> PyResult<(Vec<u8>, Option<String>, Option<String>)> {
    let (job, input) = problem.on(&points)?;
    work::run(problem.0.py(), move |runner| {
        let found = partitioned::survey(&runner, &job, input)?;
        Ok((
            packed(&found.rows),
            found.far_coordinate,
            found.all_rejected,
        ))
    })
}

/// Two doubles for each point.
#[pyfunction]
pub fn reaches(problem: Problem<'_>, points: Listed<'_>) -> PyResult<Vec<u8>> {
    let (job, input) = problem.on(&points)?;
    work::run(problem.0.py(), move |_| {
        let reaches = partitioned::reaches(&job, &input.points)?;
        Ok(reaches.into_iter().flat_map(ends).collect())
    })
}

/// The rows, and the slab's summary.
#[pyfunction]
pub fn settle(
    problem: Problem<'_>,
    points: Listed<'_>,
    rows: &[u8],
    probes: Listed<'_>,
    bands: Vec<[f64; 2]>,
) -> PyResult<(Vec<u8>, String)> {
    let (job, input) = problem.on(&points)?;
    let (rows, probes) = (unpacked(rows), probes.of(problem.0.get())?);
    work::run(problem.0.py(), move |runner| {
        let (rows, summary) = partitioned::settle(&runner, &job, input, &rows, &probes, &bands)?;
        Ok((packed(&rows), summary))
    })
}

#[derive(IntoPyObject)]
pub enum Outcome {
    Done(Report),
    Needs(u8, Vec<usize>, Vec<[f64; 2]>, String),
}

#[pyfunction]
pub fn finish(
    problem: Problem<'_>,
    points: Listed<'_>,
    rows: &[u8],
    wanted: u8,
    bands: Vec<[f64; 2]>,
    slabs: Vec<String>,
    length: usize,
) -> PyResult<Outcome> {
    let ((job, input), rows) = (problem.on(&points)?, unpacked(rows));
    let gathered = Gathered {
        rows,
        wanted,
        bands,
        slabs,
        length,
    };
    work::run(problem.0.py(), move |runner| {
        Ok(
            match partitioned::finish(&runner, &job, input, &gathered)? {
                Finished::Done(report) => Outcome::Done(Report::new(*report)),
                Finished::Needs(it) => Outcome::Needs(it.wanted, it.probes, it.bands, it.purpose),
            },
        )
    })
}
