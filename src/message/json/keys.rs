//! Expands a key by its context, to a JSON-LD keyword or to a name that the schema may know.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;

use super::constructs::UnappliedConstruct;
use super::key_role::RoleInType;
use super::scope::{ContextId, ContextScope};
use crate::binding::BoundSchema;
use crate::json::{Coercion, ExpandedKey, JsonKind, JsonLdContext, JsonToken, TermForm};
use crate::niem::CLI;
use crate::schema::{PrefixTable, TypeId};
use crate::swar::LookupName;
use crate::text::printable_name;
use crate::xml::{Name, NameId, NamespaceId, XML, XSD};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
/// The characters that a context may add to the end of a namespace.
const CLOSERS: [&str; 3] = ["/", "#", ":"];

/// The most meanings that are cached, since a message can have any number of keys.
const KEPT_KEYS: usize = 4096;

/// How much is kept of a namespace or local name that the schema lacks. Only advice uses it.
const KEPT_UNKNOWN_BYTES: usize = 304;

/// The JSON-LD keywords, grouped by how they are treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Context,
    Id,
    Type,
    /// `@value` or `rdf:value`.
    Value,
    /// `@list` or `@set`.
    Items,
    Nest,
    Reverse,
    Annotation,
    /// `@graph` or `@included`, whose objects have no element name, and are searched for elements.
    Nodes,
    /// A keyword that neither a schema nor a list has rules for.
    Ignored,
}

/// What a key expands to.
pub(super) enum KeyMeaning {
    Keyword(Keyword),
    Name(KeyName),
}

/// A key that is no keyword, as an XML name.
pub(super) struct KeyName {
    pub written: String,
    pub namespace: String,
    pub local: String,
    pub namespace_id: Option<NamespaceId>,
    pub id: Option<NameId>,
    /// Whether it ends in `Literal`, as the key of an object's own value does (NDR 5.1).
    pub is_literal: bool,
    /// A prefix that the context lacks, and that the schemas have supplied.
    pub prefix_from_schemas: Option<String>,
    /// `None` unless the context says more of the key than what it expands to.
    pub term: Option<Box<KeyTerm>>,
    /// A key mostly stands in the same type as it did last.
    pub last_role: Cell<Option<RoleInType>>,
}

/// What a context says of how a key's values are read.
pub(super) struct KeyTerm {
    pub form: Arc<TermForm>,
    is_redefined: bool,
    /// The type of the schema that its values are coerced to.
    datatype: Option<TypeId>,
}

impl KeyTerm {
    fn of(written: &str, context: &JsonLdContext, bound: &BoundSchema) -> Option<Box<Self>> {
        let is_redefined = context.redefines_iri(written);
        let form = context.form(written).or_else(|| is_redefined.then(Arc::default))?;
        let datatype = match &form.coercion {
            Some(Coercion::Datatype(name)) => interpret(name, context, bound).schema_type(bound),
            _ => None,
        };
        Some(Box::new(Self { form, is_redefined, datatype }))
    }

    /// What is not applied to a key whose declared type is `of`.
    pub fn unapplied(&self, of: TypeId) -> impl Iterator<Item = UnappliedConstruct> + use<> {
        let is_retyped = self.datatype.is_some_and(|named| named != of);
        [
            self.is_redefined.then_some(UnappliedConstruct::RedefinedIri),
            self.form.is_reverse.then_some(UnappliedConstruct::Reverse),
            is_retyped.then_some(UnappliedConstruct::Datatype),
        ]
        .into_iter()
        .flatten()
    }
}

impl KeyMeaning {
    /// The type of this name, unless that is built in.
    pub fn schema_type(&self, bound: &BoundSchema) -> Option<TypeId> {
        let Self::Name(name) = self else { return None };
        let named = bound.schema.globals(name.id?).type_id?;
        bound.schema.type_definition(named).defined_at.is_some().then_some(named)
    }
}

/// Expands a key. `$schema` belongs to JSON Schema, unless the context defines it as a term.
pub(super) fn expand_key(written: &str, context: &JsonLdContext) -> ExpandedKey {
    match written {
        "$schema" if !context.maps(written) => ExpandedKey::Bare(written.to_owned()),
        _ => context.expand(written),
    }
}

impl KeyName {
    pub fn as_name(&self) -> Name<'_> {
        Name {
            raw: &self.written,
            local: &self.local,
            namespace: &self.namespace,
            namespace_id: self.namespace_id,
        }
    }
}

impl Keyword {
    pub fn of(expansion: &ExpandedKey) -> Option<Self> {
        match expansion {
            ExpandedKey::Keyword(word) => match word.as_str() {
                "@context" => Some(Self::Context),
                "@id" => Some(Self::Id),
                "@type" => Some(Self::Type),
                "@value" => Some(Self::Value),
                "@list" | "@set" => Some(Self::Items),
                "@graph" | "@included" => Some(Self::Nodes),
                "@annotation" => Some(Self::Annotation),
                "@reverse" => Some(Self::Reverse),
                "@nest" => Some(Self::Nest),
                "@language" | "@direction" | "@index" | "@base" => Some(Self::Ignored),
                _ => None,
            },
            ExpandedKey::Name { stem, local } => (local == "value"
                && spellings(stem).contains(&RDF.to_owned()))
            .then_some(Self::Value),
            ExpandedKey::Prefixed { prefix, local } => {
                (prefix == "rdf" && local == "value").then_some(Self::Value)
            }
            ExpandedKey::Bare(word) => (word == "$schema").then_some(Self::Ignored),
        }
    }

