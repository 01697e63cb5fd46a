//! Complex ball arithmetic at three levels of precision.
//!
//! **Contract.** A [`Ball`] that an operation returns holds the exact result for every choice of
//! operands inside the operand balls. Tightness is not promised. A ball with a NaN or infinite
//! field is *unknown*: it stands for the whole plane, and every predicate on it is false.
//!
//! The layers, each resting only on those before it:
//!
//! | Layer | Job |
//! | --- | --- |
//! | `lanes` | IEEE doubles, one or several at a time |
//! | `size`, `mag` | Nonnegative reals, and how a rounded one becomes a bound |
//! | `convolution`, `digits`, `dyadic`, `disc` | Exact complex numbers with a binary exponent, and discs around them |
//! | `level`, `word`, `hardware`, `multi` | Midpoint arithmetic with a stated error, per precision |
//! | `ball` | Balls over any level |
//! | `elementary`, `odd`, `decimal` | Reciprocals and functions, and printing that keeps a bound |

mod ball;
mod convolution;
pub mod decimal;
#[cfg(test)]
mod digit_tests;
mod digits;
mod disc;
mod dyadic;
pub mod elementary;
#[cfg(test)]
mod function_tests;
mod hardware;
mod lanes;
mod level;
mod mag;
mod multi;
pub mod odd;
#[cfg(test)]
pub mod oracle;
mod size;
#[cfg(test)]
mod tests;
mod word;

pub use ball::{Ball, Combination};
pub use disc::Disc;
pub use dyadic::Dyadic;
pub use lanes::Mask;
pub(crate) use level::vectorised;
pub use level::{DOUBLE_BITS, Level, PAIR_BITS, Precision, Task, ladder};
pub use mag::Mag;
pub use multi::Multi;
pub use size::{Size, power_of_two};
