//! References to one sheet of a workbook, as in `codes.xlsx#Districts`.

use crate::formats::is_workbook_name;
use crate::source::Location;

/// The sheet that a catalog entry's target names.
pub(super) fn sheet_of(target: &Location) -> Option<String> {
    target.fragment().filter(|_| is_workbook_name(target))
}

/// The workbook and the sheet that a path names, unless a file has that whole name.
pub(crate) fn split_sheet(path: &Location) -> Option<(Location, String)> {
    let name = path.file_name();
    name.match_indices('#').filter(|_| !path.is_file()).find_map(|(at, _)| {
        let workbook = path.join_path(&name[..at]);
        is_workbook_name(&workbook).then(|| (workbook, name[at + 1..].to_owned()))
    })
}
