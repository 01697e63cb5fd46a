//! The real binary, run on fixtures and on files written for each test. One module a topic.

mod exact;
mod count;
mod harness;
mod overdetermined;
mod square;
