//! The types of a grammar, and the macro in which one is written. `S` is a format's own
//! enumeration of the syntaxes that values can have.

/// The content and attributes that an element may have.
pub(in crate::formats) struct Production<S: 'static> {
    /// Productions whose attributes and children come before these. They have no bases themselves.
    pub bases: &'static [&'static Production<S>],
    pub attributes: &'static [AttributeRule<S>],
    pub content: AllowedContent<S>,
}

impl<S> Production<S> {
    fn parts(&self) -> impl Iterator<Item = &Self> {
        self.bases.iter().copied().chain([self])
    }

    pub fn attributes_in(&self, version: Versions) -> impl Iterator<Item = &AttributeRule<S>> {
        let all = self.parts().flat_map(|part| part.attributes);
        all.filter(move |attribute| attribute.versions.include(version))
    }

    pub fn sequence(&self) -> impl Iterator<Item = &SequenceItem<S>> {
        self.parts().flat_map(|part| match part.content {
            AllowedContent::Children(items) => items,
            _ => &[],
        })
    }
}

/// The kind of content that an element has.
pub(in crate::formats) enum AllowedContent<S: 'static> {
    Children(&'static [SequenceItem<S>]),
    /// Elements of any namespace but this one.
    Foreign(&'static str),
    Text(S),
    /// Anything. The element's attributes are not checked either.
    Unchecked,
}

/// One step of a sequence: a choice of elements.
pub(in crate::formats) struct SequenceItem<S: 'static> {
    pub choices: &'static [ChildRule<S>],
    pub occurs: Cardinality,
    /// If not empty, the step exists only if the last step without such a condition took one of
    /// these elements. So a step can continue one branch of a choice.
    pub after: &'static [&'static str],
}

impl<S> SequenceItem<S> {
    pub fn choices_in(&self, version: Versions) -> impl Iterator<Item = &'static ChildRule<S>> {
        self.choices.iter().filter(move |child| child.versions.include(version))
    }
}

/// How often a `SequenceItem` may occur.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) enum Cardinality {
    Once,
    Optional,
    ZeroOrMore,
    OneOrMore,
    /// Each choice at most once, in any order, as in `xs:all`.
    AnyOrder,
}

/// A child element that a step allows.
pub(in crate::formats) struct ChildRule<S: 'static> {
    /// The local name, perhaps after a prefix that the `Dialect` knows.
    pub name: &'static str,
    pub production: &'static Production<S>,
    pub versions: Versions,
}

impl<S> ChildRule<S> {
    pub fn prefix(&self) -> Option<&'static str> {
        self.name.split_once(':').map(|(prefix, _)| prefix)
    }

    pub fn local(&self) -> &'static str {
        self.name.split_once(':').map_or(self.name, |(_, local)| local)
    }
}

/// An attribute that an element may have.
#[derive(Clone, Copy)]
pub(in crate::formats) struct AttributeRule<S> {
    pub name: &'static str,
    pub required: bool,
    pub value: S,
    pub versions: Versions,
}

impl<S: Copy> AttributeRule<S> {
    pub const fn only(self, versions: Versions) -> Self {
        Self { versions, ..self }
    }
}

pub(in crate::formats) const fn optional<S: Copy>(
    name: &'static str,
    value: S,
) -> AttributeRule<S> {
    AttributeRule { name, required: false, value, versions: Versions::ALL }
}

pub(in crate::formats) const fn required<S: Copy>(
    name: &'static str,
    value: S,
) -> AttributeRule<S> {
    AttributeRule { name, required: true, value, versions: Versions::ALL }
}

/// A set of a format's versions, with a bit for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats) struct Versions(pub u8);

impl Versions {
    pub const ALL: Self = Self(u8::MAX);

    pub fn include(self, version: Self) -> bool {
        self.0 & version.0 != 0
    }
}

/// Defines a static `Production` for each line of the forms
///
/// - `NAME = BASE… [attribute, …] { Cardinality("Child" PRODUCTION in VERSIONS | …) after "Other", … };`
/// - `NAME = BASE… [attribute, …] (AllowedContent);`
///
/// The bases, `in` and `after` are optional. The table starts with the type of its syntaxes.
macro_rules! productions {
    (@versions) => { $crate::formats::grammar::Versions::ALL };
    (@versions $versions:ident) => { $versions };
    (@content ($content:expr)) => { $content };
    (@content {$(
        $occurs:ident($($child:literal $production:ident $(in $versions:ident)?)|+)
        $(after $($previous:literal)|+)?
    ),*}) => {
        $crate::formats::grammar::AllowedContent::Children(&[$(
            $crate::formats::grammar::SequenceItem {
                choices: &[$($crate::formats::grammar::ChildRule {
                    name: $child,
                    production: &$production,
                    versions: productions!(@versions $($versions)?),
                }),+],
                occurs: $crate::formats::grammar::Cardinality::$occurs,
                after: &[$($($previous),+)?],
            }
        ),*])
    };
    ($syntax:ty; $($name:ident = $($base:ident)* [$($attribute:expr),*] $content:tt;)*) => {$(
        pub(super) static $name: $crate::formats::grammar::Production<$syntax> =
            $crate::formats::grammar::Production {
                bases: &[$(&$base),*],
                attributes: &[$($attribute),*],
                content: productions!(@content $content),
            };
    )*};
}
pub(in crate::formats) use productions;
