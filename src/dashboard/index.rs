//! Filters, sorts, searches and plots a report's points, on a thread of its own.

use super::map::{Map, MapQuery};
use crate::arith::Disc;
use crate::export::table::multiplicity;
use crate::report::text::describe;
use crate::{
    Algorithm, AlgorithmReport, Bound, Cancel, Complex, Instance, PointReport, PointTable, Real,
    Report, Status,
};
use num_complex::Complex64;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Filter {
    #[default]
    All,
    Certified,
    Rejected,
    Pending,
    Real,
    Positive,
    Multiple,
    Duplicate,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    Row,
    Status,
    Re,
    Im,
    Modulus,
    Bits,
    Alpha,
    Delta,
}

impl Filter {
    pub const ALL: [(Self, &str); 8] = [
        (Self::All, "all"),
        (Self::Certified, "certified"),
        (Self::Rejected, "rejected"),
        (Self::Pending, "pending"),
        (Self::Real, "real"),
        (Self::Positive, "positive"),
        (Self::Multiple, "multiple"),
        (Self::Duplicate, "duplicate"),
    ];

    fn keeps(self, report: &AlgorithmReport, row: usize) -> bool {
        let table = &report.points;
        match self {
            Self::All => true,
            Self::Certified => table.status(row) == Status::Certified,
            Self::Rejected => table.status(row) == Status::Rejected,
            Self::Pending => table.status(row) == Status::Pending,
            Self::Real => table.get(row).real == Some(true),
            Self::Positive => table.get(row).positive == Some(true),
            Self::Multiple => multiplicity(report, row).is_some_and(|count| count > 1),
            Self::Duplicate => table.get(row).duplicate_of.is_some(),
        }
    }
}

impl Sort {
    pub const ALL: [(Self, &str); 8] = [
        (Self::Row, "row"),
        (Self::Status, "status"),
        (Self::Re, "real part"),
        (Self::Im, "imaginary part"),
        (Self::Modulus, "modulus"),
        (Self::Bits, "bits"),
        (Self::Alpha, "α"),
        (Self::Delta, "δ"),
    ];
}

/// Which rows to show, and in what order.
#[derive(Clone, Default, PartialEq)]
pub struct Query {
    pub algorithm: usize,
    /// A position in [`names`].
    pub coordinate: usize,
    /// The variable on the vertical axis, in place of the imaginary part.
    pub against: Option<usize>,
    pub filter: Filter,
    pub sort: Sort,
    pub reversed: bool,
    pub search: String,
    /// Only the rows of this instance of a sweep.
    pub instance: Option<usize>,
}

/// The part of the complex plane to show.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Window {
    /// In cells.
    pub size: (u16, u16),
    /// How often it is halved.
    pub zoom: i32,
    /// The row in the middle, if it is zoomed.
    pub centre: usize,
    /// The map of a sweep, if that is on the screen.
    pub map: Option<MapQuery>,
}

#[derive(Clone)]
pub struct Request {
    pub report: Arc<Report>,
    pub query: Query,
    pub window: Window,
}

#[derive(Clone)]
pub struct Index {
    pub request: Request,
    pub rows: Arc<Vec<usize>>,
    pub plot: Plot,
    pub map: Option<Arc<Map>>,
}

/// The points that fall in one cell of the plot.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    /// Whether it holds each status.
    pub statuses: [bool; 3],
    /// The position of the first among the rows on show.
    pub first: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Plot {
    pub size: (u16, u16),
    /// Line by line.
    pub cells: Vec<Cell>,
    /// The corners at the lower left and the upper right.
    pub low: Complex64,
    pub high: Complex64,
    pub outside: usize,
}

/// About a coordinate of a row's root, or else of the point as listed. This proves nothing.
pub fn approximate(
    report: &Report,
    table: &PointTable,
    row: usize,
    coordinate: usize,
) -> Complex64 {
    let root = table.approximation(row, coordinate);
    root.unwrap_or_else(|| listed(&report.points.row(row)[coordinate]))
}

