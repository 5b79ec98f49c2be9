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
        self.names.push(text.trim_start_matches('@').replace('\\', "/"));
        let has_schema_prefix = |(prefix, _)| !globals.prefixes.namespaces(prefix).is_empty();
        match find_component(text, globals) {
            Ok(component) => self.components.push(component),
            Err(error)
                if text.trim_start_matches('@').split_once(':').is_some_and(has_schema_prefix) =>
            {
                let help = format!(
                    "{}; write a name that is not global as {{namespace}}Name",
                    error.help.trim_end_matches('?')
                );
                return Err(NameError { help, ..error });
            }
            Err(_) => {
                if let Some(meant) =
                    nearest(text, UncheckedReason::all().map(UncheckedReason::name))
                    && text.bytes().all(|byte| byte.is_ascii_lowercase() || b"-_".contains(&byte))
                {
                    let message = format!("there is no reason {}", quote(text));
                    return Err(NameError { message, help: format!("did you mean {meant}?") });
                }
            }
        }
        Ok(())
    }

    /// Whether the reason is allowed, or the name as a report prints it.
    pub fn allow(&self, reason: UncheckedReason, name: &str) -> bool {
        let name = name.trim_start_matches('@').replace('\\', "/");
        // A file is also known by the end of its path.
        let is_file = |allowed: &str| {
            reason == UncheckedReason::OtherRules
                && name.strip_suffix(allowed).is_some_and(|folder| folder.ends_with('/'))
        };
        self.reasons.contains(&reason)
            || self.names.iter().any(|allowed| *allowed == name || is_file(allowed))
    }
}

fn find_component(text: &str, globals: &GlobalIndex<'_>) -> Result<AllowedComponent, NameError> {
    let mut steps = steps(text);
    let target = globals.find(steps.pop().unwrap_or_default(), &GlobalKind::ALL)?;
    let element = |step| Ok(globals.find(step, &[GlobalKind::Element])?.name());
    let ancestors = steps.into_iter().map(element).collect::<Result<_, _>>()?;
    Ok(AllowedComponent { kind: target.kind, name: target.name(), ancestors })
}
