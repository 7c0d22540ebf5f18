//! What several checks need. Nothing here reports anything.

pub(crate) mod calls;
pub(crate) mod comments;
pub(crate) mod errors;
pub(crate) mod functions;
pub(crate) mod interfaces;
pub(crate) mod paths;
pub(crate) mod resources;
