//! The `clsa` annotations of one schema document (Rules 3-1 and 4-6 to 4-10).

use super::declaration::{BindingDeclaration, ColumnBinding, ElementName};
use crate::finding::Citation::Niem;
use crate::finding::{Finding, Place, Rule};
use crate::niem::{CLSA, ConformanceTarget, NiemVersion, why_not_absolute};
use crate::table::CODE;
use crate::text::{nearest, printable_name, quote, quote_all, trim};
use crate::value::{WhiteSpace, read_boolean};
use crate::xml::{TreeElement, TreeElementId, XSD, XSI, is_ncname};

const SIMPLE: &str = "SimpleCodeListBinding";
const COMPLEX: &str = "ComplexCodeListBinding";
const ELEMENT: &str = "ElementCodeListBinding";

const LIST: &str = "codeListURI";
const COLUMN: &str = "columnName";
const CONSTRAINING: &str = "constrainingIndicator";
const ELEMENT_NAME: &str = "elementName";

/// The bindings that one schema document declares, and the findings about them.
#[derive(Debug, Default)]
pub(crate) struct Annotations {
    pub(super) bindings: Vec<BindingAnnotation>,
    pub(super) findings: Vec<Finding>,
    pub(super) audits: Vec<Finding>,
    /// Whether the document has no target namespace.
    pub(super) is_chameleon: bool,
}

/// One `clsa` binding in a document.
#[derive(Debug)]
pub(super) struct BindingAnnotation {
    /// The XML element that defines the annotated global component.
    pub owner: TreeElementId,
    pub declaration: BindingDeclaration,
}

/// Builds the `Annotations` of one document.
struct AnnotationReader {
    found: Annotations,
    /// The NIEM version that the document is written for, if it shows one.
    version: Option<NiemVersion>,
}

fn is_clsa(node: TreeElement<'_>) -> bool {
    CLSA.contains(&node.namespace())
}

/// The version that a schema's claims, target namespace and imports show.
fn niem_version(root: TreeElement<'_>) -> Option<NiemVersion> {
    let own = root.attributes().flat_map(|attribute| attribute.value().split_whitespace());
    NiemVersion::latest_of(
        own.chain(root.children().filter_map(|child| child.attribute("namespace"))),
    )
}

impl Annotations {
    pub fn has_bindings(&self) -> bool {
        !self.bindings.is_empty()
    }

    /// The identifiers of the bound lists.
    pub fn lists(&self) -> impl Iterator<Item = &str> {
        self.bindings.iter().map(|binding| binding.declaration.list.as_str())
    }

    pub fn extract(root: TreeElement<'_>) -> Self {
        let is_chameleon = root.attribute("targetNamespace").is_none();
        let mut reader =
            AnnotationReader { found: Self { is_chameleon, ..Self::default() }, version: None };
        // Most documents have no binding, and searching the text is faster than walking the tree.
        // "odeList" finds both `CodeList` and `codeList`. An entity could hide either.
        let mentions = |text: &str| {
            memchr::memmem::find(root.source().text.as_bytes(), text.as_bytes()).is_some()
        };
        if mentions("odeList") || mentions("/code-lists/") || mentions("<!ENTITY") {
            reader.version = niem_version(root);
            root.descendants().for_each(|node| reader.visit(node));
        }
        reader.check_conformance_targets(root);
        reader.found
    }
}

impl AnnotationReader {
    fn invalid(&mut self, place: Place, message: String, help: String) {
        self.found
            .findings
            .push(Finding::new(Rule::InvalidClsaContent, place, message).with_help(help));
    }

    /// Checks the document's `ct:conformanceTargets`.
    fn check_conformance_targets(&mut self, root: TreeElement<'_>) {
        let claims = root
            .attributes()
            .find(|attribute| attribute.local() == ConformanceTarget::ATTRIBUTE)
            .map_or("", |attribute| attribute.value());
        if ConformanceTarget::Genericode.is_claimed_in(claims) {
            self.found.audits.push(
                ConformanceTarget::Genericode
                    .false_claim(root.attribute_place(ConformanceTarget::ATTRIBUTE)),
            );
        }
        if !self.found.bindings.is_empty() && !ConformanceTarget::Schema.is_claimed_in(claims) {
            let finding = Finding::new(
                Rule::MissingConformanceTarget,
                root.place(),
                "this schema has bindings, but does not claim to be code list-enabled",
            );
            let used =
                root.descendants().filter(|node| is_clsa(*node)).map(|node| node.namespace());
            let version = NiemVersion::latest_of(used);
            self.found.audits.push(finding.with_help(format!(
                "add {} to ct:{}",
                ConformanceTarget::Schema.identifier(version.unwrap_or_default()),
                ConformanceTarget::ATTRIBUTE
            )));
        }
    }

