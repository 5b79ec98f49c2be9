//! JSON-LD contexts, as far as they say what a key means (JSON-LD 1.1, section 4.1).
//!
//! Looking a term up costs the same however many layers a message has written. Scoped contexts and
//! chains of terms can still be made costly, so all work is charged to a `WorkBudget`.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;
use url::Url;

use super::budget::WorkBudget;
use super::layer::{ContextLayer, IriSetting, TermDefinitions, WrittenIn};
use super::term::{TermDefinition, TermForm, TermMeaning};

/// The longest chain of terms, each defined as the next, that is followed. It ends a cycle.
const MAX_DEFINITION_CHAIN: usize = 8;

/// Indexes into the stack of layers, in ascending order.
type LayerNumbers = SmallVec<usize, 2>;

/// The active context: a stack of layers, with the outermost first.
#[derive(Debug)]
pub(crate) struct JsonLdContext {
    /// Once this is used up, no term is found any more, and the caller must refuse the message.
    pub budget: WorkBudget,
    stack: Vec<StackedLayer>,
    /// For each term, the message's own layers that define it.
    by_term: HashMap<Arc<str>, LayerNumbers>,
    /// Each layer that comes from a file or is scoped, with its indexes in the stack. These are not
    /// in `by_term`, because a message could repeat a short key to have many terms hashed each time.
    unindexed: Vec<(Arc<ContextLayer>, LayerNumbers)>,
}

/// A layer, and the context's state while that layer is the innermost.
#[derive(Clone, Debug)]
struct StackedLayer {
    layer: Arc<ContextLayer>,
    state: ContextState,
    is_indexed: bool,
}

/// What a layer and all those outside it amount to.
#[derive(Clone, Copy, Debug, Default)]
struct ContextState {
    /// The first layer that no `null` hides.
    first_in_force: usize,
    /// The layer whose `@vocab` applies.
    vocabulary: Option<usize>,
    /// The layer whose `@base` applies.
    base: Option<usize>,
    has_forms: bool,
    protects: bool,
    /// Whether a layer in force is a URL that could not be resolved.
    has_unresolved: bool,
}

/// What a term is defined as, and the layers in which that text is expanded in turn.
struct FoundTerm<'c> {
    term: &'c TermDefinition,
    layers: Range<usize>,
}

/// A key after IRI expansion.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum ExpandedKey {
    Keyword(String),
    /// An IRI, split after its last `#`, `/` or `:`. `stem` is the namespace, perhaps with that
    /// separator added.
    Name {
        stem: String,
        local: String,
    },
    /// A key whose prefix the context does not define.
    Prefixed {
        prefix: String,
        local: String,
    },
    /// A key without a prefix, which the context maps to no IRI.
    Bare(String),
}

