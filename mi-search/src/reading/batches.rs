//! Reads a table ahead of the work on it.

use mi_tables::{Batch, Table};

use crate::Result;

/// Gives `work` each further batch in turn, while the next one is read.
pub(crate) fn for_each_batch(
    table: &mut Table,
    mut work: impl FnMut(&Batch) -> Result<()> + Send,
) -> Result<()> {
    let mut next = table.next_batch()?;
    while let Some(batch) = next {
        let (mut done, batch, work) = (Ok(()), &batch, &mut work);
        let read = rayon::in_place_scope(|scope| {
            scope.spawn(|_| done = work(batch));
            table.next_batch()
        });
        done?;
        next = read?;
    }
    Ok(())
}
