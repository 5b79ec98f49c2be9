//! [`Builder`]: the sources and options of a validation set, before anything is read.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::sync::Arc;

use super::validator::BaselineSource;
use crate::config::{BaselineFile, PartialOptions, SettingsFile};
use crate::finding::{FoldedFindings, PathVisibility, Rule};
use crate::formats::ReadOptions;
use crate::hint_style::HintStyle;
use crate::registry::ListsNeeded;
use crate::set::{
    Input, ListInput, SetOptions, SetSources, ValidationSet, WrittenAllowance, load_lists,
};
use crate::source::{Limit, Watch, without_declared_encoding};
use crate::{Bind, CodeList, CodeLists, Error, ListSource, Validator};

/// Collects the sources and options of a validation set. No file is opened until the set is built.
///
/// Each method that names a source can be called many times. Of two sources for one identifier or
/// namespace, the earlier wins.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    sources: SetSources,
    options: PartialOptions,
    configs: Vec<PathBuf>,
    ignores_baseline: bool,
    read_options: ReadOptions,
    hint_style: HintStyle,
}

impl Builder {
    /// Adds the sources and options of a `niemcl.toml`. The other methods add to the file's sources
    /// and override its options, whether they are called before or after this one.
    ///
    /// ```
    /// let validator = niemcl::Validator::builder().config("examples/towing/niemcl.toml").build()?;
    /// validator.validate_file("examples/towing/messages/valid.xml")?.assert_valid();
    /// # Ok::<(), niemcl::Error>(())
    /// ```
    pub fn config(mut self, file: impl Into<PathBuf>) -> Self {
        self.configs.push(file.into());
        self
    }

    /// Adds an XML catalog. The schemas that it maps become part of the schema.
    pub fn catalog(mut self, file: impl Into<PathBuf>) -> Self {
        self.sources.catalogs.push(Input::Disk(file.into()));
        self
    }

    /// Adds a catalog that is used only if the set names no catalog, schema, package or list.
    pub fn default_catalog(mut self, file: impl Into<PathBuf>) -> Self {
        self.sources.default_catalogs.push(Input::Disk(file.into()));
        self
    }

    /// Adds a catalog that is used only if the set has no other catalog, and then only to resolve
    /// identifiers and imports. [`Validator::check`] does not check the catalog, nor every file
    /// that it maps.
    pub fn fallback_catalog(mut self, file: impl Into<PathBuf>) -> Self {
        self.sources.fallback_catalogs.push(Input::Disk(file.into()));
        self
    }

    /// Adds a schema document or a WSDL file, ahead of those that the catalogs map. From a
    /// folder or ZIP of them, each message's schema is chosen by its root, as from a package.
    pub fn schema(mut self, file: impl Into<PathBuf>) -> Self {
        self.sources.schemas.push(Input::Disk(file.into()));
        self
    }

    /// Adds a package as it was published: a folder or a ZIP. Its catalogs come after the others.
    pub fn iepd(mut self, package: impl Into<PathBuf>) -> Self {
        self.sources.packages.push(Input::Disk(package.into()));
        self
    }

    /// Adds a catalog, schema, list, folder or ZIP. Its content tells which it is.
    pub fn source(mut self, path: impl Into<PathBuf>) -> Self {
        self.sources.unclassified.push(Input::Disk(path.into()));
        self
    }

    /// Says that a file is the list with this identifier, whatever it declares, and ahead of all
    /// catalogs. The file may be a ZIP of one list.
    pub fn list(self, identifier: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        self.list_with(ListSource::new(file).identifier(identifier))
    }

    /// Adds a file, folder or ZIP of lists that declare their own identifiers, ahead of all catalogs.
    pub fn lists(self, path: impl Into<PathBuf>) -> Self {
        self.list_with(ListSource::new(path))
    }

    /// [`list`](Self::list) or [`lists`](Self::lists), with the sheet, header row or code column.
    pub fn list_with(mut self, source: ListSource) -> Self {
        self.sources.lists.push(source.into_input());
        self
    }

    /// [`ListSource::header_row`] for every list of [`build_lists`](Self::build_lists) that has
    /// none of its own. [`build`](Self::build) refuses it.
    pub fn header_row(mut self, row: u64) -> Self {
        self.read_options.header_row = Some(row);
        self
    }

    /// [`ListSource::code_column`] for every list of [`build_lists`](Self::build_lists) that has
    /// none of its own. [`build`](Self::build) refuses it.
    pub fn code_column(mut self, name: impl Into<String>) -> Self {
        self.read_options.code_column = Some(name.into());
        self
    }

    /// Says that `list` is the list with this identifier, ahead of all catalogs.
    pub fn code_list(mut self, identifier: impl Into<String>, list: &CodeList) -> Self {
        self.sources
            .lists
            .push(ListInput::Built { identifier: identifier.into(), list: list.shared() });
        self
    }

    /// Skips the bindings to a list that is checked elsewhere. A trailing `*` matches a prefix.
    pub fn external(mut self, identifier: impl Into<String>) -> Self {
        self.sources.external.push(identifier.into());
        self
    }

