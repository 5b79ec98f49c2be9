//! What is said of a message in which nothing is bound.

use super::verdict::Judged;
use crate::finding::{Finding, Place, Rule};
use crate::set::Set;
use crate::text::quote;
use crate::voice::Setting;

/// What `no-bindings` needs to know of the root element.
pub(crate) struct Root {
    pub place: Place,
    pub namespace: String,
    pub is_declared: bool,
    /// Its `xsi:schemaLocation`, which is quoted as advice and never followed.
    pub schema_hint: Option<String>,
}

impl Root {
    pub fn no_bindings(self, judged: &Judged, set: &Set) -> Finding {
        let hint = match &self.schema_hint {
            Some(hint) => {
                format!("; the message's own hint, which is not followed, is {}", quote(hint))
            }
            None => String::new(),
        };
        let voice = set.policy.voice;
        let help = if !set.bound.has_documents() {
            let [catalog, schema, iepd] = [Setting::Catalog, Setting::Schema, Setting::Iepd]
                .map(|setting| voice.name(setting));
            format!(
                "no schema was given, so only cli attributes can bind; name one with {catalog}, {schema} or {iepd}{hint}"
            )
        } else if !self.is_declared {
            format!(
                "the schema does not declare this root, in the namespace {}{hint}",
                quote(&self.namespace)
            )
        } else if set.bound.bindings.is_empty() {
            let xsd = voice.name(Setting::Xsd);
            format!(
                "the schema has no clsa bindings, and the message has no cli attributes; {xsd} judges its structure"
            )
        } else {
            format!(
                "if that is expected, use {}",
                voice.name(Setting::Allow(Rule::NoBindings.name()))
            )
        };
        let message = if judged.has_enumerated_values() {
            "nothing in this message is bound to a code list, so only enumerations were checked"
        } else {
            "nothing in this message is bound to a code list, so no value was checked"
        };
        Finding::new(Rule::NoBindings, self.place, message).with_help(help)
    }
}
