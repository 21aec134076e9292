//! Times the sketch builders on one thread: `mi-speed candidate|target ROWS KEYS`.
//!
//! Row `i` has the key `key-` and eight digits of `i * 2654435761 % KEYS`. The output is one line:
//! the median seconds of a loop that only hashes the keys, of the sketch from keys in canonical
//! form, and of the sketch from raw text; then the megabytes that one sketch adds to the peak.

use std::fmt::Write;
use std::hint::black_box;
use std::ops::Range;
use std::time::Instant;

use mi_core::{Column, KeyColumn, KeyRules, Kind};
use mi_sketch::{Avg, DEFAULT_SIZE, Sketcher};
use xxhash_rust::xxh3::xxh3_64;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
/// Gives each batch of keys and values to the function.
type Feed<'a> = &'a dyn Fn(&mut dyn FnMut(&KeyColumn, Column<'_>) -> Result<()>) -> Result<()>;

const BATCH: usize = 8192;
const ROUNDS: usize = 7;

/// Text keys end to end, as Arrow holds them, and a number for each.
struct Table {
    text: String,
    offsets: Vec<u32>,
    values: Vec<f64>,
}

impl Table {
    fn new(rows: usize, keys: usize) -> Result<Self> {
        let (mut text, mut offsets) = (String::new(), vec![0]);
        for row in 0..rows {
            write!(text, "key-{:08}", row * 2_654_435_761 % keys)?;
            offsets.push(text.len().try_into()?);
        }
        Ok(Self { text, offsets, values: (0..rows).map(|row| row as f64).collect() })
    }

    fn keys(&self, rows: Range<usize>) -> impl Iterator<Item = &str> {
        self.offsets[rows.start..=rows.end]
            .windows(2)
            .map(|span| &self.text[span[0] as usize..span[1] as usize])
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.offsets.windows(2).map(|span| xxh3_64(&self.text.as_bytes()[span[0] as usize..span[1] as usize]))
    }
}

/// The key hashes and values that a sketch of the fed rows holds.
fn sketch(is_target: bool, feed: Feed<'_>) -> Result<(Vec<u64>, Column<'static>)> {
    if is_target {
        let mut builder = Sketcher::default().target(Kind::Numbers);
        feed(&mut |keys, values| Ok(builder.push(&[keys], &values)?))?;
        let sketch = builder.finish()?;
        Ok((sketch.key_hashes().to_vec(), sketch.target().clone()))
    } else {
        let mut builder = Sketcher::default().candidate().feature("x", Kind::Numbers, Avg)?;
        feed(&mut |keys, values| Ok(builder.push(&[keys], &[values])?))?;
        let sketch = builder.finish()?;
        Ok((sketch.key_hashes().to_vec(), sketch.features()[0].values().clone()))
    }
}

/// A memory figure of this process in megabytes, where Linux gives it.
fn resident(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 =
        status.lines().find(|line| line.starts_with(field))?.split_whitespace().nth(1)?.parse().ok()?;
    Some(kilobytes * 1024.0 / 1e6)
}

fn main() -> Result<()> {
    let [_, side, rows, keys] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: mi-speed candidate|target ROWS KEYS".into());
    };
    let (is_target, rows, keys): (_, usize, usize) = (side == "target", rows.parse()?, keys.parse()?);
    let table = Table::new(rows, keys.max(1))?;
    let canonical = KeyColumn::from_text(KeyRules::Loose, table.keys(0..rows));
    let ready: Feed = &|push| push(&canonical, table.values[..].into());
    let raw: Feed = &|push| {
        let mut batch = KeyColumn::new(KeyRules::Loose);
        (0..rows).step_by(BATCH).map(|first| first..rows.min(first + BATCH)).try_for_each(|rows| {
            batch.clear();
            batch.push_packed(&table.text, &table.offsets[rows.start..=rows.end])?;
            push(&batch, table.values[rows].into())
        })
    };

    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let (before, (hashes, values)) = (resident("VmRSS"), sketch(is_target, raw)?);
    let memory = resident("VmHWM").zip(before).map_or(0.0, |(peak, before)| (peak - before).max(0.0));
    let key_of =
        |&row: &f64| table.keys(row as usize..row as usize + 1).next().map(|key| xxh3_64(key.as_bytes()));
    let mut sound =
        hashes.len() == DEFAULT_SIZE && sketch(is_target, ready)? == (hashes.clone(), values.clone());
    if is_target || keys == rows {
        sound &= values.try_numbers()?.iter().map(key_of).eq(hashes.iter().copied().map(Some));
    }
    if keys == rows {
        let highest = hashes.iter().max().copied().unwrap_or(0);
        sound &= table.hashes().filter(|&hash| hash <= highest).count() == DEFAULT_SIZE;
    }
    if !sound {
        return Err("the sketch does not hold the rows of the lowest hashes".into());
    }

    let works: [&dyn Fn() -> bool; 3] = [
        &|| table.hashes().fold(0, |all, hash| all ^ hash) == 0,
        &|| sketch(is_target, ready).is_ok(),
        &|| sketch(is_target, raw).is_ok(),
    ];
    let mut times = [[0.0; ROUNDS]; 3];
    for round in 0..ROUNDS {
        for (work, times) in works.iter().zip(&mut times) {
            let start = Instant::now();
            black_box(work());
            times[round] = start.elapsed().as_secs_f64();
        }
    }
    let [hashing, ready, raw] =
        times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);
    println!("{hashing} {ready} {raw} {memory}");
    Ok(())
}