impl JsonLdContext {
    pub fn new(budget: WorkBudget) -> Self {
        Self { budget, stack: Vec::new(), by_term: HashMap::new(), unindexed: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn push(&mut self, layer: Arc<ContextLayer>) {
        let is_indexed = layer.terms().is_some_and(|terms| terms.written_in == WrittenIn::Message);
        self.stack_layer(layer, is_indexed);
    }

    /// Adds a layer that may be added many times, at a cost that does not grow with its terms.
    pub fn push_scoped(&mut self, layer: Arc<ContextLayer>) {
        self.stack_layer(layer, false);
    }

    fn stack_layer(&mut self, layer: Arc<ContextLayer>, is_indexed: bool) {
        // This also pays for the layer's removal.
        self.budget.charge(8 + self.unindexed.len() / 4);
        let (number, mut state) = (self.len(), self.state());
        match &*layer {
            ContextLayer::Reset => {
                state = ContextState { first_in_force: number + 1, ..ContextState::default() }
            }
            ContextLayer::Remote { .. } => state.has_unresolved = true,
            ContextLayer::Terms(terms) => {
                let setter = |setting: &IriSetting| {
                    (!matches!(setting, IriSetting::Inherited)).then_some(number)
                };
                state.vocabulary = setter(&terms.vocabulary).or(state.vocabulary);
                state.base = setter(&terms.base).or(state.base);
                state.has_forms |= terms.has_forms;
                state.protects |= terms.protects;
                if is_indexed {
                    for term in terms.terms.keys() {
                        self.by_term.entry(Arc::clone(term)).or_default().push(number);
                    }
                } else if let Some(index) = self.find_unindexed(&layer) {
                    self.unindexed[index].1.push(number);
                } else {
                    self.unindexed.push((Arc::clone(&layer), SmallVec::from([number])));
                }
            }
        }
        self.stack.push(StackedLayer { layer, state, is_indexed });
    }

    /// Removes all but the first `len` layers.
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len
            && let Some(StackedLayer { layer, is_indexed, .. }) = self.stack.pop()
        {
            let Some(terms) = layer.terms() else { continue };
            if is_indexed {
                for term in terms.terms.keys() {
                    if let Some((term, mut numbers)) = self.by_term.remove_entry(term)
                        && numbers.len() > 1
                    {
                        numbers.pop();
                        self.by_term.insert(term, numbers);
                    }
                }
            } else if let Some(index) = self.find_unindexed(&layer) {
                self.unindexed[index].1.pop();
                if self.unindexed[index].1.is_empty() {
                    self.unindexed.remove(index);
                }
            }
        }
    }

    fn find_unindexed(&self, layer: &Arc<ContextLayer>) -> Option<usize> {
        self.unindexed.iter().rposition(|(known, _)| Arc::ptr_eq(known, layer))
    }

    /// The layers after the first `len`.
    pub fn layers_after(&self, len: usize) -> impl Iterator<Item = &Arc<ContextLayer>> {
        self.stack.iter().skip(len).map(|stacked| &stacked.layer)
    }

    /// Whether any term in force could have a [`TermForm`].
    #[inline]
    pub fn has_forms(&self) -> bool {
        self.stack.last().is_some_and(|innermost| innermost.state.has_forms)
    }

    /// How the values of `key` are written. `None` for the ordinary way.
    pub fn form(&self, key: &str) -> Option<Arc<TermForm>> {
        self.has_forms().then(|| self.definition(&self.in_force(), key))??.term.form.clone()
    }

    /// Whether the context defines `key` as a term for some IRI or keyword.
    pub fn maps(&self, key: &str) -> bool {
        let found = self.definition(&self.in_force(), key);
        found.is_some_and(|found| found.term.meaning.iri().is_some())
    }

    /// Whether `key` looks like an IRI, and is defined as another. Section 9.15.1 forbids that, and
    /// [`expand`](Self::expand) ignores it, so that a message cannot hide a key in this way.
    pub fn redefines_iri(&self, key: &str) -> bool {
        let found = self.definition(&self.in_force(), key).filter(|_| key.contains(':'));
        found.is_some_and(|FoundTerm { term, .. }| {
            let is_another = |iri| self.expand(iri) != self.expand(key);
            term.meaning.iri().is_some_and(is_another)
        })
    }

    /// Whether `layer` would give another meaning to a term of a layer that has `@protected`.
    pub fn would_override_protected(&self, layer: &ContextLayer) -> bool {
        let overrides = |(name, new): (&Arc<str>, &TermDefinition)| {
            self.definition(&self.in_force(), name).is_some_and(|old| {
                self.terms(old.layers.end - 1).is_some_and(|terms| terms.protects)
                    && old.term.meaning != new.meaning
            })
        };
        self.state().protects
            && match layer {
                ContextLayer::Reset => true,
                ContextLayer::Terms(terms) if terms.written_in == WrittenIn::Message => {
                    terms.terms.iter().any(overrides)
                }
                _ => false,
            }
    }

    /// The IRI that a value of `@id` stands for, by its prefix or by `@base`.
    pub fn expand_id<'i>(&self, id: &'i str) -> Cow<'i, str> {
        if let Some(expanded) = self.expand_compact_iri(id) {
            return expanded.into();
        }
        let base = self.state().base.and_then(|number| self.terms(number)?.base_url.as_ref());
        let resolved = base
            .filter(|_| !id.starts_with("_:") && Url::parse(id).is_err())
            .filter(|base| self.budget.charge(base.as_str().len() / 4))
            .and_then(|base| base.join(id).ok());
        let resolved = resolved.map(String::from).or_else(|| without_dot_segments(id));
        resolved.map_or(id.into(), Cow::Owned)
    }

    /// `None` unless `text` starts with a prefix that the context defines.
    pub fn expand_compact_iri(&self, text: &str) -> Option<String> {
        let (prefix, rest) = text.split_once(':').filter(|(_, rest)| !rest.starts_with("//"))?;
        Some(self.namespace(&self.in_force(), prefix)? + rest)
    }

    /// Whether any layer is in force, and none of those is an unresolved URL.
    pub fn is_complete(&self) -> bool {
        !self.in_force().is_empty() && !self.state().has_unresolved
    }

    pub fn expand(&self, key: &str) -> ExpandedKey {
        self.budget.charge(16);
        self.expand_in(self.in_force(), key, MAX_DEFINITION_CHAIN)
    }

    fn state(&self) -> ContextState {
        self.state_of(self.len())
    }

    /// The state of the context that consists of the first `len` layers.
    fn state_of(&self, len: usize) -> ContextState {
        self.stack[..len].last().map(|innermost| innermost.state).unwrap_or_default()
    }

    fn in_force(&self) -> Range<usize> {
        self.state().first_in_force..self.len()
    }

    fn terms(&self, number: usize) -> Option<&TermDefinitions> {
        self.stack[number].layer.terms()
    }

    /// The innermost definition of `term` within `layers`.
    fn definition(&self, layers: &Range<usize>, term: &str) -> Option<FoundTerm<'_>> {
        if !self.budget.charge((1 + self.unindexed.len()) * (1 + term.len() / 16)) {
            return None;
        }
        let innermost = |numbers: &LayerNumbers| {
            let number =
                *numbers[..numbers.partition_point(|&number| number < layers.end)].last()?;
            let term = self.terms(number)?.terms.get(term)?;
            layers.contains(&number).then_some(FoundTerm { term, layers: layers.start..number + 1 })
        };
        let unindexed = self.unindexed.iter().map(|(_, numbers)| numbers);
        unindexed
            .chain(self.by_term.get(term))
            .filter_map(innermost)
            .max_by_key(|found| found.layers.end)
    }

    fn expand_in(&self, layers: Range<usize>, key: &str, steps: usize) -> ExpandedKey {
        if key.starts_with('@') {
            return ExpandedKey::Keyword(key.to_owned());
        }
        if let Some((prefix, local)) = key.split_once(':') {
            return match self.namespace(&layers, prefix).filter(|_| !local.starts_with("//")) {
                Some(stem) => split_iri(stem, local),
                _ if last_separator(local).is_some() => split_iri(String::new(), key),
                _ => ExpandedKey::Prefixed { prefix: prefix.to_owned(), local: local.to_owned() },
            };
        }
        let vocabulary = self
            .state_of(layers.end)
            .vocabulary
            .and_then(|number| self.terms(number)?.vocabulary.iri());
        let found = self.definition(&layers, key).map(|found| (&found.term.meaning, found.layers));
        match (found, vocabulary) {
            (Some((TermMeaning::Iri(meaning), layers)), _) if **meaning != *key => match steps {
                0 => ExpandedKey::Bare(key.to_owned()),
                _ => self.expand_in(layers, meaning, steps - 1),
            },
            (Some((TermMeaning::Null, _)), _) | (_, None) => ExpandedKey::Bare(key.to_owned()),
            (_, Some(vocabulary)) => split_iri(self.expand_namespace(&layers, vocabulary), key),
        }
    }

    /// The IRI that `prefix` is defined as.
    fn namespace(&self, layers: &Range<usize>, prefix: &str) -> Option<String> {
        let found = self.definition(layers, prefix)?;
        Some(self.expand_namespace(&found.layers, found.term.meaning.iri()?))
    }

    /// Expands a namespace that is itself written as a compact IRI or as a term.
    fn expand_namespace(&self, layers: &Range<usize>, written: &str) -> String {
        let (prefix, rest) = written.split_once(':').unwrap_or((written, ""));
        let stem = self.definition(layers, prefix).and_then(|found| found.term.meaning.iri());
        match stem.filter(|&stem| !rest.starts_with("//") && stem != written) {
            Some(stem) => [stem, rest].concat(),
            None => written.to_owned(),
        }
    }
}

/// Splits the IRI `stem` + `rest` into a namespace and a local name, after the last `#`, `/` or `:`
/// in `rest`.
fn split_iri(stem: String, rest: &str) -> ExpandedKey {
    let (more, local) = rest.split_at(last_separator(rest).map_or(0, |last| last + 1));
    ExpandedKey::Name { stem: stem + more, local: local.to_owned() }
}

fn last_separator(iri: &str) -> Option<usize> {
    memchr::memrchr3(b'#', b'/', b':', iri.as_bytes())
}

/// A relative IRI as it is without `.` and `..`, since `./a` and `a` are one against any base
/// (RFC 3986, section 5.2.4). `None` if it has no such segment, or if it leaves its folder.
fn without_dot_segments(id: &str) -> Option<String> {
    const BASE: &str = "https://base.invalid/folder/";
    if !id.contains("./") || id.starts_with("_:") {
        return None;
    }
    let resolved = Url::parse(BASE).ok()?.join(id).ok()?;
    let relative = resolved.as_str().strip_prefix(BASE)?;
    (!relative.starts_with(['#', '?'])).then(|| relative.to_owned())
}
