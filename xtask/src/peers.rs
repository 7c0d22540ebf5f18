//! The other tools that gosift is set against, at the versions that the docs' figures are for.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub(crate) enum Peer {
    Staticcheck,
    Errcheck,
    Ineffassign,
    Gopls,
    GolangciLint,
    Ruleguard,
    Deadcode,
}

impl Peer {
    /// Its main package and version.
    pub(crate) fn pinned(self) -> (&'static str, &'static str) {
        match self {
            Self::Staticcheck => ("honnef.co/go/tools/cmd/staticcheck", "v0.8.2"),
            Self::Errcheck => ("github.com/kisielk/errcheck", "v1.30.0"),
            Self::Ineffassign => ("github.com/gordonklaus/ineffassign", "v0.2.0"),
            Self::Ruleguard => ("github.com/quasilyte/go-ruleguard/cmd/ruleguard", "v0.4.5"),
            Self::Deadcode => ("golang.org/x/tools/cmd/deadcode", "v0.53.0"),
            Self::Gopls => ("golang.org/x/tools/gopls", "v0.23.0"),
            Self::GolangciLint => {
                ("github.com/golangci/golangci-lint/v2/cmd/golangci-lint", "v2.15.0")
            }
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.pinned().0.rsplit('/').next().unwrap_or_default()
    }

    /// Its executable, installed first if it is missing. Without `folder`, that is where
    /// `GOSIFT_PEERS` says, or else in target/peers.
    pub(crate) fn path(self, folder: Option<&Path>) -> anyhow::Result<PathBuf> {
        let folder = (folder.map(Path::to_owned))
            .or_else(|| std::env::var_os("GOSIFT_PEERS").map(PathBuf::from))
            .unwrap_or_else(|| crate::project_root().join("target/peers"));
        let folder = std::path::absolute(folder)?;
        let path = folder.join(format!("{}{}", self.name(), std::env::consts::EXE_SUFFIX));
        if !path.exists() {
            let (package, version) = self.pinned();
            eprintln!("installing {package}@{version} in {}", folder.display());
            let mut go = Command::new("go");
            go.args(["install", &format!("{package}@{version}")]).env("GOBIN", &folder);
            let status = go.status().context("installing a peer needs the go command")?;
            ensure!(status.success(), "cannot install {}", self.name());
        }
        Ok(path)
    }
}

/// The gosift command that is `given`, or else a release build of this checkout.
pub(crate) fn gosift(given: Option<&Path>) -> anyhow::Result<PathBuf> {
    let root = crate::project_root();
    if given.is_none() {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--release", "--package", "gosift"]).current_dir(&root);
        ensure!(cargo.status()?.success(), "cannot build gosift");
    }
    let built = root.join("target/release/gosift");
    given.unwrap_or(&built).canonicalize().context("there is no gosift command")
}
