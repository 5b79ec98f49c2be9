//! What the tables for XML and for JSON have in common.

use std::fs;
use std::io::Result;
use std::path::Path;

/// The arguments that validate what [`Names::write_files`] wrote, from inside its folder.
pub const ARGUMENTS: [&str; 6] =
    ["validate", "--schema", "schema.xsd", "--catalog", "catalog.xml", "message"];

/// The size of a message in both of its dimensions.
#[derive(Clone, Copy)]
pub enum Scale {
    Once = 1,
    TenTimes = 10,
}

impl Scale {
    /// A long name, or the long part of one.
    pub fn letters(self) -> String {
        "x".repeat(90_000 * self as usize)
    }

    pub fn iri(self) -> String {
        format!("urn:example:{}/", self.letters())
    }

    /// A name within the `name-size` limit. A longer one is refused before any item is read.
    pub fn allowed_letters(self) -> String {
        "x".repeat(400 * self as usize)
    }

    pub fn allowed_iri(self) -> String {
        format!("urn:example:{}/", self.allowed_letters())
    }

    pub fn depth(self) -> usize {
        100 * self as usize
    }

    /// As many declarations as one element may have attributes, nearly.
    pub fn declarations(self, declaration: impl Fn(usize) -> String) -> String {
        (0..900 * self as usize).map(declaration).collect()
    }

    /// The repeated parts, each on a line of its own.
    pub fn items(self, item: impl Fn(usize) -> String) -> String {
        (0..8000 * self as usize).map(|number| item(number) + "\n").collect()
    }

    pub fn copies(self, item: &str) -> String {
        format!("{item}\n").repeat(8000 * self as usize)
    }
}

/// A row of a table: its name, and how it changes the parts of a message.
pub type Row<Parts> = (&'static str, fn(&mut Parts, Scale));

/// The parts of a message in one format. The default is a short message.
pub trait Message: Clone + Default + 'static {
    const FORMAT: &str;
    /// What a message states once.
    const LONG: &[Row<Self>];
    /// What a message has many of.
    const REPEATED: &[Row<Self>];

    fn names(&self) -> &Names;
    fn text(&self) -> String;
}

/// The names that the schema, the catalog and the list must agree on.
#[derive(Clone)]
pub struct Names {
    pub namespace: String,
    pub list: String,
    pub column: String,
}

impl Default for Names {
    /// As `schema.xsd` has them.
    fn default() -> Self {
        Self {
            namespace: "urn:example:declared/".into(),
            list: "urn:example:bound".into(),
            column: "label".into(),
        }
    }
}

impl Names {
    /// Writes a message with the files that judge it, and returns their size in bytes.
    pub fn write_files(&self, folder: &Path, message: String) -> Result<usize> {
        let (Self { namespace, list, column }, short) = (self, Self::default());
        let schema = include_str!("schema.xsd")
            .replace(&short.namespace, namespace)
            .replace(&short.list, list)
            .replace(&short.column, column);
        let catalog = format!(
            r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<uri name="{list}" uri="list.csv"/><uri name="urn:example:list" uri="list.csv"/></catalog>"#
        );
        let files = [
            ("schema.xsd", schema),
            ("catalog.xml", catalog),
            ("list.csv", format!("code,{column}\nA,A\nB,B\n")),
            ("message", message),
        ];
        fs::create_dir_all(folder)?;
        files
            .iter()
            .map(|(name, text)| fs::write(folder.join(name), text).map(|()| text.len()))
            .sum()
    }
}
