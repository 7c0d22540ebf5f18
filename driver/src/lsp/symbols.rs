//! A file's outline, from its lossless tree.

use std::path::Path;

use gosift_engine::syntax::ast::{Field, FuncDecl, Shape, TreeNode, TypeSpec};
use gosift_engine::syntax::{NodeKind, Role, SyntaxNode};
use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, Location, SymbolInformation, SymbolKind, Uri,
};
use serde_json::{Value, json};

use super::documents::uri_of;
use super::positions::Lines;
use super::view::View;
use super::wire::Failure;

/// Clients bound the depth of the JSON that they read.
const MAX_DEPTH: usize = 16;
/// Of a signature or type, in bytes. A longer one is left out.
const MAX_DETAIL: usize = 400;

pub(super) fn document_symbols(view: &View, path: &Path, _: &Value) -> Result<Value, Failure> {
    let Some(tree) = view.snapshot.syntax_tree(path)? else { return Ok(Value::Null) };
    let outliner = Outliner { lines: &view.lines(path) };
    let symbols = Vec::from_iter(tree.root().decls().flat_map(|decl| outliner.declaration(&decl)));
    if view.abilities.nests_symbols {
        return Ok(json!(symbols));
    }
    let mut flat = Vec::new();
    flatten(symbols, None, &uri_of(&view.documents, path), &mut flat);
    Ok(json!(flat))
}

struct Outliner<'a> {
    lines: &'a Lines,
}

impl Outliner<'_> {
    fn declaration(&self, node: &SyntaxNode) -> Vec<DocumentSymbol> {
        let values = |kind| {
            let names = node.child_nodes().filter(|child| child.role() == Role::Names);
            names.filter_map(|name| self.symbol(node, &name, kind, node.child(Role::Ty))).collect()
        };
        match Shape::of(node.clone()) {
            Shape::FuncDecl(function) => Vec::from_iter(self.function(&function)),
            Shape::GenDecl(group) => {
                group.specs().flat_map(|spec| self.declaration(&spec)).collect()
            }
            Shape::ConstSpec(_) => values(SymbolKind::Constant),
            Shape::VarSpec(_) => values(SymbolKind::Variable),
            Shape::TypeSpec(spec) => Vec::from_iter(self.named_type(&spec)),
            _ => Vec::new(),
        }
    }

    fn function(&self, function: &FuncDecl<SyntaxNode>) -> Option<DocumentSymbol> {
        let (name, signature) = (function.child(Role::Name)?, function.child(Role::Signature));
        let symbol = self.symbol(function, &name, SymbolKind::Function, signature)?;
        let receiver = function.receiver().and_then(|list| list.fields().next()?.child(Role::Ty));
        Some(match receiver.as_ref().and_then(short_text) {
            Some(ty) => DocumentSymbol {
                name: format!("({ty}).{}", symbol.name),
                kind: SymbolKind::Method,
                ..symbol
            },
            None => symbol,
        })
    }

    fn named_type(&self, spec: &TypeSpec<SyntaxNode>) -> Option<DocumentSymbol> {
        let ty = spec.child(Role::Ty);
        let kind = match ty.as_ref().map(TreeNode::kind) {
            Some(NodeKind::StructType) => SymbolKind::Struct,
            Some(NodeKind::InterfaceType) => SymbolKind::Interface,
            _ => SymbolKind::Class,
        };
        let symbol = self.symbol(spec, &spec.child(Role::Name)?, kind, ty.clone())?;
        Some(DocumentSymbol { children: ty.and_then(|ty| self.members(&ty, 1)), ..symbol })
    }

    /// The fields of a struct or the elements of an interface.
    fn members(&self, ty: &SyntaxNode, depth: usize) -> Option<Vec<DocumentSymbol>> {
        if !has_members(ty) || depth > MAX_DEPTH {
            return None;
        }
        let is_interface = TreeNode::kind(ty) == NodeKind::InterfaceType;
        let kind = if is_interface { SymbolKind::Method } else { SymbolKind::Field };
        let mut members = Vec::new();
        for field in ty.child_nodes().filter_map(|child| child.cast::<Field<_>>()) {
            let Some(ty) = field.child(Role::Ty) else { continue };
            if field.names().next().is_none() {
                members.extend(self.symbol(&field, &ty, SymbolKind::Field, None));
            }
            // Of `a, b struct{ … }` only the first lists them, lest nesting multiply their number.
            let mut children = self.members(&ty, depth + 1);
            for name in field.names() {
                let symbol = self.symbol(&field, &name, kind, Some(ty.clone()));
                members.extend(
                    symbol.map(|symbol| DocumentSymbol { children: children.take(), ..symbol }),
                );
            }
        }
        Some(members)
    }

    /// `None` for a name that is blank, or yet to be typed.
    fn symbol(
        &self,
        whole: &SyntaxNode,
        name: &SyntaxNode,
        kind: SymbolKind,
        ty: Option<SyntaxNode>,
    ) -> Option<DocumentSymbol> {
        // A spec that stands alone takes in its keyword.
        let is_alone = |group: &SyntaxNode| {
            whole.role() == Role::Specs
                && group.text_range().end() == whole.text_range().end()
                && whole.prev_sibling().is_none()
        };
        let whole = whole.parent().filter(is_alone).unwrap_or_else(|| whole.clone());
        #[allow(deprecated, reason = "the protocol's type has the field")]
        Some(DocumentSymbol {
            name: short_text(name).filter(|name| name != "_")?,
            detail: ty.filter(|ty| !has_members(ty)).as_ref().and_then(short_text),
            kind,
            range: self.lines.range(whole.text_range().into()),
            selection_range: self.lines.range(name.text_range().into()),
            children: None,
            tags: None,
            deprecated: None,
        })
    }
}

fn has_members(ty: &SyntaxNode) -> bool {
    matches!(TreeNode::kind(ty), NodeKind::StructType | NodeKind::InterfaceType)
}

/// On one line. `None` if it is empty or long.
fn short_text(node: &SyntaxNode) -> Option<String> {
    let is_short = usize::from(node.text_range().len()) <= MAX_DETAIL;
    let text = is_short.then(|| node.text().to_string())?;
    Some(Vec::from_iter(text.split_whitespace()).join(" ")).filter(|text| !text.is_empty())
}

fn flatten(
    symbols: Vec<DocumentSymbol>,
    container: Option<&str>,
    uri: &Uri,
    flat: &mut Vec<SymbolInformation>,
) {
    for DocumentSymbol { name, kind, range, children, .. } in symbols {
        let container_name = container.map(str::to_owned);
        #[allow(deprecated, reason = "the protocol's type has the field")]
        flat.push(SymbolInformation {
            base_symbol_information: BaseSymbolInformation {
                name: name.clone(),
                kind,
                tags: None,
                container_name,
            },
            location: Location { uri: uri.clone(), range },
            deprecated: None,
        });
        flatten(children.unwrap_or_default(), Some(&name), uri, flat);
    }
}
