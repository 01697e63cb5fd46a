//! Rigorous certification of numerical solutions to polynomial systems.

mod algebra;

mod budget;
