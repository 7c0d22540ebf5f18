//! Entry points to the private parsers, for fuzz targets and property tests. Each panics if an
//! invariant breaks, and none may for any input.

use super::import_path;
use super::modules::manifest::{Dialect, Manifest};
use super::modules::vendor::VendorList;
use super::source::{constraint, header};
use super::version::compare_module_versions;

/// Parses `bytes` as the `go.mod` of a main module and of a dependency, and as `modules.txt`.
pub fn go_mod(bytes: &[u8]) {
    manifest(bytes, Dialect::MainModule);
    manifest(bytes, Dialect::Dependency);
    VendorList::parse(bytes);
}

/// Parses `bytes` as `go.work`.
pub fn go_work(bytes: &[u8]) {
    manifest(bytes, Dialect::Workspace);
}

fn manifest(bytes: &[u8], dialect: Dialect) {
    match Manifest::parse(bytes, dialect) {
        Ok(manifest) => {
            for (module, place) in &manifest.requires {
                assert!(bytes.get(place.range.clone()).is_some());
                assert!(import_path::is_valid(&module.path) && !module.version.contains('/'));
                let first = &manifest.requires[0].0.version;
                let order = compare_module_versions(first, &module.version);
                assert_eq!(order.reverse(), compare_module_versions(&module.version, first));
            }
        }
        Err(error) => assert!((1..=bytes.split(|&b| b == b'\n').count()).contains(&error.line)),
    }
}

/// Scans `bytes` as the header of a Go file, and as the expression of a `//go:build` line.
pub fn build_constraint(bytes: &[u8]) {
    let has_tag = |tag: &str| tag.len().is_multiple_of(2);
    let (lines, found) = (header::constraint_lines(bytes), header::declarations(bytes));
    let pieces = lines.go_build.iter().chain(&lines.plus_build);
    for piece in pieces.chain(&found.package).chain(&found.imports).chain(&found.embeds) {
        assert!(bytes.get(piece.range.clone()).is_some());
    }
    if let Err(malformed) = constraint::decide(&lines, &has_tag) {
        assert!(bytes[malformed.range].starts_with(b"//go:build"));
    }
    assert!(header::same_header(bytes, bytes));

    let expression = String::from_utf8_lossy(bytes);
    let verdict = constraint::evaluate(&expression, &has_tag);
    let negated = constraint::evaluate(&format!("!({expression})"), &has_tag);
    if let (Ok(verdict), Ok(negated)) = (verdict, negated) {
        assert_ne!(verdict.holds, negated.holds);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    /// Mostly pieces of the language, since random bytes seldom get past the first token.
    fn text(pieces: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
        let piece = prop_oneof![
            12 => prop::sample::select(pieces).prop_map(|piece| piece.as_bytes().to_vec()),
            1 => prop::collection::vec(any::<u8>(), 1..4),
        ];
        prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
    }

    #[rustfmt::skip]
    const MANIFEST: &[&str] = &[
        "module m\n", "go 1.21\n", "go ", "toolchain ", "require ", "require a.b/C v1.2.3\n",
        "require (\n", "replace ", "exclude ", "use ", "ignore ", "a.b/c ", "v1.0.0-0.a+b ", "v1 ",
        "=> ", "./x", "(", ")\n", "\"", "`", "\\", "\\x4", "\\u00e9", "//", "/*", "\n", "\r\n", " ",
        "\u{feff}", "# ", "## ", "explicit; ", "1.", "é",
    ];

    #[rustfmt::skip]
    const HEADER: &[&str] = &[
        "//go:build ", "// +build ", "package ", "import ", "func ", "a", "ab", "go1.21", "!", "&&",
        "||", ",", "(", ")", "\"", "\"p\"", "`", "\\", "\\777", "\\UFFFFFFFF", "//", "/*", "*/",
        "\n", "\r\n", " ", "\u{feff}", "é",
    ];

    proptest! {
        #![proptest_config(Config {
            cases: 4000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn manifests_of_any_bytes_parse_or_fail(bytes in text(MANIFEST)) {
            super::go_mod(&bytes);
            super::go_work(&bytes);
        }

        #[test]
        fn headers_of_any_bytes_scan(bytes in text(HEADER)) {
            super::build_constraint(&bytes);
        }
    }

    /// Quadratic time or deep recursion would not get through a megabyte of any one piece.
    #[test]
    fn long_repetitions_end() {
        for piece in MANIFEST.iter().chain(HEADER) {
            let bytes = piece.repeat((1 << 20) / piece.len());
            super::go_mod(bytes.as_bytes());
            super::build_constraint(bytes.as_bytes());
        }
    }
}
