//! The options of `init`.

use std::path::PathBuf;

use clap::Args;

#[derive(Args)]
pub struct InitArgs {
    /// The package (IEPD): the folder or ZIP of schemas and lists that defines an exchange
    pub package: PathBuf,
    /// A court's ECF 4 or ECF 5 policy response, which says which element uses which list
    #[arg(long, value_name = "FILE")]
    pub policy: Option<PathBuf>,
    /// Your own lists, to be matched to the package's by name; can be repeated
    #[arg(long, value_name = "FILE|DIR|ZIP")]
    pub list: Vec<PathBuf>,
    /// Sample messages. A binding is drafted for each of their unchecked codes; can be repeated
    #[arg(long, value_name = "FILE|DIR|ZIP")]
    pub samples: Vec<PathBuf>,
}
