//! Drives one job: it runs the algorithms, gathers the facts, and hands them to `conclude`.
//!
//! Each module uses only those above it.

pub mod monitor;
pub mod outside;
pub mod plan;
pub mod signs;

pub mod context;

pub mod algorithms;
pub mod diagnose;
pub mod scales;

pub mod tracking;

pub mod single;

pub mod sweep;

pub mod family;
