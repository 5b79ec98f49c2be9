//! The `init` command, which writes a first `niemcl.toml`.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::Path;

use niemcl::{Draft, Init};

use crate::args::InitArgs;
use crate::output::Output;
use crate::set_builder::DEFAULT_CONFIG;
use crate::{CommandError, Outcome};

pub fn init(args: InitArgs, output: &Output) -> Result<Outcome, CommandError> {
    let mut init = args.list.into_iter().fold(Init::new(args.package), Init::lists);
    init = args.samples.into_iter().fold(init, Init::samples);
    if let Some(policy) = args.policy {
        init = init.policy(policy);
    }
    let file = output.output_argument().unwrap_or(Path::new(DEFAULT_CONFIG));
    let draft = init.draft(file.parent().unwrap_or(Path::new("")))?;
    if file == Path::new("-") {
        return output.write(|out| out.write_all(draft.text.as_bytes())).map(|()| Outcome::Passed);
    }
    let target = file.display().to_string();
    match File::create_new(file).and_then(|mut new| new.write_all(draft.text.as_bytes())) {
        Ok(()) => output.print_note(&summarize_draft(&target, &draft)).map(|()| Outcome::Passed),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Err(CommandError::Usage(format!(
                "{target} exists, and is left as it is: move it away, or name another file with --output"
            )))
        }
        Err(source) => Err(CommandError::Write { target, source }),
    }
}

/// Tells the user what was written, and what to run next.
fn summarize_draft(file: &str, draft: &Draft) -> String {
    let counts = [
        ("Bindings from the policy", draft.bindings),
        ("Lists that were matched to a file", draft.lists),
        ("Lists for you to fill in", draft.lists_to_fill),
        ("Unclear entries of the policy, as comments", draft.unclear),
        ("Suggested bindings, as comments", draft.suggested_bindings),
        ("Samples that were read", draft.samples),
        ("Samples that could not be read, as the file explains", draft.unread_samples.len()),
        ("Codes in the samples that need a list, as comments", draft.unchecked_codes),
    ];
    let mut lines = vec![format!("Wrote {file}.")];
    lines.extend(
        counts
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(what, count)| format!("  {what}: {count}")),
    );
    if draft.has_payloads {
        lines.push("  The samples have payloads, so payloads is on.".to_owned());
    }
    let config = if file == DEFAULT_CONFIG { String::new() } else { format!(" --config {file}") };
    lines.push(format!("Read it through, and then run: niemcl validate{config} MESSAGE\n"));
    lines.join("\n")
}
