//! The one place that starts `go`. It may not download anything or switch toolchains.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};

use super::environment::Environment;
use crate::load::LoadError;

pub(in crate::load) struct GoCommand<'a> {
    environment: &'a Environment,
    dir: &'a Path,
    was_used: &'a AtomicBool,
}

impl<'a> GoCommand<'a> {
    pub(in crate::load) fn new(
        environment: &'a Environment,
        dir: &'a Path,
        was_used: &'a AtomicBool,
    ) -> Self {
        Self { environment, dir, was_used }
    }

    /// Runs `program` with `settings` on top of the environment, and returns its output.
    pub(in crate::load) fn run(
        &self,
        program: &Path,
        settings: &[(&str, &OsStr)],
        subcommand: &str,
        arguments: &[impl AsRef<OsStr>],
    ) -> Result<String, LoadError> {
        self.was_used.store(true, Ordering::Relaxed);
        let failed = |message: String| LoadError::GoCommand {
            command: format!("{} {subcommand}", program.display()),
            message,
        };
        // The starting folder may exist in the overlay alone.
        let dir = self.dir.ancestors().find(|dir| dir.is_dir()).unwrap_or(self.dir);
        let output = Command::new(program)
            .arg(subcommand)
            .args(arguments)
            .current_dir(dir)
            .envs(self.environment.overrides())
            .env("PWD", dir)
            // Private modules bypass GOPROXY unless GONOPROXY matches none of them.
            .envs([("GOPROXY", "off"), ("GONOPROXY", "none"), ("GOSUMDB", "off")])
            .env("GOTOOLCHAIN", "local")
            .envs(settings.iter().copied())
            .stdin(Stdio::null())
            .output()
            .map_err(|error| failed(error.to_string()))?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr).trim().to_owned();
            return Err(failed(if said.is_empty() { output.status.to_string() } else { said }));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    /// Asks `program` about itself, in a way that no `go.mod` or flag can disturb.
    pub(super) fn ask(
        &self,
        program: &Path,
        goroot: Option<&Path>,
        subcommand: &str,
        arguments: &[&str],
    ) -> Result<String, LoadError> {
        let settings = [
            ("GO111MODULE", "off".as_ref()),
            // An empty value would let the file of `go env -w` through.
            ("GOFLAGS", "-tags=".as_ref()),
            ("GOROOT", goroot.map_or(OsStr::new(""), Path::as_os_str)),
        ];
        Ok(self.run(program, &settings, subcommand, arguments)?.trim().to_owned())
    }
}
