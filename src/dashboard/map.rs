//! Sorts the instances of a sweep into the cells of a map. Each axis spaces its values evenly, in
//! order, so that a logarithmic grid or a far outlier does not crowd the rest into a corner.

use super::index::listed;
use crate::{Instance, Sweep};
use std::collections::BTreeMap;

/// What is proved of the number of an instance's real, or positive, solutions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Count {
    /// If so, there may be more than `number`.
    pub is_bound: bool,
    pub is_assumed: bool,
    pub number: usize,
}

/// What holds of every instance in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Count(Count),
    /// Their counts are exact, and differ.
    Mixed {
        is_assumed: bool,
    },
    PartlyFailed,
    Failed,
}

impl Mark {
    fn of(instance: &Instance, positive: bool) -> Self {
        let answer = instance.answer;
        let (number, is_exact) = match positive {
            true => (answer.positive, answer.is_positive_exact()),
            false => (answer.real, answer.is_real_exact()),
        };
        instance.error.map_or(
            Self::Count(Count {
                is_bound: !is_exact,
                is_assumed: !answer.assumptions.is_empty(),
                number,
            }),
            |_| Self::Failed,
        )
    }

    /// That of a cell whose instances have these marks. There is at least one.
    fn joint(marks: &[Self]) -> Self {
        let counts = Vec::from_iter(marks.iter().filter_map(|mark| match mark {
            Self::Count(count) => Some(count),
            _ => None,
        }));
        let Some(number) = counts.iter().map(|count| count.number).min() else {
            return Self::Failed;
        };
        let is_bound = counts.iter().any(|count| count.is_bound);
        let is_assumed = counts.iter().any(|count| count.is_assumed);
        if counts.len() < marks.len() {
            Self::PartlyFailed
        } else if !is_bound && counts.iter().any(|count| count.number > number) {
            Self::Mixed { is_assumed }
        } else {
            Self::Count(Count {
                is_bound,
                is_assumed,
                number,
            })
        }
    }

    /// `3`, `≥3`, `!3`, `*`, `*✗` or `✗`.
    pub fn label(self) -> String {
        let sign = |holds: bool, sign| if holds { sign } else { "" };
        match self {
            Self::Count(count) => {
                let signs = [sign(count.is_assumed, "!"), sign(count.is_bound, "≥")];
                format!("{}{}", signs.concat(), count.number)
            }
            Self::Mixed { is_assumed } => format!("{}*", sign(is_assumed, "!")),
            Self::PartlyFailed => "*✗".into(),
            Self::Failed => "✗".into(),
        }
    }
}

type Test = fn(Mark) -> bool;

pub const FILTERS: [(&str, Test); 4] = [
    ("all", |_| true),
    (
        "exact",
        |mark| matches!(mark, Mark::Count(count) if !count.is_bound),
    ),
    (
        "lower bounds",
        |mark| matches!(mark, Mark::Count(count) if count.is_bound),
    ),
    ("failed", |mark| mark == Mark::Failed),
];

/// Which map to show.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct MapQuery {
    /// The columns and lines of the screen that the cells may take.
    pub size: (u16, u16),
    /// The parameter on the horizontal axis.
    pub across: usize,
    /// How many parameters further on the vertical one is, less 1. If that is `across` again, the
    /// vertical axis has the count.
    pub up: usize,
    /// Whether the positive solutions are counted, and not the real ones.
    pub positive: bool,
    /// A position in [`FILTERS`].
    pub filter: usize,
    /// How often each axis is halved, and the instance in the middle.
    pub zoom: u32,
    pub centre: usize,
}

impl MapQuery {
    /// The parameter of each axis, among so many.
    pub fn axes(&self, parameters: usize) -> (usize, Option<usize>) {
        let across = self.across % parameters;
        let up = (across + 1 + self.up) % parameters;
        (across, (up != across).then_some(up))
    }
}

pub struct Axis {
    /// The least value in each cell.
    pub starts: Vec<f64>,
    /// Whether some cell holds several values.
    pub merges: bool,
    /// Whether the values are the real parts of numbers that are not all real.
    pub is_complex: bool,
}

impl Axis {
    /// An axis of at most `room` cells, and the cell of each value that is within it.
    fn new(values: &[f64], room: usize, zoom: u32, centre: usize) -> (Self, Vec<Option<usize>>) {
        let mut order = Vec::from_iter(values.iter().copied().zip(0..));
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let distinct = Vec::from_iter(order.chunk_by(|a, b| a.0.total_cmp(&b.0).is_eq()));
        let cells = distinct.len().min(room);
        let span = (distinct.len() >> zoom.min(usize::BITS - 1)).max(cells);
        let is_below = |equal: &&[(f64, usize)]| equal[0].0.total_cmp(&values[centre]).is_lt();
        let middle = distinct.partition_point(is_below);
        let first = middle.saturating_sub(span / 2).min(distinct.len() - span);
        let (mut starts, mut places) = (Vec::new(), vec![None; values.len()]);
        for (rank, equal) in distinct[first..first + span].iter().enumerate() {
            let cell = rank * cells / span;
            starts.extend((cell == starts.len()).then_some(equal[0].0));
            equal.iter().for_each(|&(_, k)| places[k] = Some(cell));
        }
        let axis = Self {
            starts,
            merges: span > cells,
            is_complex: false,
        };
        (axis, places)
    }
}

pub struct Cell {
    pub mark: Mark,
    /// They ascend.
    pub instances: Vec<usize>,
}

/// A column and a line, counted from the lower left.
pub type Place = (usize, usize);

