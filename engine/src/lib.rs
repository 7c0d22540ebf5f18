//! The gosift engine.

pub mod load;