    /// Whether `value` could hold content that this keyword's handling would miss.
    #[inline]
    pub fn rejects(self, value: JsonToken<'_>) -> bool {
        match self {
            Self::Id => !matches!(value.kind(), JsonKind::String | JsonKind::Null),
            Self::Ignored => matches!(value.kind(), JsonKind::Object | JsonKind::Array),
            _ => false,
        }
    }
}

/// A namespace matches with or without one closing character.
fn spellings(stem: &str) -> Vec<String> {
    let open = CLOSERS.iter().find_map(|closer| stem.strip_suffix(closer)).unwrap_or(stem);
    let closed = |start| CLOSERS.map(|closer| [start, closer].concat());
    let mut all = vec![stem.to_owned()];
    if open.len() < stem.len() {
        all.push(open.to_owned());
        all.extend(closed(stem));
    }
    all.extend(closed(open));
    all
}

/// The namespaces that a key could be in, the likeliest first.
pub(super) struct NamespaceCandidates {
    pub namespaces: Vec<String>,
    pub local: String,
}

impl NamespaceCandidates {
    pub fn of(expansion: ExpandedKey, written: &str, prefixes: &PrefixTable) -> Self {
        let (mut namespaces, local) = match expansion {
            ExpandedKey::Name { stem, local } => (spellings(&stem), local),
            ExpandedKey::Prefixed { prefix, local } => {
                let known = match prefix.as_str() {
                    "cli" => Some(CLI[1]),
                    "xml" => Some(XML),
                    "xs" | "xsd" => Some(XSD),
                    _ => None,
                };
                // With an unknown prefix, the key is itself an IRI.
                let namespaces =
                    prefixes.namespaces(&prefix).iter().cloned().chain(known.map(str::to_owned));
                (namespaces.chain([format!("{prefix}:")]).collect(), local)
            }
            ExpandedKey::Keyword(word) | ExpandedKey::Bare(word) => (Vec::new(), word),
        };
        // Local attributes and elements have no namespace, whatever `@vocab` says.
        if written == local {
            namespaces.push(String::new());
        }
        Self { namespaces, local }
    }
}

/// The meanings of the keys that have been met, each under the context in which it last stood.
pub(super) struct KeyCache<'a, 't> {
    bound: &'a BoundSchema,
    kept: HashMap<&'t str, (ContextId, Rc<KeyMeaning>)>,
}

impl<'a, 't> KeyCache<'a, 't> {
    pub fn new(bound: &'a BoundSchema) -> Self {
        Self { bound, kept: HashMap::new() }
    }

    #[inline(always)]
    pub fn meaning(&mut self, key: JsonToken<'t>, scope: &ContextScope<'_, 't>) -> Rc<KeyMeaning> {
        match self.kept.get(&LookupName(key.raw)) {
            Some((context, known)) if *context == scope.context_id => Rc::clone(known),
            _ => self.add(key, scope),
        }
    }

    #[cold]
    fn add(&mut self, key: JsonToken<'t>, scope: &ContextScope<'_, 't>) -> Rc<KeyMeaning> {
        if self.kept.len() > KEPT_KEYS {
            self.kept.clear();
        }
        let mut meaning = interpret(&key.text(), &scope.context, self.bound);
        if let KeyMeaning::Name(name) = &mut meaning {
            name.term = KeyTerm::of(&name.written, &scope.context, self.bound);
        }
        let meaning = Rc::new(meaning);
        self.kept.insert(key.raw, (scope.context_id, Rc::clone(&meaning)));
        meaning
    }
}

fn interpret(written: &str, context: &JsonLdContext, bound: &BoundSchema) -> KeyMeaning {
    let expansion = expand_key(written, context);
    if let Some(keyword) = Keyword::of(&expansion) {
        return KeyMeaning::Keyword(keyword);
    }
    let prefix_from_schemas = match &expansion {
        ExpandedKey::Prefixed { prefix, .. } if context.is_complete() => Some(prefix.clone()),
        _ => None,
    };
    let (names, NamespaceCandidates { namespaces, local }) =
        (&bound.schema.names, NamespaceCandidates::of(expansion, written, &bound.prefixes));
    let mut known = namespaces.iter().filter_map(|uri| names.find_namespace(uri)).peekable();
    let first_known = known.peek().copied();
    let id = known.find_map(|namespace| names.find(namespace, &local));
    let namespace_id = id.map(|id| names.namespace_id(id)).or(first_known);
    let namespace = match namespace_id {
        Some(id) => names.uri(id),
        None => namespaces.first().map_or("", |uri| start_of_unknown(uri)),
    };
    KeyMeaning::Name(KeyName {
        written: written.to_owned(),
        namespace: namespace.to_owned(),
        local: if id.is_some() { &local } else { start_of_unknown(&local) }.to_owned(),
        is_literal: local.ends_with("Literal"),
        prefix_from_schemas: prefix_from_schemas
            .filter(|_| namespace_id.is_some())
            .map(|prefix| printable_name(&prefix)),
        id,
        namespace_id,
        term: None,
        last_role: Cell::new(None),
    })
}

fn start_of_unknown(name: &str) -> &str {
    &name[..name.floor_char_boundary(KEPT_UNKNOWN_BYTES)]
}
