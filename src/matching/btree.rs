//! An immutable B-tree over sorted keys. It finds a key's rank with few cache misses.
//!
//! A search key that reaches a node lies between that node's first key and the next node's first
//! key, and so starts with their common prefix. The node stores only the four bytes of each key
//! that follow this prefix: the key's fragment. Whole keys are compared only when fragments tie.

use std::array::from_fn;
use std::iter::successors;

const FAN_OUT: usize = 16;

/// A node fills two cache lines. The second holds the handles, and is read only when fragments tie.
#[derive(Debug)]
#[repr(C, align(128))]
struct RankNode {
    /// The length of the common prefix.
    shared: u32,
    /// The fragment of each key except the first.
    fragments: [u32; FAN_OUT - 1],
    handles: [u32; FAN_OUT],
}

/// The B-tree. In place of each key it stores a *handle*, a number that the caller chooses. Every
/// call must pass the same function from handle to key.
#[derive(Debug, Default)]
pub(super) struct RankTree {
    count: usize,
    /// The handle of the greatest key.
    last: u32,
    /// From the leaves up.
    levels: Vec<Vec<RankNode>>,
}

/// The four bytes after the common prefix, as a number. Unequal fragments sort as their keys do.
#[inline]
fn key_fragment(key: &[u8], shared: u32) -> u32 {
    let mut fragment = [0; 4];
    fragment.iter_mut().zip(key.iter().skip(shared as usize)).for_each(|(to, from)| *to = *from);
    u32::from_be_bytes(fragment)
}

/// Builds one level of nodes over `count` handles. The last node is padded with the handle `last`.
fn build_level<'k>(
    handles: impl Iterator<Item = u32>,
    count: usize,
    last: u32,
    key: impl Fn(u32) -> &'k [u8],
) -> Vec<RankNode> {
    let mut rest = handles.peekable();
    let node = |_| {
        let handles: [u32; FAN_OUT] = from_fn(|_| rest.next().unwrap_or(last));
        let next = key(rest.peek().copied().unwrap_or(last));
        let shared = key(handles[0]).iter().zip(next).take_while(|(a, b)| a == b).count() as u32;
        RankNode {
            shared,
            fragments: from_fn(|step| key_fragment(key(handles[step + 1]), shared)),
            handles,
        }
    };
    (0..count.div_ceil(FAN_OUT)).map(node).collect()
}

impl RankTree {
    /// `handles` are in the order of their keys. They are read twice, so that no copy is held.
    pub fn build<'k>(
        handles: impl Iterator<Item = u32> + Clone,
        key: impl Fn(u32) -> &'k [u8],
    ) -> Self {
        let Some((count, last)) = (1..).zip(handles.clone()).last() else { return Self::default() };
        let above = |nodes: &Vec<RankNode>| {
            let firsts = nodes.iter().map(|node| node.handles[0]);
            (nodes.len() > 1).then(|| build_level(firsts, nodes.len(), last, &key))
        };
        let leaves = build_level(handles, count, last, &key);
        Self { count, last, levels: successors(Some(leaves), above).collect() }
    }

    /// How many of the keys are less than `wanted`.
    #[inline]
    pub fn rank<'k>(&self, wanted: &[u8], key: impl Fn(u32) -> &'k [u8]) -> usize {
        if self.levels.last().is_none_or(|root| wanted <= key(root[0].handles[0])) {
            return 0;
        }
        if wanted > key(self.last) {
            return self.count;
        }
        let mut last_below: usize = 0;
        for nodes in self.levels.iter().rev() {
            let RankNode { shared, fragments, handles } = &nodes[last_below];
            let wanted_fragment = key_fragment(wanted, *shared);
            let mut below =
                fragments.iter().filter(|&&fragment| fragment < wanted_fragment).count();
            let mut at_most =
                fragments.iter().filter(|&&fragment| fragment <= wanted_fragment).count();
            while below < at_most {
                let middle = (below + at_most).div_ceil(2);
                if key(handles[middle]) < wanted { below = middle } else { at_most = middle - 1 }
            }
            last_below = FAN_OUT * last_below + below;
        }
        last_below + 1
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::RankTree;
    use crate::seeded;

    /// Few distinct bytes in long runs, so that keys share prefixes, tie in fragments, and end in
    /// zeros.
    fn key() -> impl Strategy<Value = Vec<u8>> {
        let run = (prop::sample::select(vec![0, 1, 255]), prop::sample::select(vec![1, 1, 5]));
        prop::collection::vec(run.prop_map(|(byte, times)| vec![byte; times]), 0..7)
            .prop_map(|runs| runs.concat())
    }

    proptest! {
        #![proptest_config(seeded::config(100))]

        #[test]
        fn a_rank_equals_a_count(
            mut keys in prop_oneof![prop::collection::vec(key(), 0..20), prop::collection::vec(key(), 250..600)],
            others in prop::collection::vec(key(), 50),
        ) {
            keys.sort();
            let key = |handle: u32| keys[handle as usize].as_slice();
            let ranks = RankTree::build(0..keys.len() as u32, key);
            for wanted in others.iter().chain(&keys) {
                let below = keys.iter().filter(|key| *key < wanted).count();
                prop_assert_eq!(ranks.rank(wanted, key), below, "{:?}", wanted);
            }
        }
    }
}