    /// Adds a binding from outside the schema. A name that the schemas lack fails the build.
    pub fn bind(mut self, binding: Bind) -> Self {
        self.sources.binds.push(binding);
        self
    }

    /// Skips the bindings to a list that has no entries. Otherwise their values are invalid.
    pub fn skip_empty_lists(mut self, skip: bool) -> Self {
        self.options.skip_empty_lists = Some(skip);
        self
    }

    /// Adds a JSON-LD context for JSON messages, with or without its `@context` wrapper.
    pub fn context(mut self, file: impl Into<PathBuf>) -> Self {
        self.sources.contexts.push(Input::Disk(file.into()));
        self
    }

    /// Adds a file in memory, for other files in memory to refer to. `name` is a relative path,
    /// such as `lists/colors.csv`. A file in memory cannot refer to one on disk.
    pub fn file_str(mut self, name: &str, text: &str) -> Self {
        self.sources.memory.insert(
            name.to_owned(),
            without_declared_encoding(text).into_owned().into_bytes().into(),
        );
        self
    }

    /// [`catalog`](Self::catalog), for a [file in memory](Self::file_str).
    pub fn catalog_str(mut self, name: &str, xml: &str) -> Self {
        self.sources.catalogs.push(Input::Memory(name.to_owned()));
        self.file_str(name, xml)
    }

    /// [`schema`](Self::schema), for a [file in memory](Self::file_str).
    pub fn schema_str(mut self, name: &str, xml: &str) -> Self {
        self.sources.schemas.push(Input::Memory(name.to_owned()));
        self.file_str(name, xml)
    }

    /// [`list`](Self::list), for the text of a list of any kind.
    pub fn list_str(mut self, identifier: impl Into<String>, text: &str) -> Self {
        let name = format!("list-{}", self.sources.lists.len() + 1);
        self.sources.lists.push(ListInput::Named {
            identifier: identifier.into(),
            file: Input::Memory(name.clone()),
            options: ReadOptions::default(),
        });
        self.file_str(&name, text)
    }

    /// Drops the findings of a rule; the summary still counts them. A rule whose findings mean
    /// that a file was not read to its end cannot be allowed, and fails the build.
    pub fn allow(mut self, rule: Rule) -> Self {
        self.options.allowed.push(rule);
        self
    }

