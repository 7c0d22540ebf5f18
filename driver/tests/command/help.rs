//! `gosift help`.

use crate::{Outcome, gosift, module};

#[test]
fn help_lists_and_describes_every_analyzer() {
    let module = module("package p\n");
    let overview = gosift(&module, "help").stdout;
    assert!(overview.contains("\n  check ") && overview.contains("\n  vet "), "{overview}");
    for analyzer in gosift::passes::all() {
        let name = analyzer.name();
        let line = overview.lines().find(|line| line.starts_with(&format!("  {name} "))).unwrap();
        assert!(line.ends_with(&analyzer.summary()));
        assert_eq!(line.contains("(opt-in)"), !analyzer.is_default());
        let Outcome { status, stdout, .. } = gosift(&module, &format!("help {name}"));
        let alias = analyzer.alias().map(|alias| format!(" ({alias})")).unwrap_or_default();
        assert!(
            status == 0
                && stdout.starts_with(&format!("{name}{alias}: "))
                && !stdout.contains("```")
        );
        for flag in analyzer.flags() {
            assert!(stdout.contains(&format!("  -{name}.{}", flag.name())), "{stdout}");
        }
    }
}

#[test]
fn help_describes_commands_and_groups() {
    let module = module("package p\n");
    assert!(gosift(&module, "help check").stdout.contains("Usage: gosift check"));
    let vet = gosift(&module, "help vet").stdout;
    assert!(vet.contains("-json") && vet.contains("nilfunc") && !vet.contains("findcall"), "{vet}");
    assert_eq!(gosift(&module, "help typecheck").status, 0);
    let unknown = gosift(&module, "help bogus");
    assert!(unknown.status == 2 && unknown.stderr.contains("bogus"));
    let version = gosift(&module, "--version").stdout;
    assert_eq!(version, format!("gosift {}\n", env!("CARGO_PKG_VERSION")));
}
