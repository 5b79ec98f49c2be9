//! Reads a list's columns and keys, following references to other documents.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::header::{Header, is_root};
use crate::finding::Citation::{Genericode, Niem};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::context::{ListReadContext, version_mismatch_warning};
use crate::niem;
use crate::source::{FileIdentity, Limit, Location, with_stack};
use crate::table::{Column, ListKey, SchemaType, WellKnownColumn};
use crate::text::{printable_name, quote, quote_all, trim};
use crate::value::{Builtin, Facet, FacetError, ValueType, WhiteSpace};
use crate::xml::{OwnedElement, XSD};

/// Rule 6-4: this datatype library means XML Schema's built-in types.
const DATATYPES: &str = "http://www.w3.org/2001/XMLSchema-datatypes";

pub(super) struct ColumnsAndKeys {
    pub columns: Vec<ColumnDefinition>,
    pub keys: Vec<ListKey>,
}

/// A `Column`, with the properties that only genericode has.
pub(super) struct ColumnDefinition {
    pub column: Column,
    /// `Data/@Type`. For complex values, this is the name of their elements.
    pub type_name: String,
    /// The datatype library. For complex values, this is the namespace of their elements.
    pub library: String,
    pub place: Place,
    /// For a `ColumnRef`, the column's `Id` in the document that defines it.
    external_id: Option<String>,
}

impl ColumnDefinition {
    pub fn is_in_xsd_library(&self) -> bool {
        [DATATYPES, XSD].contains(&self.library.as_str())
    }
}

/// Follows `ColumnSetRef`, `ColumnRef` and `KeyRef`, and opens each document only once.
struct ColumnResolver<'a, 'b> {
    cx: &'a mut ListReadContext<'b>,
    headers: HashMap<FileIdentity, Rc<Header>>,
    /// The documents already reported for not being the version that a reference asks for.
    wrong_versions: HashSet<FileIdentity>,
}

/// The document's `ColumnSet`. `None` if the document only refers to one.
fn own_set(header: &Header) -> Option<&OwnedElement> {
    if header.root.name.local == "ColumnSet" {
        Some(&header.root)
    } else {
        header.root.child("ColumnSet")
    }
}

fn id_of(element: &OwnedElement) -> &str {
    trim(element.attribute("Id").unwrap_or_default())
}

fn external_id_of(element: &OwnedElement) -> &str {
    trim(element.attribute("ExternalRef").unwrap_or_default()).trim_start_matches('#')
}

/// The column or key in `set` that a `ColumnRef` or `KeyRef` names.
fn definition_in<'a>(set: &'a OwnedElement, reference: &OwnedElement) -> Option<&'a OwnedElement> {
    set.children.iter().find(|child| {
        kind_of(child) == kind_of(reference) && id_of(child) == external_id_of(reference)
    })
}

/// `Column` for a `Column` or a `ColumnRef`, and likewise `Key`.
fn kind_of(element: &OwnedElement) -> &str {
    element.name.local.trim_end_matches("Ref")
}

pub(super) fn resolve(
    header: Header,
    cx: &mut ListReadContext<'_>,
) -> Result<ColumnsAndKeys, Fault> {
    let mut resolver =
        ColumnResolver { cx, headers: HashMap::new(), wrong_versions: HashSet::new() };
    let header = resolver.owner_of_set(Rc::new(header), &mut 0)?;
    let mut resolved = ColumnsAndKeys { columns: Vec::new(), keys: Vec::new() };
    let Some(set) = own_set(&header) else { return Ok(resolved) };
    for element in set
        .children
        .iter()
        .filter(|child| matches!(child.name.local.as_str(), "Column" | "ColumnRef"))
    {
        resolved.columns.push(resolver.column(&header, set, element, 0)?);
    }
    for element in
        set.children.iter().filter(|child| matches!(child.name.local.as_str(), "Key" | "KeyRef"))
    {
        let names = resolver.key_columns(&header, set, element, 0)?;
        resolved.keys.extend(resolver.key(element, &names, &resolved.columns, &header.file));
    }
    Ok(resolved)
}

