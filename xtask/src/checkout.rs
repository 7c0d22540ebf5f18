//! Scratch copies of repositories.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, ensure};

/// All but `.git`, and writable.
pub(crate) fn copy(from: &Path, to: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from).with_context(|| format!("cannot read {}", from.display()))? {
        let (source, target) = entry.map(|entry| (entry.path(), to.join(entry.file_name())))?;
        if source.is_file() {
            fs::copy(&source, &target)?;
            #[cfg(unix)]
            {
                use std::os::unix::fs::PermissionsExt;
                fs::set_permissions(
                    &target,
                    PermissionsExt::from_mode(target.metadata()?.permissions().mode() | 0o200),
                )?;
            }
        } else if source.is_dir() && !source.is_symlink() && !source.ends_with(".git") {
            copy(&source, &target)?;
        }
    }
    Ok(())
}

pub(crate) fn git(dir: &Path, args: &[&str]) -> anyhow::Result<String> {
    let ran = Command::new("git").current_dir(dir).args(args).output().context("this needs git")?;
    ensure!(
        ran.status.success(),
        "git {}: {}",
        args.join(" "),
        String::from_utf8_lossy(&ran.stderr)
    );
    Ok(String::from_utf8(ran.stdout)?)
}

/// Makes a clone that stands before the last `count` commits, and returns those, oldest first.
pub(crate) fn clone_before(from: &Path, to: &Path, count: usize) -> anyhow::Result<Vec<String>> {
    let listed = git(
        from,
        &["rev-list", "--first-parent", "--reverse", &format!("--max-count={}", count + 1), "HEAD"],
    )?;
    let mut commits = Vec::from_iter(listed.lines().map(str::to_owned));
    ensure!(commits.len() > count, "the history has only {} commits", commits.len());
    git(from, &["clone", "--quiet", "--shared", "--no-checkout", ".", &to.to_string_lossy()])?;
    git(to, &["checkout", "--quiet", &commits.remove(0)])?;
    Ok(commits)
}
