//! The figures of estimate against truth.

use std::path::Path;

use crate::Result;
use crate::data::{CDUNIF, CDUNIF_WIDE, DataSet, TRINOMIAL};
use crate::svg::{Panel, figure};
use crate::trial::{LAYOUTS, Outcomes, SIZE, Settings, Trials};

/// Writes the figures into `folder`, and lists them.
pub(crate) fn write(folder: &Path, trials: Trials) -> Result<String> {
    let (mut full, mut defaults) = (Vec::new(), Vec::new());
    for data in [TRINOMIAL, CDUNIF, CDUNIF_WIDE] {
        full.push(Panel { title: data.to_string(), outcomes: trials.run(data, Settings::Defaults, &[])? });
    }
    for data in [TRINOMIAL, CDUNIF] {
        defaults.extend(by_layout(&data.to_string(), &trials.run(data, Settings::Defaults, &["tupsk"])?));
    }
    let mut figures = vec![
        ("full-join", "Full join, the defaults".to_owned(), full),
        ("defaults", format!("tupsk, n = {SIZE}, the defaults"), defaults),
    ];
    for (name, data) in [("trinomial", DataSet::Trinomial(&[512])), ("cdunif", CDUNIF_WIDE)] {
        let mut panels = Vec::new();
        for sampler in ["lv2sk", "tupsk"] {
            panels.extend(by_layout(sampler, &trials.run(data, Settings::Paper, &[sampler])?));
        }
        figures.push((name, format!("{data}, n = {SIZE}, the paper's settings"), panels));
    }

    let mut listing = String::new();
    for (name, title, panels) in figures {
        let (path, svg) = (folder.join(format!("accuracy-{name}.svg")), figure(&title, &panels)?);
        let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, svg));
        written.map_err(|cause| format!("cannot write {}: {cause}", path.display()))?;
        listing += &format!("{}\n", path.display());
    }
    Ok(listing)
}

fn by_layout(name: &str, outcomes: &Outcomes) -> [Panel; 2] {
    LAYOUTS.map(|layout| Panel {
        title: format!("{name}, {layout:?}"),
        outcomes: outcomes.only(|outcome| outcome.layout == layout),
    })
}