    fn visit(&mut self, node: TreeElement<'_>) {
        let (namespace, name) = (node.namespace(), node.local());
        let is_binding = name == SIMPLE || name == COMPLEX;
        if namespace == XSD {
            self.report_binding_attributes(node);
        } else if is_binding && !is_clsa(node) {
            let message =
                format!("this {name} binds nothing, since its namespace is {}", quote(namespace));
            let version = self.version.or(NiemVersion::latest_of([namespace]));
            let meant = version.map(NiemVersion::clsa).or_else(|| nearest(namespace, CLSA));
            let meant = meant.unwrap_or(NiemVersion::default().clsa());
            self.lookalike(
                node.place(),
                message,
                format!("use the clsa namespace, such as {meant}"),
            );
        } else if is_binding {
            if let (Some(owner), Some(declaration)) = (self.owner(node), self.binding(node)) {
                self.found.bindings.push(BindingAnnotation { owner, declaration });
            }
        } else if is_clsa(node) && !node.parent().is_some_and(is_clsa) {
            let help = match nearest(name, [SIMPLE, COMPLEX]).filter(|_| name != ELEMENT) {
                Some(meant) => format!("did you mean {meant}?"),
                None => format!("a binding is a {SIMPLE}, or a {COMPLEX} with {ELEMENT} children"),
            };
            self.invalid(
                node.place(),
                format!("{} is no binding, and binds nothing", printable_name(name)),
                help,
            );
        }
    }

    fn lookalike(&mut self, place: Place, message: String, help: String) {
        self.found
            .findings
            .push(Finding::new(Rule::LookalikeBinding, place, message).with_help(help));
    }

    /// Reports `clsa` attributes on an `xs:` element, where they bind nothing.
    fn report_binding_attributes(&mut self, node: TreeElement<'_>) {
        let help = || format!("put a {SIMPLE} in xs:appinfo");
        for attribute in node.attributes() {
            if CLSA.contains(&attribute.namespace()) {
                let message = format!(
                    "the clsa namespace has no attribute {}",
                    printable_name(attribute.local())
                );
                self.invalid(attribute.value_place(), message, help());
            } else if attribute.local() == LIST {
                let message = format!("{LIST} binds nothing on a schema's own element");
                self.lookalike(attribute.value_place(), message, help());
            }
        }
    }

    /// Rules 4-7, 4-9 and 4-10: the component that a binding annotates; `None` if it is misplaced.
    fn owner(&mut self, node: TreeElement<'_>) -> Option<TreeElementId> {
        let xsd_name = |steps: usize| {
            node.ancestors().nth(steps).filter(|a| a.namespace() == XSD).map(|a| a.local())
        };
        let is_simple = node.local() == SIMPLE;
        let is_global = xsd_name(2) == Some("annotation")
            && matches!(xsd_name(4), Some("schema" | "redefine" | "override"));
        let (rule, why) = match xsd_name(3) {
            _ if xsd_name(1) != Some("appinfo") => (7, "its parent is not xs:appinfo"),
            Some("element" | "complexType") if is_global => {
                return node.ancestors().nth(3).map(TreeElement::id);
            }
            Some("attribute" | "simpleType") if is_global && is_simple => {
                return node.ancestors().nth(3).map(TreeElement::id);
            }
            _ if is_simple => {
                (9, "it is not on a global attribute, element, simple type or complex type")
            }
            _ => (10, "it is not on a global element or complex type"),
        };
        let finding = Finding::new(
            Rule::MisplacedBinding,
            node.place(),
            format!("this binding binds nothing, since {why}"),
        );
        self.found.findings.push(finding.citing(Niem(4, rule)).advise(
            "move it to the xs:annotation/xs:appinfo of a component at the top of the schema",
        ));
        None
    }

