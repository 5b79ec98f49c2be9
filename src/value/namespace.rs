//! The namespace in the identity of a qualified name.
//!
//! A message states a namespace once and can use it in many values, so a long one is represented
//! by its digest.

use hashbrown::HashMap;
use sha2::{Digest, Sha256};

use super::atomic::write_text_key;

/// The longest namespace that goes into a key in full.
const MAX_UNHASHED_BYTES: usize = 100;

/// The most digests that are remembered.
const MAX_CACHED_DIGESTS: usize = 1024;

/// No key of a text starts with this byte, since UTF-8 has no 0xFE.
const DIGEST_MARK: u8 = 0xFF;

/// Writes a key of bounded length for each namespace.
#[derive(Debug, Default)]
pub(super) struct NamespaceKeys {
    digests: HashMap<String, [u8; 32]>,
}

impl NamespaceKeys {
    pub fn write_key(&mut self, namespace: &str, key: &mut Vec<u8>) {
        if namespace.len() <= MAX_UNHASHED_BYTES {
            return write_text_key(namespace, key);
        }
        if self.digests.len() > MAX_CACHED_DIGESTS {
            self.digests.clear();
        }
        let digest =
            self.digests.entry_ref(namespace).or_insert_with(|| Sha256::digest(namespace).into());
        key.push(DIGEST_MARK);
        key.extend_from_slice(digest);
    }
}
