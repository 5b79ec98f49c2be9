//! The text report, laid out like rustc's diagnostics.

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthStr;

use super::gap_table::{EmptyLists, GapTable};
use super::unusable_lists::UnusableLists;
use super::{
    Binding, EnumeratedValue, ListContent, ListTally, Report, SchemaBinding, Summary, TextTable,
};
use crate::finding::{Excerpt, Finding, Severity};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::{count, printable, printable_name, quote, truncate};

/// The most matched entries that are shown for one binding.
const ENTRIES_SHOWN: usize = 5;

/// Displays a whole report.
pub(super) struct TextReport<'a> {
    pub report: &'a Report,
    pub palette: Palette,
}

/// Whether the text has a terminal's colours.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Palette {
    Plain,
    Ansi,
}

/// ANSI styles.
#[derive(Clone, Copy)]
enum Style {
    Of(Severity),
    Strong,
    Gutter,
    Good,
}

fn paint(text: impl Display, style: Style, palette: Palette) -> String {
    let code = match style {
        _ if palette == Palette::Plain => return text.to_string(),
        Style::Of(Severity::Error) => "1;31",
        Style::Of(Severity::Warning) => "1;33",
        Style::Of(Severity::Note) => "1;36",
        Style::Strong => "1",
        Style::Gutter => "1;34",
        Style::Good => "1;32",
    };
    format!("\x1b[{code}m{text}\x1b[0m")
}

/// One finding, with its source line and help.
pub(super) struct Diagnostic<'a> {
    pub finding: &'a Finding,
    pub palette: Palette,
    pub hint_style: HintStyle,
}

impl Display for Diagnostic<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { finding, palette, hint_style } = *self;
        let (place, severity) = (&finding.place, Style::Of(finding.severity));
        let number = place.line.map(|line| line.to_string()).unwrap_or_default();
        let indent = " ".repeat(number.len().max(1));
        let gutter = |text: &str| paint(text, Style::Gutter, palette);
        let title =
            paint(format_args!("{}[{}]", finding.severity, finding.rule), severity, palette);
        writeln!(f, "{title}: {}", paint(printable(&finding.message), Style::Strong, palette))?;
        writeln!(f, "{indent}{} {}", gutter("-->"), printable(&place.to_string()))?;
        if let Some(Excerpt { before, marked, after }) = &place.excerpt {
            let [before, marked, after] = [before, marked, after]
                .map(|part| printable(&part.replace('\t', "    ")).into_owned());
            let carets = paint("^".repeat(marked.width().max(1)), severity, palette);
            writeln!(f, "{indent} {}", gutter("|"))?;
            writeln!(
                f,
                "{} {}",
                gutter(&format!("{number} |")),
                format!("{before}{marked}{after}").trim_end()
            )?;
            writeln!(f, "{indent} {} {}{carets}", gutter("|"), " ".repeat(before.width()))?;
        }
        let mut note = |label: &str, text: &str| {
            writeln!(f, "{indent} {} {label}: {}", gutter("="), printable(text))
        };
        match (&finding.list, finding.spec) {
            (Some(list), Some(spec)) => note("list", &format!("{list} ({spec})"))?,
            (Some(list), None) => note("list", list)?,
            (None, Some(spec)) => note("rule", &spec.to_string())?,
            (None, None) => {}
        }
        finding.help.iter().try_for_each(|help| note("help", help))?;
        if finding.repeats == 0 {
            return Ok(());
        }
        let setting = hint_style.name(HintedSetting::AllFindings);
        note("also", &format!("{} more like this; {setting} lists each", finding.repeats))?;
        let mut repeated = finding.repeated.iter();
        repeated.try_for_each(|repeat| {
            writeln!(
                f,
                "{indent}     {}: {}",
                printable(&repeat.place.brief()),
                printable(&truncate(&repeat.message, 140))
            )
        })
    }
}

impl Display for TextReport<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { report, palette } = *self;
        let diagnostic = |finding| Diagnostic { finding, palette, hint_style: report.hint_style };
        for finding in report.set_findings() {
            writeln!(f, "{}", diagnostic(finding))?;
        }
        self.omitted(f, "the set", report.set_counts().omitted)?;
        let mut unusable = UnusableLists::of(report);
        for document in &report.documents {
            for finding in document.findings().iter().filter_map(|finding| unusable.fold(finding)) {
                writeln!(
                    f,
                    "{}",
                    Diagnostic { finding: &finding, palette, hint_style: report.hint_style }
                )?;
            }
            self.omitted(f, &document.file, document.listed.counts.omitted)?;
            for binding in document.bindings() {
                self.binding(f, &document.file, binding)?;
            }
            for value in document.enumerated_values() {
                self.enumerated(f, &document.file, value)?;
            }
        }
        if !report.schema_bindings().is_empty() {
            writeln!(f, "{}", schema_bindings(report.schema_bindings()))?;
        }
        super::unbound_codes::write_text(f, report.unbound_codes())?;
        let summary = report.summary();
        let has_table = summary.documents > 1 && summary.bindings + summary.enumerated > 0;
        if has_table {
            self.by_list(f, &summary)?;
        }
        // For one message, a finding names each empty list that was not skipped.
        if has_table || summary.skipped_bindings > 0 {
            write!(f, "{}", EmptyLists(report))?;
        }
        write!(f, "{}", GapTable(report))?;
        let style = match (summary.errors, summary.incomplete_documents) {
            (0, 0) => Style::Good,
            (0, _) => Style::Of(Severity::Warning),
            _ => Style::Of(Severity::Error),
        };
        writeln!(f, "{}", paint(&summary, style, palette))
    }
}

