//! From draft blocks to a finished function: orders the blocks, replaces slots with phis at
//! dominance frontiers, drops the phis that nothing needs, and numbers the values.

use smallvec::SmallVec;

use super::{Draft, Slot, SlotId, Step};
use crate::ssa::Function;
use crate::ssa::dominators::Dominators;
use crate::ssa::ir::{BlockData, BlockId, Id, Instruction, List};
use crate::ssa::op::Code;

const NONE: u32 = u32::MAX;

struct Lifter<'a> {
    function: Function<'a>,
    /// These three are by block, in the final order.
    steps: Vec<Vec<Step>>,
    phis: Vec<Vec<(SlotId, Id)>>,
    /// The position of each outgoing edge among the predecessors of its target.
    positions: Vec<SmallVec<[u32; 4]>>,
}

pub(super) fn finish<'a>(
    mut function: Function<'a>,
    mut drafts: Vec<Draft>,
    slots: &[Slot<'a>],
) -> Function<'a> {
    let order = reverse_postorder(&drafts);
    let mut numbers = vec![NONE; drafts.len()];
    for (number, &draft) in (0..).zip(&order) {
        numbers[draft as usize] = number;
    }
    function.blocks = vec![BlockData::default(); order.len()];
    let mut positions = vec![SmallVec::new(); order.len()];
    for (block, &draft) in order.iter().enumerate() {
        for next in drafts[draft as usize].successors.iter().map(|&next| numbers[next as usize]) {
            function.blocks[block].successors.push(next);
            let predecessors = &mut function.blocks[next as usize].predecessors;
            positions[block].push(predecessors.len() as u32);
            predecessors.push(block as BlockId);
        }
    }
    function.dominators = Dominators::of(&function.blocks);
    let steps =
        order.iter().map(|&draft| std::mem::take(&mut drafts[draft as usize].steps)).collect();

    let mut lifter = Lifter { function, steps, phis: vec![Vec::new(); order.len()], positions };
    lifter.place_phis(slots, &numbers);
    let meanings = lifter.resolve_reads(slots.len());
    lifter.drop_unused_phis();
    lifter.renumber(&meanings);
    index_users(&mut lifter.function);
    lifter.function.horizons = lifter.function.find_horizons();
    lifter.function
}