/// About a number of the list.
pub fn listed(value: &Complex<Real>) -> Complex64 {
    match value.re.is_finite() && value.im.is_finite() {
        true => Disc::listed(value, 53).centre.to_complex(),
        false => Complex64::new(f64::NAN, f64::NAN),
    }
}

/// The coordinates that the table and the plot can show: a sweep's parameters, then the unknowns.
pub fn names(report: &Report) -> Vec<&String> {
    let system = &report.system;
    system
        .parameters()
        .iter()
        .chain(system.variables())
        .collect()
}

/// About six digits.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        0.001..1000.0 => format!("{value:.5}"),
        _ => format!("{value:.2e}"),
    }
}

impl Request {
    pub fn algorithm(&self) -> &AlgorithmReport {
        &self.report.algorithms[self.query.algorithm]
    }

    /// Whose verdict on a row is shown: the chosen algorithm's, unless `multiple` took it up after.
    pub fn judge(&self, row: usize) -> &AlgorithmReport {
        let takes_over = |last: &&Arc<AlgorithmReport>| {
            last.name == Algorithm::Multiple
                && self.algorithm().points.status(row) == Status::Pending
                && !last.points.verdicts()[row].is_skipped()
        };
        match self.report.algorithms.last().filter(takes_over) {
            Some(multiple) => multiple,
            None => self.algorithm(),
        }
    }

    pub fn table(&self, row: usize) -> &PointTable {
        &self.judge(row).points
    }

