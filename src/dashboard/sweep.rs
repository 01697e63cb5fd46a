//! The state of a sweep's screen, and what keys do to it.

use super::app::turned;
use super::keys::Action;
use super::map::{FILTERS, Map, MapQuery};
use crate::Sweep;

#[derive(Default)]
pub struct SweepState {
    pub query: MapQuery,
    /// The chosen instance.
    pub instance: usize,
    /// What has been typed of an instance's number.
    pub search: String,
}

impl SweepState {
    /// Returns whether the action is one of this screen's. `map` may lag behind the query.
    pub fn act(&mut self, action: Action, sweep: &Sweep, map: Option<&Map>) -> bool {
        let query = &mut self.query;
        let parameters = sweep.instances().next().map_or(1, |one| one.values.len());
        match action {
            Action::Move(isize::MAX) => self.go_to(sweep.len().saturating_sub(1)),
            Action::Move(step) if step == -isize::MAX => self.go_to(0),
            Action::Move(step) | Action::Page(step) => self.step(map, (0, -step.signum())),
            Action::Algorithm(step) => self.step(map, (step, 0)),
            Action::ChooseInstance(instance) => self.instance = instance,
            Action::InCell(step) => {
                if let Some((instances, at)) = map.and_then(|map| map.cell_of(self.instance)) {
                    self.instance = instances[turned(at, step, instances.len())];
                }
            }
            Action::Coordinate(step) => {
                (query.across, query.zoom) = (turned(query.across, step, parameters), 0)
            }
            Action::Against => (query.up, query.zoom) = (turned(query.up, 1, parameters), 0),
            Action::Positive => query.positive = !query.positive,
            Action::Filter(step) => {
                (query.filter, query.zoom) = (turned(query.filter, step, FILTERS.len()), 0)
            }
            Action::Zoom(step) => {
                let is_finest = map.is_none_or(|map| !map.across.merges && !map.up.merges);
                query.zoom = match step {
                    0 => 0,
                    1.. => query.zoom + u32::from(!is_finest),
                    _ => query.zoom.saturating_sub(1),
                };
                query.centre = self.instance;
            }
            Action::Sort | Action::Reverse => {}
            _ => return false,
        }
        true
    }

    /// At the edge of a map that is zoomed, the map moves instead.
    fn step(&mut self, map: Option<&Map>, direction: (isize, isize)) {
        match map.and_then(|map| map.beside(self.instance, direction)) {
            Some(instance) => self.instance = instance,
            None if self.query.zoom > 0 => self.query.centre = self.instance,
            None => {}
        }
    }

    fn go_to(&mut self, instance: usize) {
        (self.instance, self.query.centre, self.query.filter) = (instance, instance, 0);
    }

    /// Chooses the instance whose number has been typed, if there is one.
    pub fn seek(&mut self, sweep: &Sweep) {
        let number = self.search.trim().parse::<usize>().ok();
        if let Some(number) = number.filter(|number| (1..=sweep.len()).contains(number)) {
            self.go_to(number - 1);
        }
    }

    /// Keeps the choice among the instances that a new map shows.
    pub fn follow(&mut self, map: &Map) {
        if map.query == self.query
            && map.place(self.instance).is_none()
            && let Some(cell) = map.cells.values().next()
        {
            self.instance = cell.instances[0];
        }
    }
}
