//! The client's end of the Language Server Protocol, for any server.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use anyhow::Context;
use serde_json::Value;

const PATIENCE: Duration = Duration::from_secs(900);

/// A running server. Dropping this closes its input, which ends it.
pub(crate) struct Connection {
    pub(crate) child: Child,
    /// With the moment at which each arrived.
    pub(crate) inbox: Receiver<(Instant, Value)>,
}

pub(crate) fn uri(path: &Path) -> String {
    format!("file://{}", path.display().to_string().replace(' ', "%20"))
}

fn read(input: &mut impl BufRead) -> Option<Value> {
    let mut length = None;
    for line in input.lines().map_while(Result::ok).take_while(|line| !line.is_empty()) {
        length =
            length.or(line.strip_prefix("Content-Length: ").and_then(|number| number.parse().ok()));
    }
    let mut body = Vec::new();
    input.take(length?).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Connection {
    pub(crate) fn start(command: &mut Command) -> anyhow::Result<Self> {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut output, (sender, inbox)) =
            (BufReader::new(child.stdout.take().context("no output")?), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output))
                .try_for_each(|message| sender.send((Instant::now(), message)))
        });
        Ok(Self { child, inbox })
    }

    pub(crate) fn send(&mut self, mut message: Value) -> anyhow::Result<()> {
        message["jsonrpc"] = "2.0".into();
        let (body, stdin) = (message.to_string(), self.child.stdin.as_mut().context("no input")?);
        Ok(stdin.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    pub(crate) fn receive(&self) -> anyhow::Result<(Instant, Value)> {
        self.inbox.recv_timeout(PATIENCE).context("the server does not answer")
    }
}