impl ColumnResolver<'_, '_> {
    /// Rules 12, 17 and 35: tries the documents that the reference `element` may lead to, and
    /// returns the first success of `take`. Catalog mappings come before the reference's own
    /// locations. `links` counts the references followed so far.
    fn follow<T>(
        &mut self,
        from: &Header,
        parent: &OwnedElement,
        element: &OwnedElement,
        links: usize,
        take: impl Fn(&mut Self, Rc<Header>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let reference = from.reference(&from.base_in(parent), element);
        if !self.cx.limits.allows(Limit::Chain, links + 1) {
            let what = "this chain of references, which may be circular,";
            return Err(self.cx.limits.exceeded(Limit::Chain, what, reference.place));
        }
        let locate = self.cx.locate;
        let mapped = reference.identifiers.iter().filter_map(|identifier| locate(identifier));
        let mut first_fault = None;
        for location in mapped.chain(reference.locations).filter(Location::is_file) {
            let taken = self.open(&location, from, element).and_then(|header| {
                let taken = take(self, Rc::clone(&header))?;
                self.warn_of_wrong_version(&header, element, &reference.place);
                Ok(taken)
            });
            match taken {
                Err(fault) if fault.rule != Rule::LimitExceeded => {
                    first_fault.get_or_insert(fault);
                }
                outcome => return outcome,
            }
        }
        Err(first_fault.unwrap_or_else(|| {
            let problem =
                format!("no catalog maps {} to a file", quote_all(&reference.identifiers));
            dangling_reference(element, &from.file, &problem)
        }))
    }

    fn open(
        &mut self,
        location: &Location,
        from: &Header,
        element: &OwnedElement,
    ) -> Result<Rc<Header>, Fault> {
        if let Some(known) = self.headers.get(&location.identity()) {
            return Ok(Rc::clone(known));
        }
        let header = Rc::new(Header::open(location, self.cx.limits)?);
        if !is_root(&header.root.name) || header.root.name.local == "CodeListSet" {
            let problem = format!("{location} is no genericode ColumnSet or CodeList");
            return Err(dangling_reference(element, &from.file, &problem));
        }
        self.headers.insert(location.identity(), Rc::clone(&header));
        Ok(header)
    }

    fn warn_of_wrong_version(&mut self, found: &Header, reference: &OwnedElement, place: &Place) {
        if let Some(wanted) = reference.child_text("CanonicalVersionUri")
            && !found.metadata().declares_identifier(wanted)
            && self.wrong_versions.insert(found.location.identity())
        {
            self.cx.findings.push(version_mismatch_warning(wanted, &found.location, place.clone()));
        }
    }

    /// Follows `ColumnSetRef`s to the document that has the `ColumnSet`.
    fn owner_of_set(
        &mut self,
        mut header: Rc<Header>,
        links: &mut usize,
    ) -> Result<Rc<Header>, Fault> {
        while let (None, Some(element)) = (own_set(&header), header.root.child("ColumnSetRef")) {
            header = self.follow(&header, &header.root, element, *links, |_, other| Ok(other))?;
            *links += 1;
        }
        Ok(header)
    }

    /// Calls `read` with the definition that a `ColumnRef` or `KeyRef` leads to.
    fn read_external<T>(
        &mut self,
        header: &Header,
        set: &OwnedElement,
        element: &OwnedElement,
        links: usize,
        read: fn(&mut Self, &Header, &OwnedElement, &OwnedElement, usize) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let lacks = |other: &Header| {
            let (kind, id) = (kind_of(element), quote(external_id_of(element)));
            dangling_reference(
                element,
                &header.file,
                &format!("{} has no {kind} with the Id {id}", other.file),
            )
        };
        let (other, links) = self.follow(header, set, element, links, |resolver, other| {
            let mut links = links;
            let other = resolver.owner_of_set(other, &mut links)?;
            match own_set(&other).and_then(|set| definition_in(set, element)) {
                Some(_) => Ok((other, links)),
                None => Err(lacks(&other)),
            }
        })?;
        let set = own_set(&other).ok_or_else(|| lacks(&other))?;
        let definition = definition_in(set, element).ok_or_else(|| lacks(&other))?;
        with_stack(|| read(self, &other, set, definition, links + 1))
    }

    fn column(
        &mut self,
        header: &Header,
        set: &OwnedElement,
        element: &OwnedElement,
        links: usize,
    ) -> Result<ColumnDefinition, Fault> {
        let data = element.child("Data");
        let mut definition = if element.name.local == "ColumnRef" {
            let external = self.read_external(header, set, element, links, Self::column)?;
            ColumnDefinition { external_id: Some(external_id_of(element).to_owned()), ..external }
        } else {
            read_column_definition(set, element, &header.file, self.cx)
        };
        definition.column.name = id_of(element).to_owned();
        definition.column.required = element
            .attribute("Use")
            .map_or(definition.column.required, |usage| trim(usage) == "required");
        let Some(data) = data else { return Ok(definition) };
        let language = data.attribute("Lang").map(|tag| trim(tag).to_owned());
        if language.is_some() && definition.column.language.is_some() {
            let finding = Finding::new(
                Rule::InvalidDatatype,
                data.place(&header.file),
                "the column that is referred to already has a language",
            );
            self.cx.report_in_check(|| finding.citing(Genericode(23)).advise("remove Lang here"));
        }
        definition.column.language = definition.column.language.or(language);
        for parameter in data.children_named("Parameter") {
            self.restrict(&mut definition.column, parameter, &header.file);
        }
        Ok(definition)
    }

    fn restrict(&mut self, column: &mut Column, parameter: &OwnedElement, file: &str) {
        let Some(value_type) = &mut column.value_type else { return };
        let name = trim(parameter.attribute("ShortName").unwrap_or_default());
        if name == "whiteSpace"
            && let Some(white_space) = WhiteSpace::from_name(&parameter.text)
        {
            *value_type = value_type.with_white_space(Some(white_space));
            return;
        }
        let added = Facet::add(&mut column.facets, *value_type, name, &parameter.text);
        let facet = format!("{} = {}", printable_name(name), quote(&parameter.text));
        let finding = match added {
            Ok(()) => return,
            Err(FacetError::Invalid) => Finding::new(
                Rule::InvalidDatatype,
                parameter.place(file),
                format!("{facet} is no restriction of {}", value_type.builtin),
            ),
            Err(FacetError::Unsupported) => Finding::new(
                Rule::UnknownDatatype,
                parameter.place(file),
                format!("{facet} cannot be evaluated"),
            )
            .citing(None),
        };
        self.cx.report_in_check(|| finding.advise("the cells are not checked against it"));
    }

    fn key_columns(
        &mut self,
        header: &Header,
        set: &OwnedElement,
        element: &OwnedElement,
        links: usize,
    ) -> Result<Vec<String>, Fault> {
        if element.name.local == "KeyRef" {
            return self.read_external(header, set, element, links, Self::key_columns);
        }
        Ok(element
            .children_named("ColumnRef")
            .filter_map(|column| column.attribute("Ref"))
            .map(|id| trim(id).to_owned())
            .collect())
    }

    fn key(
        &mut self,
        element: &OwnedElement,
        names: &[String],
        columns: &[ColumnDefinition],
        file: &str,
    ) -> Option<ListKey> {
        let mut key = ListKey { id: id_of(element).to_owned(), columns: Vec::new() };
        for name in names {
            // A key from another document names its columns by their `Id`s in that document.
            let external = columns.iter().position(|c| {
                element.name.local == "KeyRef" && c.external_id.as_ref() == Some(name)
            });
            let Some(index) =
                external.or_else(|| columns.iter().position(|c| c.column.name == *name))
            else {
                let message = format!(
                    "the key {} is ignored: there is no column {}",
                    quote(&key.id),
                    quote(name)
                );
                let finding = Finding::new(Rule::DanglingReference, element.place(file), message)
                    .advise("refer to a column by its Id");
                self.cx.report_always(finding.citing(if element.name.local == "KeyRef" {
                    Genericode(35)
                } else {
                    Niem(6, 3)
                }));
                return None;
            };
            if !columns[index].column.required {
                let message =
                    format!("the key {} uses the optional column {}", quote(&key.id), quote(name));
                self.cx.report_in_check(|| {
                    Finding::new(Rule::OptionalKeyColumn, element.place(file), message)
                        .advise("make the column Use=\"required\"")
                });
            }
            key.columns.push(index);
        }
        (!key.columns.is_empty()).then_some(key)
    }
}

/// Reads a `Column` element. By Rule 6-5, a column is well-known by its URIs, never by its `Id`.
fn read_column_definition(
    set: &OwnedElement,
    element: &OwnedElement,
    file: &str,
    cx: &ListReadContext<'_>,
) -> ColumnDefinition {
    let data = element.child("Data");
    let uris = ["CanonicalUri", "CanonicalVersionUri"]
        .into_iter()
        .filter_map(|local| element.child_text(local));
    let library = data
        .and_then(|data| data.attribute("DatatypeLibrary"))
        .or(set.attribute("DatatypeLibrary"));
    let mut definition = ColumnDefinition {
        column: Column {
            label: element.child_text("ShortName").map(str::to_owned),
            well_known: uris.filter_map(niem::column_name).find_map(WellKnownColumn::from_name),
            ..Column::default()
        },
        type_name: trim(data.and_then(|data| data.attribute("Type")).unwrap_or_default())
            .to_owned(),
        library: trim(library.unwrap_or(DATATYPES)).to_owned(),
        place: data.unwrap_or(element).place(file),
        external_id: None,
    };
    // A prefix breaks genericode's rule 19, but leaves the meaning clear.
    let local = definition.type_name.rsplit(':').next().unwrap_or_default();
    let builtin = Builtin::from_name(local)
        .or(Builtin::LIST_NAMES.contains(&local).then_some(Builtin::Token));
    if definition.is_in_xsd_library() {
        definition.column.value_type = builtin.map(ValueType::from);
    } else if let Some(datatype) = (cx.schema_type)(&definition.library, local) {
        // A column is compared in one type, so a union whose members differ in type is not used.
        if let [only] = datatype.value_types()[..] {
            definition.column.value_type = Some(only);
            definition.column.schema_type = Some(SchemaType { name: local.to_owned(), datatype });
        }
    }
    if definition.column.value_type.is_none() && !matches!(local, "" | "anySimpleType" | "anyType")
    {
        definition.column.unknown_type = Some(definition.type_name.clone());
    }
    definition
}

fn dangling_reference(element: &OwnedElement, file: &str, problem: &str) -> Fault {
    let kind = &element.name.local;
    let rule = match kind.as_str() {
        "ColumnRef" => 12,
        "ColumnSetRef" => 17,
        _ => 35,
    };
    let finding = Finding::new(
        Rule::DanglingReference,
        element.place(file),
        format!("this {kind} does not resolve: {problem}"),
    );
    finding
        .citing(Genericode(rule))
        .advise("map its CanonicalVersionUri, in a catalog, to the file that has the definition")
        .into()
}
