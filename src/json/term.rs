//! The definition of one term in a JSON-LD context (JSON-LD 1.1, section 9.15.1).
//!
//! A [`TermMeaning`] says what the term expands to, and a [`TermForm`] how its values are written.

use std::sync::Arc;

use super::indexed::JsonKind;
use super::layer::{ContextLayer, LayerReader};
use super::value::Json;
use crate::finding::Fault;

/// What a context says of one term.
#[derive(Debug)]
pub(super) struct TermDefinition {
    pub meaning: TermMeaning,
    /// `None` if its values are written in the ordinary way.
    pub form: Option<Arc<TermForm>>,
}

/// What a term expands to.
#[derive(Debug, PartialEq)]
pub(super) enum TermMeaning {
    Iri(Box<str>),
    /// The definition has no `@id`, so the term expands as if it had no definition.
    Own,
    Null,
}

/// The members of a term's definition that change how its values are read.
#[derive(Debug, Default)]
pub(crate) struct TermForm {
    pub map: Option<MapKeys>,
    pub coercion: Option<Coercion>,
    pub is_reverse: bool,
    /// The scoped context, which applies to the term's values, or to objects with it as a type.
    pub context: Vec<Arc<ContextLayer>>,
}

/// What the keys are, where `@container` makes a term's value a map (sections 4.2.4 and 4.6).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MapKeys {
    /// Languages or plain indexes, which no schema or list has rules for.
    Labels,
    Ids,
    Types,
    /// The values of the property that `@index` names.
    PropertyValues,
}

/// The `@type` of a term's definition (section 4.2.3).
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Coercion {
    /// `@id` or `@vocab`: a string is a reference.
    Reference,
    /// `@json`: the value is any JSON, and no JSON-LD.
    Json,
    Datatype(Box<str>),
}

impl TermMeaning {
    pub fn iri(&self) -> Option<&str> {
        match self {
            Self::Iri(iri) => Some(iri),
            Self::Own | Self::Null => None,
        }
    }
}

impl LayerReader<'_> {
    pub(super) fn term(&mut self, written: Json<'_>) -> Result<TermDefinition, Fault> {
        if written.kind() != JsonKind::Object {
            return Ok(TermDefinition { meaning: self.meaning(written)?, form: None });
        }
        let (mut meaning, mut form) = (TermMeaning::Own, TermForm::default());
        let mut has_index_property = false;
        for member in written.object().members {
            let value = member.value;
            match member.name.as_str() {
                "@id" => meaning = self.meaning(value)?,
                "@reverse" => (meaning, form.is_reverse) = (self.meaning(value)?, true),
                "@type" => form.coercion = self.coercion(value)?,
                "@container" => form.map = self.map_keys(value),
                "@index" => has_index_property = true,
                "@context" => form.context = self.scoped_context(value)?,
                "@protected" => self.protects |= value.raw() == "true",
                // `@nest` guides only compaction. Any term may be a prefix here, since NIEM's
                // namespaces need not end in a delimiter.
                "@language" | "@direction" | "@nest" | "@prefix" => {}
                other => self.leave_unapplied(other),
            }
        }
        if has_index_property && form.map.is_some() {
            form.map = Some(MapKeys::PropertyValues);
        }
        let is_ordinary = form.map.is_none()
            && form.coercion.is_none()
            && !form.is_reverse
            && form.context.is_empty();
        Ok(TermDefinition { meaning, form: (!is_ordinary).then(|| Arc::new(form)) })
    }

    fn meaning(&mut self, value: Json<'_>) -> Result<TermMeaning, Fault> {
        Ok(self.iri_or_null("term definition", value)?.map_or(TermMeaning::Null, TermMeaning::Iri))
    }

    fn coercion(&mut self, value: Json<'_>) -> Result<Option<Coercion>, Fault> {
        Ok(self.iri_or_null("@type", value)?.and_then(|name| match &*name {
            "@id" | "@vocab" => Some(Coercion::Reference),
            "@json" => Some(Coercion::Json),
            "@none" => None,
            _ => Some(Coercion::Datatype(name)),
        }))
    }

    fn map_keys(&mut self, container: Json<'_>) -> Option<MapKeys> {
        let mut keys = None;
        for item in container.one_or_many() {
            match item.text().as_str() {
                "@language" | "@index" => keys = Some(MapKeys::Labels),
                "@id" => keys = Some(MapKeys::Ids),
                "@type" => keys = Some(MapKeys::Types),
                "@set" | "@list" | "@graph" => {}
                _ if item.kind() == JsonKind::Null => {}
                _ => self.leave_unapplied("@container"),
            }
        }
        keys
    }
}
