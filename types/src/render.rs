//! Expressions as short Go text for messages, made from the tree so that layout cannot matter.

use gosift_syntax::ast::{NodeKind, Role, Shape, TreeNode};
use gosift_syntax::internal::{FlatNode, Names};

const MAX_LENGTH: usize = 200;
const MAX_DEPTH: usize = 32;

pub(crate) fn render(node: FlatNode<'_>, names: &Names) -> String {
    let mut renderer = Renderer { names, out: String::new(), depth: 0 };
    renderer.node(node);
    renderer.out
}

struct Renderer<'a> {
    names: &'a Names,
    out: String,
    depth: usize,
}

impl Renderer<'_> {
    fn put(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    fn list<'t>(
        &mut self,
        nodes: impl IntoIterator<Item = FlatNode<'t>>,
        separator: &str,
    ) -> &mut Self {
        for (index, node) in nodes.into_iter().enumerate() {
            let is_last = self.out.len() > MAX_LENGTH;
            self.put(if index > 0 { separator } else { "" }).node(node);
            if is_last {
                break;
            }
        }
        self
    }

    fn node(&mut self, node: FlatNode<'_>) -> &mut Self {
        if self.out.len() > MAX_LENGTH || self.depth > MAX_DEPTH {
            return self.put("…");
        }
        self.depth += 1;
        let operator = node.operator().map_or("", |operator| operator.text());
        match Shape::of(node) {
            Shape::Ident(_) => self.put(self.names.text(node.ident_name())),
            Shape::BasicLit(_) => self.literal(node.literal()),
            Shape::CompositeLit(e) => self.list(e.ty(), "").put(if e.elements().next().is_some() {
                "{…}"
            } else {
                "{}"
            }),
            Shape::FuncLit(e) => self.node(*e.signature()).put(" {…}"),
            Shape::ParenExpr(e) => self.put("(").node(e.operand()).put(")"),
            Shape::SelectorExpr(e) => self.node(e.operand()).put(".").node(*e.selector()),
            Shape::IndexExpr(e) => self.node(e.operand()).put("[").list(e.indices(), ", ").put("]"),
            Shape::SliceExpr(e) => self
                .node(e.operand())
                .put("[")
                .list(e.low(), "")
                .put(":")
                .list(e.high().into_iter().chain(e.max()), ":")
                .put("]"),
            Shape::TypeAssertExpr(e) => self
                .node(e.operand())
                .put(".(")
                .list(e.ty(), "")
                .put(if e.ty().is_some() { ")" } else { "type)" }),
            Shape::CallExpr(e) => {
                self.node(e.fun()).put("(").list(e.args(), ", ").put(operator).put(")")
            }
            Shape::StarExpr(e) => self.put("*").node(e.operand()),
            Shape::UnaryExpr(e) => self.put(operator).node(e.operand()),
            Shape::BinaryExpr(e) => {
                self.node(e.left()).put(" ").put(operator).put(" ").node(e.right())
            }
            Shape::KeyValueExpr(e) => self.node(e.key()).put(": ").node(e.value()),
            Shape::Ellipsis(e) => self.put("...").list(e.element(), ""),
            Shape::ArrayType(e) => self.put("[").node(e.length()).put("]").node(e.element()),
            Shape::SliceType(e) => self.put("[]").node(e.element()),
            Shape::MapType(e) => self.put("map[").node(e.key()).put("]").node(e.element()),
            Shape::ChanType(e) => self.put("chan ").node(e.element()),
            Shape::SendChanType(e) => self.put("chan<- ").node(e.element()),
            Shape::RecvChanType(e) => self.put("<-chan ").node(e.element()),
            Shape::StructType(_) => self.put("struct{").list(node.child_nodes(), "; ").put("}"),
            Shape::InterfaceType(_) => {
                self.put("interface{").list(node.child_nodes(), "; ").put("}")
            }
            Shape::FuncType(_) => {
                self.put(if is_method(node) { "" } else { "func" }).list(node.child_nodes(), " ")
            }
            Shape::FieldList(list) => {
                let bare = node.role() == Role::Results
                    && list.fields().map(|field| 1 + field.names().count()).sum::<usize>() == 1;
                self.put(if bare { "" } else { "(" }).list(node.child_nodes(), ", ").put(if bare {
                    ""
                } else {
                    ")"
                })
            }
            Shape::Field(field) => {
                let space =
                    if field.names().next().is_some() && !is_method(field.ty()) { " " } else { "" };
                self.list(field.names().map(|name| *name), ", ").put(space).node(field.ty())
            }
            _ => self.put("…"),
        };
        self.depth -= 1;
        self
    }

    fn literal(&mut self, text: &[u8]) -> &mut Self {
        let shown = text
            .iter()
            .take(MAX_LENGTH)
            .take_while(|&&byte| byte != b'\n' && byte != b'\r')
            .count();
        self.put(&String::from_utf8_lossy(&text[..shown])).put(if shown < text.len() {
            "…"
        } else {
            ""
        })
    }
}

fn is_method(ty: FlatNode<'_>) -> bool {
    let field = ty.parent().filter(|field| field.child(Role::Names).is_some());
    field
        .and_then(|field| field.parent())
        .is_some_and(|owner| owner.kind() == NodeKind::InterfaceType)
}
