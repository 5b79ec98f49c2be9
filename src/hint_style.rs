//! How a hint names a setting: as the library's method, or as the program's option.

/// Whether hints are worded for users of the library or of the command line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum HintStyle {
    #[default]
    Library,
    CommandLine,
}

/// Something that a remedy asks the user to set.
#[derive(Clone, Copy, Debug)]
pub(crate) enum HintedSetting<'a> {
    Catalog,
    Schema,
    Iepd,
    List,
    /// A file as the list with an identifier. Either may be a placeholder, such as `FILE`.
    ListAs {
        identifier: &'a str,
        file: &'a str,
    },
    External,
    Xsd,
    SkipEmptyLists,
    Payloads,
    /// Accepting the unchecked content with this name or reason.
    AllowUnchecked(&'a str),
    Context,
    /// A site binding for the element or attribute with this name.
    Bind(&'a str),
    /// The choice of one list in a file that is opened directly.
    Select,
    /// The choice of one list in a file that is supplied to a validator.
    ListSelect,
    HeaderRow,
    CodeColumn,
    Uri,
    NeutralizeFormulas,
    AllFindings,
    /// The limit with this name.
    Limit(&'a str),
    /// Allowing the rule with this name.
    Allow(&'a str),
    /// Conversion to the format with this name.
    Convert(&'a str),
}

impl HintStyle {
    pub fn name(self, setting: HintedSetting<'_>) -> String {
        match self {
            Self::Library => setting.method(),
            Self::CommandLine => setting.option(),
        }
    }
}

impl HintedSetting<'_> {
    fn option(self) -> String {
        match self {
            Self::Catalog => "--catalog".to_owned(),
            Self::Schema => "--schema".to_owned(),
            Self::Iepd => "--iepd".to_owned(),
            Self::List => "--list".to_owned(),
            Self::ListAs { identifier, file } => {
                format!("--list {}", shell_quote(&format!("{identifier}={file}")))
            }
            Self::ListSelect => "select in a [[list]] of niemcl.toml".to_owned(),
            Self::HeaderRow => "--header-row (header-row in niemcl.toml)".to_owned(),
            Self::CodeColumn => "--code-column (code-column in niemcl.toml)".to_owned(),
            Self::External => "--external".to_owned(),
            Self::Xsd => "--xsd".to_owned(),
            Self::SkipEmptyLists => "--skip-empty-lists".to_owned(),
            Self::Payloads => "--payloads".to_owned(),
            Self::AllowUnchecked(name) => format!("--allow-unchecked {}", shell_quote(name)),
            Self::Context => "--context".to_owned(),
            Self::Bind(name) => format!("--bind {name}"),
            Self::Select => "--select".to_owned(),
            Self::Uri => "--uri".to_owned(),
            Self::NeutralizeFormulas => "--neutralize-formulas".to_owned(),
            Self::AllFindings => "--max-findings 0".to_owned(),
            Self::Limit(name) => format!("--limit {name}=N"),
            Self::Allow(rule) => format!("--allow {rule}"),
            Self::Convert(format) => format!("`niemcl convert --to {format}`"),
        }
    }

    fn method(self) -> String {
        match self {
            Self::Catalog => "Builder::catalog".to_owned(),
            Self::Schema => "Builder::schema".to_owned(),
            Self::Iepd => "Builder::iepd".to_owned(),
            Self::List => "Builder::list".to_owned(),
            Self::ListAs { identifier, file } => format!("Builder::list({identifier:?}, {file:?})"),
            Self::External => "Builder::external".to_owned(),
            Self::Xsd => "Builder::xsd".to_owned(),
            Self::SkipEmptyLists => "Builder::skip_empty_lists".to_owned(),
            Self::Payloads => "Builder::payloads".to_owned(),
            Self::AllowUnchecked(name) => format!("Builder::allow_unchecked({name:?})"),
            Self::Context => "Builder::context".to_owned(),
            Self::Bind(name) => format!("Builder::bind({name})"),
            Self::Select => "the select argument".to_owned(),
            Self::ListSelect => "ListSource::select".to_owned(),
            Self::HeaderRow => "ListSource::header_row".to_owned(),
            Self::CodeColumn => "ListSource::code_column".to_owned(),
            Self::Uri => "ConvertOptions::uri".to_owned(),
            Self::NeutralizeFormulas => "ConvertOptions::neutralize_formulas".to_owned(),
            Self::AllFindings => "Builder::max_findings(0)".to_owned(),
            Self::Limit(name) => format!("Builder::limit(Limit::{}, N)", variant_name(name)),
            Self::Allow(rule) => format!("Builder::allow(Rule::{})", variant_name(rule)),
            Self::Convert(format) => {
                format!("CodeList::convert(ListFormat::{})", variant_name(format))
            }
        }
    }
}

/// `list-size` as `ListSize`.
fn variant_name(name: &str) -> String {
    let capitalized = |word: &str| {
        let mut letters = word.chars();
        letters
            .next()
            .map(|first| first.to_ascii_uppercase())
            .into_iter()
            .chain(letters)
            .collect::<String>()
    };
    name.split('-').map(capitalized).collect()
}

/// An argument as it can be pasted into a shell.
fn shell_quote(word: &str) -> String {
    if word.contains(['$', '`', '"', '!']) {
        format!("'{}'", word.replace('\'', r"'\''"))
    } else if word.contains(|c: char| c.is_whitespace() || "&;|<>()*?'".contains(c)) {
        format!("\"{word}\"")
    } else {
        word.to_owned()
    }
}
