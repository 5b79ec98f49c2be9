//! Searching and comparing bytes eight at a time in a `u64` (SWAR: SIMD within a register). Names
//! and codes are so short that a call to `memchr` or `memcmp` would be slower.

use hashbrown::Equivalent;

/// Eight bytes in little-endian order.
#[derive(Clone, Copy)]
pub(crate) struct EightBytes(u64);

/// Marks the bytes that pass a test. Only the first mark is reliable: a carry may set later ones.
#[derive(Clone, Copy)]
pub(crate) struct ByteMask(u64);

const fn repeat_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; EightBytes::BYTES])
}

const HIGH_BITS: u64 = repeat_byte(0x80);

impl EightBytes {
    pub const BYTES: usize = 8;

    /// `None` if fewer than eight bytes are left.
    #[inline(always)]
    pub fn at(bytes: &[u8], start: usize) -> Option<Self> {
        Some(Self(u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?)))
    }

    /// Marks the bytes less than `limit`, which must be ASCII.
    #[inline(always)]
    pub fn below(self, limit: u8) -> ByteMask {
        ByteMask(self.0.wrapping_sub(repeat_byte(limit)) & !self.0 & HIGH_BITS)
    }

    /// Marks the bytes greater than `limit`, which must be ASCII.
    #[inline(always)]
    pub fn above(self, limit: u8) -> ByteMask {
        ByteMask((self.0.wrapping_add(repeat_byte(0x7F - limit)) | self.0) & HIGH_BITS)
    }

    /// How many bytes at the start are `byte`.
    #[inline(always)]
    pub fn leading(self, byte: u8) -> usize {
        (self.0 ^ repeat_byte(byte)).trailing_zeros() as usize / 8
    }

    /// Marks the bytes that are no ASCII letters.
    #[inline(always)]
    pub fn non_letters(self) -> ByteMask {
        let lower_case = Self(self.0 | repeat_byte(0x20));
        lower_case.below(b'a').or(lower_case.above(b'z'))
    }

    #[inline(always)]
    pub fn equal_to(self, byte: u8) -> ByteMask {
        Self(self.0 ^ repeat_byte(byte)).below(1)
    }
}

impl ByteMask {
    #[inline(always)]
    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub fn first(self) -> Option<usize> {
        (self.0 != 0).then(|| self.0.trailing_zeros() as usize / 8)
    }
}

/// `==` for slices, faster when they are short.
#[inline(always)]
pub(crate) fn short_eq(one: &[u8], other: &[u8]) -> bool {
    #[inline(always)]
    fn ends_agree<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk::<N>()
            && one.last_chunk::<N>() == other.last_chunk::<N>()
    }
    one.len() == other.len()
        && match one.len() {
            16..=32 => ends_agree::<16>(one, other),
            8..16 => ends_agree::<8>(one, other),
            4..8 => ends_agree::<4>(one, other),
            2..4 => ends_agree::<2>(one, other),
            0..2 => ends_agree::<1>(one, other),
            _ => one == other,
        }
}

/// A hash without a secret key, so only for tables that no message can add to.
#[inline(always)]
pub(crate) fn unkeyed_hash(bytes: &[u8]) -> u64 {
    let mix =
        |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
    let Some(&last) = bytes.last_chunk() else {
        return mix(0, bytes.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
    };
    let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    mix(words.fold(0, mix), u64::from_le_bytes(last))
}

/// A name that is looked up in a map. It hashes as a `str` does, and compares with [`short_eq`].
#[derive(Hash)]
pub(crate) struct LookupName<'a>(pub &'a str);

impl<K: AsRef<str>> Equivalent<K> for LookupName<'_> {
    #[inline(always)]
    fn equivalent(&self, known: &K) -> bool {
        short_eq(self.0.as_bytes(), known.as_ref().as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn equality_detects_a_difference_at_any_offset_and_length() {
        for length in 0..40 {
            let one = vec![b'a'; length];
            assert!(short_eq(&one, &one.clone()));
            assert!(!short_eq(&one, &vec![b'a'; length + 1]));
            for at in 0..length {
                let mut other = one.clone();
                other[at] = b'b';
                assert!(!short_eq(&one, &other), "byte {at} of {length}");
            }
        }
    }

    proptest! {
        #![proptest_config(crate::seeded::config(5000))]

        #[test]
        fn the_first_mark_is_the_first_byte_that_passes(bytes: [u8; 8], limit in 0..128_u8) {
            let chunk = EightBytes::at(&bytes, 0).unwrap();
            let first = |passes: &dyn Fn(u8) -> bool| bytes.into_iter().position(passes);
            prop_assert_eq!(chunk.below(limit).first(), first(&|byte| byte < limit));
            prop_assert_eq!(chunk.non_letters().first(), first(&|byte| !byte.is_ascii_alphabetic()));
            prop_assert_eq!(chunk.above(limit).first(), first(&|byte| byte > limit));
            prop_assert_eq!(
                chunk.equal_to(bytes[5]).or(chunk.below(limit)).first(),
                first(&|byte| byte == bytes[5] || byte < limit)
            );
        }
    }
}
