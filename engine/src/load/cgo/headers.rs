//! The C files that a package's preambles may include.
//!
//! No condition is evaluated and every folder is searched, so this errs towards too many. It misses
//! the folders that only the compiler or pkg-config knows, and names that a macro makes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use gosift_types::Digest;

use crate::load::file_system::absolute;

const SYSTEM_FOLDERS: [&str; 2] = ["/usr/local/include", "/usr/include"];

/// A digest of the files, and the paths outside the system's folders that were tried.
pub(super) fn scan(dir: &Path, preambles: &[&[u8]], flags: &str) -> (Digest, Vec<PathBuf>) {
    let preambles = Vec::from_iter(preambles.iter().map(|text| String::from_utf8_lossy(text)));
    let lines = preambles.iter().flat_map(|text| text.lines());
    let directives = lines.filter_map(|line| Some(line.split_once("#cgo")?.1.split_once(':')?.1));
    let (mut folders, mut names) = (vec![dir.to_owned()], Vec::new());
    for line in directives.chain([flags]) {
        let spelled = |word: &str| {
            word.trim_matches(['"', '\'']).replace("${SRCDIR}", &dir.to_string_lossy())
        };
        let mut words = line.split_whitespace().map(spelled);
        while let Some(word) = words.next() {
            let mut flags = ["-I", "-isystem", "-iquote", "-idirafter", "-include"].into_iter();
            let Some(flag) = flags.find(|flag| word.starts_with(flag)) else { continue };
            let joined = Some(word[flag.len()..].to_owned()).filter(|value| !value.is_empty());
            match joined.or_else(|| words.next()) {
                Some(name) if flag == "-include" => names.push(name),
                Some(folder) => folders.push(absolute(dir, folder.trim_matches(['"', '\'']))),
                None => {}
            }
        }
    }
    folders.extend(SYSTEM_FOLDERS.map(PathBuf::from));
    names.extend(preambles.iter().flat_map(|text| included(text)));

    let mut pending = Vec::from_iter(names.into_iter().map(|name| (dir.to_owned(), name)));
    let (mut tried, mut read, mut digests) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    while let Some((beside, name)) = pending.pop() {
        for path in [&beside].into_iter().chain(&folders).map(|folder| absolute(folder, &name)) {
            // Links can give one file endlessly many paths.
            let is_new = tried.insert(path.clone()) && path.is_file();
            if is_new
                && path.canonicalize().is_ok_and(|real| read.insert(real))
                && let Ok(text) = std::fs::read(&path)
            {
                digests
                    .extend_from_slice(Digest::of(path.as_os_str().as_encoded_bytes()).as_bytes());
                digests.extend_from_slice(Digest::of(&text).as_bytes());
                let text = String::from_utf8_lossy(&text);
                pending.extend(included(&text).map(|name| (path.with_file_name(""), name)));
            }
        }
    }
    let is_own = |path: &PathBuf| !SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder));
    (Digest::of(&digests), tried.into_iter().filter(is_own).collect())
}

fn included(text: &str) -> impl Iterator<Item = String> {
    text.lines().filter_map(|line| {
        let directive = line.split_once('#')?.1.trim_start();
        let mut keywords = ["include_next", "include", "import"].into_iter();
        let rest = keywords.find_map(|keyword| directive.strip_prefix(keyword))?;
        Some(rest.trim_start().strip_prefix(['"', '<'])?.split_once(['"', '>'])?.0.to_owned())
    })
}
