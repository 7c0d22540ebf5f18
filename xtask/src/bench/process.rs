//! Running a program for its time and memory.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use wait4::{ResUse, Wait4};

pub(super) struct Ran {
    pub(super) time: Duration,
    /// With that of its children.
    pub(super) cpu: Duration,
    /// Of its largest process.
    pub(super) peak_bytes: u64,
    pub(super) status: ExitStatus,
    pub(super) stdout: String,
    pub(super) stderr: String,
}

/// What is kept of a run, whose output may be large.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub(super) time: Duration,
    pub(super) cpu: Duration,
    pub(super) peak_bytes: u64,
}

impl Ran {
    pub(super) fn cost(&self) -> Cost {
        Cost { time: self.time, cpu: self.cpu, peak_bytes: self.peak_bytes }
    }
}

/// A child's peak starts at that of its parent, so whatever is large runs in a child of its own.
pub(super) fn run(command: &mut Command, scratch: &Path) -> anyhow::Result<Ran> {
    let [out, err] = ["stdout", "stderr"].map(|name| scratch.join(name));
    command.stdin(Stdio::null()).stdout(fs::File::create(&out)?).stderr(fs::File::create(&err)?);
    let started = Instant::now();
    let mut child =
        command.spawn().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let ResUse { status, rusage } = child.wait4()?;
    let (cpu, peak_bytes) = (rusage.utime + rusage.stime, rusage.maxrss);
    let (time, read) = (started.elapsed(), |path| {
        fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
    });
    Ok(Ran { time, cpu, peak_bytes, status, stdout: read(out)?, stderr: read(err)? })
}

/// With the peak of its memory.
pub(super) fn finish(mut child: Child) -> std::io::Result<(ExitStatus, u64)> {
    child.wait4().map(|used| (used.status, used.rusage.maxrss))
}

pub(super) fn output(command: &mut Command) -> anyhow::Result<String> {
    let ran =
        command.output().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    ensure!(ran.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&ran.stderr));
    Ok(String::from_utf8(ran.stdout)?)
}

/// What Linux says of a running process under this name in its status, in bytes.
pub(super) fn memory(id: u32, name: &str) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    Some(kilobytes.trim().strip_suffix(" kB")?.parse::<u64>().ok()? << 10)
}

/// Waits until a process has used next to no time for `quiet`, or until `limit`. Without Linux's
/// accounts it just waits for `quiet`.
pub(super) fn wait_until_idle(id: u32, quiet: Duration, limit: Duration) {
    let ticks = || {
        let stat = fs::read_to_string(format!("/proc/{id}/stat")).ok()?;
        let times = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(4);
        times.map(|time| time.parse::<u64>().ok()).sum::<Option<u64>>()
    };
    let (started, mut last) = (Instant::now(), ticks());
    while started.elapsed() < limit {
        std::thread::sleep(quiet);
        let now = ticks();
        // An idle server still polls the disk, for up to 2% of the time. A tick is 10 ms.
        let used = now.zip(last).map_or(0, |(now, last)| now.saturating_sub(last));
        if u128::from(used) <= quiet.as_millis() / 500 {
            return;
        }
        last = now;
    }
}
