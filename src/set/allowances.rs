//! The unchecked content that the user has accepted, with `--allow-unchecked`.

use super::bind::steps;
use super::globals::{GlobalIndex, NameError};
use crate::choice::AvailableSchemas;
use crate::finding::{Fault, Finding, Place, Rule, UncheckedReason};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::schema::GlobalKind;
use crate::text::{nearest, quote};
use crate::xml::ExpandedName;

/// One name or reason, as the user wrote it.
#[derive(Clone, Debug)]
pub(crate) struct WrittenAllowance {
    pub text: String,
    /// `None` unless it is in a settings file.
    pub place: Option<Place>,
}

/// The gaps that do not keep a message from being complete.
#[derive(Debug, Default)]
pub(crate) struct Allowances {
    reasons: Vec<UncheckedReason>,
    /// Names as a report prints them: undeclared elements, keys, parts, keywords and files.
    names: Vec<String>,
    pub components: Vec<AllowedComponent>,
}

/// A global element, attribute or type. The allowance reaches what a binding on it would reach.
#[derive(Debug)]
pub(crate) struct AllowedComponent {
    pub kind: GlobalKind,
    pub name: ExpandedName,
    /// The elements that must be around it, the outermost first.
    pub ancestors: Vec<ExpandedName>,
}

impl Allowances {
    /// The error is a name that is plainly misspelled.
    pub(super) fn resolve(
        written: &[WrittenAllowance],
        schemas: &AvailableSchemas,
        hint_style: HintStyle,
    ) -> Result<Self, Fault> {
        let (mut allowances, mut globals) = (Self::default(), None);
        for WrittenAllowance { text, place } in written {
            if let Some(reason) = UncheckedReason::all().find(|reason| reason.name() == text) {
                allowances.reasons.push(reason);
                continue;
            }
            let globals = globals.get_or_insert_with(|| GlobalIndex::of(schemas));
            allowances.add_name(text, globals).map_err(|NameError { message, help }| {
                let option =
                    || Place::in_file(hint_style.name(HintedSetting::AllowUnchecked(text)));
                let place = place.clone().unwrap_or_else(option);
                Finding::new(Rule::InvalidSettings, place, message).with_help(help)
            })?;
        }
        Ok(allowances)
    }

    fn add_name(&mut self, text: &str, globals: &GlobalIndex<'_>) -> Result<(), NameError> {
        let error = match find_component(text, globals) {
            Ok(component) => {
                self.names.extend(component.printed_names(globals));
                self.components.push(component);
                return Ok(());
            }
            Err(error) => error,
        };
        if names_component(text, globals) {
            let help = error.help.trim_end_matches('?');
            let help = format!("{help}; write a name that is not global as {{namespace}}Name");
            return Err(NameError { help, ..error });
        }
        if let Some(meant) = misspelled_reason(text) {
            let message = format!("there is no reason {}", quote(text));
            let help = format!(
                "did you mean {meant}? For an element or key of this name, write {{}}{text}"
            );
            return Err(NameError { message, help });
        }
        let name = text.replace('\\', "/");
        self.names.push(name.trim_start_matches("{}").trim_start_matches("./").to_owned());
        Ok(())
    }

    /// Whether the reason is allowed, or the name as a report prints it.
    pub fn allow(&self, reason: UncheckedReason, name: &str) -> bool {
        let name = name.replace('\\', "/");
        // A file is also known by the end of its path.
        let is_file = |allowed: &str| {
            reason == UncheckedReason::OtherRules
                && name.strip_suffix(allowed).is_some_and(|folder| folder.ends_with('/'))
        };
        // An attribute may be written without its `@`.
        let is_named = |allowed: &str| allowed == name || name.strip_prefix('@') == Some(allowed);
        self.reasons.contains(&reason)
            || self.names.iter().any(|allowed| is_named(allowed) || is_file(allowed))
    }
}

impl AllowedComponent {
    /// The names under which a report may list it: as a payload, or where it is undeclared.
    fn printed_names(&self, globals: &GlobalIndex<'_>) -> Vec<String> {
        let at = match self.kind {
            GlobalKind::Element if self.ancestors.is_empty() => "",
            GlobalKind::Attribute if self.ancestors.is_empty() => "@",
            _ => return Vec::new(),
        };
        let ExpandedName { namespace, local } = &self.name;
        if namespace.is_empty() {
            return vec![format!("{at}{local}")];
        }
        let prefixed =
            globals.prefixes.prefix_of(namespace).map(|prefix| format!("{at}{prefix}:{local}"));
        prefixed.into_iter().chain([format!("{at}{{{namespace}}}{local}")]).collect()
    }
}

/// Whether `text` can only be meant for a global component: it states a kind, has a prefix of the
/// schemas, or is a path of qualified names. `c:\rules.sch` has a drive, not a prefix.
fn names_component(text: &str, globals: &GlobalIndex<'_>) -> bool {
    let has_schema_prefix = |(prefix, rest): (&str, &str)| {
        !globals.prefixes.namespaces(prefix).is_empty() && !rest.starts_with(['/', '\\'])
    };
    text.trim_start_matches('@').split_once(':').is_some_and(has_schema_prefix)
        || (text.starts_with('{') && steps(text).len() > 1)
        || GlobalKind::ALL.iter().any(|kind| text.starts_with(&format!("{}(", kind.word())))
}

/// The reason that `text` was plainly meant to be. A word with a capital, such as `Payload`, is
/// taken for a name.
fn misspelled_reason(text: &str) -> Option<&'static str> {
    let is_words = text.bytes().all(|byte| byte.is_ascii_alphabetic() || b"-_ ".contains(&byte));
    let lower = text.to_ascii_lowercase();
    nearest(&lower, UncheckedReason::all().map(UncheckedReason::name))
        .filter(|_| is_words && (lower == text || text.contains(['-', '_', ' '])))
}

fn find_component(text: &str, globals: &GlobalIndex<'_>) -> Result<AllowedComponent, NameError> {
    let mut steps = steps(text);
    let target = globals.find(steps.pop().unwrap_or_default(), &GlobalKind::ALL)?;
    let element = |step| Ok(globals.find(step, &[GlobalKind::Element])?.name());
    let ancestors = steps.into_iter().map(element).collect::<Result<_, _>>()?;
    Ok(AllowedComponent { kind: target.kind, name: target.name(), ancestors })
}
