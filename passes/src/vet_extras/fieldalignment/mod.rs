#![doc = include_str!("doc.md")]

mod order;
mod rewrite;

use std::cmp::Reverse;

use gosift_engine::prelude::*;
use gosift_engine::types::storable_struct;
use rustc_hash::FxHashMap;

use order::{Constraints, Order, Structs, order_of};

/// The `fieldalignment` analyzer.
pub fn analyzer() -> Analyzer {
    Analyzer::new("fieldalignment", include_str!("doc.md"))
        .opt_in()
        .summarizes_and_stores::<Structs>()
        .summarizes_and_stores::<Wasteful>()
        .on_package(run)
}

/// The fields that share one type expression. They have no reason to part.
struct Group {
    /// Its rank in the source.
    index: usize,
    count: u64,
    size: u64,
    align: u64,
    /// The bytes of one field up to the end of its last pointer.
    scanned: u64,
}

/// The structs of a declaration that would do better in another order.
#[derive(PartialEq)]
struct Wasteful {
    structs: Vec<Reordering>,
}

#[derive(PartialEq)]
struct Reordering {
    at: Location,
    message: String,
    /// The present order, and the text with the better one.
    fix: Option<(Order, String)>,
}

storable_struct!(Wasteful { structs });
storable_struct!(Reordering { at, message, fix });

impl Summary for Wasteful {
    fn of<'a>(pass: &mut Pass<'a>, declaration: Declaration<'a>) -> Self {
        let nodes = declaration.node().descendants().filter(|_| !declaration.has_errors());
        Self { structs: nodes.filter_map(|node| check(pass, node.cast()?)).collect() }
    }
}

fn run<'a>(pass: &mut Pass<'a>, package: Package<'a>) {
    let declarations = Vec::from_iter(package.files().flat_map(File::declarations));
    let mut constraints = Constraints::default();
    for &declaration in &declarations {
        constraints.add(pass.summary::<Structs>(declaration));
    }
    for declaration in declarations {
        for Reordering { at, message, fix } in &pass.summary::<Wasteful>(declaration).structs {
            let report = pass.report(*at, message);
            if let Some((_, text)) =
                fix.as_ref().filter(|(order, _)| constraints.allow_reordering(order))
            {
                report.fix(Fix::new("Reorder the fields").replace(*at, text));
            }
        }
    }
}

fn check<'a>(pass: &Pass<'a>, node: StructType<'a>) -> Option<Reordering> {
    node.fields().nth(1)?;
    let mut groups = groups(pass, node)?;
    let (size, scanned) = measure(&groups)?;
    groups.sort_by_key(|&Group { size, align, scanned, .. }| {
        // An empty field would need padding at the end. Falling alignment needs none between.
        let unscanned_tail = if scanned == 0 { u64::MAX } else { size - scanned };
        (size != 0, Reverse(align), unscanned_tail, Reverse(size))
    });
    let message = match measure(&groups) {
        Some((best, _)) if best < size => {
            format!("this struct takes {size} bytes, and would take {best} in another order")
        }
        Some((_, best)) if best < scanned => format!(
            "the garbage collector scans {scanned} bytes of this struct, and would scan {best} in another order"
        ),
        _ => return None,
    };
    let text = rewrite::reordered(node, groups.iter().map(|group| group.index));
    Some(Reordering {
        at: node.into(),
        message,
        fix: node.node().ty().and_then(order_of).zip(text),
    })
}

fn groups<'a>(pass: &Pass<'a>, node: StructType<'a>) -> Option<Vec<Group>> {
    let word = pass.types().basic(Basic::Uintptr).size()?;
    let mut scanner = Scanner { word, known: FxHashMap::default() };
    let group = |(index, field): (usize, Field<'a>)| {
        let (ty, count) = (field.ty().ty()?, field.names().count().max(1) as u64);
        Some(Group {
            index,
            count,
            size: ty.size()?,
            align: ty.align()?,
            scanned: scanner.scanned(ty)?,
        })
    };
    node.fields().enumerate().map(group).collect()
}

/// The size of a struct with the fields in this order, and how much of it is scanned.
fn measure(groups: &[Group]) -> Option<(u64, u64)> {
    let (mut end, mut scanned) = (0u64, 0);
    for group in groups {
        end = end
            .checked_next_multiple_of(group.align)?
            .checked_add(group.size.checked_mul(group.count)?)?;
        if group.scanned > 0 {
            scanned = end - group.size + group.scanned;
        }
    }
    // The address of an empty last field must not point past the struct.
    let padding = u64::from(end > 0 && groups.last()?.size == 0);
    let align = groups.iter().map(|group| group.align).max()?;
    Some((end.checked_add(padding)?.checked_next_multiple_of(align)?, scanned))
}

struct Scanner<'a> {
    word: u64,
    known: FxHashMap<Type<'a>, u64>,
}

impl<'a> Scanner<'a> {
    /// The bytes of a value up to the end of its last pointer. The type must have a size.
    fn scanned(&mut self, ty: Type<'a>) -> Option<u64> {
        Some(match ty.underlying().kind() {
            TypeKind::Basic(Basic::String | Basic::UnsafePointer) => self.word,
            TypeKind::Basic(_) | TypeKind::Array(0, _) => 0,
            TypeKind::Interface(_) => 2 * self.word,
            TypeKind::Array(length, element) => match self.scanned(element)? {
                0 => 0,
                last => element.size()?.checked_mul(length - 1)?.checked_add(last)?,
            },
            TypeKind::Struct(_) if self.known.contains_key(&ty) => *self.known.get(&ty)?,
            TypeKind::Struct(fields) => {
                let mut scanned = 0;
                for (index, field) in fields.fields().enumerate().rev() {
                    if let last @ 1.. = self.scanned(field.ty()?)? {
                        scanned = fields.offset(index)?.checked_add(last)?;
                        break;
                    }
                }
                self.known.insert(ty, scanned);
                scanned
            }
            _ => self.word,
        })
    }
}
