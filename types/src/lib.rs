//! Go types.
