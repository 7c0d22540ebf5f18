//! References, implementations and calls by position.

use gosift_engine::testing::Fixture;
use gosift_engine::{CallSites, Host, Range};

use crate::{SHAPES, builder};

struct Editor(Fixture, Host);

impl Editor {
    fn open(text: &str) -> Self {
        let fixture = Fixture::from_text(text).unwrap();
        let host = builder(&fixture, []).open().unwrap();
        Self(fixture, host)
    }

    /// The start of the first `text` in a file.
    fn at(&self, file: &str, text: &str) -> (std::path::PathBuf, usize) {
        let path = self.0.dir().join(file);
        let offset = std::fs::read_to_string(&path).unwrap().find(text).unwrap();
        (path, offset)
    }

    /// A declaration has a `!`.
    fn references(&self, file: &str, text: &str) -> String {
        let (path, offset) = self.at(file, text);
        let found = self.1.snapshot().references(path, offset).unwrap();
        let mark = |is_declaration| if is_declaration { "!" } else { "" };
        let places = found.iter().map(|one| place(&one.range) + mark(one.is_declaration));
        Vec::from_iter(places).join(" ")
    }

    fn implementations(&self, file: &str, text: &str) -> Vec<String> {
        let (path, offset) = self.at(file, text);
        self.1.snapshot().implementations(path, offset).unwrap().iter().map(place).collect()
    }
}

fn place(range: &Range) -> String {
    format!("{}:{}", range.file.file_stem().unwrap().display(), range.start.line)
}

#[test]
fn references_cross_packages_and_interfaces() {
    let editor = Editor::open(SHAPES);
    assert_eq!(
        editor.references("app/app.go", "Side:"),
        "app:12 app:14 shape:12! shape:14 shape:14"
    );
    assert_eq!(editor.references("shape/shape.go", "Describe"), "app:13 shape:26!");
    assert_eq!(
        editor.references("shape/shape.go", "Area() int { return s"),
        "shape:14! shape:24 shape:26"
    );
    assert_eq!(editor.references("shape/shape.go", "Area() float64"), "shape:22!");
    assert_eq!(editor.references("shape/shape.go", "Square }"), "shape:18!");
    assert_eq!(editor.references("shape/shape.go", "return"), "");
    assert!(editor.references("shape/shape.go", "Println").contains("shape:26"));
}

#[test]
fn local_names_have_references_too() {
    let editor = Editor::open(
        "package p\nimport \"os\"\nfunc f(v any) {\nswitch x := v.(type) {\ncase int: _ = x\n\
         case bool: _ = x\n}\nx := os.Args\n_ = x\n}\nvar _ = os.Stdin\n",
    );
    assert_eq!(editor.references("a.go", "x := v"), "a:4! a:5 a:6");
    assert_eq!(editor.references("a.go", "x\n}"), "a:4! a:5 a:6");
    assert_eq!(editor.references("a.go", "x := os"), "a:8! a:9");
    assert_eq!(editor.references("a.go", "os.Args"), "a:2! a:8 a:11");
}

#[test]
fn fields_of_one_name_are_told_apart() {
    let editor = Editor::open(
        "package p\ntype T struct {\nn int\nin struct{ n bool }\n}\nvar a = T{}.n\nvar b = T{}.in.n\n",
    );
    assert_eq!(editor.references("a.go", "n int"), "a:3! a:6");
    assert_eq!(editor.references("a.go", "n bool"), "a:4! a:7");
}

#[test]
fn implementations_lead_both_ways() {
    let editor = Editor::open(SHAPES);
    assert_eq!(
        editor.implementations("shape/shape.go", "Shape interface"),
        ["shape:7", "shape:12", "shape:18"]
    );
    assert_eq!(editor.implementations("shape/shape.go", "Area() int }"), ["shape:14"]);
    assert_eq!(editor.implementations("app/app.go", "Square{"), ["shape:5", "shape:7"]);
    assert_eq!(editor.implementations("shape/shape.go", "Name() string {"), ["shape:9"]);
    assert_eq!(editor.implementations("app/app.go", "double"), [""; 0]);
}

#[test]
fn calls_are_grouped_by_the_other_function() {
    let editor = Editor::open(SHAPES);
    let lines = |calls: Vec<CallSites>| {
        let line = |one: &CallSites| {
            format!("{} {}", one.function.name.rsplit('.').next().unwrap(), place(&one.sites[0]))
        };
        Vec::from_iter(calls.iter().map(line))
    };
    let (path, offset) = editor.at("shape/shape.go", "Area() int { return s");
    assert_eq!(
        lines(editor.1.snapshot().incoming_calls(path, offset).unwrap()),
        ["Sum shape:24", "Describe shape:26"]
    );
    let (path, offset) = editor.at("app/app.go", "main()");
    let outgoing = lines(editor.1.snapshot().outgoing_calls(&path, offset).unwrap());
    assert_eq!(outgoing, ["apply app:14", "Sum app:14", "Describe app:13"]);
    let (path, offset) = editor.at("app/app.go", "double");
    assert_eq!(editor.1.snapshot().incoming_calls(path, offset).unwrap(), []);
}
