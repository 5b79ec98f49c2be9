//! Which schema documents judge a message's root.
//!
//! A package often holds several documents for one namespace, such as a NIEM subset for each kind of
//! message, while a schema can use only one of them. So each root gets a schema of its own. Only
//! the root's name counts: a message's `xsi:schemaLocation` is never followed.
//!
//! 1. **Load** (`available`). Before the first message, `AvailableSchemas` reads two things:
//!    - The *stated schema* (`stated`): the files that the user named, then those that the
//!      catalogs map, then those that a manifest lists, and all that these import and include.
//!    - The `SchemaIndex` (`index`): every schema document in the packages, and in any folder or ZIP
//!      that was named as a schema. A document that no other includes is *top-level*.
//!
//!    Fallback catalogs add no files to the stated schema. They only resolve its imports. Of the
//!    catalogs that were found in a package, only the outermost add files.
//!
//!    If the index is empty, the stated schema judges every root. It is then linked at once,
//!    a broken document is an error, and every report has all the diagnostics.
//! 2. **Find the start** (`start`). A *start*, or `SchemaStart`, is where the collecting of documents
//!    begins. The root's name gives it, by the first rule that holds:
//!    - The stated schema, if it declares the root. Unless the user named a schema or a catalog, it
//!      is passed over if it lacks components that the root's own imports supply, or if several
//!      found catalogs each map a document for the root.
//!    - A top-level document that declares the root, itself or in an included document. Several are
//!      ranked (`rank`): an `.xsd` before a WSDL's schema; then by how fully each resolves; then one
//!      that is stated or mapped; then the one in the fewest folders; then the first by path.
//!
//!      A package's *constraint schema* is a stricter copy of another. It is the start only if the user
//!      named it, or if nothing else declares the root.
//!    - No start, if an indexed file of the root's namespace is *broken*: it cannot be read or
//!      parsed. The message then cannot be judged.
//!    - The start of a declared element with a similar name; or else the first top-level document of
//!      the root's namespace; or else the stated schema. The root stays undeclared, but its
//!      descendants can be judged.
//! 3. **Collect** (`collect`, `locate`). `DocumentCollector` follows imports and includes from the start,
//!    with the catalogs that are nearest to it (`NearbyCatalogs`).
//!    The first document to be reached for a namespace serves every import of that namespace. A file
//!    that the user named comes first. Then, from a top-level document, a `schemaLocation` is tried before
//!    the catalogs; in the stated schema, after them. If neither finds a file, the catalogs of other
//!    folders and the local copy of a remote location (`local_copies`) are tried, and the nearer file wins.
//! 4. **Add the further namespaces** (`build`). Wildcards, substitution groups and `xsi:type` let a
//!    message use namespaces that the start does not import. Each namespace that still has no document
//!    gets one: a file that the user named; or else the top-level document that shares the most
//!    folders with the start, an `.xsd` before a WSDL's; or else a document of the stated schema. A
//!    document without a namespace is added only if a wildcard, a substitution group or an import
//!    could lead to it.
//! 5. **Link** (`build`, `compiled`). The documents and their bindings become a `CompiledSchema`, which
//!    is kept for later messages. If a file has a circular definition, steps 3 to 5 are repeated
//!    without it, so that it stops only the messages that need it.
//! 6. **Report** (`message`, `unchosen`). A message's report has the `SchemaDiagnostic`s of the
//!    namespaces that the message used, and of those that they import. It also warns where a document
//!    that was not chosen might have given another verdict, and lists the package's rules that
//!    were not applied (`other_rules`).
//!
//! `SchemaChooser` (`message`) runs steps 2 to 6 for the roots of one message.

mod available;
mod build;
mod collect;
mod compiled;
mod index;
mod local_copies;
mod locate;
mod message;
mod other_rules;
mod rank;
mod start;
mod stated;
mod unchosen;

pub(crate) use available::{AvailableSchemas, PackagedFiles};
pub(crate) use compiled::CompiledSchema;
pub(crate) use message::{ChosenSchema, SchemaChooser, SetFinding};
pub(crate) use other_rules::{RuleCandidate, RuleLanguage};
pub(crate) use start::SchemaStart;
pub(crate) use stated::StatedFiles;
pub(crate) use unchosen::shadowed_warnings;
