#![doc = include_str!("doc.md")]

mod accesses;

use std::collections::BTreeMap;

use gosift_engine::prelude::*;
use gosift_passes::cfg::{self, BlockId, Cfg};
use gosift_passes::ssa::FUNCTIONS;

use crate::shared::functions::is_in_initializer;
use accesses::Access;

pub(crate) fn analyzer() -> Analyzer {
    gosift_linter_kit::check("wastedassign", include_str!("doc.md"))
        .in_group("style")
        .with_severity(Severity::Info)
        .yields_to("ineffassign")
        .yields_to("SA4006")
        .requires(cfg::analyzer)
        .provides::<accesses::Escaping>()
        .on_nodes(FUNCTIONS, run)
}

fn run<'a>(pass: &mut Pass<'a>, function: Node<'a>) {
    let graph = pass.result::<Cfg>(function);
    let escaping = pass.result::<accesses::Escaping>(function.declaration().node());
    let mut predecessors = vec![Vec::new(); graph.blocks().len()];
    let mut pending = vec![graph.entry()];
    while let Some(block) = pending.pop() {
        for next in graph[block].successors() {
            if predecessors[next.index()].is_empty() && next != graph.entry() {
                pending.push(next);
            }
            predecessors[next.index()].push(block);
        }
    }
    let is_reached =
        |block: BlockId| block == graph.entry() || !predecessors[block.index()].is_empty();

    let mut wasted = Vec::new();
    let mut variables = Vec::from_iter(accesses::by_variable(function, &graph, &escaping));
    variables.retain(|all| all.iter().any(|(_, access)| matches!(access, Access::Assign(_))));
    for batch in variables.chunks(u64::BITS as usize) {
        let read_later = leading_to(batch, &predecessors, true);
        let mut written_later = None;
        for (bit, accesses) in batch.iter().enumerate() {
            let has = |masks: &[u64], block: BlockId| masks[block.index()] & (1 << bit) != 0;
            for (index, &(block, access)) in accesses.iter().enumerate() {
                let Access::Assign(name) = access else { continue };
                let is_overwritten = match accesses.get(index + 1).filter(|next| next.0 == block) {
                    _ if !is_reached(block) => continue,
                    Some((_, Access::Read)) => continue,
                    Some(_) => true,
                    None if has(&read_later, block) => continue,
                    None => {
                        let find = || leading_to(batch, &predecessors, false);
                        has(written_later.get_or_insert_with(find), block)
                    }
                };
                wasted.push((name, is_overwritten));
            }
        }
    }
    wasted.sort_by_key(|(name, _)| name.index());
    for (name, is_overwritten) in wasted {
        let fate = if is_overwritten { "is reassigned before it is used" } else { "is never used" };
        pass.report(name, format!("the value assigned to `{name}` {fate}"))
            .beyond_peer(is_in_initializer(name));
    }
}

/// For each block, a bit for each of up to 64 variables: after the block, the next access to it may
/// be a read, or else may be a write.
fn leading_to(
    variables: &[Vec<(BlockId, Access<'_>)>],
    predecessors: &[Vec<BlockId>],
    is_read: bool,
) -> Vec<u64> {
    let mut accessed = vec![0_u64; predecessors.len()];
    let mut pending = BTreeMap::<BlockId, u64>::new();
    for (bit, accesses) in variables.iter().enumerate() {
        for in_block in accesses.chunk_by(|a, b| a.0 == b.0) {
            let (block, first) = in_block[0];
            accessed[block.index()] |= 1 << bit;
            if matches!(first, Access::Read) == is_read {
                *pending.entry(block).or_default() |= 1 << bit;
            }
        }
    }
    let mut found = vec![0; predecessors.len()];
    // With the last block first, the variables mostly travel together.
    while let Some((block, bits)) = pending.pop_last() {
        for &earlier in &predecessors[block.index()] {
            let passing = bits & !found[earlier.index()] & !accessed[earlier.index()];
            found[earlier.index()] |= bits;
            if passing != 0 {
                *pending.entry(earlier).or_default() |= passing;
            }
        }
    }
    found
}
