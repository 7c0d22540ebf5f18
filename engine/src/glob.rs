//! The patterns that users write for analyzers and files, in terms of one glob matcher.

use fast_glob::glob_match;

/// `*` stands for any text, and nothing else is special.
pub(crate) fn matches_name(pattern: &str, name: &str) -> bool {
    if !pattern.contains('*') {
        return pattern == name;
    }
    // To the matcher a slash is a boundary, but in a name it is a character like any other.
    let flattened = |text: &str| text.replace('/', "\0");
    glob_match(with_only_stars(&flattened(pattern)), flattened(name))
}

/// Also takes `?` and classes such as `[0-3]`, as staticcheck does in its directives.
pub(crate) fn matches_shell_pattern(pattern: &str, name: &str) -> bool {
    let has_more = pattern.contains(['?', '[']) && !pattern.contains(['{', '!']);
    if has_more { glob_match(pattern, name) } else { matches_name(pattern, name) }
}

/// Whether a pattern of `exclude` matches a slash-separated path, or a folder on the way to it.
pub(crate) fn matches_path_or_folder(pattern: &str, path: &str) -> bool {
    let pattern = pattern.trim_end_matches('/');
    let mut glob = if pattern.contains('/') { String::new() } else { "**/".to_owned() };
    for step in pattern.split('/').filter(|step| !matches!(*step, "" | ".")) {
        glob += &if step == "**" { step.to_owned() } else { with_only_stars(step) };
        glob += "/";
    }
    // With one more name at the end of both, the file is matched just as its folders are.
    glob_match(glob + "**", format!("{path}/_"))
}

/// Escapes what else the matcher takes to be special, and makes one of each run of stars.
fn with_only_stars(pattern: &str) -> String {
    let mut glob = String::with_capacity(pattern.len());
    for character in pattern.chars() {
        match character {
            '*' if glob.ends_with('*') => continue,
            '?' | '[' | ']' | '{' | '}' | '!' | ',' | '\\' => glob.push('\\'),
            _ => {}
        }
        glob.push(character);
    }
    glob
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_stars_are_special_in_names() {
        for (pattern, name, expected) in [
            ("SA1*", "SA1000", true),
            ("S**0", "SA1000", true),
            ("*a*a", "a", false),
            ("rules*", "rules/own", true),
            ("SA?*", "SA1000", false),
            ("{SA,S}*", "SA1000", false),
            ("!S*", "printf", false),
            ("[é]*", "[é]", true),
        ] {
            assert_eq!(matches_name(pattern, name), expected, "{pattern} on {name}");
        }
    }

    /// A pattern matches if its steps can take the first names of the path.
    fn matches_by_definition(steps: &[&str], names: &[&str]) -> bool {
        match (steps, names) {
            ([], _) => true,
            (["**", rest @ ..], _) => {
                (0..=names.len()).any(|skipped| matches_by_definition(rest, &names[skipped..]))
            }
            ([step, rest @ ..], [name, below @ ..]) => {
                matches_name(step, name) && matches_by_definition(rest, below)
            }
            (_, []) => false,
        }
    }

    fn sequences(words: &[&'static str], longest: usize) -> Vec<Vec<&'static str>> {
        let mut all = Vec::from_iter(words.iter().map(|word| vec![*word]));
        for index in 0.. {
            let Some(start) = all.get(index).filter(|start| start.len() < longest).cloned() else {
                break;
            };
            all.extend(words.iter().map(|word| [&start[..], &[word]].concat()));
        }
        all
    }

    #[test]
    fn paths_match_as_documented() {
        for steps in sequences(&["a", "a*", "*b", "**"], 4) {
            for names in sequences(&["a", "ab", "b"], 4) {
                let (pattern, path) = (format!("/{}", steps.join("/")), names.join("/"));
                let expected = matches_by_definition(&steps, &names);
                assert_eq!(
                    matches_path_or_folder(&pattern, &path),
                    expected,
                    "{pattern} on {path}"
                );
            }
        }
        assert!(matches_path_or_folder("gen/", "a/gen/b.go"));
        assert!(!matches_path_or_folder("a/*", "a") && !matches_path_or_folder("{a,b}", "a"));
    }
}