/// Successors are searched last first, which keeps the result close to source order.
fn reverse_postorder(drafts: &[Draft]) -> Vec<BlockId> {
    let mut seen = vec![false; drafts.len()];
    let (mut order, mut path) = (Vec::new(), vec![(0, drafts[0].successors.iter())]);
    while let Some((block, successors)) = path.last_mut() {
        match successors.next_back() {
            Some(&next) if std::mem::replace(&mut seen[next as usize], true) => {}
            Some(&next) => path.push((next, drafts[next as usize].successors.iter())),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}

impl<'a> Lifter<'a> {
    /// A slot needs phis only below its declaration, so most need none.
    fn place_phis(&mut self, slots: &[Slot<'a>], numbers: &[BlockId]) {
        let home = |slot: SlotId| numbers[slots[slot as usize].home as usize];
        let mut writes = Vec::new();
        for (block, steps) in (0..).zip(&self.steps) {
            writes.extend(steps.iter().filter_map(|&step| match step {
                Step::Write(slot, _) if home(slot) != block => Some((slot, block)),
                _ => None,
            }));
        }
        if writes.is_empty() {
            return;
        }
        writes.sort_unstable();
        writes.dedup();
        let Function { blocks, dominators, lists, instructions, .. } = &mut self.function;
        let frontiers = dominators.frontiers(blocks);
        let mut pending = Vec::new();
        for writes in writes.chunk_by(|a, b| a.0 == b.0) {
            let slot = writes[0].0;
            let (Slot { ty, node, .. }, home) = (slots[slot as usize], home(slot));
            pending.extend(writes.iter().map(|&(_, block)| block));
            while let Some(writer) = pending.pop() {
                for &block in &frontiers[writer as usize] {
                    let phis = &mut self.phis[block as usize];
                    if block == home
                        || !dominators.dominates(home, block)
                        || phis.last().is_some_and(|&(last, _)| last == slot)
                    {
                        continue;
                    }
                    let start = lists.len();
                    lists.resize(start + blocks[block as usize].predecessors.len(), NONE);
                    let edges = List { start: start as u32, end: lists.len() as u32 };
                    phis.push((slot, instructions.len() as Id));
                    instructions.push(Instruction { code: Code::Phi { edges }, ty, node, block });
                    pending.push(block);
                }
            }
        }
    }

    /// Walks the dominator tree with what each slot holds. Returns what each id stands for, which
    /// is itself for all but reads.
    fn resolve_reads(&mut self, slots: usize) -> Vec<Id> {
        let Function { blocks, dominators, lists, instructions, .. } = &mut self.function;
        let mut meanings = Vec::from_iter(0..instructions.len() as Id);
        let mut held = vec![NONE; slots];
        let mut overwritten: Vec<(BlockId, SlotId, Id)> = Vec::new();
        for &block in dominators.preorder() {
            while let Some((_, slot, old)) =
                overwritten.pop_if(|(writer, ..)| !dominators.dominates(*writer, block))
            {
                held[slot as usize] = old;
            }
            let phis = self.phis[block as usize].iter().map(|&(slot, phi)| Step::Write(slot, phi));
            for step in phis.chain(self.steps[block as usize].iter().copied()) {
                match step {
                    Step::Run(id) => instructions[id as usize]
                        .code
                        .each_operand_mut(lists, |operand| *operand = meanings[*operand as usize]),
                    Step::Read(slot, id) => meanings[id as usize] = held[slot as usize],
                    Step::Write(slot, value) => {
                        overwritten.push((
                            block,
                            slot,
                            std::mem::replace(&mut held[slot as usize], meanings[value as usize]),
                        ));
                    }
                }
            }
            for (&next, &position) in
                blocks[block as usize].successors.iter().zip(&self.positions[block as usize])
            {
                for &(slot, phi) in &self.phis[next as usize] {
                    if let Code::Phi { edges } = instructions[phi as usize].code {
                        lists[(edges.start + position) as usize] = held[slot as usize];
                    }
                }
            }
        }
        meanings
    }

    fn drop_unused_phis(&mut self) {
        if self.phis.iter().all(Vec::is_empty) {
            return;
        }
        let Function { lists, instructions, .. } = &self.function;
        let mut used = vec![false; instructions.len()];
        let mut pending =
            Vec::from_iter(self.steps.iter().flat_map(|steps| instructions_of(steps)));
        while let Some(user) = pending.pop() {
            instructions[user as usize].code.each_operand(lists, |&id| {
                if matches!(instructions[id as usize].code, Code::Phi { .. })
                    && !std::mem::replace(&mut used[id as usize], true)
                {
                    pending.push(id);
                }
            });
        }
        self.phis.iter_mut().for_each(|phis| phis.retain(|&(_, phi)| used[phi as usize]));
    }

    fn renumber(&mut self, meanings: &[Id]) {
        let Function { blocks, lists, instructions, sources, dropped, .. } = &mut self.function;
        let mut numbers = vec![NONE; instructions.len()];
        let mut kept = Vec::with_capacity(instructions.len());
        for (block, data) in blocks.iter_mut().enumerate() {
            data.values.start = kept.len() as Id;
            for id in self.phis[block]
                .iter()
                .map(|&(_, phi)| phi)
                .chain(instructions_of(&self.steps[block]))
            {
                numbers[id as usize] = kept.len() as Id;
                kept.push(Instruction { block: block as BlockId, ..instructions[id as usize] });
            }
            data.values.end = kept.len() as Id;
        }
        for instruction in &mut kept {
            instruction
                .code
                .each_operand_mut(lists, |operand| *operand = numbers[*operand as usize]);
        }
        sources.retain_mut(|(node, id)| {
            let meaning = meanings[*id as usize] as usize;
            *id = numbers[meaning];
            if *id == NONE && matches!(instructions[meaning].code, Code::Phi { .. }) {
                dropped.push(*node);
            }
            *id != NONE
        });
        *instructions = kept;
        dropped.sort_unstable();
        sources.sort_by_key(|&(node, _)| node);
    }
}

fn instructions_of(steps: &[Step]) -> impl Iterator<Item = Id> {
    steps.iter().filter_map(|&step| if let Step::Run(id) = step { Some(id) } else { None })
}

pub(in crate::ssa) fn index_users(function: &mut Function<'_>) {
    let Function { instructions, lists, users, first_user, .. } = function;
    *first_user = vec![0; instructions.len() + 1];
    for instruction in instructions.iter() {
        instruction.code.each_operand(lists, |&id| first_user[id as usize] += 1);
    }
    let mut total = 0;
    for end in first_user.iter_mut() {
        total += *end;
        *end = total;
    }
    // Filling each run from its end leaves the entry at its start.
    *users = vec![0; total as usize];
    for (user, instruction) in instructions.iter().enumerate().rev() {
        instruction.code.each_operand(lists, |&id| {
            first_user[id as usize] -= 1;
            users[first_user[id as usize] as usize] = user as Id;
        });
    }
}