pub struct Map {
    pub query: MapQuery,
    pub across: Axis,
    pub up: Axis,
    /// The columns of the screen that a cell needs.
    pub width: usize,
    pub cells: BTreeMap<Place, Cell>,
    /// How many instances of the whole sweep have each mark.
    pub totals: BTreeMap<Mark, usize>,
    /// By instance; `None` if it is filtered out, or beyond the zoom.
    places: Vec<Option<Place>>,
}

/// On an axis of counts, the failed instances are at this value.
pub const FAILED: f64 = -1.0;

impl Map {
    pub fn new(sweep: &Sweep, parameters: usize, query: MapQuery) -> Self {
        let marks = Vec::from_iter(sweep.instances().map(|one| Mark::of(&one, query.positive)));
        let mut totals = BTreeMap::new();
        (marks.iter()).for_each(|&mark| *totals.entry(mark).or_default() += 1);
        let width = cell_width(&totals);
        let centre = query.centre.min(sweep.len().saturating_sub(1));
        let axis = |parameter: Option<usize>, room: usize| {
            let value = |one: Instance| match (parameter, marks[one.index]) {
                (Some(parameter), _) => listed(&one.values[parameter]),
                (None, Mark::Count(count)) => (count.number as f64).into(),
                (None, _) => FAILED.into(),
            };
            let values = Vec::from_iter(sweep.instances().map(value));
            // Adding 0 makes one value of −0 and 0.
            let parts = Vec::from_iter(values.iter().map(|z| z.re + 0.0));
            let (mut axis, places) = Axis::new(&parts, room.max(1), query.zoom, centre);
            axis.is_complex = values.iter().any(|z| z.im.abs() > 0.0);
            (axis, places)
        };
        let (across, up) = query.axes(parameters);
        let (across, columns) = axis(Some(across), usize::from(query.size.0) / width);
        let (up, lines) = axis(up, query.size.1.into());
        let is_kept = |k: usize| FILTERS[query.filter].1(marks[k]);
        let place = |k: usize| columns[k].zip(lines[k]).filter(|_| is_kept(k));
        let places = Vec::from_iter((0..sweep.len()).map(place));
        let mut members: BTreeMap<Place, Vec<usize>> = BTreeMap::new();
        for (instance, place) in places.iter().enumerate() {
            place.inspect(|&place| members.entry(place).or_default().push(instance));
        }
        let cell = |(place, instances): (Place, Vec<usize>)| {
            let mark = Mark::joint(&Vec::from_iter(instances.iter().map(|&k| marks[k])));
            (place, Cell { mark, instances })
        };
        Self {
            query,
            across,
            up,
            width,
            cells: members.into_iter().map(cell).collect(),
            totals,
            places,
        }
    }

    pub fn place(&self, instance: usize) -> Option<Place> {
        *self.places.get(instance)?
    }

    /// The instances in the cell of this one, and its position among them.
    pub fn cell_of(&self, instance: usize) -> Option<(&[usize], usize)> {
        let instances = &self.cells[&self.place(instance)?].instances;
        Some((instances, instances.binary_search(&instance).ok()?))
    }

    /// An instance of the nearest cell in a direction, preferring the same column or line.
    pub fn beside(&self, instance: usize, (right, up): (isize, isize)) -> Option<usize> {
        let from = self.place(instance)?;
        let distance = |to: &Place| {
            let (x, y) = (
                to.0 as isize - from.0 as isize,
                to.1 as isize - from.1 as isize,
            );
            let (ahead, aside) = (x * right + y * up, (x * up + y * right).abs());
            // Along an axis of counts, the next value is in another line as often as not.
            (ahead > 0).then_some((ahead + aside.min(1), aside))
        };
        let cells = self.cells.iter();
        let ahead = cells.filter_map(|(place, cell)| Some((distance(place)?, cell.instances[0])));
        ahead.min().map(|nearest| nearest.1)
    }
}

/// Room for any cell's label. One without a sign has a space before it.
fn cell_width(totals: &BTreeMap<Mark, usize>) -> usize {
    let (mut digits, mut signs) = (1, [false; 2]);
    for mark in totals.keys() {
        if let Mark::Count(count) = mark {
            digits = digits.max(count.number.to_string().len());
            signs = [signs[0] || count.is_bound, signs[1] || count.is_assumed];
        }
    }
    digits + 1 + usize::from(signs == [true; 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cells_mark_is_true_of_each_of_its_instances() {
        let count = |number, is_bound, is_assumed| {
            Mark::Count(Count {
                is_bound,
                is_assumed,
                number,
            })
        };
        let exact = |number| count(number, false, false);
        for (marks, label) in [
            (&[exact(3), exact(3)][..], "3"),
            (&[exact(3), exact(1)], "*"),
            (&[exact(3), count(3, true, false)], "≥3"),
            (&[exact(1), count(2, true, false)], "≥1"),
            (&[exact(3), count(3, false, true)], "!3"),
            (&[exact(1), count(3, false, true)], "!*"),
            (&[count(1, true, false), count(3, false, true)], "!≥1"),
            (&[exact(3), Mark::Failed], "*✗"),
            (&[Mark::Failed], "✗"),
        ] {
            assert_eq!(Mark::joint(marks).label(), label, "{marks:?}");
        }
    }

    #[test]
    fn an_axis_spaces_its_values_in_order_and_zooms_on_one() {
        let values = [1e9, 1.0, 10.0, 1.0, f64::NAN, 1e-9, 100.0];
        let (axis, places) = Axis::new(&values, 3, 0, 0);
        assert_eq!(places, [2, 0, 1, 0, 2, 0, 1].map(Some));
        assert!(axis.merges && axis.starts == [1e-9, 10.0, 1e9]);
        let (axis, places) = Axis::new(&values, 3, 1, 2);
        assert_eq!(
            places,
            [None, Some(0), Some(1), Some(0), None, None, Some(2)]
        );
        assert!(!axis.merges);
    }
}
