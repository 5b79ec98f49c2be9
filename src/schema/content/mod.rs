//! The children that a type allows: which declaration each child gets, and whether it is expected.
//!
//! `ContentModel` is a type's particles with the groups expanded, and `ContentState` is how far one
//! element's children have come through it. `AllowedChildren` matches each child with these two.

mod children;
mod content_model;
mod state;

pub(crate) use children::{
    AllowedChildren, Assigned, MatchOutcome, ParticleMatch, UnambiguousChild,
};
pub(crate) use content_model::LeafTerm;
pub(crate) use state::ContentState;
