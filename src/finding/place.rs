//! Where a finding points.

use std::fmt;
use std::ops::Range;

/// A file, and as much of a position in it as is known.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The file, as a path from the working directory where the caller gave a relative path.
    pub file: String,
    /// The line, counted from 1.
    pub line: Option<u64>,
    /// The column in characters, counted from 1.
    pub column: Option<u64>,
    pub(crate) excerpt: Option<Excerpt>,
}

impl Place {
    pub(crate) fn in_file(file: impl Into<String>) -> Self {
        Self { file: file.into(), line: None, column: None, excerpt: None }
    }

    pub(crate) fn on_line(file: impl Into<String>, line: u64) -> Self {
        Self { line: Some(line), ..Self::in_file(file) }
    }

    pub(crate) fn at(
        file: impl Into<String>,
        position: Position,
        excerpt: Option<Excerpt>,
    ) -> Self {
        Self { column: Some(position.column), excerpt, ..Self::on_line(file, position.line) }
    }

    /// The column just after the underlined text.
    pub(crate) fn end_column(&self) -> Option<u64> {
        Some(self.column? + self.excerpt.as_ref()?.marked.chars().count().max(1) as u64)
    }

    /// `file:line`, for naming a place inside a sentence.
    pub(crate) fn brief(&self) -> String {
        match self.line {
            Some(line) => format!("{}:{line}", self.file),
            None => self.file.clone(),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.brief())?;
        self.column.map_or(Ok(()), |column| write!(f, ":{column}"))
    }
}

/// Whether reports may reveal the local paths of catalogs, schemas and lists.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PathVisibility {
    #[default]
    Shown,
    Hidden,
}

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub line: u64,
    pub column: u64,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// The position after `text`, whose lines end in LF.
    pub fn after(self, text: &str) -> Self {
        match memchr::memrchr(b'\n', text.as_bytes()) {
            None => Self { line: self.line, column: self.column + text.chars().count() as u64 },
            Some(last) => Self {
                line: self.line + memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64,
                column: 1 + text[last + 1..].chars().count() as u64,
            },
        }
    }
}

/// A source line, cut to a readable length, in three parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Excerpt {
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Excerpt {
    const BEFORE: usize = 70;
    const MARKED: usize = 70;
    const AFTER: usize = 40;

    /// The part of the line around `span` of `text`.
    pub fn around<'t>(text: &'t str, span: Range<usize>) -> Self {
        let ends_line = |c: char| matches!(c, '\n' | '\r');
        let in_line = |text: &'t str, most: usize| {
            let mut ends = text.char_indices().enumerate();
            let end = ends.find(|&(count, (_, c))| count == most || ends_line(c));
            end.map_or(text, |(_, (at, _))| &text[..at])
        };
        let marked = in_line(&text[span.clone()], Self::MARKED);
        let after = in_line(&text[span.start + marked.len()..], Self::AFTER + 1);

        let before = &text[..span.start];
        let mut starts = before.char_indices().rev().take_while(|&(_, c)| !ends_line(c));
        let start = starts.by_ref().take(Self::BEFORE).last().map_or(span.start, |(at, _)| at);
        let ellipsis = if starts.next().is_some() { "…" } else { "" };
        Self {
            before: [ellipsis, &before[start..]].concat(),
            marked: marked.to_owned(),
            after: crate::text::truncate(after, Self::AFTER).into_owned(),
        }
    }
}
