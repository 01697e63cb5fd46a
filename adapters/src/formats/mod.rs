//! A module for each family of files.

pub(crate) mod alphacertified;
pub(crate) mod bertini;
mod certificate;
pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod julia;
pub(crate) mod list;
pub(crate) mod macaulay2;
pub(crate) mod mathematica;
pub(crate) mod minibex;
pub(crate) mod msolve;
pub(crate) mod notebook;
pub(crate) mod phcpack;
pub(crate) mod plain;
pub(crate) mod sympy;
