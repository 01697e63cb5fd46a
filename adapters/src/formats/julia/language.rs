//! What the readers of Julia's files share: its names, and the advice on saving.

/// How to save a system and its points.
macro_rules! export {
    () => {
        "save them in Julia by\n    \
         open(io -> show(io, F), \"system.txt\", \"w\")\n    \
         write_solutions(\"solutions.txt\", solutions(result))"
    };
}
pub(crate) use export;

pub(super) const NEEDS_RUNNING: &str = concat!(
    "this needs Julia to compute the system and its points; ",
    export!()
);

pub(super) fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '₋' | '′' | '\u{300}'..='\u{36f}')
}

/// Julia's functions that the plain format has by the same names.
pub(super) const FUNCTIONS: &[&str] = &[
    "sqrt", "cbrt", "exp", "log", "log2", "log10", "sin", "cos", "tan", "cot", "sec", "csc",
    "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh",
];

/// The functions that change the type of a number.
pub(super) const CONVERSIONS: &[&str] = &[
    "big",
    "BigInt",
    "BigFloat",
    "float",
    "Float64",
    "ComplexF64",
    "complex",
    "Complex",
];