    /// Reports warnings as errors.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.options.deny_warnings = Some(deny);
        self
    }

    /// Gives each message that is not [complete](crate::Document::is_complete) the error
    /// [`Rule::UncheckedContent`].
    pub fn deny_unchecked(mut self, deny: bool) -> Self {
        self.options.deny_unchecked = Some(deny);
        self
    }

    /// Accepts some unchecked content, which then no longer keeps a message from being complete.
    ///
    /// `gap` is the [name of a reason](crate::UncheckedReason::name), a name as for [`Bind::new`],
    /// or a [name as a report has it](crate::Unchecked::name).
    pub fn allow_unchecked(mut self, gap: impl Into<String>) -> Self {
        self.options.allowed_unchecked.push(WrittenAllowance { text: gap.into(), place: None });
        self
    }

    /// Judges each payload, which is a message inside a message, by the schema that the set has for
    /// its root. Its findings belong to the message around it.
    pub fn payloads(mut self, judge: bool) -> Self {
        self.options.payloads = Some(judge);
        self
    }

    /// Names a JSON report of this or an earlier release. A finding that has the file, rule, path
    /// and values of one in that report is [known](crate::Summary::known): it is not listed, and
    /// fails nothing. A finding that ends the reading of a message is never known.
    pub fn baseline(mut self, report: impl Into<PathBuf>) -> Self {
        self.options.baseline = Some(BaselineFile { path: report.into(), settings_folder: None });
        self.ignores_baseline = false;
        self
    }

    /// Uses no baseline, even if a settings file names one. The report can then be the next baseline.
    pub fn no_baseline(mut self) -> Self {
        self.ignores_baseline = true;
        self
    }

    /// Lists at most this many findings for each message, and for the set; 1000 unless set. With 0,
    /// all are listed, and repeats are not grouped. The counts always include every finding.
    pub fn max_findings(mut self, most: usize) -> Self {
        self.options.max_findings = Some(most);
        self
    }

    /// Keeps every binding in the report, with the entries that it matched.
    /// Memory then grows with the message.
    pub fn show_bindings(mut self, show: bool) -> Self {
        self.options.show_bindings = Some(show);
        self
    }

    /// Makes hints name the options of the `niemcl` program, such as `--list`. Otherwise hints name
    /// this library's methods.
    pub fn command_line_wording(mut self, is_for_program: bool) -> Self {
        self.hint_style = if is_for_program { HintStyle::CommandLine } else { HintStyle::Library };
        self
    }

    /// Shows the set's files by their names alone and quotes none of their lines, for reports that
    /// are sent to others. A second file of one name is `2/NAME`. An error from building, and the
    /// report of [`Validator::check`], may still have a path.
    pub fn hide_paths(mut self, hide: bool) -> Self {
        self.options.paths = if hide { PathVisibility::Hidden } else { PathVisibility::Shown };
        self.sources.file_access.aliases = hide.then(Default::default);
        self
    }

    /// Notes in `watch` each file and folder that the set reads or looks for.
    pub fn watch(mut self, watch: &Watch) -> Self {
        self.sources.file_access.watch = Some(watch.clone());
        self
    }

    /// Raises or lowers a limit.
    pub fn limit(mut self, limit: Limit, value: u64) -> Self {
        self.options.set_limit(limit, value);
        self
    }

    /// Also validates each message against the schema, as XSD 1.0. Without this, the structure
    /// of a message is not judged, and a value outside its enumeration is only a warning.
    pub fn xsd(mut self, validate: bool) -> Self {
        self.options.xsd = Some(validate);
        self
    }

    /// Reads the catalogs and schemas.
    ///
    /// # Errors
    /// If a file that was named is missing, or a catalog or schema is broken.
    pub fn build(mut self) -> Result<Validator, Error> {
        let mut options = self.apply_settings_files()?;
        if self.read_options != ReadOptions::default() {
            let advice = "a validator takes a header row or code column for one list, with Builder::list_with";
            return Err(Error::Request(advice.to_owned()));
        }
        let baseline = self.read_baseline(&mut options)?;
        let set = ValidationSet::load(self.sources, options)?;
        if set.judges_structure && set.schemas.is_empty() {
            return Err(xsd_without_schema(set.policy.hint_style));
        }
        Ok(Validator { set, baseline })
    }

    /// Reads the catalogs but no schema, for working with the lists themselves.
    ///
    /// # Errors
    /// If a file that was named is missing, or a catalog is broken.
    pub fn build_lists(mut self) -> Result<CodeLists, Error> {
        let options = self.apply_settings_files()?;
        self.load_lists(options, ListsNeeded::All)
    }

    /// Like [`build_lists`](Self::build_lists), for the `names` that will be given to
    /// [`CodeLists::find`] with `select`. If they are files that refer to no others, nothing else
    /// of the set is read. A fault in another list of the settings is at most a warning.
    ///
    /// # Errors
    /// If a settings file is broken, or a catalog or package that is needed.
    pub fn build_lists_for(
        mut self,
        names: &[impl AsRef<OsStr>],
        select: Option<&str>,
    ) -> Result<CodeLists, Error> {
        let options = self.apply_settings_files()?;
        let sources =
            SetSources { file_access: self.sources.file_access.clone(), ..SetSources::default() };
        let alone =
            Self { sources, ..self.clone() }.load_lists(options.clone(), ListsNeeded::Some)?;
        if alone.suffices_for(&names.iter().map(AsRef::as_ref).collect::<Vec<_>>(), select) {
            return Ok(alone);
        }
        self.load_lists(options, ListsNeeded::Some)
    }

    fn load_lists(self, options: SetOptions, needed: ListsNeeded) -> Result<CodeLists, Error> {
        let SetOptions { policy, limits, .. } = options;
        let mut findings = FoldedFindings::new(policy.repeats());
        let mut lists = load_lists(self.sources, needed, &limits, &mut findings)?;
        lists.registry.options = self.read_options;
        findings.extend(lists.registry.no_identifier_warnings());
        Ok(CodeLists::new(lists, findings.into_vec(), policy))
    }

    /// Puts the baseline, if there is one, into the policy of `options`.
    fn read_baseline(&mut self, options: &mut SetOptions) -> Result<Option<BaselineSource>, Error> {
        let Some(file) = self.options.baseline.take().filter(|_| !self.ignores_baseline) else {
            return Ok(None);
        };
        options.policy.baseline = Some(Arc::new(file.read(&self.sources.file_access, options)?));
        let files_read = self.sources.file_access.watch.get_or_insert_default().clone();
        Ok(Some(BaselineSource { path: file.path, files_read }))
    }

    /// Reads the settings files and returns the final options. The files' sources are added after
    /// the caller's, and the caller's options override the files'.
    fn apply_settings_files(&mut self) -> Result<SetOptions, Error> {
        let mut choices = self.options.clone();
        let limits = choices.clone().into_options(self.hint_style).limits;
        for file in &self.configs {
            let config = SettingsFile::read(file, &self.sources.file_access, &limits)?;
            self.sources.append(config.sources);
            choices = choices.or(config.options);
        }
        self.options.baseline = choices.baseline.take();
        match choices.allowed.iter().find(|rule| rule.ends_reading()) {
            Some(rule) => Err(Error::Request(format!(
                "{rule} cannot be allowed: the rest of the file would pass unread"
            ))),
            None => Ok(choices.into_options(self.hint_style)),
        }
    }
}

fn xsd_without_schema(hint_style: HintStyle) -> Error {
    use crate::hint_style::HintedSetting::{Catalog, Iepd, Schema, Xsd};
    let [xsd, catalog, schema, iepd] =
        [Xsd, Catalog, Schema, Iepd].map(|setting| hint_style.name(setting));
    Error::Request(format!("{xsd} needs a schema: name one with {catalog}, {schema} or {iepd}"))
}
