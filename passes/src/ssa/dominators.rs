//! The dominator tree, after Lengauer and Tarjan: the iterative algorithms are quadratic on a long
//! `else if` chain.

use super::ir::{BlockData, BlockId, Edges};

const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Dominators {
    parents: Vec<BlockId>,
    preorder: Vec<BlockId>,
    /// For each block, its position in `preorder` and the size of its subtree.
    subtrees: Vec<(u32, u32)>,
}

impl Dominators {
    /// The blocks must all be reachable, and in reverse postorder.
    pub(super) fn of(blocks: &[BlockData]) -> Self {
        Self::from_parents(immediate_dominators(blocks))
    }

    /// Each block but the first must come after its parent.
    pub(super) fn from_parents(parents: Vec<BlockId>) -> Self {
        let mut subtrees = vec![(0, 1); parents.len()];
        for block in (1..parents.len()).rev() {
            subtrees[parents[block] as usize].1 += subtrees[block].1;
        }
        let (mut preorder, mut taken) = (vec![0; parents.len()], vec![1; parents.len()]);
        for block in 1..parents.len() {
            let parent = parents[block] as usize;
            subtrees[block].0 = subtrees[parent].0 + taken[parent];
            taken[parent] += subtrees[block].1;
            preorder[subtrees[block].0 as usize] = block as BlockId;
        }
        Self { parents, preorder, subtrees }
    }

    pub(super) fn parent(&self, block: BlockId) -> Option<BlockId> {
        (block != 0).then(|| self.parents[block as usize])
    }

    pub(super) fn preorder(&self) -> &[BlockId] {
        &self.preorder
    }

    pub(super) fn dominates(&self, block: BlockId, other: BlockId) -> bool {
        let (start, size) = self.subtrees[block as usize];
        (start..start + size).contains(&self.subtrees[other as usize].0)
    }

    /// For each block, the joins at which its dominance ends.
    pub(super) fn frontiers(&self, blocks: &[BlockData]) -> Vec<Edges> {
        let mut frontiers = vec![Edges::new(); blocks.len()];
        for (join, data) in (0..).zip(blocks) {
            for mut block in data.predecessors.iter().copied() {
                while block != self.parents[join as usize]
                    && frontiers[block as usize].last() != Some(&join)
                {
                    frontiers[block as usize].push(join);
                    block = self.parents[block as usize];
                }
            }
        }
        frontiers
    }
}

/// A block during the search. All fields but `block` are depth-first numbers.
#[derive(Clone, Copy)]
struct Vertex {
    block: BlockId,
    parent: u32,
    semi: u32,
    dominator: u32,
    /// The forest of finished vertices, and the one with the least `semi` on the way up.
    ancestor: u32,
    best: u32,
    /// The vertices whose `semi` this is, as a linked list.
    bucket: u32,
    next_in_bucket: u32,
}

fn immediate_dominators(blocks: &[BlockData]) -> Vec<BlockId> {
    let mut numbers = vec![NONE; blocks.len()];
    let mut vertices: Vec<Vertex> = Vec::with_capacity(blocks.len());
    let mut pending = vec![(0, 0)];
    while let Some((block, parent)) = pending.pop() {
        if numbers[block as usize] == NONE {
            let own = vertices.len() as u32;
            numbers[block as usize] = own;
            vertices.push(Vertex {
                block,
                parent,
                semi: own,
                dominator: 0,
                ancestor: NONE,
                best: own,
                bucket: NONE,
                next_in_bucket: NONE,
            });
            pending.extend(blocks[block as usize].successors.iter().map(|&next| (next, own)));
        }
    }

    let mut path = Vec::new();
    for own in (1..vertices.len()).rev() {
        let Vertex { block, parent, mut semi, .. } = vertices[own];
        for &from in &blocks[block as usize].predecessors {
            let best = best_ancestor(&mut vertices, numbers[from as usize] as usize, &mut path);
            semi = semi.min(vertices[best].semi);
        }
        let next_in_bucket = std::mem::replace(&mut vertices[semi as usize].bucket, own as u32);
        vertices[own] = Vertex { semi, ancestor: parent, next_in_bucket, ..vertices[own] };

        let mut waiting = std::mem::replace(&mut vertices[parent as usize].bucket, NONE);
        while waiting != NONE {
            let vertex = waiting as usize;
            let best = best_ancestor(&mut vertices, vertex, &mut path);
            vertices[vertex].dominator =
                if vertices[best].semi < vertices[vertex].semi { best as u32 } else { parent };
            waiting = vertices[vertex].next_in_bucket;
        }
    }

    let mut parents = vec![0; blocks.len()];
    for own in 1..vertices.len() {
        let Vertex { block, semi, dominator, .. } = vertices[own];
        if dominator != semi {
            vertices[own].dominator = vertices[dominator as usize].dominator;
        }
        parents[block as usize] = vertices[vertices[own].dominator as usize].block;
    }
    parents
}

/// The vertex with the least `semi` between `start` and its root. It compresses that path.
fn best_ancestor(vertices: &mut [Vertex], start: usize, path: &mut Vec<usize>) -> usize {
    let mut own = start;
    while vertices.get(vertices[own].ancestor as usize).is_some_and(|above| above.ancestor != NONE)
    {
        path.push(own);
        own = vertices[own].ancestor as usize;
    }
    while let Some(own) = path.pop() {
        let above = vertices[vertices[own].ancestor as usize];
        if vertices[above.best as usize].semi < vertices[vertices[own].best as usize].semi {
            vertices[own].best = above.best;
        }
        vertices[own].ancestor = above.ancestor;
    }
    vertices[start].best as usize
}
