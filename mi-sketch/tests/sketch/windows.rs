use std::ops::Range;

use mi_core::{Column, Registry, Role, mix};

use crate::support::aggregator;

/// Windows that mostly slide on by small steps, and now and then jump, shrink or step back.
fn ranges(seed: u64, rows: u32) -> Vec<Range<u32>> {
    let (mut start, width) = (0_u32, [3, 50, 200, 2000][seed as usize % 4]);
    let range = |at: u64| {
        let draw = |salt: u64, below: u32| (mix(at, seed + 100 * salt) % u64::from(below)) as u32;
        start = match draw(1, 60) {
            0 => start.saturating_sub(5),
            1 => start + 2 * width.min(100),
            _ => start + draw(2, 4),
        }
        .min(rows);
        start..(start + width - u32::from(draw(3, 40) == 0) * draw(4, width + 1)).min(rows)
    };
    (0..300).map(range).collect()
}

#[test]
fn a_window_gives_what_its_rows_give_alone() {
    let cells = || (0..1500).map(|row| Some(mix(row, 0) % 23).filter(|&value| value > 2));
    let columns = [
        Column::optional_numbers(
            cells().map(|value| Some((value? as f64 - 9.1) * 10_f64.powi(value? as i32 - 9))),
        ),
        Column::optional_labels(cells().map(|value| Some(format!("c{}", value?)))),
    ];
    let registry = Registry::linked().unwrap();
    for info in registry.entries().filter(|entry| entry.role() == Role::Aggregator).map(|entry| entry.info())
    {
        for (seed, column) in (0..8).flat_map(|seed| columns.iter().map(move |column| (seed, column))) {
            if !info.kinds.contains(&column.kind()) {
                continue;
            }
            let (ranges, aggregator) = (ranges(seed, 1500), aggregator(info.name));
            let members =
                ranges.iter().zip(0..).flat_map(|(range, at)| range.clone().map(move |row| (row, at)));
            let alone = aggregator.aggregate(column, &Vec::from_iter(members), ranges.len()).unwrap();
            let empty = (info.name == "sum").then_some(mi_core::Value::Number(0.0));
            let found = aggregator.over_windows(column, &ranges).unwrap();
            assert!(
                found.iter().eq(alone.iter().map(|value| value.or(empty.clone()))),
                "{} {seed}",
                info.name
            );
        }
    }
}
