//! The place of an IDREF or keyref, kept until the end of its scope shows whether it resolves.

use std::rc::Rc;

use crate::finding::{Finding, FindingBuilder, Place, Position};
use crate::sink::MessageNode;

/// The most unresolved references that keep their path and source line. Others keep their position.
const DETAILED: usize = 4096;

/// The budget for paths grows by this many bytes with each reference. Without a budget, many
/// references under one deep element would each copy its long path.
const PATH_BYTES_EACH: usize = 256;
const PATH_BYTES_AT_FIRST: usize = 1 << 20;

/// The position of a reference and, within a budget, its path and source line.
pub(super) struct ReferencePlace {
    pub position: Position,
    detail: Option<Box<PlaceDetail>>,
}

struct PlaceDetail {
    place: Place,
    path: String,
    _counted: Rc<()>,
}

/// Makes the [`ReferencePlace`]s of one message, in bounded time and memory for each.
#[derive(Default)]
pub(super) struct ReferencePlaces {
    /// Each live [`PlaceDetail`] holds a clone, so the strong count is their number plus one.
    detailed: Rc<()>,
    made: usize,
    path_bytes: usize,
}

impl ReferencePlaces {
    pub fn of(&mut self, node: &dyn MessageNode) -> ReferencePlace {
        let place = node.place();
        let position =
            Position { line: place.line.unwrap_or(1), column: place.column.unwrap_or(1) };
        self.made += 1;
        let has_room = Rc::strong_count(&self.detailed) <= DETAILED
            && self.path_bytes < PATH_BYTES_AT_FIRST + PATH_BYTES_EACH * self.made;
        let detail = has_room.then(|| {
            let path = node.path();
            self.path_bytes += path.len();
            Box::new(PlaceDetail { place, path, _counted: Rc::clone(&self.detailed) })
        });
        ReferencePlace { position, detail }
    }
}

impl ReferencePlace {
    /// The bytes charged to the `id-size` limit for each, in a table that may be half empty.
    pub const COST: usize = 64;

    /// Puts `finding` at the reference. `later` is any node of the same file.
    pub fn finding(&self, later: &dyn MessageNode, finding: FindingBuilder) -> Finding {
        match &self.detail {
            Some(detail) => finding.at(detail.place.clone(), detail.path.clone()),
            None => finding.at(Place::at(later.place().file, self.position, None), None),
        }
    }
}