    /// The instance that a row belongs to, if the job is a sweep.
    pub fn instance_of(&self, row: usize) -> Option<Instance<'_>> {
        let sweep = self.report.sweep.as_ref()?;
        Some(sweep.instance(sweep.instance_of(row)))
    }

    /// The instance whose rows alone are shown.
    pub fn instance(&self) -> Option<Instance<'_>> {
        Some(self.report.sweep.as_ref()?.instance(self.query.instance?))
    }

    pub fn is_parameter(&self, coordinate: usize) -> bool {
        coordinate < self.report.system.parameters().len()
    }

    pub fn value(&self, row: usize) -> Complex64 {
        self.coordinate(row, self.query.coordinate)
    }

    /// About one of [`names`], without the parts that are only rounding noise.
    pub fn coordinate(&self, row: usize, coordinate: usize) -> Complex64 {
        let system = &self.report.system;
        let Some(coordinate) = coordinate.checked_sub(system.parameters().len()) else {
            return listed(&self.report.points.row(row)[system.variables().len() + coordinate]);
        };
        let table = self.table(row);
        let value = approximate(&self.report, table, row, coordinate);
        if !table.roots.has_root(row) {
            return value;
        }
        let radius = table.roots.root(row).cells[coordinate].enclosure;
        let noise = radius.min(1e-9 * value.norm().max(1.0));
        let part = |part: f64| if part.abs() <= noise { 0.0 } else { part };
        Complex64::new(part(value.re), part(value.im))
    }

    /// The enclosure of a [coordinate](Self::coordinate), if it is too wide for the digits of [`number`].
    pub fn blurred(&self, row: usize, coordinate: usize) -> Option<Disc> {
        let unknown = coordinate.checked_sub(self.report.system.parameters().len())?;
        let roots = &self.table(row).roots;
        let root = roots.has_root(row).then(|| roots.root(row))?;
        // No last digit is worth less than this, and rounding takes up half of it.
        let unit = |part: f64| match part.abs() {
            0.0 | 0.001..1000.0 => 1e-5,
            size => size / 1000.0,
        };
        let z = self.coordinate(row, coordinate);
        let is_sharp = root.cells[unknown].enclosure < 0.49 * unit(z.re).min(unit(z.im));
        (!is_sharp).then(|| root.coordinate(unknown))
    }

    /// Where a row is in the plot. Against another variable, only a point that looks real has a place.
    pub fn place(&self, row: usize) -> Complex64 {
        let Some(other) = self.query.against else {
            return self.value(row);
        };
        let looks_real = || {
            let mut values = (0..self.report.points.dimension()).map(|k| self.coordinate(row, k));
            values.all(|z| z.im.abs() <= 1e-8 * z.re.abs().max(1.0))
        };
        let [x, y] = [self.query.coordinate, other].map(|k| (k, self.coordinate(row, k)));
        let is_real = |&(k, z): &(usize, Complex64)| !self.is_parameter(k) || z.im == 0.0;
        match [x, y].iter().all(is_real) && self.table(row).get(row).real.unwrap_or_else(looks_real)
        {
            true => Complex64::new(x.1.re, y.1.re),
            false => Complex64::new(f64::NAN, f64::NAN),
        }
    }

    fn has_rows_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.report, &other.report) && self.query == other.query
    }

    pub fn is(&self, other: &Self) -> bool {
        self.has_rows_of(other) && self.window == other.window
    }

    /// The rows in order, or only some if it is cancelled.
    pub fn rows(&self, cancel: &Cancel) -> Vec<usize> {
        let query = &self.query;
        let words = query.search.trim().to_lowercase();
        let all = || Vec::from_iter(0..self.report.points.len());
        let rows = self.instance().map_or_else(all, |one| one.rows.to_vec());
        let rows = rows.into_iter().take_while(|_| !cancel.is_cancelled());
        let kept = rows
            .filter(|&row| query.filter.keeps(self.judge(row), row) && self.matches(row, &words));
        let sign = if query.reversed { -1.0 } else { 1.0 };
        // Rows without a value come last in either direction.
        let key = |row| {
            self.key(row)
                .filter(|key| !key.is_nan())
                .map_or(f64::NAN, |key| sign * key)
        };
        let mut keyed: Vec<_> = kept.map(|row| (key(row), row)).collect();
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        keyed.into_iter().map(|entry| entry.1).collect()
    }

    /// A whole number finds its row. Other text is sought in the verdict and the coordinate.
    fn matches(&self, row: usize, words: &str) -> bool {
        match words.parse::<usize>() {
            _ if words.is_empty() => true,
            Ok(index) => index == row + 1,
            Err(_) => {
                let (verdict, value) = (
                    describe(&self.table(row).get(row)).to_lowercase(),
                    self.value(row),
                );
                [verdict, number(value.re), number(value.im)]
                    .iter()
                    .any(|text| text.contains(words))
            }
        }
    }

    fn key(&self, row: usize) -> Option<f64> {
        let point = || -> PointReport { self.table(row).get(row) };
        match self.query.sort {
            Sort::Row => Some(row as f64),
            Sort::Status => Some(self.table(row).status(row) as usize as f64),
            Sort::Re => Some(self.value(row).re),
            Sort::Im => Some(self.value(row).im),
            Sort::Modulus => Some(self.value(row).norm()),
            Sort::Bits => Some(point().bits.into()),
            Sort::Alpha => point().alpha.map(Bound::log10),
            Sort::Delta => point().delta.map(Bound::log10),
        }
    }

    /// Takes the rows from `last` if only the window has changed.
    pub fn build(self, last: Option<&Index>, cancel: &Cancel) -> Index {
        let last = last.filter(|last| last.request.has_rows_of(&self));
        let rows = last.map_or_else(|| Arc::new(self.rows(cancel)), |last| last.rows.clone());
        let plot = match self.window.size {
            (0, _) | (_, 0) => Plot::default(),
            _ => self.plot(&rows),
        };
        let parameters = self.report.system.parameters().len();
        let map = self.report.sweep.as_ref().zip(self.window.map);
        Index {
            map: map.map(|(sweep, query)| Arc::new(Map::new(sweep, parameters, query))),
            request: self,
            rows,
            plot,
        }
    }

    fn plot(&self, rows: &[usize]) -> Plot {
        let Window {
            size, zoom, centre, ..
        } = self.window;
        let values: Vec<_> = rows.iter().map(|&row| self.place(row)).collect();
        let finite = || values.iter().filter(|value| value.is_finite());
        let (re, im) = (
            extent(finite().map(|z| z.re).collect()),
            extent(finite().map(|z| z.im).collect()),
        );
        let chosen = (zoom != 0 && centre < self.report.points.len()).then(|| self.place(centre));
        let middle = chosen
            .filter(|z| z.is_finite())
            .unwrap_or(Complex64::new(re.0, im.0));
        // Both axes have one scale, and a cell is about twice as high as it is wide.
        let shape = Complex64::new(size.0.into(), 2.0 * f64::from(size.1));
        let fit = (re.1 / shape.re).max(im.1 / shape.im);
        let is_one_place = fit * shape.re <= 1e-12 * middle.norm() || fit == 0.0;
        let unit = if is_one_place {
            middle.norm().max(1.0) / shape.re
        } else {
            1.1 * fit
        };
        // Two variables have a scale each.
        let own = |(middle, half): (f64, f64)| match half > 1e-12 * middle.abs() {
            true => 1.1 * half,
            false => middle.abs().max(1.0),
        };
        let reach = match self.query.against {
            Some(_) => Complex64::new(own(re), own(im)),
            None => shape * unit,
        } * 0.5f64.powi(zoom);
        let cells = vec![Cell::default(); usize::from(size.0) * usize::from(size.1)];
        let mut plot = Plot {
            size,
            cells,
            low: middle - reach,
            high: middle + reach,
            outside: 0,
        };
        for (position, (&row, &value)) in rows.iter().zip(&values).enumerate() {
            match plot.cell(value) {
                Some((x, y)) => {
                    let cell =
                        &mut plot.cells[usize::from(y) * usize::from(size.0) + usize::from(x)];
                    cell.statuses[self.table(row).status(row) as usize] = true;
                    cell.first.get_or_insert(position);
                }
                None => plot.outside += 1,
            }
        }
        plot
    }
}

