//! The verdict of XML Schema 1.0 on a message, node by node as it streams by.
//!
//! The walk over a message assigns declarations and types, as it does for bindings. This module
//! says whether each node keeps to them. After a fault it goes on, and says each cause once.

mod alone;
mod attributes;
mod byte_set;
mod elements;
mod enumeration;
mod identifiers;
mod keys;
mod names;
mod reference_place;
mod scene;
mod values;
mod violation;

pub(crate) use alone::ValuesAlone;
pub(crate) use elements::{ElementStart, Soundness, Structure, WrittenType};
pub(crate) use enumeration::check_enumerated;
pub(crate) use scene::{Scene, Surroundings};
