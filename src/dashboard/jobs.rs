//! What the dashboard knows of each job. A verdict is shown only while it is current.

use crate::report::summary::{Outcome, Summary};
use crate::watch::News;
use crate::{Algorithm, AlgorithmReport, Event, Report};
use std::sync::Arc;

#[derive(Default)]
pub struct JobView {
    pub name: String,
    pub phase: Phase,
    /// The last verdict, which may become current again. A witness set has one for each dimension.
    reports: Vec<Arc<Report>>,
    /// Of each, since they take too long to work out for every frame.
    pub summaries: Vec<Summary>,
    /// Likewise the table that sums up a sweep.
    pub classes: Vec<String>,
}

#[derive(Default)]
pub enum Phase {
    #[default]
    Queued,
    Reading,
    Running(Live),
    Done,
    Waiting(String),
    Failed(String),
}

/// A job under way.
pub struct Live {
    pub rows: usize,
    pub stage: String,
    pub counts: Vec<RunningCount>,
    /// The verdicts so far. Its answer is empty.
    so_far: Option<Arc<Report>>,
}

/// One algorithm's counts so far.
pub struct RunningCount {
    pub name: Algorithm,
    pub certified: usize,
    pub rejected: usize,
    pub finished: Option<Arc<AlgorithmReport>>,
}

impl JobView {
    pub fn new(name: String) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    pub fn reports(&self) -> &[Arc<Report>] {
        match self.phase {
            Phase::Done => &self.reports,
            _ => &[],
        }
    }

    /// The points of a job that has verdicts on them, but no answer yet.
    pub fn so_far(&self) -> Option<&Arc<Report>> {
        let Phase::Running(live) = &self.phase else {
            return None;
        };
        (live.so_far.as_ref()).filter(|report| !report.algorithms.is_empty())
    }

    /// That of the current verdict; of a witness set, the dimension that fared worst.
    pub fn summary(&self) -> Option<&Summary> {
        let current = self.summaries.iter().take(self.reports().len());
        current.max_by_key(|summary| summary.outcome)
    }

    /// `None` until it has ended.
    pub fn outcome(&self) -> Option<Outcome> {
        match self.phase {
            Phase::Failed(_) => Some(Outcome::Error),
            _ => self.summary().map(|summary| summary.outcome),
        }
    }

    /// Its state in a few words.
    pub fn state(&self) -> &str {
        match &self.phase {
            Phase::Queued => "queued",
            Phase::Reading => "reading",
            Phase::Running(live) => &live.stage,
            Phase::Waiting(_) => "waiting",
            Phase::Done | Phase::Failed(_) => self.outcome().map_or("", Outcome::word),
        }
    }

    pub fn hear(&mut self, news: News) {
        self.phase = match news {
            News::Outdated | News::Gone => Phase::Reading,
            News::Queued => Phase::Queued,
            // Its counts have come as events.
            News::Interim(..) => return,
            News::Waiting(why) => Phase::Waiting(why),
            News::Failed(error) => Phase::Failed(error.to_string()),
            News::Unchanged { .. } => Phase::Done,
            News::Finished(reports, _) => {
                self.summaries = reports.iter().map(Summary::new).collect();
                let table = |one: &Report| Some(one.sweep.as_ref()?.table(one.system.parameters()));
                self.classes = reports.first().and_then(table).unwrap_or_default();
                self.reports = reports.into_iter().map(Arc::new).collect();
                Phase::Done
            }
            News::Event(Event::Started {
                rows, algorithms, ..
            }) => {
                let count = |name| RunningCount {
                    name,
                    certified: 0,
                    rejected: 0,
                    finished: None,
                };
                Phase::Running(Live {
                    rows,
                    stage: "started".into(),
                    counts: algorithms.into_iter().map(count).collect(),
                    so_far: None,
                })
            }
            News::Event(event) => {
                if let Phase::Running(live) = &mut self.phase {
                    live.hear(event);
                }
                return;
            }
        };
    }
}

impl Live {
    fn hear(&mut self, event: Event) {
        let (name, certified, rejected, finished) = match event {
            Event::Counts {
                algorithm,
                certified,
                rejected,
            } => (algorithm, certified, rejected, None),
            Event::Read(blank) => return self.so_far = Some(blank),
            Event::Finished(report) => {
                if let Some(so_far) = &mut self.so_far {
                    Arc::make_mut(so_far).algorithms.push(report.clone());
                }
                (report.name, report.certified, report.rejected, Some(report))
            }
            Event::Progress { stage, done, total } => {
                self.stage = format!(
                    "{stage} {:.0}%",
                    (100.0 * done as f64 / total.max(1) as f64).min(100.0)
                );
                return;
            }
            _ => return,
        };
        if let Some(count) = self.counts.iter_mut().find(|count| count.name == name) {
            *count = RunningCount {
                name,
                certified,
                rejected,
                finished,
            };
        }
    }
}
