//! The simple types of a schema, and whether a text is valid for one (XSD 1.0 part 2, 4.1.4).

use std::sync::Arc;

use hashbrown::HashSet;

use super::Fit;
use super::atomic::{AtomicValue, write_text_key};
use super::builtin::{Builtin, ValueType, WhiteSpace};
use super::facet::{Facet, match_any};
use super::namespace::NamespaceKeys;
use super::pattern::PatternOutcome;
use super::uri::is_uri_reference;
use crate::source::with_stack;
use crate::swar::LookupName;

/// The namespace declarations around a value, which a qualified name needs.
pub(crate) trait PrefixResolver {
    /// The empty prefix gives the default namespace.
    fn namespace_of(&self, prefix: &str) -> Option<&str>;
}

/// For a value whose namespace declarations are unknown. Every prefix resolves, to no namespace.
pub(crate) struct UnknownPrefixes;

impl PrefixResolver for UnknownPrefixes {
    fn namespace_of(&self, _: &str) -> Option<&str> {
        Some("")
    }
}

/// A simple type definition, with all that it inherits from its bases.
#[derive(Clone, Debug)]
pub(crate) struct Datatype {
    variety: DatatypeVariety,
    white_space: WhiteSpace,
    /// The facets of this type and of its bases, apart from `whiteSpace` and `enumeration`.
    facets: Vec<Arc<Facet>>,
    /// The identities of the values that the nearest enumeration allows.
    enumeration: Option<Arc<HashSet<Box<[u8]>>>>,
    /// Enumerated texts that are known to be valid. Most codes need only be looked up here.
    valid_codes: Option<Arc<HashSet<Box<str>>>>,
}

/// XSD's {variety}. `Any` is `xs:anySimpleType`.
#[derive(Clone, Debug)]
pub(super) enum DatatypeVariety {
    Any,
    Atomic(Builtin),
    List(Arc<Datatype>),
    Union(Vec<Arc<Datatype>>),
}

/// Why a text is not a value of a type.
#[derive(Debug)]
pub(crate) enum ValueError<'a> {
    Lexical(Builtin),
    UndeclaredPrefix,
    Facet(&'a Facet),
    NotEnumerated,
    /// No member type of a union allows the text.
    NoMember,
    /// This item of a list is not valid.
    Item(String, Box<ValueError<'a>>),
}

/// The by-products of checking a value. The buffers are reused from one value to the next.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    /// Bytes that are equal for equal values. Reliable only after [`IdentityRequest::Wanted`].
    pub identity: Vec<u8>,
    /// The `xs:ID`, `xs:IDREF` and `xs:ENTITY` values that were found.
    pub names: Vec<IdOrEntityName>,
    /// Whether a pattern counted as violated only because matching ran out of steps.
    pub has_undecided_pattern: bool,
    namespaces: NamespaceKeys,
}

/// An `xs:ID`, `xs:IDREF` or `xs:ENTITY`, which must be checked against the rest of the document.
#[derive(Debug)]
pub(crate) struct IdOrEntityName {
    pub of: Builtin,
    pub name: String,
}

/// Whether the caller of a check needs [`Scratch::identity`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IdentityRequest {
    Wanted,
    Unwanted,
}

/// A facet as a schema writes it.
pub(crate) struct WrittenFacet<'a> {
    pub name: &'a str,
    pub value: &'a str,
}

/// Building a type.
impl Datatype {
    fn new(form: DatatypeVariety, white_space: WhiteSpace) -> Self {
        Self {
            variety: form,
            white_space,
            facets: Vec::new(),
            enumeration: None,
            valid_codes: None,
        }
    }

    pub fn any() -> Self {
        Self::new(DatatypeVariety::Any, WhiteSpace::Preserve)
    }

    pub fn builtin(of: Builtin) -> Self {
        Self::new(DatatypeVariety::Atomic(of), ValueType::from(of).white_space)
    }

    pub fn list(item: Arc<Self>) -> Self {
        Self::new(DatatypeVariety::List(item), WhiteSpace::Collapse)
    }

