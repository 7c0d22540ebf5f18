//! The shortest path from each block to a way out, for functions too large to search for each context.

use std::ops::Range;

use gosift_engine::prelude::*;

use crate::cfg::{BlockId, Cfg};

/// The paths form trees, with a way out at each root. Blocks are numbered in preorder.
pub(super) struct ShortestPaths {
    /// By block: the numbers of those whose paths go through it, its own first, and their way out.
    subtrees: Vec<Option<(Range<usize>, Location)>>,
    /// The index of each node, with its block; sorted.
    owners: Vec<(usize, BlockId)>,
}

/// The numbers of the blocks whose paths pass a use, as sorted ranges that do not overlap.
pub(super) struct Blocked(Vec<Range<usize>>);

impl ShortestPaths {
    pub(super) fn new(
        graph: &Cfg<'_>,
        can_pass: impl Fn(BlockId) -> bool,
        exit_of: impl Fn(BlockId) -> Option<Location>,
    ) -> Self {
        let count = graph.blocks().len();
        let (mut predecessors, mut owners) = (vec![Vec::new(); count], Vec::new());
        // Each block with the next on its path, by growing distance from a way out.
        let (mut order, mut exits) = (Vec::new(), vec![None; count]);
        for (id, block) in graph.blocks().filter(|&(id, _)| can_pass(id)) {
            let nodes = block.nodes().iter().flat_map(|node| node.descendants());
            owners.extend(nodes.map(|node| (node.index(), id)));
            block.successors().for_each(|next| predecessors[next.index()].push(id));
            exits[id.index()] = exit_of(id);
            order.extend(exits[id.index()].map(|_| (id.index(), None)));
        }
        owners.sort_unstable();
        let mut done = 0;
        while let Some(&(block, _)) = order.get(done) {
            for earlier in &predecessors[block] {
                if exits[earlier.index()].is_none() {
                    exits[earlier.index()] = exits[block];
                    order.push((earlier.index(), Some(block)));
                }
            }
            done += 1;
        }
        // The last entry stands for a root above all trees.
        let mut sizes = vec![1; count + 1];
        for &(block, next) in order.iter().rev() {
            sizes[next.unwrap_or(count)] += sizes[block];
        }
        let (mut subtrees, mut free) = (vec![None; count], vec![0; count + 1]);
        for (block, next) in order {
            let start = free[next.unwrap_or(count)];
            free[next.unwrap_or(count)] += sizes[block];
            free[block] = start + 1;
            subtrees[block] = exits[block].map(|exit| (start..start + sizes[block], exit));
        }
        Self { subtrees, owners }
    }

    /// `uses` are indices of nodes.
    pub(super) fn blocked_by(&self, uses: &[usize]) -> Blocked {
        let owners = uses.iter().flat_map(|&at| {
            let first = self.owners.partition_point(|&(node, _)| node < at);
            self.owners[first..].iter().take_while(move |&&(node, _)| node == at)
        });
        let subtrees = owners.filter_map(|(_, block)| self.subtrees[block.index()].clone());
        let mut ranges = Vec::from_iter(subtrees.map(|(range, _)| range));
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|inner, outer| inner.end <= outer.end);
        Blocked(ranges)
    }

    /// Where the path from the start of a block ends, unless it is blocked.
    pub(super) fn way_out(&self, block: BlockId, Blocked(ranges): &Blocked) -> Option<Location> {
        let (own, exit) = self.subtrees[block.index()].as_ref()?;
        let nearest = ranges.get(ranges.partition_point(|range| range.end <= own.start));
        nearest.is_none_or(|range| !range.contains(&own.start)).then_some(*exit)
    }
}
