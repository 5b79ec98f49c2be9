//! A limit on the paths that are built for nodes other than listed findings.
//!
//! A path can be a thousand times as long as its node, and `--show-bindings` and `--baseline` need
//! one for any number of nodes.

use std::cell::Cell;
use std::rc::Rc;

use super::MessageNode;
use crate::text::truncate;

/// Paths may take this many bytes, and [`PER_MESSAGE_BYTE`] more for each byte of the message.
const FREE_BYTES: u64 = 8 << 20;
const PER_MESSAGE_BYTE: u64 = 16;

/// How many bytes the paths of one message have taken.
#[derive(Default)]
pub(crate) struct PathBudget {
    /// How much of the message has been read or expanded so far. Its reader adds to this.
    pub message_bytes: Rc<Cell<u64>>,
    path_bytes: u64,
}

impl PathBudget {
    /// The node's path, or only its last step once the budget is used up.
    pub fn path_of(&mut self, node: &dyn MessageNode) -> String {
        if self.is_used_up() {
            return format!("…/{}", truncate(node.name(), 40));
        }
        let path = node.path();
        self.charge(&path);
        path
    }

    pub(super) fn charge(&mut self, path: &str) {
        self.path_bytes += path.len() as u64;
    }

    pub(super) fn is_used_up(&self) -> bool {
        self.path_bytes > FREE_BYTES + PER_MESSAGE_BYTE * self.message_bytes.get()
    }
}
