//! Where a key falls among many sorted ones, in a few waits for memory however long they are.
//!
//! It is a B-tree that never changes. A key that reaches a node lies between the node's first key
//! and the next node's, and so starts with all that those two share. The node holds only the four
//! bytes after that, and whole keys are compared only where these tie.

const FAN: usize = 16;

/// One cache line.
#[derive(Debug)]
#[repr(align(64))]
struct Node {
    shared: u32,
    /// Of each of its keys but the first.
    heads: [u32; FAN - 1],
}

/// The nodes over every `stride`th key.
#[derive(Debug)]
struct Level {
    stride: usize,
    nodes: Vec<Node>,
}

/// The caller keeps the keys, and gives the same ones to each call.
#[derive(Debug, Default)]
pub(super) struct Ranks {
    count: usize,
    /// From the leaves up.
    levels: Vec<Level>,
}

/// Four bytes as a number, which sorts as the keys do unless two are equal.
#[inline]
fn head(key: &[u8], shared: u32) -> u32 {
    let mut head = [0; 4];
    head.iter_mut().zip(key.iter().skip(shared as usize)).for_each(|(to, from)| *to = *from);
    u32::from_be_bytes(head)
}

impl Ranks {
    pub fn build<'k>(count: usize, key: impl Fn(usize) -> &'k [u8]) -> Self {
        let node = |first: usize, stride: usize| {
            let key = |step: usize| key((first + step * stride).min(count - 1));
            let shared = key(0).iter().zip(key(FAN)).take_while(|(a, b)| a == b).count() as u32;
            Node { shared, heads: std::array::from_fn(|step| head(key(step + 1), shared)) }
        };
        let level = |stride: usize| Level {
            stride,
            nodes: (0..count).step_by(FAN * stride).map(|first| node(first, stride)).collect(),
        };
        let strides = std::iter::successors(Some(1), |stride| Some(FAN * stride));
        Self { count, levels: strides.take_while(|&stride| stride < count).map(level).collect() }
    }

    /// How many of the keys are less than `wanted`.
    #[inline]
    pub fn rank<'k>(&self, wanted: &[u8], key: impl Fn(usize) -> &'k [u8]) -> usize {
        if self.count == 0 || wanted <= key(0) {
            return 0;
        }
        if wanted > key(self.count - 1) {
            return self.count;
        }
        let mut last_below: usize = 0;
        for Level { stride, nodes } in self.levels.iter().rev() {
            let Node { shared, heads } = &nodes[last_below];
            let wanted_head = head(wanted, *shared);
            // The last node is filled up with the last key, which is not below.
            let is_below = |step: usize| {
                key(((FAN * last_below + step) * stride).min(self.count - 1)) < wanted
            };
            let mut below = heads.iter().filter(|&&head| head < wanted_head).count();
            let mut at_most = heads.iter().filter(|&&head| head <= wanted_head).count();
            while below < at_most {
                let middle = (below + at_most).div_ceil(2);
                if is_below(middle) { below = middle } else { at_most = middle - 1 }
            }
            last_below = FAN * last_below + below;
        }
        last_below + 1
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Ranks;
    use crate::seeded;

    /// Few bytes and long runs, so that keys share starts, tie in their heads, and end in zeros.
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
            let ranks = Ranks::build(keys.len(), |place| &keys[place]);
            for wanted in others.iter().chain(&keys) {
                let below = keys.iter().filter(|key| *key < wanted).count();
                prop_assert_eq!(ranks.rank(wanted, |place| &keys[place]), below, "{:?}", wanted);
            }
        }
    }
}
