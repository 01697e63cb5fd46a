//! The real binary, run on fixtures and on files written for each test. One module a topic.

mod count;
mod exact;
mod harness;
mod overdetermined;
mod square;
