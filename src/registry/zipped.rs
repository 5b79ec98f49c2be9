//! Lists that come in ZIPs.

use crate::finding::{Fault, Finding, Rule};
use crate::formats::{
    DeclaredContents, certainty_by_ending, has_metadata_beside, identify, is_workbook_name, is_zip,
};
use crate::hint_style::HintedSetting;
use crate::source::{Limits, Location};
use crate::text::quote_all;

/// Whether a file's name has the extension of a list format.
pub(super) fn may_be_list(file: &Location) -> bool {
    certainty_by_ending(file).is_some() || is_workbook_name(file)
}

/// Resolves a path that passes through ZIPs, such as `lists.zip/colors.gc`. Findings name files in
/// this form, so users may too.
pub(super) fn resolve_zip_path(location: &Location, limits: &Limits) -> Result<Location, Fault> {
    if location.is_file() {
        return Ok(location.clone());
    }
    let segments: Vec<_> = location.as_uri().split('/').collect();
    for inner in 1..segments.len().min(location.depth()) {
        let (outside, inside) = segments.split_at(segments.len() - inner);
        let zip = location.join(&format!("{}{}", "../".repeat(inner), outside[outside.len() - 1]));
        if zip.is_file() && is_zip(&zip, limits)? {
            let member = zip.open_zip(limits)?.join(&format!("./{}", inside.join("/")));
            return resolve_zip_path(&member, limits);
        }
    }
    Ok(location.clone())
}

/// The files that may be lists in a folder or ZIP and in its ZIPs, or else the file itself.
pub(crate) fn list_files(location: &Location, limits: &Limits) -> Result<Vec<Location>, Fault> {
    let location = resolve_zip_path(location, limits)?;
    let files = if location.is_folder() {
        location.files()?
    } else if is_zip(&location, limits)? {
        location.open_zip(limits)?.files()?
    } else {
        return Ok(vec![location]);
    };
    let mut lists = Vec::new();
    for file in files {
        if file.has_ending(".zip") {
            lists.extend(file.open_zip(limits)?.files()?);
        } else {
            lists.push(file);
        }
    }
    lists.retain(|file| may_be_list(file) && !has_metadata_beside(file));
    Ok(lists)
}

/// The file that holds the list: `location` itself, unless that is a ZIP. If the ZIP has several
/// lists, `wanted` is the identifier or name of the one to pick.
pub(crate) fn list_file(
    location: &Location,
    wanted: Option<&str>,
    limits: &Limits,
) -> Result<Location, Fault> {
    let location = resolve_zip_path(location, limits)?;
    if !is_zip(&location, limits)? {
        return Ok(location);
    }
    let (mut lists, mut picked) = (Vec::new(), Vec::new());
    let files = location.open_zip(limits)?.files()?;
    let is_candidate =
        |file: &&Location| (files.len() == 1 || may_be_list(file)) && !has_metadata_beside(file);
    for file in files.iter().filter(is_candidate) {
        match identify(file, limits) {
            Err(fault) if fault.rule == Rule::NotACodeList => continue,
            Ok(DeclaredContents::Lists(described)) => {
                let is_wanted =
                    |name| described.iter().any(|list| list.metadata.has_name_or_identifier(name));
                if wanted.is_some_and(is_wanted) {
                    picked.push(file);
                }
            }
            // A malformed list still counts. Its error is reported when it is read.
            _ => {}
        }
        lists.push(file);
    }
    match (&lists[..], &picked[..]) {
        ([only], _) | (_, [only]) => Ok((*only).clone()),
        _ => Err(not_one_list_error(&location, &lists, limits)),
    }
}

pub(super) fn not_one_list_error(zip: &Location, lists: &[&Location], limits: &Limits) -> Fault {
    let fault =
        |message: String| Finding::new(Rule::NotACodeList, zip.place(), message).citing(None);
    let Some(first) = lists.first() else {
        let help = "a list is CSV, a workbook, genericode, OpenCoLi, OpenCodeList or SDMX-ML";
        return fault("this ZIP holds no code list".to_owned()).advise(help).into();
    };
    let names = quote_all(lists.iter().map(|list| list.file_name()));
    let setting = limits.hint_style.name(HintedSetting::List);
    let help = format!(
        "name one, as in {first}, or give the whole ZIP to {setting} without an identifier"
    );
    fault(format!("this ZIP holds several lists, and one is needed: {names}"))
        .with_help(help)
        .into()
}
