//! What analyzers can ask of checked code.

use expect_test::{Expect, expect};
use gosift_engine::Host;
use gosift_engine::prelude::*;
use gosift_engine::testing::Fixture;

/// One line for each node of which `describe` has something to say.
fn check(code: &str, describe: impl Fn(Node<'_>) -> Option<String> + Sync, expected: Expect) {
    let fixture = Fixture::from_text(&format!("package p\n{code}")).unwrap();
    let snapshot = Host::builder(fixture.loader()).open().unwrap().snapshot();
    assert_eq!(snapshot.findings().unwrap(), []);
    let lines = snapshot.inspect(fixture.dir().join("a.go"), |file| {
        let nodes = file
            .declarations()
            .into_iter()
            .flat_map(|declaration| declaration.node().descendants());
        nodes.filter_map(|node| Some(format!("{node}: {}\n", describe(node)?))).collect::<String>()
    });
    expected.assert_eq(&lines.unwrap().unwrap());
}

#[test]
fn expressions_have_a_category_a_type_and_a_value() {
    check(
        "func f(m map[string]float32, n uint) {\n v, ok := m[\"k\"]\n println(v+0.1, ok, 1<<n == uint8(2), m == nil)\n}",
        |node| {
            let value = node.constant().map(|value| format!(" = {value}")).unwrap_or_default();
            node.category()
                .filter(|_| !node.is_type())
                .map(|category| format!("{category:?} {:?}{value}", node.ty()))
        },
        expect![[r#"
            m["k"]: MapElement Some((float32, bool))
            m: Variable Some(map[string]float32)
            "k": Constant Some(string) = "k"
            println(v + 0.1, ok, 1 << n == uint8(2), m == nil): Void Some(())
            println: Builtin None
            v + 0.1: Value Some(float32)
            v: Variable Some(float32)
            0.1: Constant Some(float32) = 0.10000000149011612
            ok: Variable Some(bool)
            1 << n == uint8(2): Value Some(bool)
            1 << n: Value Some(uint8)
            1: Constant Some(uint8) = 1
            n: Variable Some(uint)
            uint8(2): Constant Some(uint8) = 2
            2: Constant Some(uint8) = 2
            m == nil: Value Some(bool)
            m: Variable Some(map[string]float32)
            nil: Nil Some(untyped nil)
        "#]],
    );
}

#[test]
fn identifiers_define_and_use_objects() {
    check(
        "import \"io\"\ntype T struct{ io.Reader }\nfunc (t *T) m(x any, _ int) (err error) {\nL:\n switch v := x.(type) {\n case T: _ = v.Read; break L\n }\n return\n}",
        |node| match (node.defined_object(), node.used_object(), node.implicit_object()) {
            (None, None, None) => None,
            (defined, used, implicit) => {
                Some(format!("{defined:?} {used:?} {:?}", implicit.map(|object| object.ty())))
            }
        },
        expect![[r#"
            T: Some(Type(example.com/m.T)) None None
            io: None Some(Package(io)) None
            Reader: Some(Field(Reader)) Some(Type(io.Reader)) None
            t: Some(Receiver(t)) None None
            T: None Some(Type(example.com/m.T)) None
            m: Some(Method((*example.com/m.T).m)) None None
            x: Some(Param(x)) None None
            any: None Some(Type(any)) None
            _: Some(Param(_)) None None
            int: None Some(Type(int)) None
            err: Some(Result(err)) None None
            error: None Some(Type(error)) None
            L: Some(Label(L)) None None
            x: None Some(Param(x)) None
            …: None None Some(Some(T))
            T: None Some(Type(example.com/m.T)) None
            v: None Some(Var(v)) None
            Read: None Some(Method((io.Reader).Read)) None
            L: None Some(Label(L)) None
        "#]],
    );
}

#[test]
fn selections_and_instances() {
    check(
        "type List[T any] struct{ head *T }\nfunc (List[T]) First() (t T) { return }\ntype W struct{ n int; *List[string] }\n\
         func id[T any](x T) T { return x }\nvar _, _, _ = id(W{}.head), W{}.First(), W.First",
        |node| match (node.selection(), node.instance()) {
            (Some(s), _) => Some(format!(
                "{:?} {:?} {:?} {} {:?}",
                s.kind,
                s.object,
                s.path,
                s.is_indirect,
                s.object.ty()
            )),
            (_, instance) => {
                instance.map(|instance| format!("{:?} {}", instance.args, instance.ty))
            }
        },
        expect![[r#"
            List: [T] List[T]
            List: [string] List[string]
            id: [*string] func(*string) *string
            W{}.head: Field Field(head) [1] true Some(*string)
            W{}.First: Method Method((example.com/m.List[T]).First) [1] true Some(func() string)
            W.First: MethodExpr Method((example.com/m.List[T]).First) [1] true Some(func() string)
        "#]],
    );
}

#[test]
fn scopes_know_what_is_visible_where() {
    check(
        "var x string\nfunc f() {\n print(0)\n x := 1\n if x := float64(x); x > 0 { print(1) }\n print(2)\n}",
        |node| {
            let call = node.cast::<CallExpr>().filter(|call| call.fun().builtin().is_some())?;
            Some(format!(
                "{} among {}",
                call.scope().lookup("x")?.ty()?,
                call.scope().locals().count()
            ))
        },
        expect![[r#"
            print(0): string among 0
            print(1): float64 among 2
            print(2): int among 1
        "#]],
    );
}

#[test]
fn method_sets_and_interfaces() {
    check(
        "type E struct{}\nfunc (E) Error() string { return \"\" }\nfunc (*E) Reset() {}\ntype V struct{ E }\ntype P struct{ *E }\nvar a, b, c, d = V{}, &V{}, P{}, 0",
        |node| {
            let ty =
                node.defined_object().filter(|object| object.kind() == ObjectKind::Var)?.ty()?;
            let error = node.declaration().file().package().types().error();
            Some(format!(
                "{:?} {} {:?}",
                Vec::from_iter(ty.method_set().iter().map(|method| method.name())),
                ty.implements(error),
                ty.size()
            ))
        },
        expect![[r#"
            a: ["Error"] true Some(0)
            b: ["Error", "Reset"] true Some(8)
            c: ["Error", "Reset"] true Some(8)
            d: [] false Some(8)
        "#]],
    );
}
