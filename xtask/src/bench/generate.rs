//! A module of any size. Every package is alike, and imports a few of those before it.

use std::fmt::Write;
use std::fs;
use std::path::Path;

const FILES: usize = 4;
const TYPES_PER_FILE: usize = 12;

const TYPE: &str = r#"
// Store@ keeps items by name.
type Store@ struct {
	mu    sync.Mutex
	items map[string][]int
	next  *#.Store@
}

func (s *Store@) Logf(format string, args ...any) {
	fmt.Printf(format, args...)
}

func (s *Store@) Add(name string, values ...int) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if strings.HasPrefix(name, "_") {
		return 0, fmt.Errorf("bad name %q", name)
	}
	total := 0
	for i, value := range values {
		switch {
		case value < 0:
			s.Logf("item %d of %s is negative", i, name)
		case i%2 == 0:
			total += value
		}
	}
	s.items[name] = append(s.items[name], total)
	if s.next != nil {
		return s.next.Add(strings.ToLower(name), total)
	}
	return total, nil
}

func Map@[T, U any](items []T, f func(T) U) (out []U) {
	for _, item := range items {
		out = append(out, f(item))
	}
	return out
}
"#;

pub(super) fn module(dir: &Path, lines: usize) -> anyhow::Result<()> {
    fs::create_dir_all(dir)?;
    fs::write(dir.join("go.mod"), "module example.com/generated\n\ngo 1.24\n")?;
    let (mut random, path) =
        (fastrand::Rng::with_seed(1), |package: usize| format!("g{}/p{package}", package / 100));
    for package in 0..lines.div_ceil(FILES * TYPES_PER_FILE * TYPE.lines().count()).max(2) {
        fs::create_dir_all(dir.join(path(package)))?;
        for file in 0..FILES {
            let mut text =
                format!("package p{package}\n\nimport (\n\t\"fmt\"\n\t\"strings\"\n\t\"sync\"\n");
            // The first file of each imports the first package, and the others any.
            let below = (package > 0).then(|| if file == 0 { 0 } else { random.usize(..package) });
            below.into_iter().for_each(|below| {
                _ = writeln!(text, "\n\t\"example.com/generated/{}\"", path(below))
            });
            text.push_str(")\n");
            let own =
                TYPE.replace("#.", &below.map(|below| format!("p{below}.")).unwrap_or_default());
            text.extend(
                (0..TYPES_PER_FILE)
                    .map(|number| own.replace('@', &(file * TYPES_PER_FILE + number).to_string())),
            );
            fs::write(dir.join(path(package)).join(format!("f{file}.go")), text)?;
        }
    }
    Ok(())
}
