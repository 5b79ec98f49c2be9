//! SDMX's identifiers, versions and URNs.

pub(super) const MODEL_PREFIX: &str = "urn:sdmx:org.sdmx.infomodel.";
/// The start of the URNs of code lists, value lists and hierarchies.
pub(super) const PREFIX: &str = "urn:sdmx:org.sdmx.infomodel.codelist.";

pub(crate) fn is_sdmx_urn(identifier: &str) -> bool {
    identifier.starts_with(MODEL_PREFIX)
}

/// Whether this is the URN of a data structure, a dataflow or a constraint, which is no list.
pub(crate) fn is_structure_urn(identifier: &str) -> bool {
    Urn::parse_any(identifier).is_some_and(|urn| match urn.class {
        "Dataflow" => urn.item.is_none(),
        class => class == "DataStructure" || class.ends_with("Constraint"),
    })
}

pub(crate) fn is_constraint_urn(identifier: &str) -> bool {
    Urn::parse_any(identifier).is_some_and(|urn| urn.class.ends_with("Constraint"))
}

/// `IDType`, which codes have.
pub(super) fn is_id(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric() || b"_@$-".contains(&b))
}

/// `NCNameIDType`, which code lists have.
pub(super) fn is_name(text: &str) -> bool {
    is_id(text) && text.starts_with(|c: char| c.is_ascii_alphabetic()) && !text.contains(['@', '$'])
}

/// `NestedNCNameIDType`.
pub(super) fn is_agency(text: &str) -> bool {
    text.split('.').all(is_name)
}

fn number(text: &str) -> Option<u64> {
    let is_plain =
        text.bytes().all(|b| b.is_ascii_digit()) && (text == "0" || !text.starts_with('0'));
    text.parse().ok().filter(|_| is_plain)
}

/// The three numbers of a semantic version. `None` for a draft, or any other form of version.
fn stable_version(version: &str) -> Option<[u64; 3]> {
    version.split('.').map(number).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// `VersionType` of SDMX 3: one or two numbers, or a semantic version.
pub(super) fn is_version(text: &str) -> bool {
    let is_label = |label: &str| is_id(label) && !label.contains(['_', '@', '$']);
    match text.split_once('-') {
        Some((numbers, labels)) => {
            stable_version(numbers).is_some() && labels.split('.').all(is_label)
        }
        None => text.split('.').count() <= 3 && text.split('.').all(|part| number(part).is_some()),
    }
}

/// `VersionType` of SDMX 2.1.
pub(super) fn is_version_of_2_1(text: &str) -> bool {
    text.split('.').all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit()))
}

/// A parsed URN: `PREFIX`, then `CLASS=AGENCY:ID(VERSION)`, and for an item `.ITEM`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Urn<'a> {
    pub class: &'a str,
    pub agency: &'a str,
    pub id: &'a str,
    pub version: &'a str,
    pub item: Option<&'a str>,
}

impl<'a> Urn<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        Self::parse_any(text).filter(|_| text.starts_with(PREFIX))
    }

    /// Like `parse`, for a class in any package of SDMX's model.
    pub fn parse_any(text: &'a str) -> Option<Self> {
        let (_package, rest) = text.strip_prefix(MODEL_PREFIX)?.split_once('.')?;
        let (class, rest) = rest.split_once('=')?;
        let (agency, rest) = rest.split_once(':')?;
        let (id, rest) = rest.split_once('(')?;
        let (version, rest) = rest.split_once(')')?;
        let item = if rest.is_empty() { None } else { Some(rest.strip_prefix('.')?) };
        let is_sound = is_agency(agency)
            && is_id(id)
            && (is_version(version) || is_version_of_2_1(version) || wildcard(version).is_some())
            && item.is_none_or(|path| path.split('.').all(is_id));
        is_sound.then_some(Self { class, agency, id, version, item })
    }
}

/// The versions that a wildcard such as `1.2+.0` allows.
#[derive(Clone, Copy)]
struct VersionRange {
    minimum: [u64; 3],
    /// How many leading numbers must equal those of `minimum`.
    fixed: usize,
}

fn wildcard(version: &str) -> Option<VersionRange> {
    let fixed = version.split('.').position(|part| part.ends_with('+'))?;
    Some(VersionRange { minimum: stable_version(&version.replacen('+', "", 1))?, fixed })
}

/// A URN whose version has a `+`, and so refers to the latest of several versions.
pub(crate) struct WildcardUrn<'a> {
    urn: Urn<'a>,
    versions: VersionRange,
}

impl<'a> WildcardUrn<'a> {
    pub fn of(reference: &'a str) -> Option<Self> {
        let urn = Urn::parse_any(reference)?;
        Some(Self { urn, versions: wildcard(urn.version)? })
    }

    /// The latest of `urns` that the wildcard allows. Drafts and two-number versions never match.
    pub fn latest<'u>(&self, urns: impl Iterator<Item = &'u str>) -> Option<&'u str> {
        let VersionRange { minimum, fixed } = self.versions;
        let allowed = |text: &str| {
            let urn = Urn::parse_any(text)?;
            let version = stable_version(urn.version)?;
            let is_same_list = Urn { version: self.urn.version, ..urn } == self.urn;
            (is_same_list && version >= minimum && version[..fixed] == minimum[..fixed])
                .then_some(version)
        };
        urns.filter_map(|urn| Some((allowed(urn)?, urn))).max().map(|(_, urn)| urn)
    }
}
