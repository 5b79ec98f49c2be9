//! JSON-LD contexts, as far as they say what a key means (JSON-LD 1.1, section 4.1).
//!
//! Looking a term up costs the same however many layers a message has put in force.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::layer::{ContextLayer, TermDefinitions, WrittenIn};

/// The longest chain of terms, each defined as the next, that is followed. It ends a cycle.
const MAX_DEFINITION_CHAIN: usize = 8;

/// Indexes into the stack of layers, in ascending order.
type LayerNumbers = SmallVec<[usize; 2]>;

/// The active context: a stack of layers, with the outermost first.
#[derive(Clone, Debug, Default)]
pub(crate) struct JsonLdContext {
    stack: Vec<StackedLayer>,
    /// For each term, the message's own layers that define it.
    by_term: HashMap<Arc<str>, LayerNumbers>,
    /// Each layer that comes from a file, with its indexes in the stack. These are not in
    /// `by_term`, because a message could repeat a short URL to have many terms hashed each time.
    from_files: Vec<(Arc<ContextLayer>, LayerNumbers)>,
}

/// A layer, and the context's state while that layer is the innermost.
#[derive(Clone, Debug)]
struct StackedLayer {
    layer: Arc<ContextLayer>,
    state: ContextState,
}

/// What a layer and all those outside it amount to.
#[derive(Clone, Copy, Debug, Default)]
struct ContextState {
    /// The first layer that no `null` hides.
    first_in_force: usize,
    /// The layer whose `@vocab` applies.
    vocabulary: Option<usize>,
    /// Whether a layer in force is a URL that could not be resolved.
    has_unresolved: bool,
}

/// What a term is defined as, and the layers in which that text is expanded in turn.
struct TermDefinition<'c> {
    meaning: Option<&'c str>,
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
    #[inline]
    pub fn len(&self) -> usize {
        self.stack.len()
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    pub fn push(&mut self, layer: Arc<ContextLayer>) {
        let (number, mut state) = (self.len(), self.state_of(self.len()));
        match &*layer {
            ContextLayer::Reset => {
                state = ContextState { first_in_force: number + 1, ..ContextState::default() }
            }
            ContextLayer::Remote { .. } => state.has_unresolved = true,
            ContextLayer::Terms(terms) => {
                state.vocabulary = terms.vocabulary.as_ref().map(|_| number).or(state.vocabulary);
                match terms.written_in {
                    WrittenIn::File => self.numbers_of_file_layer(&layer).push(number),
                    WrittenIn::Message => {
                        for term in terms.meanings.keys() {
                            self.by_term.entry(Arc::clone(term)).or_default().push(number);
                        }
                    }
                }
            }
        }
        self.stack.push(StackedLayer { layer, state });
    }

    /// Removes all but the first `len` layers.
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len
            && let Some(StackedLayer { layer, .. }) = self.stack.pop()
        {
            let Some(terms) = layer.terms() else { continue };
            if terms.written_in == WrittenIn::File {
                self.numbers_of_file_layer(&layer).pop();
                continue;
            }
            for term in terms.meanings.keys() {
                if let Some((term, mut numbers)) = self.by_term.remove_entry(term)
                    && numbers.len() > 1
                {
                    numbers.pop();
                    self.by_term.insert(term, numbers);
                }
            }
        }
    }

    fn numbers_of_file_layer(&mut self, layer: &Arc<ContextLayer>) -> &mut LayerNumbers {
        let known = self.from_files.iter().position(|(known, _)| Arc::ptr_eq(known, layer));
        let index = known.unwrap_or_else(|| {
            self.from_files.push((Arc::clone(layer), LayerNumbers::new()));
            self.from_files.len() - 1
        });
        &mut self.from_files[index].1
    }

    /// Whether any layer is in force, and none of those is an unresolved URL.
    pub fn is_complete(&self) -> bool {
        !self.in_force().is_empty() && !self.state_of(self.len()).has_unresolved
    }

    pub fn expand(&self, key: &str) -> ExpandedKey {
        self.expand_in(self.in_force(), key, MAX_DEFINITION_CHAIN)
    }

    /// The state of the context that consists of the first `len` layers.
    fn state_of(&self, len: usize) -> ContextState {
        self.stack[..len].last().map(|innermost| innermost.state).unwrap_or_default()
    }

    fn in_force(&self) -> Range<usize> {
        self.state_of(self.len()).first_in_force..self.len()
    }

    fn terms(&self, number: usize) -> Option<&TermDefinitions> {
        self.stack[number].layer.terms()
    }

    /// The innermost definition of `term` within `layers`.
    fn definition(&self, layers: &Range<usize>, term: &str) -> Option<TermDefinition<'_>> {
        let innermost = |numbers: &LayerNumbers| {
            let number =
                *numbers[..numbers.partition_point(|&number| number < layers.end)].last()?;
            let meaning = self.terms(number)?.meanings.get(term)?.as_deref();
            layers
                .contains(&number)
                .then_some(TermDefinition { meaning, layers: layers.start..number + 1 })
        };
        let of_files = self.from_files.iter().map(|(_, numbers)| numbers);
        of_files
            .chain(self.by_term.get(term))
            .filter_map(innermost)
            .max_by_key(|found| found.layers.end)
    }

    fn expand_in(&self, layers: Range<usize>, key: &str, steps: usize) -> ExpandedKey {
        if key.starts_with('@') {
            return ExpandedKey::Keyword(key.to_owned());
        }
        if let Some((prefix, local)) = key.split_once(':') {
            return match self.definition(&layers, prefix).filter(|_| !local.starts_with("//")) {
                Some(TermDefinition { meaning: Some(stem), layers }) => {
                    split_iri(self.expand_namespace(&layers, stem), local)
                }
                _ if last_separator(local).is_some() => split_iri(String::new(), key),
                _ => ExpandedKey::Prefixed { prefix: prefix.to_owned(), local: local.to_owned() },
            };
        }
        let vocabulary = self
            .state_of(layers.end)
            .vocabulary
            .and_then(|number| self.terms(number)?.vocabulary.as_deref());
        match (self.definition(&layers, key), vocabulary) {
            (Some(TermDefinition { meaning: Some(meaning), layers }), _)
                if steps > 0 && meaning != key =>
            {
                self.expand_in(layers, meaning, steps - 1)
            }
            (Some(TermDefinition { meaning: None, .. }), _) | (_, None) => {
                ExpandedKey::Bare(key.to_owned())
            }
            (_, Some(vocabulary)) => split_iri(self.expand_namespace(&layers, vocabulary), key),
        }
    }

    /// Expands a namespace that is itself written as a compact IRI or as a term.
    fn expand_namespace(&self, layers: &Range<usize>, written: &str) -> String {
        let (prefix, rest) = written.split_once(':').unwrap_or((written, ""));
        let stem = self.definition(layers, prefix).and_then(|found| found.meaning);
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
