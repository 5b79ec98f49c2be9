//! The catalog and schemas that are compiled in.

use super::model::{CatalogSource, Catalogs};
use crate::finding::Fault;
use crate::source::{Limits, Location, MemoryFiles};

macro_rules! embedded {
    ($($path:literal),* $(,)?) => {
        MemoryFiles::from([$((concat!("built-in/", $path).to_owned(), include_bytes!(concat!("../../", $path)).into())),*])
    };
}

/// The last resort for the `cli`, `clsa` and `xml` namespaces.
pub(crate) fn builtin_catalogs() -> Result<Catalogs, Fault> {
    let files = embedded![
        "catalogs/xml-catalog.xml",
        "schemas/cli.xsd",
        "schemas/clsa.xsd",
        "schemas/xml.xsd",
        "schemas/cli-1.0.xsd",
        "schemas/cli-4.0.xsd",
        "schemas/cli-5.0.xsd",
        "schemas/cli-6.0.xsd",
        "schemas/clsa-1.0.xsd",
        "schemas/clsa-4.0.xsd",
        "schemas/clsa-5.0.xsd",
        "schemas/clsa-6.0.xsd",
    ];
    let catalog = Location::in_memory(files).join_path("built-in/catalogs/xml-catalog.xml");
    let (mut findings, mut audits) = Default::default();
    Catalogs::load(
        &[CatalogSource::of_user(catalog)],
        &Limits::default(),
        &mut findings,
        &mut audits,
    )
}

pub(crate) fn is_builtin(location: &Location) -> bool {
    location.to_string().starts_with("built-in/schemas/")
}
