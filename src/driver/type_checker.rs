//! How much of XML Schema is checked, which depends on `--xsd` and on the syntax.

use super::MessageSyntax;
use crate::schema::{TypeId, ValueConstraint};
use crate::set::ValidationSet;
use crate::structure::{NodeContext, SimpleTypeValidator, StructureValidator, check_enumerated};
use crate::value::Scratch;

/// The checks of a message against its schema's types.
#[expect(
    clippy::large_enum_variant,
    reason = "there is one for each root, and it is used for each node"
)]
pub(crate) enum TypeChecker<'a> {
    /// XML with `--xsd`: everything. The validator collects and checks each value itself.
    Structure(StructureValidator<'a>),
    /// JSON with `--xsd`: each value against its simple type.
    SimpleTypes(SimpleTypeValidator),
    /// Without `--xsd`: only enumerations.
    Enumerations(Scratch),
}

impl<'a> TypeChecker<'a> {
    pub(super) fn new(set: &'a ValidationSet, syntax: MessageSyntax) -> Self {
        match syntax {
            _ if !set.judges_structure => Self::Enumerations(Scratch::default()),
            MessageSyntax::Xml => Self::Structure(StructureValidator::new(&set.registry.limits)),
            MessageSyntax::Json => Self::SimpleTypes(SimpleTypeValidator::default()),
        }
    }

    /// Whether [`check_value`](Self::check_value) has anything to do for such a value.
    #[inline]
    pub fn checks_value(&self, is_enumerated: bool) -> bool {
        match self {
            Self::Structure(_) => false,
            Self::SimpleTypes(_) => true,
            Self::Enumerations(_) => is_enumerated,
        }
    }

    #[inline]
    pub(super) fn check_value(
        &mut self,
        text: &str,
        of: TypeId,
        constraint: Option<&ValueConstraint>,
        context: &mut NodeContext<'_, '_>,
    ) {
        match self {
            Self::Structure(_) => {}
            Self::SimpleTypes(validator) => validator.check(text, of, constraint, context),
            Self::Enumerations(scratch) => check_enumerated(of, text, scratch, context),
        }
    }
}
