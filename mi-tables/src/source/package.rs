//! Finds the workbook in a zip archive by the links between its parts, as ECMA-376 Part 2 has it, and
//! notes where the archive differs from what the reader of workbooks expects.

use super::archive::{Archive, Changes};
use super::xml::{attribute, elements};
use crate::ReadOptions;

const ROOT_LINKS: &str = "_rels/.rels";
const USUAL: &str = "xl/workbook.xml";
const MAIN: &str = "/relationships/officeDocument";

/// The format of the workbook that an archive is, and the changes that it needs to be read.
pub(super) fn workbook(archive: &Archive, options: &ReadOptions) -> Option<(&'static str, Changes)> {
    let mut changes = Changes::default();
    if archive.has_part("mimetype") && archive.has_part("content.xml") {
        return Some(("ods", changes));
    } else if archive.has_part("xl/workbook.bin") {
        return Some(("xlsb", changes));
    }
    let is_workbook = |path: &String| {
        let root = archive.part(path, options).and_then(|part| elements(part).next());
        root.is_some_and(|root| root.local_name().as_ref() == "workbook")
    };
    let main = match target(archive, ROOT_LINKS, "", MAIN, options).filter(is_workbook) {
        Some(main) => main,
        None if archive.has_part(USUAL) => {
            let links =
                format!(r#"<Relationships><Relationship Type="{MAIN}" Target="{USUAL}"/></Relationships>"#);
            changes.added.push((ROOT_LINKS, links));
            USUAL.to_owned()
        }
        // What is left of a workbook is better refused as one than searched for tables.
        None => {
            let has_folder = archive.entries.iter().any(|entry| entry.path.starts_with("xl"));
            return (has_folder && archive.has_part("[Content_Types].xml")).then_some(("xlsx", changes));
        }
    };
    let (folder, name) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
    // The reader looks for these two beside the workbook, wherever the links lead.
    for part in ["sharedStrings", "styles"] {
        let linked =
            target(archive, &format!("{folder}_rels/{name}.rels"), folder, &format!("/{part}"), options);
        let expected = format!("{folder}{part}.xml");
        changes.moved.extend(linked.filter(|_| !archive.has_part(&expected)).map(|path| (path, expected)));
    }
    Some(("xlsx", changes))
}

/// Where the link of some kind in the part `links` leads from `folder`.
fn target(archive: &Archive, links: &str, folder: &str, kind: &str, options: &ReadOptions) -> Option<String> {
    let mut links = elements(archive.part(links, options)?);
    let link = links.find(|link| attribute(link, "Type").is_some_and(|it| it.ends_with(kind)))?;
    let (target, mut path) = (attribute(&link, "Target")?, Vec::new());
    for step in (if target.starts_with('/') { "" } else { folder }).split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(path.pop()),
            _ => path.push(step),
        }
    }
    Some(path.join("/"))
}
