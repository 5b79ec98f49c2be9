//! The validation rules of XML Schema 1.0 that a finding can cite.

/// Defines [`XsdConstraint`] from rows of a variant, a name, a summary and a remedy.
macro_rules! constraints {
    ($($variant:ident $name:literal $summary:literal $remedy:literal;)*) => {
        /// A clause of a validation rule of XML Schema 1.0, such as `cvc-complex-type.2.4`.
        ///
        /// Xerces, the validator in Java, starts its messages with the same names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum XsdConstraint {
            $(#[doc = concat!("`", $name, "`: ", $summary)] $variant,)*
        }

        impl XsdConstraint {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name of the validation rule, followed by the number of the clause.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What the clause demands.
            pub fn summary(self) -> &'static str {
                match self { $(Self::$variant => $summary,)* }
            }

            /// How to fix a message that breaks the clause.
            pub fn remedy(self) -> &'static str {
                match self { $(Self::$variant => $remedy,)* }
            }
        }
    };
}

constraints! {
    UndeclaredRoot "cvc-elt.1"
        "The schema must declare the root element."
        "Correct the name or the namespace, or add the schema that declares the element.";
    AbstractElement "cvc-elt.2"
        "An abstract element cannot appear in a message."
        "Write a member of its substitution group instead.";
    NotNillable "cvc-elt.3.1"
        "Only a nillable element can have xsi:nil, or be null in JSON."
        "Give the element a value, or leave it out.";
    NilWithContent "cvc-elt.3.2.1"
        "A nilled element must be empty."
        "Remove xsi:nil, or the content with its spaces.";
    NilWithFixedValue "cvc-elt.3.2.2"
        "An element with a fixed value cannot be nilled."
        "Remove xsi:nil.";
    XsiTypeSyntax "cvc-elt.4.1"
        "The value of xsi:type must be a qualified name."
        "Correct the name, and declare its prefix.";
    XsiTypeUnknown "cvc-elt.4.2"
        "xsi:type must name a type that the schema defines."
        "Correct the name, or add the schema that defines the type.";
    XsiTypeDerivation "cvc-elt.4.3"
        "xsi:type must name a type that is derived from the declared type, in a way that is not blocked."
        "Name such a type, or leave xsi:type out.";
    ChildInFixedValue "cvc-elt.5.2.2.1"
        "An element with a fixed value cannot have child elements."
        "Remove the children.";
    FixedMixedContent "cvc-elt.5.2.2.2.1"
        "The text of an element with mixed content must be its fixed value."
        "Write the fixed value, or leave the element empty.";
    FixedElementValue "cvc-elt.5.2.2.2.2"
        "The value of an element must equal its fixed value."
        "Write the fixed value, or leave the element empty.";
    FixedAttributeValue "cvc-attribute.4"
        "The value of an attribute must equal the value that its global declaration fixes."
        "Write the fixed value.";
    MissingType "cvc-type.1"
        "The type of an element must be defined."
        "Add the schema that defines the type, or map it in a catalog.";
    AbstractType "cvc-type.2"
        "The type of an element cannot be abstract."
        "Name a derived type with xsi:type.";
    AttributeOnSimpleType "cvc-type.3.1.1"
        "An element of a simple type cannot have attributes, apart from those of xsi."
        "Remove the attribute.";
    ChildInSimpleType "cvc-type.3.1.2"
        "An element of a simple type cannot have child elements."
        "Remove the children.";
    EmptyContent "cvc-complex-type.2.1"
        "An element whose type has empty content cannot have text or children."
        "Remove the content, spaces and line ends included.";
    SimpleContent "cvc-complex-type.2.2"
        "An element whose type has simple content must have a valid value and no children."
        "Remove the children, or correct the value.";
    ElementOnlyContent "cvc-complex-type.2.3"
        "An element whose type has element-only content cannot have text."
        "Remove the text, or move it into a child.";
    ContentModel "cvc-complex-type.2.4"
        "The children of an element must have the names, order and number that its type allows. A child that matches a strict wildcard must be declared."
        "Add, move, rename or remove a child. The finding lists the names that were expected.";
    FixedAttributeUse "cvc-complex-type.3.1"
        "The value of an attribute must equal the value that its element's type fixes."
        "Write the fixed value.";
    AttributeNotAllowed "cvc-complex-type.3.2.2"
        "An attribute must be declared by its element's type, or be allowed by a wildcard."
        "Correct the name or the namespace, or remove the attribute.";
    RequiredAttribute "cvc-complex-type.4"
        "An element must have each attribute that its type requires."
        "Add the attribute.";
    TwoWildcardIds "cvc-complex-type.5.1"
        "At most one attribute that matches a wildcard can be an ID."
        "Remove one of the IDs.";
    WildcardAndDeclaredId "cvc-complex-type.5.2"
        "An attribute that matches a wildcard cannot be an ID if the element's type declares an ID."
        "Use the declared attribute instead.";
    Lexical "cvc-datatype-valid.1.2.1"
        "A value must be written as its built-in type demands."
        "Write it as XML Schema does: 22.5, 2024-12-31, true.";
    UnionMember "cvc-datatype-valid.1.2.3"
        "A value of a union must be valid for one of the member types."
        "Write a value of one of the members.";
    Enumeration "cvc-enumeration-valid"
        "A value must be one of those that its type enumerates."
        "Write one of the codes, in its exact letter case.";
    Pattern "cvc-pattern-valid"
        "A value must match the pattern of its type."
        "Correct the value. A pattern applies to the whole value.";
    Length "cvc-length-valid"
        "A value must have exactly the length that its type sets."
        "Lengthen or shorten the value.";
    MinLength "cvc-minLength-valid"
        "A value must have at least the length that its type sets."
        "Lengthen the value, or leave an optional element out.";
    MaxLength "cvc-maxLength-valid"
        "A value must have at most the length that its type sets."
        "Shorten the value.";
    MinInclusive "cvc-minInclusive-valid"
        "A value must be at least the minimum of its type."
        "Write a value within the range.";
    MinExclusive "cvc-minExclusive-valid"
        "A value must be greater than the lower end of its type's range."
        "Write a value within the range.";
    MaxInclusive "cvc-maxInclusive-valid"
        "A value must be at most the maximum of its type."
        "Write a value within the range.";
    MaxExclusive "cvc-maxExclusive-valid"
        "A value must be less than the upper end of its type's range."
        "Write a value within the range.";
    TotalDigits "cvc-totalDigits-valid"
        "A number cannot have more digits than its type allows."
        "Write fewer digits.";
    FractionDigits "cvc-fractionDigits-valid"
        "A number cannot have more digits after the point than its type allows."
        "Round the number.";
    UndeclaredEntity "cvc-simple-type.2"
        "A value of xs:ENTITY must name an unparsed entity."
        "Declare the entity in the DOCTYPE, with NDATA.";
    DanglingIdRef "cvc-id.1"
        "Each IDREF must name an ID in the same message."
        "Correct the reference, or give that ID to the element that is meant.";
    DuplicateId "cvc-id.2"
        "An ID can occur only once in a message."
        "Give each element an ID of its own.";
    KeyField "cvc-identity-constraint.3"
        "A field of an identity constraint must select at most one node, which must have a simple value."
        "Remove the second node, or correct the field in the schema.";
    DuplicateUnique "cvc-identity-constraint.4.1"
        "The values that an xs:unique selects must differ."
        "Change or remove one of the two.";
    MissingKeyField "cvc-identity-constraint.4.2.1"
        "Each element that an xs:key selects must have a value for every field."
        "Add the value.";
    DuplicateKey "cvc-identity-constraint.4.2.2"
        "The values that an xs:key selects must differ."
        "Change or remove one of the two.";
    NillableKeyField "cvc-identity-constraint.4.2.3"
        "A field of an xs:key cannot be a nillable element."
        "In the schema, make the element not nillable, or use xs:unique.";
    DanglingKeyRef "cvc-identity-constraint.4.3"
        "Each value that an xs:keyref selects must be a value of its key."
        "Correct the reference, or add the element that has that key.";
}
