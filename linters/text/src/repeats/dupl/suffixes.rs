//! The maximal repeats of a text, from its suffix array.

/// A run of symbols that occurs several times, and would occur less often if it were any longer.
pub(super) struct Repeat<'a> {
    pub(super) starts: &'a [usize],
    pub(super) length: usize,
}

impl Repeat<'_> {
    /// Whether its first few occurrences show that it is a shorter text twice or more. A row of
    /// copies has as many such repeats as copies, so there is no time to look at all of each.
    pub(super) fn is_seen_to_be_periodic(&self) -> bool {
        let mut others = self.starts.iter().skip(1).take(16);
        others.any(|other| 2 * other.abs_diff(self.starts[0]) <= self.length)
    }
}

/// Calls `visit` with each repeat of at least `shortest` symbols.
pub(super) fn for_each_repeat(text: &[usize], shortest: usize, mut visit: impl FnMut(Repeat<'_>)) {
    let (order, rank) = sorted_suffixes(text);
    let shared = shared_lengths(text, &order, &rank);
    let before = |index: usize| order[index].checked_sub(1).map(|at| text[at]);
    // The runs of suffixes that share a prefix, each with its first index, from short to long.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut last_change = 0;
    for index in 1..=text.len() {
        let (length, mut first) = (shared.get(index).copied().unwrap_or(0), index - 1);
        while let Some((own, own_first)) = open.pop_if(|(own, _)| *own > length) {
            first = own_first;
            if own >= shortest && last_change > first {
                visit(Repeat { starts: &order[first..index], length: own });
            }
        }
        if open.last().map_or(0, |(own, _)| *own) < length {
            open.push((length, first));
        }
        if index < text.len() && before(index) != before(index - 1) {
            last_change = index;
        }
    }
}

/// The starts of the suffixes in order, and the index of each start in that order. Each round
/// sorts by twice as many symbols, and only where there are still ties.
fn sorted_suffixes(text: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut order = Vec::from_iter(0..text.len());
    let mut rank = text.to_vec();
    let mut ties = Vec::from_iter(std::iter::once(0..text.len()));
    let (mut keyed, mut distance) = (Vec::new(), 0);
    while !ties.is_empty() {
        for tie in std::mem::take(&mut ties) {
            keyed.clear();
            keyed.extend(
                order[tie.clone()].iter().map(|&at| (rank.get(at + distance).copied(), at)),
            );
            keyed.sort_unstable();
            let mut first = tie.start;
            for equal in keyed.chunk_by(|a, b| a.0 == b.0) {
                for (index, &(_, at)) in (first..).zip(equal) {
                    order[index] = at;
                    rank[at] = first;
                }
                if equal.len() > 1 {
                    ties.push(first..first + equal.len());
                }
                first += equal.len();
            }
        }
        distance = (distance * 2).max(1);
    }
    (order, rank)
}

/// For each suffix in order, how many symbols it shares with the one before.
fn shared_lengths(text: &[usize], order: &[usize], rank: &[usize]) -> Vec<usize> {
    let (mut shared, mut length) = (vec![0; text.len()], 0_usize);
    for (start, &index) in rank.iter().enumerate() {
        let Some(other) = index.checked_sub(1).map(|before| order[before]) else {
            length = 0;
            continue;
        };
        let pairs = text[start + length..].iter().zip(&text[other + length..]);
        length += pairs.take_while(|(a, b)| a == b).count();
        shared[index] = length;
        // Without their first symbols, the two still share the rest.
        length = length.saturating_sub(1);
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repeats(text: &str, shortest: usize) -> Vec<(&str, usize)> {
        let mut found = Vec::new();
        for_each_repeat(&Vec::from_iter(text.bytes().map(usize::from)), shortest, |repeat| {
            found.push((&text[repeat.starts[0]..][..repeat.length], repeat.starts.len()));
        });
        found.sort_unstable();
        found
    }

    #[test]
    fn only_maximal_repeats_are_found() {
        assert_eq!(repeats("mississippi", 1), [("i", 4), ("issi", 2), ("p", 2), ("s", 4)]);
        assert_eq!(repeats("aaaa", 2), [("aa", 3), ("aaa", 2)]);
        assert_eq!(repeats("", 1), []);
    }
}
