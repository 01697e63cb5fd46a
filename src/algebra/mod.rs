//! Exact polynomial algebra. Nothing here rounds, and everything runs under a budget.
