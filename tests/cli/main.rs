//! The real binary, run on fixtures and on files written for each test. One module a topic.

mod answers;
mod certificates;
mod config;
mod count;
mod dashboard;
mod docs;
mod equations;
mod exact;
mod files;
mod harness;
mod live;
mod multiple;
mod overdetermined;
mod packages;
mod plugins;
mod radicals;
mod regions;
mod reports;
mod results;
mod run;
mod square;
mod square_up;
mod sweeps;
mod verdicts;
mod watch;
mod wording;
