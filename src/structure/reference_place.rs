//! Where a reference stood, kept until the end of its scope shows whether it dangles.

use std::rc::Rc;

use crate::finding::{Finding, Place, Position, Rule};
use crate::judge::Node;

/// The most waiting references that keep their path and source line. Others keep their position.
const DETAILED: usize = 4096;

/// Each reference may spend so many bytes on paths, and saves what it does not spend. A message
/// cannot then make each of many references pay for one deep path.
const PATH_BYTES_EACH: usize = 256;
const PATH_BYTES_AT_FIRST: usize = 1 << 20;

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
    /// Each detail that is still held has a clone.
    detailed: Rc<()>,
    made: usize,
    path_bytes: usize,
}

impl ReferencePlaces {
    pub fn of(&mut self, node: &dyn Node) -> ReferencePlace {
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
    /// What one counts for under the `id-size` limit, in a table that may be half empty.
    pub const COST: usize = 64;

    /// `later` is any node of the same file.
    pub fn finding(self, later: &dyn Node, message: String, help: String) -> Finding {
        let (place, path) = match self.detail {
            Some(detail) => (detail.place, Some(detail.path)),
            None => (Place::at(later.place().file, self.position, None), None),
        };
        Finding { path, ..Finding::new(Rule::SchemaInvalid, place, message).with_help(help) }
    }
}
