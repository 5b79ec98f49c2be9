//! Supplied lists whose identifiers are probably misspelled, so that another list is used instead.

use super::supplied::{ExplicitList, SuppliedLists};
use crate::catalog::{Catalogs, IdentifierKind};
use crate::finding::{Finding, Rule};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::quote;

/// A warning that a supplied list is unused. It is withdrawn if a message names the list at run
/// time.
#[derive(Clone, Debug)]
pub(crate) struct UnusedListWarning {
    /// All the identifiers of the supplied list.
    pub identifiers: Vec<String>,
    pub finding: Finding,
}

/// Warns of each list whose identifier nothing binds or maps, but is similar to one that is bound
/// or mapped. `bound` holds the identifiers that the schema's bindings name.
pub(super) fn misspelling_warnings(
    explicit_lists: &[ExplicitList],
    bound: &[&str],
    supplied: &SuppliedLists,
    catalogs: &Catalogs,
    hint_style: HintStyle,
) -> Vec<UnusedListWarning> {
    let mut known = known_identifiers(bound, catalogs);
    known.retain(|identifier| !supplied.contains(identifier));
    let is_wanted = |identifier: &String| {
        bound.contains(&identifier.as_str())
            || catalogs.resolve(IdentifierKind::Uri, identifier).is_some()
    };
    let unwanted =
        explicit_lists.iter().filter(|explicit| !explicit.identifiers.iter().any(is_wanted));
    unwanted.filter_map(|explicit| misspelling_warning(explicit, &known, hint_style)).collect()
}

/// The `bound` identifiers, followed by those that a catalog maps to a file other than a schema.
pub(super) fn known_identifiers<'a>(bound: &[&'a str], catalogs: &'a Catalogs) -> Vec<&'a str> {
    let mapped = catalogs.uri_entries().filter(|entry| !entry.target.has_ending(".xsd"));
    bound.iter().copied().chain(mapped.map(|entry| entry.name.as_str())).collect()
}

fn misspelling_warning(
    explicit: &ExplicitList,
    known: &[&str],
    hint_style: HintStyle,
) -> Option<UnusedListWarning> {
    let (given, meant) = explicit.identifiers.iter().find_map(|given| {
        let is_meant = |known: &&&str| is_similar(given, known) || is_short_name(given, known);
        Some((given, *known.iter().find(is_meant)?))
    })?;
    let message = format!(
        "this list is not used: nothing binds or maps {}, \
         and values bound to {} are not matched against it",
        quote(given),
        quote(meant)
    );
    let setting =
        hint_style.name(HintedSetting::ListAs { identifier: meant, file: &explicit.place.file });
    let finding = Finding::new(Rule::UnusedList, explicit.place.clone(), message)
        .with_help(format!("if it is that list, supply it with {setting}"));
    Some(UnusedListWarning { identifiers: explicit.identifiers.clone(), finding })
}

/// Whether `given` is only the last segment of `identifier`, as reports print it.
fn is_short_name(given: &str, identifier: &str) -> bool {
    identifier.strip_suffix(given).is_some_and(|start| start.ends_with(['/', ':', '#']))
}

/// The words of an identifier, without its letter case and punctuation.
fn words(identifier: &str) -> Vec<String> {
    let words = identifier.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// Whether two identifiers differ only by a typo or a version. One publisher's identifiers share
/// most of their text, so only the words that differ are compared.
fn is_similar(one: &str, other: &str) -> bool {
    let (one, other) = (words(one), words(other));
    let start = one.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    let [one, other] = [one, other].map(|words| words[..words.len() - end].concat());
    let is_version =
        |text: &str| text.trim_start_matches('v').bytes().all(|byte| byte.is_ascii_digit());
    let max_edits = ((one.len().max(other.len()) + 1) / 4).min(2);
    (is_version(&one) && is_version(&other))
        || (one.len().abs_diff(other.len()) <= max_edits
            && strsim::osa_distance(&one, &other) <= max_edits)
}

#[cfg(test)]
mod tests {
    use super::is_similar;

    #[test]
    fn typos_and_versions_are_similar_and_other_lists_are_not() {
        let known = "https://example.org/ns/v5.0/CaseTypeCode";
        for near in [
            "http://example.org/ns/v5.0/CaseTypeCode",
            "https://example.org/ns/v5.01/CaseTypeCode",
            "https://example.org/ns/v5.0/casetypecodes/",
            "https://example.org/ns/v5.0/case-type-code",
            "https://example.org/ns/CaseTypeCode",
        ] {
            assert!(is_similar(near, known), "{near}");
        }
        assert!(!is_similar("https://example.org/ns/v5.0/CaseCategoryCode", known));
        assert!(!is_similar("urn:l:a", "urn:l:b"));
    }
}
