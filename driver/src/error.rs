//! How a subcommand fails.

/// The exit status of a run that could not do what was asked.
pub(crate) const TROUBLE: u8 = 2;

/// It is only ever shown to the user.
pub(crate) type Error = Box<dyn std::error::Error>;
