//! Headers of several levels, in which a group's name stands once over its columns.

use std::ops::RangeInclusive;

use foldhash::HashSet;

fn filled(row: &[String]) -> impl Iterator<Item = &String> {
    row.iter().filter(|cell| !cell.is_empty())
}

fn distinct(row: &[String]) -> usize {
    filled(row).collect::<HashSet<_>>().len()
}

/// The names of `lower` with those of their groups before them, if that tells more of them apart.
fn grouped(upper: &[String], lower: &[String]) -> Option<Vec<String>> {
    let (mut group, mut has_span) = ("", false);
    let mut names = Vec::new();
    for (above, below) in upper.iter().zip(lower) {
        names.push(if below.is_empty() || above == below {
            group = if above == below { "" } else { above };
            above.clone()
        } else if above.is_empty() {
            has_span |= !group.is_empty();
            if group.is_empty() { below.clone() } else { format!("{group}_{below}") }
        } else {
            group = above;
            format!("{above}_{below}")
        });
    }
    let repeats = |row: &[String]| filled(row).count() - distinct(row);
    (has_span && filled(upper).count() > 1 && repeats(&names) < repeats(lower)).then_some(names)
}

/// Joins the levels among the rows above the data into their last row, and empties the others. Gives
/// the rows that were joined. Names that differ by themselves are left as they are.
pub(super) fn join(head: &mut [Vec<String>]) -> Option<RangeInclusive<usize>> {
    let (mut last, mut names) =
        (1..head.len()).rev().find_map(|at| Some((at, grouped(&head[at - 1], &head[at])?)))?;
    let mut first = last - 1;
    while let Some(longer) = first.checked_sub(1).and_then(|above| grouped(&head[above], &names)) {
        (first, names) = (first - 1, longer);
    }
    // pandas names the index in a row of its own.
    if let Some(index) = head.get(last + 1).filter(|row| filled(row).count() > 0)
        && index.iter().zip(&names).all(|(own, name)| own.is_empty() || name.is_empty())
    {
        names.iter_mut().zip(index).for_each(|(name, own)| name.push_str(own));
        last += 1;
    }
    head[first..last].iter_mut().flatten().for_each(String::clear);
    head[last] = names;
    Some(first..=last)
}
