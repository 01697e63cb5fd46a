//! The limits on input, which keep time and memory linear in a file's size.

/// Bytes of a file that is read whole, after decompression.
pub(crate) const TEXT_BYTES: usize = 256 << 20;
/// Bytes of a file that is read in blocks, as point lists are.
pub(crate) const STREAM_BYTES: u64 = 16 << 30;
/// Bytes to which gzip may expand any file.
pub(crate) const UNPACKED_BYTES: u64 = 2 << 20;
/// How much gzip may expand a file that unpacks to more than that.
pub(crate) const EXPANSION: u64 = 50;
/// How many times both of those a list of numbers may reach, which is cheap to read and packs well.
pub(crate) const LIST_ALLOWANCE: u64 = 16;
/// Points in a count-led list.
pub(crate) const POINTS: usize = 1_000_000_000;
/// Coordinates in any other list.
pub(crate) const COORDINATES: usize = 8_000_000;
/// Brackets and signs that are open at once.
pub(crate) const NESTING: usize = 10_000;
/// The degree of an equation, and any exponent.
pub(crate) const DEGREE: u64 = 1_000_000;
/// The size of the power of ten in a number.
pub(crate) const EXPONENT: i64 = 100_000;
/// Digits in one number.
pub(crate) const DIGITS: usize = 400_000;
/// Bits in a numerator or denominator. Any such integer can be written within [`DIGITS`].
pub(crate) const CONSTANT_BITS: u64 = 1 << 20;
/// Bytes that a system's constants take together.
pub(crate) const CONSTANT_BYTES: u64 = 320 << 20;
/// Word operations spent on arithmetic with a system's constants.
pub(crate) const CONSTANT_WORK: u64 = 1 << 32;
/// Steps spent on checking that nothing cancels in a system with quotients or functions.
pub(crate) const CANCELLING_WORK: usize = 1 << 27;
/// Operations in a system's program.
pub(crate) const NODES: usize = 14_000_000;
/// Variables, parameters and named subexpressions.
pub(crate) const NAMES: usize = 1_000_000;
/// Statements in a script, and prompts in a session.
pub(crate) const STATEMENTS: usize = 2_000_000;
/// Equations in a system.
pub(crate) const EQUATIONS: usize = 1_000_000;
/// Projective groups in a system.
pub(crate) const PROJECTIVE_GROUPS: usize = 256;
