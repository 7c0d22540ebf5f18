//! Go syntax.
