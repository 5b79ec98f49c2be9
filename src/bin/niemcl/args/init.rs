//! The options of `init`.

use std::path::PathBuf;

use clap::Args;

#[derive(Args)]
pub struct InitArgs {
    /// A package as it was published: a folder or a ZIP
    pub package: PathBuf,
    /// A court's ECF 4 or ECF 5 policy response, to take bindings from
    #[arg(long, value_name = "FILE")]
    pub policy: Option<PathBuf>,
    /// Your own lists, to be matched to the package's by name; can be repeated
    #[arg(long, value_name = "FILE|DIR|ZIP")]
    pub list: Vec<PathBuf>,
    /// Sample messages, to draft a binding for each code that they use and that nothing checks; can be repeated
    #[arg(long, value_name = "FILE|DIR|ZIP")]
    pub samples: Vec<PathBuf>,
}
