//! The names that the NIEM Code Lists Specification defines, in each of its versions.

use crate::finding::{Citation, Finding, Place, Rule};

/// The `cli` namespaces of versions 1.0, 4.0, 5.0 and 6.0.
pub(crate) const CLI: [&str; 4] = [
    "http://reference.niem.gov/niem/specification/code-lists/1.0/code-lists-instance/",
    "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/",
    "http://reference.niem.gov/niem/specification/code-lists/5.0/code-lists-instance/",
    "https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/instance/",
];

/// The `clsa` namespaces of the same versions.
pub(crate) const CLSA: [&str; 4] = [
    "http://reference.niem.gov/niem/specification/code-lists/1.0/code-lists-schema-appinfo/",
    "http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-schema-appinfo/",
    "http://reference.niem.gov/niem/specification/code-lists/5.0/code-lists-schema-appinfo/",
    "https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/appinfo/",
];

/// What the specification's identifiers start with, before the version.
const IDENTIFIER_PREFIXES: [&str; 2] = [
    "http://reference.niem.gov/niem/specification/code-lists/",
    "https://docs.oasis-open.org/niemopen/ns/specification/code-lists/",
];

/// A major release of NIEM, which decides the `clsa` namespace that a schema should use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum NiemVersion {
    /// NIEM 3, with version 1.0 of the Code Lists Specification.
    V3,
    /// NIEM 4.
    #[default]
    V4,
    /// NIEM 5.
    V5,
    /// NIEM 6.
    V6,
}

impl NiemVersion {
    /// The latest version that any of these namespaces or identifiers belongs to.
    pub(crate) fn latest_of<'a>(uris: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        uris.into_iter().filter_map(Self::of).max()
    }

    fn of(uri: &str) -> Option<Self> {
        if uri.starts_with("https://docs.oasis-open.org/niemopen/") {
            return Some(Self::V6);
        }
        let stems = ["http://release.niem.gov/niem/", "http://reference.niem.gov/niem/"];
        let path = stems.iter().find_map(|stem| uri.strip_prefix(stem))?;
        // NIEM 3 to 5 share this namespace.
        let segments = path.split('/').filter(|_| !path.starts_with("conformanceTargets/"));
        segments.filter_map(|segment| segment.split_once('.')).find_map(|(major, _)| match major {
            "1" if path.starts_with("specification/code-lists/") => Some(Self::V3),
            "3" => Some(Self::V3),
            "4" => Some(Self::V4),
            "5" => Some(Self::V5),
            "6" => Some(Self::V6),
            _ => None,
        })
    }

    pub(crate) fn clsa(self) -> &'static str {
        CLSA[self as usize]
    }

    /// The namespace of the `conformanceTargets` attribute.
    pub(crate) fn conformance_namespace(self) -> &'static str {
        match self {
            Self::V6 => {
                "https://docs.oasis-open.org/niemopen/ns/specification/conformanceTargets/6.0/"
            }
            _ => "http://release.niem.gov/niem/conformanceTargets/3.0/",
        }
    }
}

/// What follows the version in an identifier of any version of the specification.
fn after_version(identifier: &str) -> Option<&str> {
    let rest = IDENTIFIER_PREFIXES.iter().find_map(|stem| identifier.strip_prefix(stem))?;
    Some(rest.split_once('/')?.1)
}

/// The name in a well-known column's identifier.
pub(crate) fn column_name(identifier: &str) -> Option<&str> {
    after_version(identifier)?.strip_prefix("column/")
}

/// The identifier that we write for a well-known column.
pub(crate) fn column_identifier(name: &str) -> String {
    format!("{}4.0/column/{name}", IDENTIFIER_PREFIXES[0])
}

/// The conformance targets for which a false claim can be detected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConformanceTarget {
    Schema,
    Genericode,
}

impl ConformanceTarget {
    /// The local name of the attribute that holds claims.
    pub const ATTRIBUTE: &str = "conformanceTargets";

    pub fn fragment(self) -> &'static str {
        match self {
            Self::Schema => "#SchemaDocument",
            Self::Genericode => "#GenericodeCodeListDocument",
        }
    }

    pub fn identifier(self, version: NiemVersion) -> String {
        let prefix = IDENTIFIER_PREFIXES[usize::from(version == NiemVersion::V6)];
        format!("{prefix}{}/{}", ["1.0", "4.0", "5.0", "6.0"][version as usize], self.fragment())
    }

    /// The finding for a file of another kind that claims this target.
    pub fn false_claim(self, place: Place) -> Finding {
        let (citation, kind) = match self {
            Self::Schema => (Citation::Niem(3, 2), "an XML Schema document"),
            Self::Genericode => (Citation::Niem(6, 2), "a genericode CodeList"),
        };
        let message = format!("the file claims {}, but is not {kind}", self.fragment());
        Finding::new(Rule::FalseConformanceClaim, place, message)
            .citing(citation)
            .advise("remove the claim")
    }

    /// Whether `claims`, the value of a `conformanceTargets` attribute, names this target in any
    /// version.
    pub fn is_claimed_in(self, claims: &str) -> bool {
        claims.split_whitespace().any(|claim| after_version(claim) == Some(self.fragment()))
    }
}

/// Whether this is a `structures` namespace of any NIEM release.
fn is_structures(namespace: &str) -> bool {
    [
        "http://niem.gov/niem/structures/",
        "http://release.niem.gov/niem/structures/",
        "https://docs.oasis-open.org/niemopen/ns/model/structures/",
    ]
    .iter()
    .any(|stem| namespace.starts_with(stem))
}

/// Whether this attribute makes its element a reference: `structures:ref` or `structures:uri`.
#[inline]
pub(crate) fn is_reference_attribute(namespace: &str, local: &str) -> bool {
    matches!(local, "ref" | "uri") && is_structures(namespace)
}

/// Why `text` is not an absolute URI (RFC 3986 section 4.3), if it is not. Letters outside ASCII
/// pass, as they do in `xs:anyURI`.
pub(crate) fn why_not_absolute(text: &str) -> Option<&'static str> {
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.bytes().all(|b| b.is_ascii_alphanumeric() || b"+-.".contains(&b))
    };
    let must_be_escaped = |byte: u8| {
        byte.is_ascii_control()
            || matches!(byte, b' ' | b'"' | b'<' | b'>' | b'\\' | b'^' | b'`' | b'{' | b'|' | b'}')
    };
    let is_escape = |after: &str| {
        after.as_bytes().get(..2).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit))
    };
    if text.is_empty() {
        Some("it is empty")
    } else if !text.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme)) {
        Some("it has no scheme")
    } else if text.contains('#') {
        Some("it has a fragment")
    } else if text.bytes().any(must_be_escaped) || !text.split('%').skip(1).all(is_escape) {
        Some("it has a character that a URI must percent-encode")
    } else {
        None
    }
}

/// Whether a local name ends as the Naming and Design Rules reserve for augmentation elements.
pub(crate) fn is_augmentation(local: &str) -> bool {
    local.ends_with("Augmentation")
}

/// NIEM ends the name of each element and attribute that holds a code with `Code`.
#[inline]
pub(crate) fn is_code_name(name: &str) -> bool {
    name.ends_with("Code")
}
