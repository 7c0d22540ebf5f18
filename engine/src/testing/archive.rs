//! The txtar format: several files in one text.

/// The names and contents of the files in a text in which a line `-- name --` starts each file.
/// What precedes the first such line comes first, with an empty name.
pub fn archived_files(archive: &str) -> Vec<(&str, &str)> {
    let mut files = Vec::new();
    let (mut name, mut start, mut end) = ("", 0, 0);
    for line in archive.split_inclusive('\n') {
        let marked = line.trim_end().strip_prefix("-- ").and_then(|rest| rest.strip_suffix(" --"));
        if let Some(next) = marked {
            files.push((name, &archive[start..end]));
            name = next;
            start = end + line.len();
        }
        end += line.len();
    }
    files.push((name, &archive[start..]));
    files
}