/// The middle and the half-width of the values, without a few that would dwarf all the others.
fn extent(mut values: Vec<f64>) -> (f64, f64) {
    values.sort_unstable_by(f64::total_cmp);
    let without = |skipped: usize| {
        let (low, high) = (values.get(skipped)?, values.iter().nth_back(skipped)?);
        Some((low / 2.0 + high / 2.0, high / 2.0 - low / 2.0))
    };
    let all = without(0).unwrap_or_default();
    let most = without(values.len() / 10).unwrap_or_default();
    if all.1 > 100.0 * most.1 && most.1 > 1e-9 {
        (most.0, 2.0 * most.1)
    } else {
        all
    }
}

impl Plot {
    /// The column and the line that a value falls in.
    pub fn cell(&self, value: Complex64) -> Option<(u16, u16)> {
        let place = |share: f64, cells: u16| {
            (0.0..1.0)
                .contains(&share)
                .then_some((share * f64::from(cells)) as u16)
        };
        let span = self.high - self.low;
        place((value.re - self.low.re) / span.re, self.size.0)
            .zip(place((self.high.im - value.im) / span.im, self.size.1))
    }
}

/// Builds the index that was last asked for, and abandons older ones.
pub struct Indexer {
    requests: Sender<(Request, Cancel)>,
    last: Option<(Request, Cancel)>,
}

impl Indexer {
    pub fn start(deliver: impl Fn(Index) + Send + 'static) -> Self {
        let (requests, queue) = channel::<(Request, Cancel)>();
        std::thread::spawn(move || {
            let mut last = None;
            for (request, cancel) in queue.iter().filter(|entry| !entry.1.is_cancelled()) {
                let index = request.build(last.as_ref(), &cancel);
                if !cancel.is_cancelled() {
                    deliver(last.insert(index).clone());
                }
            }
        });
        Self {
            requests,
            last: None,
        }
    }

    pub fn request(&mut self, request: Option<Request>) {
        let is_new = |request: &Request| self.last.as_ref().is_none_or(|last| !last.0.is(request));
        if let Some(request) = request.filter(is_new) {
            self.last.iter().for_each(|last| last.1.cancel());
            // The thread lives as long as this sender.
            let _ = self
                .requests
                .send(self.last.insert((request, Cancel::default())).clone());
        }
    }
}
