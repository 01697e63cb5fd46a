//! Certification by exact algebra, with no hypothesis.

mod description;

pub(crate) use description::{Description, Univariate};
