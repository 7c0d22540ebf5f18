//! The names of package `C`. cgo declares each under a prefix that tells its kind.

use gosift_syntax::ast::{NodeKind, Role, SelectorExpr, TreeNode};

use super::{Checker, Node};
use crate::db::FileRole;
use crate::decl::{self, Binding};
use crate::unit::Obj;

const MACRO: &str = "_Cmacro_";
const NO_FUNCTIONS: [&str; 6] = ["_Ctype_", "_Ciconst_", "_Cfconst_", "_Csconst_", "_Cvar_", MACRO];

impl<'a> Checker<'a> {
    /// `None` if cgo has not declared it. Its type is then unknown, which is no error.
    pub(super) fn resolve_in_c(&mut self, selector: SelectorExpr<Node<'a>>) -> Option<Obj> {
        self.used_c = true;
        let (cx, member) = (self.cx, selector.selector().node());
        let file = cx.package.cgo_file(cx.db)?;
        let name = match cx.text(member.ident_name()) {
            "malloc" => "_CMalloc",
            name => name,
        };
        let of_function: &[&str] = match call_of(*selector) {
            Some(call) if gives_two_values(call) => &["_C2func_", "_Cfunc_"],
            Some(_) => &["_Cfunc_"],
            None => &["_Cfpvar_fp_"],
        };
        let obj = of_function.iter().chain(&NO_FUNCTIONS).find_map(|prefix| {
            let name = cx.store.names.intern(format!("{prefix}{name}").as_bytes());
            match decl::binding(cx.db, file, name) {
                Binding::Decl(decl) => Some(Obj::Decl(decl)),
                _ => None,
            }
        })?;
        self.record_use(member, obj);
        Some(obj)
    }

    /// A macro that is no constant is declared as a variable, but has no address.
    pub(super) fn is_c_macro(&self, obj: Obj) -> bool {
        let (Obj::Decl(decl), true) = (obj, self.used_c) else { return false };
        let data = decl.data(self.cx.store);
        data.file.role(self.cx.store) == FileRole::Cgo && self.cx.text(data.name).starts_with(MACRO)
    }
}

fn with_parentheses(mut node: Node<'_>) -> Node<'_> {
    while let Some(outer) = node.parent().filter(|outer| outer.kind() == NodeKind::ParenExpr) {
        node = outer;
    }
    node
}

fn call_of(function: Node<'_>) -> Option<Node<'_>> {
    let function = with_parentheses(function);
    function.parent().filter(|_| function.role() == Role::Fun)
}

/// Whether the call is assigned to two variables, the second of which gets `errno`.
fn gives_two_values(call: Node<'_>) -> bool {
    let call = with_parentheses(call);
    let Some(statement) = call.parent().filter(|_| call.role() == Role::Values) else {
        return false;
    };
    let count = |role| statement.child_nodes().filter(|child| child.role() == role).count();
    count(Role::Values) == 1 && count(Role::Targets) + count(Role::Names) == 2
}
