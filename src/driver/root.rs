//! The root elements of a message, and the warning that nothing under them was checked.

use crate::binding::BoundSchema;
use crate::finding::{Finding, Place, Rule};
use crate::formats::unsupported_sdmx_root;
use crate::hint_style::HintedSetting;
use crate::set::ValidationSet;
use crate::text::quote;
use crate::xml::ExpandedName;

/// An element whose name chooses a schema.
pub(crate) struct RootElement {
    pub place: Place,
    pub namespace: String,
    pub local: String,
    pub role: RootRole,
    /// Its `xsi:schemaLocation`, which is quoted as advice and never followed.
    pub schema_hint: Option<String>,
}

/// Whether a schema must declare a root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RootRole {
    /// The message itself, which a schema must declare.
    Message,
    /// A SOAP header, a fault's detail or a top key of JSON that no schema declares. It is judged as far as it is declared.
    Auxiliary,
    /// A message inside the message. It too is judged as far as it is declared.
    Payload,
}

impl RootElement {
    /// The warning that nothing under this root is bound. `bound` is the schema that judged it.
    pub(super) fn no_bindings(
        self,
        bound: &BoundSchema,
        enumerated: usize,
        set: &ValidationSet,
    ) -> Finding {
        let hint = match &self.schema_hint {
            Some(hint) => {
                format!("; the message's own hint, which is not followed, is {}", quote(hint))
            }
            None => String::new(),
        };
        let hint_style = set.policy.hint_style;
        let name = ExpandedName { namespace: self.namespace.clone(), local: self.local.clone() };
        let help = if let Some(kind) = unsupported_sdmx_root(&name) {
            format!("this is {kind}, which is not read as SDMX; validate it with an SDMX tool")
        } else if set.schemas.is_empty() {
            let [catalog, schema, iepd] =
                [HintedSetting::Catalog, HintedSetting::Schema, HintedSetting::Iepd]
                    .map(|setting| hint_style.name(setting));
            format!(
                "no schema was given, so only cli attributes can bind; name one with {catalog}, {schema} or {iepd}{hint}"
            )
        } else if set.schemas.start_declaring(&self.namespace, &self.local).is_none() {
            let remedy = set
                .schemas
                .remedy(&self.namespace, &self.local)
                .map(|remedy| format!("; {remedy}"))
                .unwrap_or_default();
            format!(
                "the schema does not declare this root, in the namespace {}{hint}{remedy}",
                quote(&self.namespace)
            )
        } else if bound.bindings.is_empty() {
            let xsd = hint_style.name(HintedSetting::Xsd);
            format!(
                "the schema has no clsa bindings, and the message has no cli attributes; {xsd} judges its structure"
            )
        } else {
            format!(
                "if that is expected, use {}",
                hint_style.name(HintedSetting::Allow(Rule::NoBindings.name()))
            )
        };
        let message = if enumerated > 0 {
            "nothing in this message is bound to a code list, so only enumerations were checked"
        } else {
            "nothing in this message is bound to a code list, so no value was checked"
        };
        Finding::new(Rule::NoBindings, self.place, message).with_help(help)
    }
}

/// The warning that a SOAP envelope has no message.
pub(super) fn no_message(envelope: Place) -> Finding {
    Finding::new(Rule::NoBindings, envelope, "the Body of this envelope has no message to check")
        .advise("it is empty, or holds a Fault without a detail that the schema declares")
}
