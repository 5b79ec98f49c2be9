//! A workload of real messages: copies of the fullest sample in the FBI's NIBRS 2019.1 package.

use std::fs;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};

use regex::Regex;
use url::Url;

use crate::workload::write_lines;

const COPIES: usize = 8000;
const NAMESPACE: &str = "http://fbi.gov/cjis/nibrs/2019";

/// The same messages twice: as the children of one root, and as a file each.
pub struct NibrsWorkload {
    pub schema: PathBuf,
    pub batch: PathBuf,
    pub files: PathBuf,
}

impl NibrsWorkload {
    pub fn create(package: &Path, folder: &Path) -> Result<Self> {
        let [schema, batch, files] =
            ["batch.xsd", "batch.xml", "files"].map(|name| folder.join(name));
        fs::create_dir_all(&files)?;
        let pattern = |text| Regex::new(text).map_err(Error::other);
        let sample = fs::read_to_string(package.join("iep-sample/nibrs_AllFields_Sample.xml"))?;
        // Systems send no comments, and a batch has room for no second XML declaration.
        let sample = sample.replace("\r\n", "\n").replace('\u{FEFF}', "");
        let sample = pattern(r"(?s)\s*<(!--.*?--|\?.*?\?)>")?.replace_all(&sample, "");
        let id = pattern(r#"s:(id|ref|metadata)="[^"]*"#)?;
        let copy = |number| id.replace_all(sample.trim(), format!("$0-{number}")).into_owned();
        for number in 0..COPIES {
            fs::write(files.join(format!("{number:04}.xml")), copy(number))?;
        }
        let root = r#"<Batch xmlns="urn:example:batch">"#;
        write_lines(&batch, root, (0..COPIES).map(copy), "</Batch>\n")?;
        fs::write(&schema, batch_schema(package)?)?;
        Ok(Self { schema, batch, files })
    }
}

fn batch_schema(package: &Path) -> Result<String> {
    let location =
        Url::from_file_path(package.join("base-xsd/nibrs/2019/nibrs.xsd").canonicalize()?)
            .map_err(|()| Error::other("the package's path cannot be written as a URL"))?;
    Ok(format!(
        r#"<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:example:batch" xmlns:nibrs="{NAMESPACE}">
  <import namespace="{NAMESPACE}" schemaLocation="{location}"/>
  <element name="Batch">
    <complexType><sequence maxOccurs="unbounded"><element ref="nibrs:Submission"/></sequence></complexType>
  </element>
</schema>
"#
    ))
}
