//! The elements and attributes of a structure message, as a table.
//!
//! A name without a prefix is in the `structure` namespace. `c:` is `common`, `m:` is `message`,
//! `f:` is the footer's, and a bare `:` is no namespace.

use super::values::ValueSyntax::{self, *};
use super::{BEFORE_3_1, V2, V3, V3_0, V3_1};
use crate::formats::grammar::AllowedContent::{Text, Unchecked};
use crate::formats::grammar::{AttributeRule, optional, productions, required};
use crate::value::Builtin;

const FLAG: ValueSyntax = Typed(Builtin::Boolean);
const URI: ValueSyntax = Typed(Builtin::AnyUri);
const INSTANT: ValueSyntax = Typed(Builtin::DateTime);
const INT: ValueSyntax = Typed(Builtin::Int);
const INTEGER: ValueSyntax = Typed(Builtin::Integer);
const POSITIVE: ValueSyntax = Typed(Builtin::PositiveInteger);
const DECIMAL: ValueSyntax = Typed(Builtin::Decimal);

const ID: AttributeRule<ValueSyntax> = required("id", Id);
const NAME_ID: AttributeRule<ValueSyntax> = required("id", Name);
const COMPONENT_ID: AttributeRule<ValueSyntax> = optional("id", Unique(&Name));
const VERSION: AttributeRule<ValueSyntax> = optional("version", Version);
const PARTIAL: AttributeRule<ValueSyntax> = optional("isPartial", FLAG);
const LANG: AttributeRule<ValueSyntax> = optional("xml:lang", Typed(Builtin::Language));
const INCLUDE: AttributeRule<ValueSyntax> = optional("include", FLAG);
const ALWAYS_INCLUDE: AttributeRule<ValueSyntax> = optional("include", FixedFlag(true));
const REMOVE_PREFIX: AttributeRule<ValueSyntax> = optional("removePrefix", FLAG).only(V3);
const POSITION: AttributeRule<ValueSyntax> = optional("position", INT);
const STATUS: AttributeRule<ValueSyntax> =
    required("assignmentStatus", OneOf(&["Mandatory", "Conditional"])).only(V2);
const USAGE: AttributeRule<ValueSyntax> =
    optional("usage", OneOf(&["mandatory", "optional"])).only(V3);
const ROLES: ValueSyntax = OneOf(&["Allowed", "Actual"]);

const fn urn(class: &'static str) -> AttributeRule<ValueSyntax> {
    optional("urn", OwnUrn(class))
}

const fn class(names: &'static [&'static str]) -> AttributeRule<ValueSyntax> {
    optional("class", OneOf(names))
}

const fn package(names: &'static [&'static str]) -> AttributeRule<ValueSyntax> {
    optional("package", OneOf(names))
}

// The values of `textType`, in the groups that representations allow.
const CHARACTERS: &[&str] = &["Alpha", "AlphaNumeric", "Numeric"];
#[rustfmt::skip]
const OF_CODES: &[&str] = &[
    "String", "BigInteger", "Integer", "Long", "Short", "Boolean", "URI", "Count", "Incremental",
    "InclusiveValueRange", "ExclusiveValueRange", "Month", "MonthDay", "Day", "Duration",
];
#[rustfmt::skip]
const PERIODS: &[&str] = &[
    "ObservationalTimePeriod", "StandardTimePeriod", "BasicTimePeriod", "GregorianTimePeriod",
    "GregorianYear", "GregorianYearMonth", "GregorianDay", "ReportingTimePeriod", "ReportingYear",
    "ReportingSemester", "ReportingTrimester", "ReportingQuarter", "ReportingMonth",
    "ReportingWeek", "ReportingDay",
];
const INSTANTS: &[&str] = &["DateTime", "TimeRange"];
const UNCODED: &[&str] = &["Decimal", "Float", "Double", "Time", "GeospatialInformation"];

// Values, and the parts that many elements share.
productions! { ValueSyntax;
    OTHER = [] (Unchecked);
    EMPTY = [] {};
    STRING = [] (Text(AnyText));
    TEXT = [LANG] (Text(AnyText));
    URI_TEXT = [] (Text(URI));
    ID_TEXT = [] (Text(Id));
    NAME_TEXT = [] (Text(Name));

    ANNOTATION_URL = [LANG.only(V3)] (Text(URI));
    ANNOTATION = [optional("id", AnyText)] {
        Optional("c:AnnotationTitle" STRING), Optional("c:AnnotationType" STRING),
        Optional("c:AnnotationURL" ANNOTATION_URL in V2), ZeroOrMore("c:AnnotationURL" ANNOTATION_URL in V3),
        ZeroOrMore("c:AnnotationText" TEXT), Optional("c:AnnotationValue" STRING in V3) };
    ANNOTATIONS = [] { OneOrMore("c:Annotation" ANNOTATION) };
    LINK = [required("rel", AnyText), required("url", URI), optional("urn", URI), optional("type", AnyText)] {};

    ANNOTATED = [] { Optional("c:Annotations" ANNOTATIONS) };
    IDENTIFIED = [optional("uri", URI)] { Optional("c:Annotations" ANNOTATIONS), ZeroOrMore("c:Link" LINK in V3) };
    NAMED = [] { OneOrMore("c:Name" TEXT), ZeroOrMore("c:Description" TEXT) };
    DATED = [optional("validFrom", INSTANT), optional("validTo", INSTANT)] {};
    PERIOD_DATED = [optional("validFrom", Period).only(V3), optional("validTo", Period).only(V3)] {};
    MAINTAINED = [
        required("agencyID", NestedName), optional("uri", URI), optional("validFrom", INSTANT),
        optional("validTo", INSTANT), optional("isFinal", FLAG).only(V2),
        optional("isPartialLanguage", FLAG).only(V3_1), optional("isExternalReference", FLAG),
        optional("serviceURL", URI), optional("structureURL", URI)
    ] {
        Optional("c:Annotations" ANNOTATIONS), ZeroOrMore("c:Link" LINK in V3),
        OneOrMore("c:Name" TEXT), ZeroOrMore("c:Description" TEXT) };
}