    /// A member that is itself a union without facets is replaced by its own members.
    pub fn union(members: impl Iterator<Item = Arc<Self>>) -> Self {
        let mut flat: Vec<Arc<Self>> = Vec::new();
        for member in members {
            let parts = match &member.variety {
                DatatypeVariety::Union(inner)
                    if member.facets.is_empty() && member.enumeration.is_none() =>
                {
                    inner.as_slice()
                }
                _ => std::slice::from_ref(&member),
            };
            for part in parts {
                if !flat.iter().any(|known| Arc::ptr_eq(known, part)) {
                    flat.push(Arc::clone(part));
                }
            }
        }
        Self::new(DatatypeVariety::Union(flat), WhiteSpace::Preserve)
    }

    pub fn set_white_space(&mut self, facet: Option<WhiteSpace>) {
        if let DatatypeVariety::Atomic(builtin) = self.variety {
            self.white_space = ValueType { builtin, white_space: self.white_space }
                .with_white_space(facet)
                .white_space;
        }
    }

    /// Adds the facets of one restriction, and returns those that cannot be evaluated.
    pub fn restrict<'f>(
        &mut self,
        written: impl Iterator<Item = WrittenFacet<'f>>,
    ) -> Vec<WrittenFacet<'f>> {
        let of = ValueType::from(match self.variety {
            DatatypeVariety::Atomic(builtin) => builtin.primitive(),
            DatatypeVariety::Any | DatatypeVariety::List(_) | DatatypeVariety::Union(_) => {
                Builtin::String
            }
        });
        let (mut facets, mut unsupported) = (Vec::new(), Vec::new());
        for facet in written {
            if Facet::add(&mut facets, of, facet.name, facet.value).is_err() {
                unsupported.push(facet);
            }
        }
        // The patterns of one restriction are alternatives. If one cannot be evaluated, it might
        // allow any value, so none of them is applied.
        if unsupported.iter().any(|facet| facet.name == "pattern") {
            facets.retain(|facet| !matches!(facet, Facet::Patterns(_)));
        }
        self.facets.extend(facets.into_iter().map(Arc::new));
        unsupported
    }

    /// Allows only these identities, which [`Datatype::identity_of`] gives.
    pub fn enumerate(&mut self, identities: HashSet<Box<[u8]>>) {
        self.enumeration = Some(Arc::new(identities));
    }

    /// Ends each restriction. It replaces the base type's valid codes with those among `texts`.
    pub fn note_valid_codes<'t>(&mut self, texts: impl Iterator<Item = &'t str>) {
        self.valid_codes = None;
        // Other types depend on prefixes, or have IDs to collect.
        if let DatatypeVariety::Atomic(
            Builtin::String | Builtin::NormalizedString | Builtin::Token,
        ) = self.variety
        {
            let mut scratch = Scratch::default();
            let is_valid = |text: &&str| {
                scratch.clear();
                self.check(text, &UnknownPrefixes, IdentityRequest::Unwanted, &mut scratch).is_ok()
            };
            let codes: HashSet<_> = texts.filter(is_valid).map(Box::from).collect();
            self.valid_codes = (!codes.is_empty()).then(|| Arc::new(codes));
        }
    }
}

/// Checking a value.
impl Datatype {
    pub(super) fn variety(&self) -> &DatatypeVariety {
        &self.variety
    }

    pub(super) fn facets(&self) -> impl Iterator<Item = &Facet> {
        self.facets.iter().map(Arc::as_ref)
    }

    pub fn is_list(&self) -> bool {
        match &self.variety {
            DatatypeVariety::Union(members) => {
                members.iter().any(|member| with_stack(|| member.is_list()))
            }
            form => matches!(form, DatatypeVariety::List(_)),
        }
    }

    pub fn white_space(&self) -> WhiteSpace {
        self.white_space
    }

    pub(super) fn has_enumeration(&self) -> bool {
        self.enumeration.is_some()
    }

    /// Whether any facet but `whiteSpace` restricts this type, or one of its member types.
    pub fn has_facets(&self) -> bool {
        let members = if let DatatypeVariety::Union(members) = &self.variety {
            members.as_slice()
        } else {
            &[]
        };
        !self.facets.is_empty()
            || self.enumeration.is_some()
            || members.iter().any(|member| with_stack(|| member.has_facets()))
    }

