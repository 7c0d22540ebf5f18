//! Paths to objects.

use expect_test::expect;
use gosift_engine::Host;
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;
use gosift_engine::types::ObjectPath;

const DECLARATIONS: &str = "
type T[P any] struct {
    Name, _ string
    inner map[struct{ K int }][]*struct{ Deep bool }
    I
}
func (t *T[P]) Method(arg struct{ In int }) (out struct{ In int }) { var local struct{ X int }; _ = local; return }
type I interface{ Do(func() struct{ Y int }); interface{ More() } }
type Alias = struct{ Z int }
var a, b = 1, struct{ V int }{}
func init() {}
";

fn workspace(before: &str) -> Fixture {
    let user = "-- q/q.go --\npackage q\nimport _ \"example.com/m\"\n-- r/r.go --\npackage r\nimport _ \"example.com/m/q\"\n";
    Fixture::from_text(&format!("package p\n{before}{DECLARATIONS}{user}")).unwrap()
}

fn inspect<R: Send>(fixture: &Fixture, file: &str, look: impl FnOnce(File<'_>) -> R + Send) -> R {
    let snapshot = Host::builder(fixture.loader()).open().unwrap().snapshot();
    snapshot.inspect(fixture.dir().join(file), look).unwrap().unwrap()
}

#[test]
fn a_path_leads_back_to_its_object_in_another_host_after_edits() {
    let paths = inspect(&workspace(""), "a.go", |file| {
        let nodes = file.declarations().into_iter().flat_map(|one| one.node().descendants());
        let with_path = |object: Object<'_>| {
            let path = ObjectPath::of(object);
            assert!(path.as_ref().is_none_or(|path| path.resolve(file.package()) == Some(object)));
            (object.name().to_owned(), path)
        };
        Vec::from_iter(nodes.filter_map(Node::defined_object).map(with_path))
    });
    let line = |(name, path): &(String, Option<ObjectPath>)| {
        path.as_ref().map_or(format!("({name})\n"), |path| format!("{path}\n"))
    };
    expect![[r#"
        m.T
        (P)
        m.T.Name
        (_)
        m.T.inner
        m.T.inner[key].K
        m.T.inner[element][element][element].Deep
        m.T.I
        (t)
        (P)
        m.T.Method
        (arg)
        m.T.Method[param 0].In
        (out)
        m.T.Method[result 0].In
        (local)
        (X)
        m.I
        m.I.Do
        m.I.Do[param 0][result 0].Y
        m.I[embedded 0].More
        m.Alias
        m.Alias.Z
        m.a
        m.b
        m.b.V
        (init)
    "#]]
    .assert_eq(&String::from_iter(paths.iter().map(line)).replace("example.com/", ""));

    let stored = serde_json::to_string(&paths).unwrap();
    let paths: Vec<(String, Option<ObjectPath>)> = serde_json::from_str(&stored).unwrap();
    inspect(
        &workspace("type New struct{ Name int }\n-- moved.go --\npackage p\n"),
        "r/r.go",
        |file| {
            for (name, path) in paths.iter().filter_map(|(name, path)| Some((name, path.as_ref()?)))
            {
                assert_eq!(path.resolve(file.package()).map(Object::name), Some(&**name), "{path}");
            }
        },
    );
}

#[test]
fn an_instance_has_the_path_of_its_generic_type() {
    let path = inspect(&workspace("var v T[int]\n"), "a.go", |file| {
        ObjectPath::of_type(file.lookup("v").unwrap().ty().unwrap()).unwrap()
    });
    assert_eq!((path.package_path(), &*path.to_string()), ("example.com/m", "example.com/m.T"));
}
