//! Finds the shape in which a table has the columns that someone named.

use mi_tables::{Formats, ReadOptions, Scan, Shape, Source, Table, Warning};

use crate::{Error, Result};

/// What a scan gave, the table in the shape that was read, and the warnings.
pub(crate) type Shaped<T> = (T, Source, Vec<Warning>);

/// Scans a table as it is stored or, if it has some of `names` only in its long shape, in that.
pub(crate) fn scan_shaped<T>(
    source: &Source,
    (options, formats): (&ReadOptions, &Formats),
    names: &[&String],
    mut read: impl FnMut(&mut Table) -> Result<T>,
) -> Result<Shaped<T>> {
    let source = if source.stream_names().is_some_and(|names| Shape::Long.fits(&names)) {
        source.replayable()?
    } else {
        source.clone()
    };
    let (stored, warnings) = Scan::new(&source, options).formats(formats).run(|table| {
        let is_wide = table.has_long_shape() && names.iter().any(|name| table.find(name).is_err());
        Ok::<_, Error>(if is_wide { None } else { Some(read(table)?) })
    })?;
    if let Some(stored) = stored {
        return Ok((stored, source, warnings));
    }
    let long = source.shaped(Shape::Long);
    let (found, mut warnings) = Scan::new(&long, options).formats(formats).run(read)?;
    warnings.push("it was read in its long shape, with a row for each period or packed dimension".into());
    Ok((found, long, warnings))
}
