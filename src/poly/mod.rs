//! A system compiled to a straight-line program, with its Jacobian, and evaluated at any level.

mod compile;
mod constants;
mod eval;
mod exact;
mod norm;
mod series;
mod tape;
#[cfg(test)]
pub mod tests;
mod unary;

pub use eval::Loaded;
pub use exact::Forms;
pub use norm::Norm;
pub use series::ORDERS;
pub use tape::{Part, Tape};