    /// Whether every text is valid.
    pub fn admits_any_text(&self) -> bool {
        let is_text = matches!(
            self.variety,
            DatatypeVariety::Any
                | DatatypeVariety::Atomic(
                    Builtin::String | Builtin::NormalizedString | Builtin::Token
                )
        );
        is_text && self.facets.is_empty() && self.enumeration.is_none()
    }

    pub fn identity_of(&self, text: &str, prefixes: &dyn PrefixResolver) -> Option<Box<[u8]>> {
        let mut scratch = Scratch::default();
        self.check(text, prefixes, IdentityRequest::Wanted, &mut scratch).ok()?;
        Some(scratch.identity.into())
    }

    /// Validates `text`, and returns its type. For a union, that is the member type which allows
    /// it.
    #[inline(always)]
    pub fn check(
        &self,
        text: &str,
        prefixes: &dyn PrefixResolver,
        identity: IdentityRequest,
        scratch: &mut Scratch,
    ) -> Result<ValueType, ValueError<'_>> {
        match (&self.valid_codes, &self.variety, identity) {
            (Some(codes), &DatatypeVariety::Atomic(builtin), IdentityRequest::Unwanted)
                if codes.contains(&LookupName(text)) =>
            {
                Ok(ValueType { builtin, white_space: self.white_space })
            }
            _ => self.check_in_full(text, prefixes, identity, scratch),
        }
    }

    fn check_in_full(
        &self,
        text: &str,
        prefixes: &dyn PrefixResolver,
        identity: IdentityRequest,
        scratch: &mut Scratch,
    ) -> Result<ValueType, ValueError<'_>> {
        let identity = if self.enumeration.is_some() { IdentityRequest::Wanted } else { identity };
        let start = scratch.identity.len();
        let normalized = self.white_space.apply(text);
        match &self.variety {
            DatatypeVariety::Any => {
                self.check_atomic(Builtin::String, &normalized, prefixes, identity, scratch)
            }
            DatatypeVariety::Atomic(builtin) => {
                self.check_atomic(*builtin, &normalized, prefixes, identity, scratch)
            }
            DatatypeVariety::List(item) => {
                let mut length = 0;
                for word in normalized.split(' ').filter(|word| !word.is_empty()) {
                    with_stack(|| item.check(word, prefixes, identity, scratch))
                        .map_err(|why| ValueError::Item(word.to_owned(), Box::new(why)))?;
                    if identity == IdentityRequest::Unwanted {
                        scratch.identity.truncate(start);
                    }
                    length += 1;
                }
                self.check_enumeration(&scratch.identity[start..])?;
                self.check_facets(&normalized, scratch, |facet| facet.admits_length(length))?;
                Ok(Builtin::Token.into())
            }
            DatatypeVariety::Union(members) => {
                let of = first_member(members, text, prefixes, identity, scratch)
                    .ok_or(ValueError::NoMember)?;
                self.check_enumeration(&scratch.identity[start..])?;
                if !self.facets.is_empty() {
                    self.check_facets(&of.white_space.apply(text), scratch, |_| true)?;
                }
                Ok(of)
            }
        }
    }

    #[inline]
    fn check_atomic(
        &self,
        builtin: Builtin,
        text: &str,
        prefixes: &dyn PrefixResolver,
        identity: IdentityRequest,
        scratch: &mut Scratch,
    ) -> Result<ValueType, ValueError<'_>> {
        let value = AtomicValue::read(builtin, text).ok_or(ValueError::Lexical(builtin))?;
        let start = scratch.identity.len();
        if identity == IdentityRequest::Wanted {
            scratch.identity.push(builtin.primitive() as u8);
        }
        match builtin {
            Builtin::AnyUri if !is_uri_reference(text) => return Err(ValueError::Lexical(builtin)),
            Builtin::QName | Builtin::Notation => {
                let (prefix, local) = text.split_once(':').unwrap_or(("", text));
                let namespace =
                    prefixes.namespace_of(prefix).ok_or(ValueError::UndeclaredPrefix)?;
                if identity == IdentityRequest::Wanted {
                    scratch.namespaces.write_key(namespace, &mut scratch.identity);
                    write_text_key(local, &mut scratch.identity);
                }
            }
            _ if identity == IdentityRequest::Wanted => value.write_identity(&mut scratch.identity),
            _ => {}
        }
        self.check_enumeration(&scratch.identity[start..])?;
        self.check_facets(text, scratch, |facet| facet.holds(builtin, &value, text))?;
        if matches!(builtin, Builtin::Id | Builtin::IdRef | Builtin::Entity) {
            scratch.names.push(IdOrEntityName { of: builtin, name: text.to_owned() });
        }
        Ok(ValueType { builtin, white_space: self.white_space })
    }

    #[inline]
    fn check_enumeration(&self, identity: &[u8]) -> Result<(), ValueError<'_>> {
        match &self.enumeration {
            Some(allowed) if !allowed.contains(identity) => Err(ValueError::NotEnumerated),
            _ => Ok(()),
        }
    }

    /// Matches `text` against the patterns, and asks `holds` about the other facets.
    #[inline]
    fn check_facets(
        &self,
        text: &str,
        scratch: &mut Scratch,
        holds: impl Fn(&Facet) -> bool,
    ) -> Result<(), ValueError<'_>> {
        let broken = self.facets().find(|facet| match facet {
            Facet::Patterns(patterns) => !scratch.note_match(match_any(patterns, text)),
            other => !holds(other),
        });
        broken.map_or(Ok(()), |facet| Err(ValueError::Facet(facet)))
    }

    /// The types that this type's values can have: for a union, those of its members.
    pub fn value_types(&self) -> Vec<ValueType> {
        match &self.variety {
            DatatypeVariety::Any | DatatypeVariety::List(_) => vec![Builtin::Token.into()],
            DatatypeVariety::Atomic(builtin) => {
                vec![ValueType { builtin: *builtin, white_space: self.white_space }]
            }
            DatatypeVariety::Union(members) => {
                let mut types = Vec::new();
                for of in members.iter().flat_map(|member| with_stack(|| member.value_types())) {
                    if !types.contains(&of) {
                        types.push(of);
                    }
                }
                types
            }
        }
    }

    /// Whether `text` is valid, if every prefix in it is taken to be declared.
    pub fn fit_ignoring_prefixes(&self, text: &str) -> Fit {
        let mut scratch = Scratch::default();
        match self.check(text, &UnknownPrefixes, IdentityRequest::Unwanted, &mut scratch) {
            Ok(_) => Fit::Yes,
            Err(_) if scratch.has_undecided_pattern => Fit::Undecided,
            Err(_) => Fit::No,
        }
    }

    /// The type in which a union's value is compared: that of the first member which allows it.
    /// If none does, a number is still a number, so that it is not compared as text.
    pub fn member_for(&self, text: &str) -> Option<ValueType> {
        let DatatypeVariety::Union(members) = &self.variety else { return None };
        first_member(
            members,
            text,
            &UnknownPrefixes,
            IdentityRequest::Unwanted,
            &mut Scratch::default(),
        )
        .or_else(|| {
            let types = self.value_types();
            let reading = types
                .iter()
                .filter(|of| of.is_lexically_valid(text))
                .min_by_key(|of| of.builtin.is_text());
            reading.or(types.first()).copied()
        })
    }
}

/// The type of `text` under the first member that allows it. Failed attempts leave no identity or
/// names in `scratch`.
fn first_member(
    members: &[Arc<Datatype>],
    text: &str,
    prefixes: &dyn PrefixResolver,
    identity: IdentityRequest,
    scratch: &mut Scratch,
) -> Option<ValueType> {
    let (bytes, names) = (scratch.identity.len(), scratch.names.len());
    for member in members {
        if let Ok(of) = with_stack(|| member.check(text, prefixes, identity, scratch)) {
            return Some(of);
        }
        scratch.identity.truncate(bytes);
        scratch.names.truncate(names);
    }
    None
}

impl Scratch {
    #[inline]
    pub fn clear(&mut self) {
        self.identity.clear();
        self.names.clear();
        self.has_undecided_pattern = false;
    }

    /// Records an undecided match, and returns whether `outcome` is a match.
    #[inline]
    pub(super) fn note_match(&mut self, outcome: PatternOutcome) -> bool {
        self.has_undecided_pattern |= outcome == PatternOutcome::Undecided;
        outcome == PatternOutcome::Match
    }
}
