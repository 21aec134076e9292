//! Whatever happens to a writer, the index is whole.

use std::fs;
use std::path::Path;

use crate::index::fault::failing;
use crate::{Engine, Error, Lake, Result};
use crate::{Index, IndexOptions, IndexedTable};

fn write_table(path: &Path, first_key: usize) {
    let rows: String = (first_key..first_key + 150).map(|key| format!("k{key},{key}.5\n")).collect();
    fs::write(path, format!("k,x\n{rows}")).unwrap();
}

fn index(lake: &Path, out: &Path) -> Result<()> {
    Engine::new()?.index(&[Lake::open(lake)?], out, &IndexOptions::default()).map(drop)
}

fn contents(path: &Path) -> Vec<IndexedTable> {
    let index = Index::open(path).unwrap();
    index.verify().unwrap();
    index.info().unwrap().contents
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

fn files(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

/// One failed change is a full disk, after which the writer cleans up. When all the later ones
/// fail too, the disk is left as a kill at that moment would leave it.
#[test]
fn a_full_disk_or_a_kill_at_any_change_leaves_the_old_index_or_the_new() {
    let folder = tempfile::tempdir().unwrap();
    let [lake, old, new] = ["lake", "old", "new"].map(|name| folder.path().join(name));
    fs::create_dir(&lake).unwrap();
    ["a", "b", "c"].iter().for_each(|name| write_table(&lake.join(format!("{name}.csv")), 0));
    index(&lake, &old).unwrap();
    // The update adds, replaces and removes a table, and so also compacts the old segment.
    fs::remove_file(lake.join("a.csv")).unwrap();
    ["b", "d"].iter().for_each(|name| write_table(&lake.join(format!("{name}.csv")), 1000));
    copy(&old, &new);
    let (outcome, changes) = failing(0..0, || index(&lake, &new));
    outcome.unwrap();
    let (before, after) = (contents(&old), contents(&new));
    assert_ne!(before, after);

    let mut kept_old = 0;
    for (first, killed) in (0..changes).flat_map(|first| [(first, false), (first, true)]) {
        let out = folder.path().join(format!("{first}-{killed}"));
        copy(&old, &out);
        let (outcome, _) = failing(first..if killed { usize::MAX } else { first + 1 }, || index(&lake, &out));
        if contents(&out) == before {
            assert!(matches!(outcome, Err(Error::Io { .. })), "change {first}: {outcome:?}");
            assert!(killed || files(&out) == files(&old), "change {first} left files behind");
            kept_old += 1;
        } else {
            assert_eq!(contents(&out), after, "change {first}");
        }
        index(&lake, &out).unwrap();
        assert_eq!((contents(&out), files(&out)), (after.clone(), files(&new)));
    }
    assert!(changes > 10 && kept_old >= 2 * (changes - 2), "{kept_old} of {changes}");
}

#[test]
fn a_first_build_that_is_killed_is_no_index_and_can_be_run_again() {
    let folder = tempfile::tempdir().unwrap();
    let (table, out) = (folder.path().join("t.csv"), folder.path().join("index"));
    write_table(&table, 0);
    failing(2..usize::MAX, || index(&table, &out)).0.unwrap_err();
    let message = Lake::open(&out).unwrap_err().to_string();
    assert!(message.contains("never finished") && !message.contains("damaged"), "{message}");
    index(&table, &out).unwrap();
    assert_eq!(contents(&out).len(), 1);
}

#[test]
fn only_the_sketches_that_share_a_hash_are_selected() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("index");
    [0, 100, 1000]
        .iter()
        .for_each(|&first| write_table(&folder.path().join(format!("from{first}.csv")), first));
    index(folder.path(), &out).unwrap();
    let index = Index::open(&out).unwrap();
    let sketcher = index.settings.sketcher(Engine::new().unwrap().registry()).unwrap();
    let selected = |key: &str| {
        let hashes =
            sketcher.hash_keys(&[&mi_core::KeyColumn::from_text(Default::default(), [key])]).unwrap();
        let tables = index.select(&hashes, |_, _| false).unwrap();
        let mut names: Vec<String> =
            tables.iter().map(|table| table.open().unwrap().record.name.clone()).collect();
        names.sort();
        names
    };
    assert_eq!(selected("k120"), ["from0.csv", "from100.csv"]);
    assert_eq!(selected("k1149"), ["from1000.csv"]);
    assert_eq!(selected("k500"), [""; 0]);

    // A hash that differs from a key's only in the bits that postings drop.
    let key = mi_core::KeyColumn::from_text(Default::default(), ["k1149"]);
    let hash = sketcher.hash_keys(&[&key]).unwrap()[0];
    assert_eq!(index.select(&[hash ^ 1], |_, _| false).unwrap().len(), 1);
    let strictly = |hash| index.select_strictly(&[hash], |_, _| false).unwrap().len();
    assert_eq!((strictly(hash), strictly(hash ^ 1)), (1, 0));
}
