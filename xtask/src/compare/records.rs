//! What gosift knows of a file, in the oracle's format. xtask/oracle documents it.

use std::collections::{BTreeMap, HashMap};

use gosift_engine::prelude::*;

/// A record's letter and byte range.
pub(super) type Key = (char, usize, usize);

const WITH_ERRNO: &str = "_C2func_";

pub(super) fn of_file(file: File<'_>) -> BTreeMap<Key, String> {
    let mut writer = Writer { file, records: BTreeMap::new(), places: HashMap::new() };
    for declaration in file.declarations() {
        declaration.node().descendants().for_each(|node| writer.node(node));
    }
    writer.records
}

struct Writer<'a> {
    file: File<'a>,
    records: BTreeMap<Key, String>,
    places: HashMap<Object<'a>, String>,
}

impl<'a> Writer<'a> {
    fn node(&mut self, node: Node<'a>) {
        let (start, end) = (node.span().start(), node.span().end());
        let mut records = Vec::new();
        if let Some(category) = node.category() {
            let ty =
                node.ty().filter(|_| category != Category::Void).map_or("-".to_owned(), type_text);
            // go/types gives the second result, which is `errno`, to the call and not to the function.
            let selected = node.unparen().child(Role::Selector).and_then(Node::used_object);
            let ty = match ty.strip_suffix(",error)") {
                Some(start) if selected.is_some_and(|it| it.name().starts_with(WITH_ERRNO)) => {
                    format!("{start})")
                }
                _ => ty,
            };
            let value = if category == Category::Constant {
                value_text(node.constant())
            } else {
                String::new()
            };
            records.push(('E', end, format!("{}\t{ty}\t{value}", mode_text(category))));
        }
        if let Some(object) = node.defined_object() {
            let value = if object.kind() == ObjectKind::Const {
                value_text(object.constant())
            } else {
                String::new()
            };
            records.push((
                'D',
                end,
                format!(
                    "{}\t{}\t{value}",
                    self.object(object),
                    object.ty().map_or("-".to_owned(), type_text)
                ),
            ));
        }
        if let Some(object) = node.used_object() {
            records.push(('U', end, self.object(object)));
        }
        if let Some(selection) = node.selection() {
            let kind = match selection.kind {
                SelectionKind::Field => "field",
                SelectionKind::Method => "method",
                _ => "methodexpr",
            };
            let path = join(
                selection
                    .path
                    .iter()
                    .copied()
                    .chain(selection.object.field_index())
                    .map(|index| index.to_string()),
                ",",
            );
            records.push((
                'S',
                end,
                format!("{kind}\t{path}\t{}", u8::from(selection.is_indirect)),
            ));
        }
        if let Some(instance) = node.instance() {
            records.push((
                'I',
                end,
                format!(
                    "{}\t{}",
                    join(instance.args.into_iter().map(type_text), ";"),
                    type_text(instance.ty)
                ),
            ));
        }
        if let Some(object) = node.implicit_object().filter(|_| node.kind() == NodeKind::CaseClause)
        {
            records.push((
                'M',
                start,
                format!("{}\t{}", object.name(), object.ty().map_or("-".to_owned(), type_text)),
            ));
        }
        for (letter, end, text) in records {
            self.records.entry((letter, start, end)).or_insert(text);
        }
    }

    fn object(&mut self, object: Object<'a>) -> String {
        let kind = match object.kind() {
            // cgo writes a function for a macro, which has a value all the same.
            _ if object.name().starts_with("_Cmacro_") => "func",
            ObjectKind::Const => "const",
            ObjectKind::Field => "field",
            ObjectKind::Func | ObjectKind::Method => "func",
            ObjectKind::Type => "type",
            ObjectKind::Label => "label",
            ObjectKind::Package => "package",
            ObjectKind::Builtin => "builtin",
            ObjectKind::Nil => "nil",
            _ => "var",
        };
        let place = self.places.entry(object).or_insert_with(|| {
            match (object.location(), object.imported_package()) {
                (Some(location), _) => {
                    let (file, span) = self.file.locate(location);
                    if file.role() == FileRole::Cgo {
                        return "C".to_owned();
                    }
                    format!(
                        "{}:{}",
                        file.path().file_name().unwrap_or_default().display(),
                        span.start()
                    )
                }
                (_, Some(package)) => package.path().to_owned(),
                _ => (if kind == "package" { "C" } else { "-" }).to_owned(),
            }
        });
        format!("{kind} {} {place}", object.name().replace(WITH_ERRNO, "_Cfunc_"))
    }
}

