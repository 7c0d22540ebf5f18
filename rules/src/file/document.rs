//! Reading TOML values, with the line of each for the errors.

use std::borrow::Cow;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{PatternError, Result, line_at, suggestion};

const MAX_BYTES: usize = 4 << 20;

/// The text of a rule file, without a byte-order mark and with plain line ends.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let refuse =
        |line, problem: &str| Err(PatternError::new(line, format!("{problem}; save it as UTF-8")));
    if bytes.len() > MAX_BYTES {
        let message = format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(PatternError::new(1, message));
    }
    match bytes {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=255, 0, 0, 0, ..]
        | [0, 0, 0, 1..=255, ..] => {
            return refuse(1, "the file is encoded as UTF-32");
        }
        [0xFF, 0xFE, ..]
        | [0xFE, 0xFF, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => {
            return refuse(1, "the file is encoded as UTF-16");
        }
        _ => {}
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    match str::from_utf8(bytes) {
        Ok(text) if text.contains('\r') => {
            Ok(text.replace("\r\n", "\n").replace('\r', "\n").into())
        }
        Ok(text) => Ok(text.into()),
        Err(error) => {
            let offset = error.valid_up_to();
            let problem = format!(
                "the file has the byte {:#04X}, so it is in another encoding",
                bytes[offset]
            );
            refuse(line_at(bytes, offset), &problem)
        }
    }
}

/// A parsed file.
pub(super) struct Document<'t> {
    text: &'t str,
    line_ends: Vec<usize>,
    root: Spanned<DeValue<'t>>,
}

impl<'t> Document<'t> {
    pub(super) fn parse(text: &'t str) -> Result<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(text.as_bytes(), error.span().unwrap_or_default().start);
            let has_nbsp =
                text.lines().nth(line as usize - 1).is_some_and(|it| it.contains('\u{A0}'));
            let hint = if has_nbsp { "; the line has a no-break space" } else { "" };
            PatternError::new(line, format!("{}{hint}", error.message()))
        })?;
        let root = Spanned::new(0..0, DeValue::Table(table.into_inner()));
        Ok(Self { text, line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect(), root })
    }

    pub(super) fn root(&self) -> Entry<'_> {
        Entry { document: self, key: "", value: &self.root }
    }

    fn line(&self, offset: usize) -> u32 {
        1 + self.line_ends.partition_point(|&end| end < offset) as u32
    }
}

/// A value, with its key.
#[derive(Clone, Copy)]
pub(super) struct Entry<'d> {
    document: &'d Document<'d>,
    pub(super) key: &'d str,
    value: &'d Spanned<DeValue<'d>>,
}

/// A string, with where it stands.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) text: String,
    /// Of its first character.
    pub(super) line: u32,
    /// Its line breaks are those of the file, rather than escapes.
    has_own_lines: bool,
}

impl Text {
    /// The line of the file for a line of the string.
    pub(super) fn line_of(&self, inner: u32) -> u32 {
        if self.has_own_lines { self.line + inner - 1 } else { self.line }
    }

    /// Turns the line of a mistake in the string into that of the file.
    pub(super) fn locate(&self, key: &str, error: PatternError) -> PatternError {
        PatternError { line: self.line_of(error.line), ..error }.in_part(key)
    }
}

impl<'d> Entry<'d> {
    pub(super) fn value(self) -> &'d DeValue<'d> {
        self.value.get_ref()
    }

    /// The value as it is written.
    pub(super) fn source(self) -> &'d str {
        self.document.text.get(self.value.span()).unwrap_or_default()
    }

    pub(super) fn line(self) -> u32 {
        self.document.line(self.value.span().start)
    }

    pub(super) fn error(self, message: impl Into<String>) -> PatternError {
        let error = PatternError::new(self.line(), message);
        if self.key.is_empty() { error } else { error.in_part(self.key) }
    }

    pub(super) fn get(self, key: &str) -> Option<Self> {
        let (key, value) = self.value().as_table()?.get_key_value(key)?;
        Some(Self { key: key.get_ref(), value, ..self })
    }

    /// Those of a table, in the order of the file.
    pub(super) fn entries(self) -> Result<Vec<Self>> {
        let table = self.value().as_table().ok_or_else(|| self.error("expected a table"))?;
        let mut entries = Vec::from_iter(table.iter().map(|(key, value)| Self {
            key: key.get_ref(),
            value,
            ..self
        }));
        entries.sort_by_key(|entry| entry.value.span().start);
        Ok(entries)
    }

    pub(super) fn check_keys(self, known: &[&[&str]]) -> Result<()> {
        let known = || known.iter().flat_map(|keys| keys.iter().copied());
        match self.entries()?.into_iter().find(|entry| known().all(|key| key != entry.key)) {
            Some(entry) => {
                let message =
                    format!("unknown key {:?}{}", entry.key, suggestion(entry.key, known()));
                Err(PatternError::new(entry.line(), message))
            }
            None => Ok(()),
        }
    }

    /// The elements of a list. Any other value counts as a list of one.
    pub(super) fn items(self) -> Vec<Self> {
        match self.value() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..self }).collect(),
            _ => vec![self],
        }
    }

    pub(super) fn text(self) -> Result<Text> {
        let DeValue::String(text) = self.value() else {
            return Err(self.error("expected a string in quotes"));
        };
        let source = self.source();
        let inside = source.strip_prefix("'''").or(source.strip_prefix("\"\"\""));
        // TOML drops a line break that follows the opening quotes.
        let line = self.line() + u32::from(inside.is_some_and(|rest| rest.starts_with('\n')));
        Ok(Text { text: text.to_string(), line, has_own_lines: inside.is_some() })
    }

    /// The strings under `key`, where there may be none, one or a list.
    pub(super) fn texts(self, key: &str) -> Result<Vec<Text>> {
        self.get(key).into_iter().flat_map(Self::items).map(Self::text).collect()
    }

    pub(super) fn optional_text(self, key: &str) -> Result<Option<Text>> {
        self.get(key).map(Self::text).transpose()
    }
}
