//! The model, with what is worked out about each type when it is first needed.

use std::ops::Deref;
use std::sync::OnceLock;

use super::attributes::Attributes;
use super::content::Children;
use super::model::{Model, TypeId, Variety, closure};
use crate::value::{Builtin, ValueType};
use crate::xml::Names;

/// What the values of a type are, as far as matching goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Values {
    Untyped,
    Atomic(ValueType),
    Union(Vec<ValueType>),
    /// Element-only content, which has no value.
    Elements,
}

impl Values {
    /// A union's value has the type of the first member that reads it.
    #[inline]
    pub fn type_of(&self, text: &str) -> Option<ValueType> {
        match self {
            Self::Untyped | Self::Elements => None,
            Self::Atomic(value_type) => Some(*value_type),
            Self::Union(members) => {
                members.iter().find(|member| member.reads(text)).or(members.first()).copied()
            }
        }
    }
}

#[derive(Debug)]
pub(crate) struct Schema {
    model: Model,
    /// By [`TypeId`]. A message meets few of a large schema's types.
    views: Vec<TypeView>,
}

#[derive(Debug, Default)]
struct TypeView {
    children: OnceLock<Box<Children>>,
    attributes: OnceLock<Box<Attributes>>,
}

impl Deref for Schema {
    type Target = Model;

    #[inline]
    fn deref(&self) -> &Model {
        &self.model
    }
}

impl Schema {
    pub(super) fn new(model: Model) -> Self {
        Self { views: model.type_ids().map(|_| TypeView::default()).collect(), model }
    }

    pub fn names_mut(&mut self) -> &mut Names {
        &mut self.model.names
    }

    #[inline]
    pub fn children(&self, id: TypeId) -> &Children {
        self.views[id.index()].children.get_or_init(|| Box::new(Children::of(id, self)))
    }

    #[inline]
    pub fn attributes_of(&self, id: TypeId) -> &Attributes {
        self.views[id.index()].attributes.get_or_init(|| Box::new(Attributes::of(id, self)))
    }

    pub fn values(&self, id: TypeId) -> Values {
        match self.value_chain(id).last().map(|last| &last.variety) {
            Some(Variety::Union(_)) => {
                let members = closure(id, |id| self.union_members(id).to_vec())
                    .into_iter()
                    .filter(|&id| self.union_members(id).is_empty());
                let read_as =
                    |member| self.values(member).type_of("").unwrap_or(Builtin::Token.into());
                Values::Union(members.map(read_as).collect())
            }
            Some(Variety::Builtin(builtin)) => {
                let facet = self.value_chain(id).find_map(|definition| definition.white_space);
                Values::Atomic(ValueType::from(*builtin).with_white_space(facet))
            }
            Some(Variety::List(_)) => Values::Atomic(Builtin::Token.into()),
            Some(Variety::ComplexContent { is_mixed: false }) if !self.children(id).is_empty() => {
                Values::Elements
            }
            Some(Variety::ComplexContent { .. } | Variety::Unknown | Variety::Like(_)) | None => {
                Values::Untyped
            }
        }
    }
}