fn join(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

fn mode_text(category: Category) -> &'static str {
    match category {
        Category::Void => "void",
        Category::Type => "type",
        Category::Builtin => "builtin",
        Category::Nil => "nil",
        Category::Constant => "const",
        Category::Variable => "var",
        Category::MapElement => "mapindex",
        Category::CommaOk => "commaok",
        _ => "value",
    }
}

fn type_text(ty: Type<'_>) -> String {
    match ty.kind() {
        TypeKind::Basic(basic) => basic.name().to_owned(),
        TypeKind::Named(named) => {
            let prefix =
                named.package().map(|package| format!("{}.", package.path())).unwrap_or_default();
            let args = join(named.type_args().map(type_text), ",");
            if args.is_empty() {
                format!("{prefix}{}", named.name())
            } else {
                format!("{prefix}{}[{args}]", named.name())
            }
        }
        TypeKind::Param(param) => param.name().to_owned(),
        TypeKind::Pointer(base) => format!("*{}", type_text(base)),
        TypeKind::Slice(element) => format!("[]{}", type_text(element)),
        TypeKind::Array(length, element) => format!("[{length}]{}", type_text(element)),
        TypeKind::Map(key, element) => format!("map[{}]{}", type_text(key), type_text(element)),
        TypeKind::Chan(ChanDir::Both, element) => format!("chan({})", type_text(element)),
        TypeKind::Chan(ChanDir::Send, element) => format!("chan<-({})", type_text(element)),
        TypeKind::Chan(ChanDir::Receive, element) => format!("<-chan({})", type_text(element)),
        TypeKind::Func(signature) => format!("func{}", signature_text(signature)),
        TypeKind::Struct(fields) => {
            format!("struct{{{}}}", join(fields.fields().map(field_text), ";"))
        }
        TypeKind::Interface(interface) => {
            let methods = interface.explicit_methods().filter_map(|method| {
                Some(format!("{}{}", method.name(), signature_text(method.signature()?)))
            });
            format!(
                "interface{{{}}}",
                join(methods.chain(interface.embedded().map(type_text)), ";")
            )
        }
        TypeKind::Union(terms) => join(
            terms
                .iter()
                .map(|term| format!("{}{}", if term.tilde { "~" } else { "" }, type_text(term.ty))),
            "|",
        ),
        TypeKind::Tuple(parts) => format!("({})", join(parts.into_iter().map(type_text), ",")),
        _ => "invalid type".to_owned(),
    }
}

fn field_text(field: Object<'_>) -> String {
    let tag = join(field.tag().iter().map(|byte| format!("{byte:02x}")), "");
    let tag = if tag.is_empty() { tag } else { format!(" \"{tag}\"") };
    format!(
        "{}{} {}{tag}",
        if field.is_embedded() { "embedded:" } else { "" },
        field.name(),
        field.ty().map(type_text).unwrap_or_default()
    )
}

fn signature_text(signature: Signature<'_>) -> String {
    let type_params = join(signature.type_params().map(type_text), ",");
    let type_params = if type_params.is_empty() { type_params } else { format!("[{type_params}]") };
    let count = signature.params().len();
    let params = signature.params().enumerate().map(|(index, param)| match param.ty.kind() {
        TypeKind::Slice(element) if signature.is_variadic() && index + 1 == count => {
            format!("...{}", type_text(element))
        }
        _ => type_text(param.ty),
    });
    format!(
        "{type_params}({})({})",
        join(params, ","),
        join(signature.results().map(|result| type_text(result.ty)), ",")
    )
}

fn value_text(value: Option<Constant<'_>>) -> String {
    let Some(value) = value else { return "unknown".to_owned() };
    let float = |x: f64| format!("f{:016x}", x.to_bits());
    match (value.kind(), value.as_bytes(), value.as_complex()) {
        (_, Some(bytes), _) => {
            let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325u64, |hash, &byte| {
                (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
            });
            format!("s{}:{hash:016x}", bytes.len())
        }
        (ConstantKind::Complex, _, Some((real, imaginary))) => {
            format!("c{},{}", float(real), float(imaginary))
        }
        (ConstantKind::Integer, _, Some((real, _))) if real.abs() < 2f64.powi(512) => {
            value.to_string()
        }
        (_, _, Some((real, _))) => float(real),
        _ => value.to_string(),
    }
}