    fn binding(&mut self, node: TreeElement<'_>) -> Option<BindingDeclaration> {
        let columns = if node.local() == SIMPLE {
            self.report_extra_content(node, &[LIST, COLUMN, CONSTRAINING], None);
            Some(vec![ColumnBinding {
                column: node.attribute(COLUMN).unwrap_or(CODE).to_owned(),
                element: None,
            }])
        } else {
            self.report_extra_content(node, &[LIST, CONSTRAINING], Some(ELEMENT));
            let children =
                node.children().filter(|child| is_clsa(*child) && child.local() == ELEMENT);
            let columns: Vec<_> = children.map(|child| self.column_binding(child)).collect();
            if columns.is_empty() {
                self.invalid(
                    node.place(),
                    format!("this binding has no {ELEMENT}, and binds nothing"),
                    "add one for each column".to_owned(),
                );
            }
            columns.into_iter().collect::<Option<Vec<_>>>().filter(|columns| !columns.is_empty())
        };
        let list = WhiteSpace::Collapse.apply(self.required(node, LIST)?).into_owned();
        let place = node.attribute_place(LIST);
        if let Some(why) = why_not_absolute(&list) {
            let finding = Finding::new(
                Rule::RelativeIdentifier,
                place.clone(),
                format!("{} is not an absolute URI: {why}", quote(&list)),
            );
            self.found.findings.push(finding.citing(Niem(4, 8)).advise(
                "name the list by an identifier such as \
                 urn:example:colors, and map that in a catalog",
            ));
        }
        let constraining =
            node.attribute(CONSTRAINING).map_or(Some(true), read_boolean).unwrap_or_else(|| {
                self.invalid(
                    node.attribute_place(CONSTRAINING),
                    format!("{CONSTRAINING} is no boolean, and is taken as true"),
                    "write true or false".to_owned(),
                );
                true
            });
        Some(BindingDeclaration {
            list,
            constraining,
            columns: columns?,
            ignores_absent: false,
            ancestors: Vec::new(),
            place,
        })
    }

    fn column_binding(&mut self, node: TreeElement<'_>) -> Option<ColumnBinding> {
        self.report_extra_content(node, &[ELEMENT_NAME, COLUMN], None);
        let written = trim(self.required(node, ELEMENT_NAME)?);
        let place = node.attribute_place(ELEMENT_NAME);
        let Some(expanded) = node.expand_name(written).filter(|name| is_ncname(&name.local)) else {
            self.invalid(
                place,
                format!(
                    "{} is no qualified name here, so the binding binds nothing",
                    quote(written)
                ),
                "write prefix:Name, and declare the prefix".to_owned(),
            );
            return None;
        };
        let element = ElementName { written: written.to_owned(), expanded, id: None, place };
        Some(ColumnBinding {
            column: node.attribute(COLUMN).unwrap_or(CODE).to_owned(),
            element: Some(element),
        })
    }

    fn required<'a>(&mut self, node: TreeElement<'a>, name: &str) -> Option<&'a str> {
        if node.attribute(name).is_none() {
            self.invalid(
                node.place(),
                format!("{} lacks {name}, so the binding binds nothing", node.local()),
                format!("add {name}, without a prefix"),
            );
        }
        node.attribute(name)
    }

    /// Rule 4-6: `node` may have only these attributes, and children of this name.
    fn report_extra_content(
        &mut self,
        node: TreeElement<'_>,
        attributes: &[&str],
        child_name: Option<&str>,
    ) {
        let name = node.local();
        for extra in node.attributes().filter(|a| match a.namespace() {
            "" => !attributes.contains(&a.local()),
            namespace => namespace != XSI,
        }) {
            let near = nearest(extra.local(), attributes.iter().copied())
                .map(|meant| format!("did you mean {meant}? "));
            let help = format!(
                "{}Its attributes, which have no prefix, are {}",
                near.unwrap_or_default(),
                quote_all(attributes)
            );
            self.invalid(
                extra.name_place(),
                format!(
                    "{name} has no attribute {}, so it is ignored",
                    printable_name(extra.local())
                ),
                help,
            );
        }
        let is_extra =
            |child: &TreeElement<'_>| !is_clsa(*child) || Some(child.local()) != child_name;
        let extras = node.children().filter(is_extra).map(TreeElement::place);
        for place in extras.chain(node.text_places()) {
            let allowed = child_name.map_or("it must be empty".to_owned(), |child| {
                format!("it holds only clsa:{child} elements")
            });
            self.invalid(
                place,
                format!("this content is not allowed in {name}, and is ignored"),
                allowed,
            );
        }
    }
}