impl TextReport<'_> {
    fn omitted(&self, f: &mut Formatter<'_>, of: &str, omitted: usize) -> fmt::Result {
        if omitted == 0 {
            return Ok(());
        }
        let findings = count(omitted, "more finding");
        let setting = self.report.hint_style.name(HintedSetting::AllFindings);
        writeln!(f, "{findings} of {} not listed; {setting} lists all\n", printable(of))
    }

    fn binding(&self, f: &mut Formatter<'_>, file: &str, binding: &Binding) -> fmt::Result {
        let status = paint(
            binding.status,
            if binding.valid { Style::Good } else { Style::Of(Severity::Error) },
            self.palette,
        );
        writeln!(
            f,
            "{status}: {}:{}:{} {}",
            printable(file),
            binding.line,
            binding.column,
            printable_name(&binding.path)
        )?;
        let values: Vec<_> = binding.values.iter().map(ToString::to_string).collect();
        let loose = if binding.constraining { "" } else { ", not constraining" };
        writeln!(
            f,
            "  {} in {} ({}{loose})",
            values.join(", "),
            printable_name(&binding.code_list),
            binding.origin
        )?;
        binding
            .entries
            .iter()
            .take(ENTRIES_SHOWN)
            .try_for_each(|entry| writeln!(f, "  = {}", entry.describe()))?;
        if binding.entries.len() > ENTRIES_SHOWN {
            writeln!(f, "  = and {}", count(binding.entries.len() - ENTRIES_SHOWN, "more entry"))?;
        }
        writeln!(f)
    }

    fn enumerated(
        &self,
        f: &mut Formatter<'_>,
        file: &str,
        value: &EnumeratedValue,
    ) -> fmt::Result {
        let EnumeratedValue { line, column, path, type_name, value, valid } = value;
        let status = if *valid {
            paint("enumerated", Style::Good, self.palette)
        } else {
            paint("not enumerated", Style::Of(Severity::Error), self.palette)
        };
        writeln!(f, "{status}: {}:{line}:{column} {}", printable(file), printable_name(path))?;
        writeln!(f, "  {} in {} (enumeration)\n", quote(value), printable_name(type_name))
    }

    /// Writes the table of lists, and how many failures come from empty or unresolved lists.
    fn by_list(&self, f: &mut Formatter<'_>, summary: &Summary) -> fmt::Result {
        let tallies = self.report.tallies.worst_first();
        writeln!(f, "{}", tally_table(&tallies))?;
        let [list, skip] = [HintedSetting::List, HintedSetting::SkipEmptyLists]
            .map(|setting| self.report.hint_style.name(setting));
        for (state, adjective, setting) in [
            (ListContent::Entries(0), "empty", format!("{list}, or use {skip}")),
            (ListContent::Unresolved, "unresolved", list),
        ] {
            let failing: Vec<_> = tallies
                .iter()
                .filter(|tally| tally.state == state && tally.invalid > 0)
                .map(|tally| tally.invalid)
                .collect();
            if !failing.is_empty() {
                let (invalid, lists) = (
                    failing.iter().sum::<usize>(),
                    count(failing.len(), &format!("{adjective} list")),
                );
                writeln!(
                    f,
                    "{invalid} of the {} invalid bindings come from \
                     {lists}: supply yours with {setting}\n",
                    summary.invalid_bindings
                )?;
            }
        }
        Ok(())
    }
}

fn tally_table(tallies: &[&ListTally]) -> TextTable {
    let header =
        ["code list", "entries", "checked", "invalid", "skipped", "commonest wrong values"];
    let mut grid = TextTable::new(header, &[1, 2, 3, 4]);
    for tally in tallies {
        let entries = match tally.state {
            ListContent::Enumeration(values) => values.to_string(),
            state => super::describe_content(state),
        };
        let wrong: Vec<_> = tally
            .most_frequent_wrong()
            .into_iter()
            .take(3)
            .map(|wrong| format!("{} ×{}", quote(&truncate(wrong.value, 22)), wrong.times))
            .collect();
        let (checked, invalid) = (tally.checked.to_string(), tally.invalid.to_string());
        let mark =
            if let ListContent::Enumeration(_) = tally.state { " (enumeration)" } else { "" };
        grid.push([
            &format!("{}{mark}", tally.name),
            &entries,
            &checked,
            &invalid,
            &tally.skipped.to_string(),
            &wrong.join(", "),
        ]);
    }
    grid
}

fn schema_bindings(bindings: &[SchemaBinding]) -> TextTable {
    let mut grid = TextTable::new(["component", "code list", "columns", "entries"], &[3]);
    for binding in bindings {
        let columns = binding.columns.join(", ")
            + if binding.constraining { "" } else { " (not constraining)" };
        grid.push([
            &binding.component,
            &binding.code_list,
            &columns,
            &binding.entries.map_or("-".to_owned(), |entries| entries.to_string()),
        ]);
    }
    grid
}