// References: a URN in SDMX 3. In 2.1, a `Ref`, a `URN`, or both.
productions! { ValueSyntax;
    ANY_URN = [] (Text(Reference(&[])));
    CODELIST_URN = [] (Text(Reference(&["codelist.Codelist"])));
    LIST_URN = [] (Text(Reference(&["codelist.Codelist", "codelist.ValueList"])));
    CODE_URN = [] (Text(Reference(&["codelist.Code"])));
    HIERARCHY_URN = [] (Text(Reference(&["codelist.Hierarchy"])));
    CONCEPT_URN = [] (Text(Reference(&["conceptscheme.Concept"])));
    CATEGORY_URN = [] (Text(Reference(&["categoryscheme.Category"])));
    STRUCTURE_URN = [] (Text(Reference(&["datastructure.DataStructure"])));
    DATAFLOW_URN = [] (Text(Reference(&["datastructure.Dataflow"])));
    METADATA_URN = [] (Text(Reference(&["metadatastructure.MetadataStructure"])));
    PROVIDER_URN = [] (Text(Reference(&["base.DataProvider"])));
    AGREEMENT_URN = [] (Text(Reference(&["registry.ProvisionAgreement"])));

    TO_ARTEFACT = [required("agencyID", NestedName), ID, VERSION, optional("local", FixedFlag(false))] {};
    TO_ITEM = [required("agencyID", NestedName), required("maintainableParentID", Id),
        optional("maintainableParentVersion", Version), optional("local", FixedFlag(false))] {};
    TO_LOCAL = [optional("local", FixedFlag(true))] {};

    ANY_ID = [required("agencyID", NestedName), optional("maintainableParentID", Id),
        optional("maintainableParentVersion", Version), optional("containerID", NestedId),
        required("id", NestedId), VERSION, optional("local", FixedFlag(false)),
        required("class", Name), required("package", Name)] {};
    CODELIST_ID = TO_ARTEFACT [class(&["Codelist"]), package(&["codelist"])] {};
    CONCEPTS_ID = TO_ARTEFACT [class(&["ConceptScheme"]), package(&["conceptscheme"])] {};
    STRUCTURE_ID = TO_ARTEFACT [class(&["DataStructure"]), package(&["datastructure"])] {};
    DATAFLOW_ID = TO_ARTEFACT [class(&["Dataflow"]), package(&["datastructure"])] {};
    AGREEMENT_ID = TO_ARTEFACT [class(&["ProvisionAgreement"]), package(&["registry"])] {};
    CODE_ID = TO_ITEM [ID, class(&["Code"]), package(&["codelist"])] {};
    CONCEPT_ID = TO_ITEM [ID, class(&["Concept"]), package(&["conceptscheme"])] {};
    PROVIDER_ID = TO_ITEM [ID, class(&["DataProvider"]), package(&["base"])] {};
    CATEGORY_ID = TO_ITEM [required("id", NestedId), class(&["Category"]), package(&["categoryscheme"])] {};

    ANY_REF = [] { Once(":Ref" ANY_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    CODELIST_REF = [] { Once(":Ref" CODELIST_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    CONCEPTS_REF = [] { Once(":Ref" CONCEPTS_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    STRUCTURE_REF = [] { Once(":Ref" STRUCTURE_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    DATAFLOW_REF = [] { Once(":Ref" DATAFLOW_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    AGREEMENT_REF = [] { Once(":Ref" AGREEMENT_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    CODE_REF = [] { Once(":Ref" CODE_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    CONCEPT_REF = [] { Once(":Ref" CONCEPT_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    PROVIDER_REF = [] { Once(":Ref" PROVIDER_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };
    CATEGORY_REF = [] { Once(":Ref" CATEGORY_ID | ":URN" URI_TEXT), Optional(":URN" URI_TEXT) after "Ref" };

    LOCAL_CODE_ID = TO_LOCAL [ID, class(&["Code"]), package(&["codelist"])] {};
    LOCAL_CONCEPT_ID = TO_LOCAL [ID, class(&["Concept"]), package(&["conceptscheme"])] {};
    LOCAL_UNIT_ID = TO_LOCAL [ID, class(&["OrganisationUnit"]), package(&["base"])] {};
    LOCAL_LEVEL_ID = TO_LOCAL [required("id", NestedId), optional("containerID", NestedId),
        class(&["Level"]), optional("package", Name)] {};
    LOCAL_DIMENSION_ID = TO_LOCAL [ID, class(&["Dimension", "MeasureDimension", "TimeDimension"]),
        package(&["datastructure"])] {};
    LOCAL_GROUP_ID = TO_LOCAL [required("id", NestedId), class(&["GroupDimensionDescriptor"]),
        package(&["datastructure"])] {};
    LOCAL_MEASURE_ID = TO_LOCAL [required("id", OneOf(&["OBS_VALUE"])), class(&["PrimaryMeasure"]),
        package(&["datastructure"])] {};
    LOCAL_CODE = [] { Once(":Ref" LOCAL_CODE_ID) };
    LOCAL_CONCEPT = [] { Once(":Ref" LOCAL_CONCEPT_ID) };
    LOCAL_UNIT = [] { Once(":Ref" LOCAL_UNIT_ID) };
    LOCAL_LEVEL = [] { Once(":Ref" LOCAL_LEVEL_ID) };
    LOCAL_DIMENSION = [] { Once(":Ref" LOCAL_DIMENSION_ID) };
    LOCAL_GROUP = [] { Once(":Ref" LOCAL_GROUP_ID) };
    LOCAL_MEASURE = [] { Once(":Ref" LOCAL_MEASURE_ID) };
}

// The message, its header and its footer.
productions! { ValueSyntax;
    MESSAGE = [] { Once("m:Header" HEADER), Optional("m:Structures" STRUCTURES), Optional("f:Footer" FOOTER) };
    HEADER = [] {
        Once("m:ID" ID_TEXT), Once("m:Test" TEST), Once("m:Prepared" PREPARED), Once("m:Sender" SENDER),
        ZeroOrMore("m:Receiver" PARTY), ZeroOrMore("c:Name" TEXT), ZeroOrMore("m:Source" TEXT) };
    TEST = [] (Text(FlagOrEmpty));
    PREPARED = [] (Text(DateOrDateTime));
    ZONE = [] (Text(Zone));
    PARTY = [ID] { ZeroOrMore("c:Name" TEXT), ZeroOrMore("m:Contact" PARTY_CONTACT) };
    SENDER = PARTY [] { Optional("m:Timezone" ZONE) };
    PARTY_CONTACT = [] {
        ZeroOrMore("c:Name" TEXT), ZeroOrMore("m:Department" TEXT), ZeroOrMore("m:Role" TEXT),
        ZeroOrMore("m:Telephone" STRING | "m:Fax" STRING | "m:X400" STRING | "m:URI" URI_TEXT | "m:Email" STRING) };
    FOOTER = [] { OneOrMore("f:Message" FOOTER_MESSAGE) };
    FOOTER_MESSAGE = [required("code", AnyText), optional("severity", OneOf(&["Error", "Warning", "Information"]))] {
        OneOrMore("c:Text" TEXT) };

    STRUCTURES = [] {
        Optional("OrganisationSchemes" ORGANISATION_SCHEMES in V2), Optional("Dataflows" DATAFLOWS in V2),
        Optional("Metadataflows" OTHER in V2), Optional("CategorySchemes" CATEGORY_SCHEMES in V2),
        Optional("Categorisations" CATEGORISATIONS in V2), Optional("Codelists" CODELISTS in V2),
        Optional("HierarchicalCodelists" HIERARCHICAL_CODELISTS in V2), Optional("Concepts" CONCEPT_SCHEMES in V2),
        Optional("MetadataStructures" OTHER in V2), Optional("DataStructures" DATA_STRUCTURES in V2),
        Optional("StructureSets" OTHER in V2), Optional("ReportingTaxonomies" OTHER in V2),
        Optional("Processes" OTHER in V2), Optional("Constraints" CONSTRAINTS in V2),
        Optional("ProvisionAgreements" AGREEMENTS in V2), Optional("CustomTypes" OTHER in V2),
        Optional("VtlMappings" OTHER in V2), Optional("NamePersonalisations" OTHER in V2),
        Optional("Rulesets" OTHER in V2), Optional("Transformations" OTHER in V2),
        Optional("UserDefinedOperators" OTHER in V2),
        AnyOrder(
            "Codelists" CODELISTS in V3 | "GeographicCodelists" GEOGRAPHIC_LISTS in V3
            | "GeoGridCodelists" GRID_LISTS in V3 | "ValueLists" VALUE_LISTS in V3
            | "Hierarchies" HIERARCHIES in V3 | "HierarchyAssociations" ASSOCIATIONS in V3
            | "ConceptSchemes" CONCEPT_SCHEMES in V3 | "CategorySchemes" CATEGORY_SCHEMES in V3
            | "Categorisations" CATEGORISATIONS in V3 | "AgencySchemes" AGENCY_SCHEMES in V3
            | "DataConsumerSchemes" CONSUMER_SCHEMES in V3 | "DataProviderSchemes" PROVIDER_SCHEMES in V3
            | "MetadataProviderSchemes" METADATA_PROVIDER_SCHEMES in V3
            | "OrganisationUnitSchemes" UNIT_SCHEMES in V3 | "DataStructures" DATA_STRUCTURES in V3
            | "Dataflows" DATAFLOWS in V3 | "DataConstraints" DATA_CONSTRAINTS in V3
            | "AvailabilityConstraints" AVAILABILITY_CONSTRAINTS in V3_1 | "ProvisionAgreements" AGREEMENTS in V3
            | "MetadataStructures" OTHER in V3 | "Metadataflows" OTHER in V3 | "MetadataConstraints" OTHER in V3
            | "MetadataProvisionAgreements" OTHER in V3 | "Processes" OTHER in V3
            | "ReportingTaxonomies" OTHER in V3 | "ReportingTaxonomyMaps" OTHER in V3
            | "CategorySchemeMaps" OTHER in V3 | "ConceptSchemeMaps" OTHER in V3
            | "OrganisationSchemeMaps" OTHER in V3 | "RepresentationMaps" OTHER in V3 | "StructureMaps" OTHER in V3
            | "CustomTypeSchemes" OTHER in V3 | "NamePersonalisationSchemes" OTHER in V3
            | "RulesetSchemes" OTHER in V3 | "TransformationSchemes" OTHER in V3
            | "UserDefinedOperatorSchemes" OTHER in V3 | "VtlMappingSchemes" OTHER in V3) };
}

// Code lists, value lists and hierarchies.
productions! { ValueSyntax;
    CODELISTS = [] { OneOrMore("Codelist" CODELIST) };
    GEOGRAPHIC_LISTS = [] { OneOrMore("GeographicCodelist" GEOGRAPHIC_LIST) };
    GRID_LISTS = [] { OneOrMore("GeoGridCodelist" GRID_LIST) };
    ANY_CODELIST = [NAME_ID, urn("codelist.Codelist"), VERSION, PARTIAL] {};
    CODELIST = MAINTAINED ANY_CODELIST [] {
        ZeroOrMore("Code" CODE | "GeoFeatureSetCode" FEATURE_CODE in V3 | "GeoGridCode" GRID_CODE in V3),
        ZeroOrMore("CodelistExtension" EXTENSION in V3) };
    GEOGRAPHIC_LIST = MAINTAINED ANY_CODELIST [required("geoType", OneOf(&["GeographicCodelist"]))] {
        ZeroOrMore("GeoFeatureSetCode" FEATURE_CODE), ZeroOrMore("CodelistExtension" EXTENSION) };
    GRID_LIST = MAINTAINED ANY_CODELIST [required("geoType", OneOf(&["GeoGridCodelist"]))] {
        ZeroOrMore("GeoGridCode" GRID_CODE), ZeroOrMore("CodelistExtension" EXTENSION), Once("GridDefinition" STRING) };
    ANY_CODE = [ID, urn("codelist.Code")] {
        Optional("Parent" LOCAL_CODE in V2 | "Parent" NAME_TEXT in V3_0 | "Parent" ID_TEXT in V3_1) };
    CODE = IDENTIFIED NAMED ANY_CODE [] {};
    FEATURE_CODE = IDENTIFIED NAMED ANY_CODE [required("value", AnyText)] {};
    GRID_CODE = IDENTIFIED NAMED ANY_CODE [] { Once("GeoCell" STRING) };
    EXTENSION = [optional("prefix", AnyText)] {
        Once("Codelist" CODELIST_URN), Optional("InclusiveCodeSelection" SELECTION | "ExclusiveCodeSelection" SELECTION) };
    SELECTION = [] { OneOrMore("MemberValue" MEMBER) };
    MEMBER = [optional("cascadeValues", Cascade)] (Text(IdPattern));

    VALUE_LISTS = [] { OneOrMore("ValueList" VALUE_LIST) };
    VALUE_LIST = MAINTAINED [ID, urn("codelist.ValueList"), VERSION] { ZeroOrMore("ValueItem" VALUE_ITEM) };
    VALUE_ITEM = ANNOTATED [required("id", AnyText)] { ZeroOrMore("c:Name" TEXT), ZeroOrMore("c:Description" TEXT) };

    HIERARCHIES = [] { OneOrMore("Hierarchy" HIERARCHY) };
    HIERARCHY = MAINTAINED [ID, urn("codelist.Hierarchy"), VERSION, required("hasFormalLevels", FLAG)] {
        Optional("Level" LEVEL), OneOrMore("HierarchicalCode" HIERARCHICAL_CODE) };
    HIERARCHICAL_CODELISTS = [] { OneOrMore("HierarchicalCodelist" HIERARCHICAL_CODELIST) };
    HIERARCHICAL_CODELIST = MAINTAINED [ID, urn(""), VERSION] {
        ZeroOrMore("IncludedCodelist" INCLUDED_CODELIST), ZeroOrMore("Hierarchy" INNER_HIERARCHY) };
    INCLUDED_CODELIST = CODELIST_REF [optional("alias", Id)] {};
    INNER_HIERARCHY = IDENTIFIED NAMED [ID, urn(""), optional("leveled", FLAG)] {
        OneOrMore("HierarchicalCode" HIERARCHICAL_CODE), Optional("Level" LEVEL) };
    HIERARCHICAL_CODE = IDENTIFIED DATED [ID, urn("codelist.HierarchicalCode"), VERSION.only(V2)] {
        Once("Code" CODE_REF in V2 | "CodelistAliasRef" ID_TEXT in V2 | "Code" CODE_URN in V3),
        Once("CodeID" LOCAL_CODE in V2) after "CodelistAliasRef",
        ZeroOrMore("HierarchicalCode" HIERARCHICAL_CODE), Optional("Level" LOCAL_LEVEL in V2 | "Level" ID_TEXT in V3) };
    LEVEL = IDENTIFIED NAMED [ID, urn("codelist.Level")] { Optional("CodingFormat" CODING_FORMAT), Optional("Level" LEVEL) };
    ASSOCIATIONS = [] { OneOrMore("HierarchyAssociation" ASSOCIATION) };
    ASSOCIATION = MAINTAINED [ID, urn(""), VERSION] {
        Once("LinkedHierarchy" HIERARCHY_URN), Once("LinkedObject" ANY_URN), Optional("ContextObject" ANY_URN) };
}

// Concept, category and organisation schemes.
productions! { ValueSyntax;
    CONCEPT_SCHEMES = [] { ZeroOrMore("ConceptScheme" CONCEPT_SCHEME) };
    CONCEPT_SCHEME = MAINTAINED [NAME_ID, urn("conceptscheme.ConceptScheme"), VERSION, PARTIAL] { ZeroOrMore("Concept" CONCEPT) };
    CONCEPT = IDENTIFIED NAMED [NAME_ID, urn("conceptscheme.Concept")] {
        Optional("Parent" LOCAL_CONCEPT in V2 | "Parent" NAME_TEXT in V3),
        Optional("CoreRepresentation" REPRESENTATION), Optional("ISOConceptReference" ISO_CONCEPT) };
    ISO_CONCEPT = [] { Once("ConceptAgency" STRING), Once("ConceptSchemeID" STRING), Once("ConceptID" STRING) };

    CATEGORY_SCHEMES = [] { OneOrMore("CategoryScheme" CATEGORY_SCHEME) };
    CATEGORY_SCHEME = MAINTAINED [NAME_ID, urn("categoryscheme.CategoryScheme"), VERSION, PARTIAL] { ZeroOrMore("Category" CATEGORY) };
    CATEGORY = IDENTIFIED NAMED [ID, urn("categoryscheme.Category")] { ZeroOrMore("Category" CATEGORY) };
    CATEGORISATIONS = [] { OneOrMore("Categorisation" CATEGORISATION) };
    CATEGORISATION = MAINTAINED [ID, urn("categoryscheme.Categorisation"), VERSION.only(BEFORE_3_1)] {
        Optional("Source" ANY_REF in V2 | "Source" ANY_URN in V3),
        Once("Target" CATEGORY_REF in V2 | "Target" CATEGORY_URN in V3) after "Source" };

    ORGANISATION_SCHEMES = [] {
        OneOrMore("AgencyScheme" AGENCY_SCHEME | "DataConsumerScheme" CONSUMER_SCHEME
            | "DataProviderScheme" PROVIDER_SCHEME | "OrganisationUnitScheme" UNIT_SCHEME) };
    AGENCY_SCHEMES = [] { OneOrMore("AgencyScheme" AGENCY_SCHEME) };
    CONSUMER_SCHEMES = [] { OneOrMore("DataConsumerScheme" CONSUMER_SCHEME) };
    PROVIDER_SCHEMES = [] { OneOrMore("DataProviderScheme" PROVIDER_SCHEME) };
    METADATA_PROVIDER_SCHEMES = [] { OneOrMore("MetadataProviderScheme" METADATA_PROVIDER_SCHEME) };
    UNIT_SCHEMES = [] { OneOrMore("OrganisationUnitScheme" UNIT_SCHEME) };
    UNVERSIONED = [optional("version", OneOf(&["1.0"])).only(V2), PARTIAL] {};
    AGENCY_SCHEME = MAINTAINED UNVERSIONED [required("id", OneOf(&["AGENCIES"])), urn("base.AgencyScheme")] {
        ZeroOrMore("Agency" AGENCY) };
    CONSUMER_SCHEME = MAINTAINED UNVERSIONED [required("id", OneOf(&["DATA_CONSUMERS"])), urn("base.DataConsumerScheme")] {
        ZeroOrMore("DataConsumer" CONSUMER) };
    PROVIDER_SCHEME = MAINTAINED UNVERSIONED [required("id", OneOf(&["DATA_PROVIDERS"])), urn("base.DataProviderScheme")] {
        ZeroOrMore("DataProvider" PROVIDER) };
    METADATA_PROVIDER_SCHEME = MAINTAINED UNVERSIONED
        [required("id", OneOf(&["METADATA_PROVIDERS"])), urn("base.MetadataProviderScheme")] {
        ZeroOrMore("MetadataProvider" METADATA_PROVIDER) };
    UNIT_SCHEME = MAINTAINED [ID, urn("base.OrganisationUnitScheme"), VERSION.only(V2), PARTIAL] { ZeroOrMore("OrganisationUnit" UNIT) };
    CONTACTS = [] { ZeroOrMore("Contact" CONTACT) };
    AGENCY = IDENTIFIED NAMED CONTACTS [NAME_ID, urn("base.Agency")] {};
    CONSUMER = IDENTIFIED NAMED CONTACTS [ID, urn("base.DataConsumer")] {};
    PROVIDER = IDENTIFIED NAMED CONTACTS [ID, urn("base.DataProvider")] {};
    METADATA_PROVIDER = IDENTIFIED NAMED CONTACTS [ID, urn("base.MetadataProvider")] {};
    UNIT = IDENTIFIED NAMED [ID, urn("base.OrganisationUnit")] {
        Optional("Parent" LOCAL_UNIT in V2 | "Parent" ID_TEXT in V3), ZeroOrMore("Contact" CONTACT) };
    CONTACT = [optional("id", Id)] {
        ZeroOrMore("c:Name" TEXT), ZeroOrMore("Department" TEXT), ZeroOrMore("Role" TEXT),
        ZeroOrMore("Telephone" STRING | "Fax" STRING | "X400" STRING | "URI" URI_TEXT | "Email" STRING) };
}

// Representations.
productions! { ValueSyntax;
    REPRESENTATION = [optional("minOccurs", Typed(Builtin::NonNegativeInteger)).only(V3), optional("maxOccurs", MaxOccurs).only(V3)] {
        Once("TextFormat" BASIC_FORMAT | "Enumeration" CODELIST_REF in V2 | "Enumeration" LIST_URN in V3),
        Optional("EnumerationFormat" CODED_FORMAT) after "Enumeration" };
    SIMPLE_REPRESENTATION = [] {
        Once("TextFormat" SIMPLE_FORMAT | "Enumeration" CODELIST_REF in V2 | "Enumeration" CODELIST_URN in V3),
        Optional("EnumerationFormat" CODED_FORMAT) after "Enumeration" };
    TIME_REPRESENTATION = [] { Once("TextFormat" TIME_FORMAT) };
    MEASURES_REPRESENTATION = [] { Once("Enumeration" CONCEPTS_REF) };

    LENGTHS = [optional("isSequence", FLAG), optional("minLength", POSITIVE), optional("maxLength", POSITIVE),
        optional("pattern", AnyText)] {};
    TIMES = [optional("startTime", Period), optional("endTime", Period)] {};
    SENTINELS = [] { ZeroOrMore("SentinelValue" SENTINEL in V3) };
    SENTINEL = NAMED [required("value", AnyText)] {};
    DECIMALS = [optional("interval", DECIMAL), optional("startValue", DECIMAL), optional("endValue", DECIMAL),
        optional("minValue", DECIMAL), optional("maxValue", DECIMAL), optional("decimals", POSITIVE),
        optional("timeInterval", Typed(Builtin::Duration))] {};
    BASIC_FORMAT = LENGTHS TIMES DECIMALS SENTINELS [optional("isMultiLingual", FLAG),
        optional("textType", TextType(&[OF_CODES, CHARACTERS, UNCODED, PERIODS, INSTANTS, &["XHTML"]]))] {};
    SIMPLE_FORMAT = LENGTHS TIMES DECIMALS SENTINELS [
        optional("textType", TextType(&[OF_CODES, CHARACTERS, UNCODED, PERIODS, INSTANTS]))] {};
    TIME_FORMAT = TIMES SENTINELS [optional("textType", TextType(&[PERIODS, INSTANTS]))] {};
    CODED_FORMAT = LENGTHS TIMES [optional("textType", TextType(&[OF_CODES, CHARACTERS, PERIODS])),
        optional("interval", INTEGER), optional("startValue", INTEGER), optional("endValue", INTEGER),
        optional("minValue", INTEGER), optional("maxValue", INTEGER), optional("timeInterval", Typed(Builtin::Duration))] {};
    CODING_FORMAT = LENGTHS [optional("textType", TextType(&[CHARACTERS])), optional("interval", INTEGER),
        optional("startValue", POSITIVE), optional("endValue", POSITIVE), optional("minValue", POSITIVE),
        optional("maxValue", POSITIVE)] {};
}

// Data structures, dataflows and provision agreements.
productions! { ValueSyntax;
    DATA_STRUCTURES = [] { OneOrMore("DataStructure" DATA_STRUCTURE) };
    DATA_STRUCTURE = MAINTAINED [ID, urn("datastructure.DataStructure"), VERSION, optional("evolvingStructure", FLAG).only(V3_1)] {
        Optional("DataStructureComponents" COMPONENTS), Optional("Metadata" METADATA_URN in V3) };
    COMPONENTS = [] {
        Once("DimensionList" DIMENSIONS), ZeroOrMore("Group" GROUP), Optional("AttributeList" ATTRIBUTES),
        Once("MeasureList" MEASURES in V2), Optional("MeasureList" MEASURES in V3) };
    COMPONENT = [] { Once("ConceptIdentity" CONCEPT_REF in V2 | "ConceptIdentity" CONCEPT_URN in V3) };
    CONCEPT_ROLES = [] { ZeroOrMore("ConceptRole" CONCEPT_REF in V2 | "ConceptRole" CONCEPT_URN in V3) };

    DIMENSIONS = IDENTIFIED [optional("id", OneOf(&["DimensionDescriptor"])), urn("datastructure.DimensionDescriptor")] {
        OneOrMore("Dimension" DIMENSION | "MeasureDimension" MEASURE_DIMENSION in V2 | "TimeDimension" TIME_DIMENSION in V2),
        Optional("TimeDimension" TIME_DIMENSION in V3) };
    SIMPLY_REPRESENTED = [] { Optional("LocalRepresentation" SIMPLE_REPRESENTATION) };
    REPRESENTED = [] { Optional("LocalRepresentation" SIMPLE_REPRESENTATION in V2 | "LocalRepresentation" REPRESENTATION in V3) };
    DIMENSION = IDENTIFIED COMPONENT SIMPLY_REPRESENTED CONCEPT_ROLES [
        COMPONENT_ID, urn("datastructure.Dimension"), POSITION, optional("type", OneOf(&["Dimension"])).only(V2)] {};
    MEASURE_DIMENSION = IDENTIFIED COMPONENT [COMPONENT_ID, urn(""), POSITION, optional("type", OneOf(&["MeasureDimension"]))] {
        Once("LocalRepresentation" MEASURES_REPRESENTATION), ZeroOrMore("ConceptRole" CONCEPT_REF) };
    TIME_DIMENSION = IDENTIFIED COMPONENT [optional("id", Unique(&OneOf(&["TIME_PERIOD"]))), urn("datastructure.TimeDimension"),
        POSITION.only(V2), optional("type", OneOf(&["TimeDimension"])).only(V2)] {
        Once("LocalRepresentation" TIME_REPRESENTATION) };
    GROUP = ANNOTATED [required("id", Unique(&Id)), urn("datastructure.GroupDimensionDescriptor"), optional("uri", URI)] {
        Once("GroupDimension" GROUP_DIMENSION | "AttachmentConstraint" OTHER in V2),
        ZeroOrMore("GroupDimension" GROUP_DIMENSION) after "GroupDimension" };
    GROUP_DIMENSION = [] { Once("DimensionReference" LOCAL_DIMENSION in V2 | "DimensionReference" NAME_TEXT in V3) };

    ATTRIBUTES = IDENTIFIED [optional("id", OneOf(&["AttributeDescriptor"])), urn("datastructure.AttributeDescriptor")] {
        OneOrMore("Attribute" ATTRIBUTE | "ReportingYearStartDay" OTHER in V2 | "MetadataAttributeUsage" OTHER in V3) };
    ATTRIBUTE = IDENTIFIED COMPONENT REPRESENTED CONCEPT_ROLES [COMPONENT_ID, urn("datastructure.DataAttribute"), STATUS, USAGE] {
        Once("AttributeRelationship" RELATIONSHIP), Optional("MeasureRelationship" MEASURE_RELATIONSHIP in V3) };
    RELATIONSHIP = [] {
        Once("None" EMPTY in V2 | "Dimension" LOCAL_DIMENSION in V2 | "Group" LOCAL_GROUP in V2 | "PrimaryMeasure" LOCAL_MEASURE in V2
            | "Dataflow" EMPTY in V3 | "Dimension" RELATED_DIMENSION in V3 | "Group" ID_TEXT in V3 | "Observation" EMPTY in V3),
        ZeroOrMore("Dimension" LOCAL_DIMENSION in V2 | "Dimension" RELATED_DIMENSION in V3) after "Dimension",
        ZeroOrMore("AttachmentGroup" LOCAL_GROUP in V2) after "Dimension" };
    RELATED_DIMENSION = [optional("optional", FLAG)] (Text(Name));
    MEASURE_RELATIONSHIP = [] { OneOrMore("Measure" NAME_TEXT) };

    MEASURES = IDENTIFIED [optional("id", OneOf(&["MeasureDescriptor"])), urn("datastructure.MeasureDescriptor")] {
        Once("PrimaryMeasure" PRIMARY_MEASURE in V2), OneOrMore("Measure" MEASURE in V3) };
    PRIMARY_MEASURE = IDENTIFIED COMPONENT REPRESENTED [optional("id", Unique(&OneOf(&["OBS_VALUE"]))), urn("")] {};
    MEASURE = IDENTIFIED COMPONENT REPRESENTED CONCEPT_ROLES [COMPONENT_ID, urn("datastructure.Measure"), USAGE] {};

    DATAFLOWS = [] { OneOrMore("Dataflow" DATAFLOW) };
    DATAFLOW = MAINTAINED [ID, urn("datastructure.Dataflow"), VERSION] {
        Optional("Structure" STRUCTURE_REF in V2 | "Structure" STRUCTURE_URN in V3),
        Optional("DimensionConstraint" DIMENSION_CONSTRAINT in V3_1) };
    DIMENSION_CONSTRAINT = [] { OneOrMore("Dimension" ID_TEXT) };
    AGREEMENTS = [] { OneOrMore("ProvisionAgreement" AGREEMENT) };
    AGREEMENT = MAINTAINED [ID, urn("registry.ProvisionAgreement"), VERSION] {
        Once("StructureUsage" ANY_REF in V2 | "Dataflow" DATAFLOW_URN in V3),
        Once("DataProvider" PROVIDER_REF in V2 | "DataProvider" PROVIDER_URN in V3) };
}

// Constraints.
productions! { ValueSyntax;
    CONSTRAINTS = [] { OneOrMore("AttachmentConstraint" ATTACHMENT_CONSTRAINT | "ContentConstraint" CONTENT_CONSTRAINT) };
    ATTACHMENT_CONSTRAINT = MAINTAINED [ID, urn(""), VERSION] {
        Optional("ConstraintAttachment" OTHER), ZeroOrMore("DataKeySet" KEY_SET | "MetadataKeySet" OTHER) };
    CONTENT_CONSTRAINT = MAINTAINED [ID, urn(""), VERSION, optional("type", ROLES)] {
        Optional("ConstraintAttachment" ATTACHMENT_2_1),
        ZeroOrMore("DataKeySet" KEY_SET | "MetadataKeySet" OTHER | "CubeRegion" REGION | "MetadataTargetRegion" OTHER),
        Optional("ReleaseCalendar" CALENDAR), Optional("ReferencePeriod" REFERENCE_PERIOD) };
    DATA_CONSTRAINTS = [] { OneOrMore("DataConstraint" DATA_CONSTRAINT in V3_0), ZeroOrMore("DataConstraint" DATA_CONSTRAINT in V3_1) };
    DATA_CONSTRAINT = MAINTAINED [ID, urn("registry.DataConstraint"), VERSION, required("role", ROLES).only(V3_0)] {
        Optional("ConstraintAttachment" ATTACHMENT), Optional("ReleaseCalendar" CALENDAR in V3_0),
        ZeroOrMore("DataKeySet" KEY_SET), Optional("CubeRegion" REGION), Optional("CubeRegion" REGION) };
    AVAILABILITY_CONSTRAINTS = [] { ZeroOrMore("AvailabilityConstraint" AVAILABILITY_CONSTRAINT) };
    AVAILABILITY_CONSTRAINT = ANNOTATED [optional("seriesCount", INT), optional("obsCount", INT)] {
        Once("ConstraintAttachment" ATTACHMENT), Once("CubeRegion" ONLY_REGION) };
    CALENDAR = [] { Once("Periodicity" STRING), Once("Offset" STRING), Once("Tolerance" STRING) };
    REFERENCE_PERIOD = [required("startTime", INSTANT), required("endTime", INSTANT)] {};

    ATTACHMENT_2_1 = [] {
        Once("DataProvider" PROVIDER_REF | "DataSet" OTHER | "MetadataSet" OTHER | "SimpleDataSource" URI_TEXT
            | "DataStructure" STRUCTURE_REF | "MetadataStructure" OTHER | "Dataflow" DATAFLOW_REF
            | "Metadataflow" OTHER | "ProvisionAgreement" AGREEMENT_REF),
        ZeroOrMore("DataStructure" STRUCTURE_REF) after "DataStructure",
        ZeroOrMore("MetadataStructure" OTHER) after "MetadataStructure",
        ZeroOrMore("Dataflow" DATAFLOW_REF) after "Dataflow", ZeroOrMore("Metadataflow" OTHER) after "Metadataflow",
        ZeroOrMore("ProvisionAgreement" AGREEMENT_REF) after "ProvisionAgreement", ZeroOrMore("QueryableDataSource" OTHER) };
    ATTACHMENT = [] {
        Once("DataProvider" PROVIDER_URN | "SimpleDataSource" URI_TEXT in V3_0 | "DataStructure" STRUCTURE_URN
            | "Dataflow" DATAFLOW_URN | "ProvisionAgreement" AGREEMENT_URN),
        ZeroOrMore("SimpleDataSource" URI_TEXT in V3_0) after "SimpleDataSource",
        ZeroOrMore("DataStructure" STRUCTURE_URN) after "DataStructure", ZeroOrMore("Dataflow" DATAFLOW_URN) after "Dataflow",
        ZeroOrMore("ProvisionAgreement" AGREEMENT_URN) after "ProvisionAgreement",
        ZeroOrMore("QueryableDataSource" OTHER in V3_0) };

    SELECTIONS = [] {
        Optional("c:Annotations" ANNOTATIONS in V3), ZeroOrMore("c:KeyValue" REGION_KEY in V2 | "KeyValue" REGION_KEY in V3),
        ZeroOrMore("c:Attribute" REGION_COMPONENT in V2 | "Component" REGION_COMPONENT in V3) };
    REGION = SELECTIONS [INCLUDE.only(V2), optional("include", Unique(&FLAG)).only(V3)] {};
    ONLY_REGION = SELECTIONS [INCLUDE] {};
    REGION_KEY = PERIOD_DATED [NAME_ID, INCLUDE, REMOVE_PREFIX] {
        Once("c:Value" KEY_VALUE in V2 | "c:TimeRange" TIME_RANGE in V2 | "Value" KEY_VALUE in V3 | "TimeRange" TIME_RANGE in V3),
        ZeroOrMore("c:Value" KEY_VALUE in V2 | "Value" KEY_VALUE in V3) after "Value" };
    REGION_COMPONENT = [NAME_ID.only(V2), required("id", NestedName).only(V3), INCLUDE, REMOVE_PREFIX] {
        Optional("c:Value" KEY_VALUE in V2 | "c:TimeRange" TIME_RANGE in V2 | "Value" COMPONENT_VALUE in V3 | "TimeRange" TIME_RANGE in V3),
        ZeroOrMore("c:Value" KEY_VALUE in V2 | "Value" COMPONENT_VALUE in V3) after "Value" };
    KEY_VALUE = PERIOD_DATED [optional("cascadeValues", FLAG).only(V2), optional("cascadeValues", Cascade).only(V3)] (Text(AnyText));
    COMPONENT_VALUE = PERIOD_DATED [optional("cascadeValues", Cascade), LANG] (Text(AnyText));
    TIME_RANGE = PERIOD_DATED [] {
        Once("c:BeforePeriod" RANGE_END in V2 | "c:AfterPeriod" RANGE_END in V2 | "c:StartPeriod" RANGE_END in V2
            | "BeforePeriod" RANGE_END in V3 | "AfterPeriod" RANGE_END in V3 | "StartPeriod" RANGE_END in V3),
        Once("c:EndPeriod" RANGE_END in V2 | "EndPeriod" RANGE_END in V3) after "StartPeriod" };
    RANGE_END = [optional("isInclusive", FLAG)] (Text(PeriodOrRange));

    KEY_SET = [required("isIncluded", FLAG)] { OneOrMore("Key" KEY) };
    KEY = PERIOD_DATED [ALWAYS_INCLUDE] {
        Optional("c:Annotations" ANNOTATIONS in V3), OneOrMore("c:KeyValue" KEY_PART in V2),
        ZeroOrMore("KeyValue" KEY_PART in V3), ZeroOrMore("Component" REGION_COMPONENT in V3) };
    KEY_PART = [NAME_ID, ALWAYS_INCLUDE, REMOVE_PREFIX] {
        Once("c:Value" STRING in V2 | "Value" STRING in V3), ZeroOrMore("Value" STRING in V3_1) };
}
