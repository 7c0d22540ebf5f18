//! JSON-RPC in the frames of the Language Server Protocol. A bad message costs only itself.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};

use lsp_types::{
    ErrorCodes, LogMessageNotification, LogMessageParams, LspErrorCodes, MessageType, Notification,
    Request, ShowMessageNotification, ShowMessageParams,
};
use serde_json::{Value, json};

const MAX_MESSAGE: u64 = 1 << 30;
const MAX_HEADER: u64 = 8 << 10;

pub(super) struct Failure {
    pub(super) code: i32,
    pub(super) message: String,
}

impl Failure {
    pub(super) fn new(code: impl Into<i32>, message: impl ToString) -> Self {
        Self { code: code.into(), message: message.to_string() }
    }

    /// Whether a change of the host has cut the work short.
    pub(super) fn is_due_to_change(&self) -> bool {
        [LspErrorCodes::ContentModified, LspErrorCodes::ServerCancelled]
            .map(i32::from)
            .contains(&self.code)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::new(ErrorCodes::InvalidParams, error)
    }
}

impl From<gosift_engine::Cancelled> for Failure {
    fn from(cancelled: gosift_engine::Cancelled) -> Self {
        Self::new(LspErrorCodes::ContentModified, cancelled)
    }
}

pub(super) enum Message {
    Request { id: Value, method: String, params: Value },
    Notification { method: String, params: Value },
    Response { id: Value, result: Value },
    Malformed { id: Value, failure: Failure },
}

/// `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Message> {
    let malformed = |code: ErrorCodes, why: String| {
        Some(Message::Malformed { id: Value::Null, failure: Failure::new(code, why) })
    };
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            break;
        }
        has_header |= !line.trim().is_empty();
        // The body of a frame without a length runs into the next header, which is found this way.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok().filter(|&length| length <= MAX_MESSAGE);
        }
    }
    let Some(length) = length else {
        return malformed(
            ErrorCodes::ParseError,
            "the header has no usable Content-Length".to_owned(),
        );
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    let mut object = match serde_json::from_slice(&body) {
        Ok(Value::Object(object)) => object,
        Ok(_) => {
            return malformed(ErrorCodes::InvalidRequest, "a message must be an object".to_owned());
        }
        Err(error) => return malformed(ErrorCodes::ParseError, error.to_string()),
    };
    let params = object.remove("params").unwrap_or_default();
    Some(match (object.remove("id"), object.remove("method")) {
        (Some(id @ (Value::Number(_) | Value::String(_))), Some(Value::String(method))) => {
            Message::Request { id, method, params }
        }
        (None, Some(Value::String(method))) => Message::Notification { method, params },
        (Some(id), None) if object.contains_key("result") || object.contains_key("error") => {
            Message::Response { id, result: object.remove("result").unwrap_or_default() }
        }
        (id, _) => {
            let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
            Message::Malformed {
                id,
                failure: Failure::new(
                    ErrorCodes::InvalidRequest,
                    "this is no request, response or notification",
                ),
            }
        }
    })
}

/// Writes to the client, from any thread.
#[derive(Default)]
pub(super) struct Client {
    requests: AtomicU64,
}

impl Client {
    /// A client that no longer reads will close our input too.
    fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let (body, mut out) = (message.to_string(), io::stdout().lock());
        _ = out
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .and_then(|()| out.flush());
    }

    pub(super) fn notify<N: Notification>(&self, params: N::Params) {
        self.send(json!({ "method": N::METHOD.as_str(), "params": params }));
    }

    /// Returns the request's id.
    pub(super) fn request<R: Request>(&self, params: R::Params) -> Value {
        let id = Value::from(self.requests.fetch_add(1, Ordering::Relaxed) + 1);
        let mut message = json!({ "id": id, "method": R::METHOD.as_str() });
        let params = json!(params);
        if !params.is_null() {
            message["params"] = params;
        }
        self.send(message);
        id
    }

    pub(super) fn respond(&self, id: &Value, outcome: Result<Value, Failure>) {
        let mut response = json!({ "id": id });
        match outcome {
            Ok(result) => response["result"] = result,
            Err(Failure { code, message }) => {
                response["error"] = json!({ "code": code, "message": message });
                if code == i32::from(LspErrorCodes::ServerCancelled) {
                    response["error"]["data"] = json!({ "retriggerRequest": true });
                }
            }
        }
        self.send(response);
    }

    pub(super) fn log(&self, message: impl ToString) {
        let params = LogMessageParams { kind: MessageType::Warning, message: message.to_string() };
        self.notify::<LogMessageNotification>(params);
    }

    pub(super) fn warn(&self, message: impl ToString) {
        self.show(MessageType::Warning, message.to_string());
    }

    pub(super) fn alert(&self, message: impl ToString) {
        self.show(MessageType::Error, message.to_string());
    }

    fn show(&self, kind: MessageType, message: String) {
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message });
    }
}
