//! Names the link that would probably help a search which has none, from what that search has seen anyway.

use foldhash::HashSet;
use mi_estimators::MIN_KEYS;
use mi_sketch::CandidateSketch;
use mi_tables::{Name, Stored, folded, message};

use crate::names::is_place;
use crate::notice::{Note, NoticeKind};
use crate::query::QueryColumn;
use crate::ranking::Ranking;
use crate::ranking::score::Scored;
use crate::sketching::Record;
use crate::{LinkOptions, Result};

/// The lowest hashes of a key that are compared, and the most keys that tables could lend which are looked for.
const HASHES: usize = 64;
const MOST_LENT: usize = 8;

/// Some values of a table's key of one column.
pub(in crate::ranking) struct KeySample {
    name: String,
    is_text: bool,
    hashes: Vec<u64>,
    /// Whether the table joins on another key, and could lend this one.
    is_lendable: bool,
}

impl KeySample {
    pub(in crate::ranking) fn new(
        record: &Record,
        cut: usize,
        keys: &CandidateSketch,
        is_lendable: bool,
    ) -> Self {
        let name = record.cuts[cut].key[0].clone();
        let is_text = record.key_kinds.contains(&(name.clone(), Stored::Text));
        Self { name, is_text, hashes: keys.key_hashes().iter().copied().take(HASHES).collect(), is_lendable }
    }

    /// Any two serial numbers share their values, so those need one name too.
    fn meets(&self, name: &str, hashes: &[u64]) -> bool {
        (self.is_text || folded(&self.name) == folded(name))
            && self.hashes.iter().filter(|hash| hashes.binary_search(hash).is_ok()).count() >= MIN_KEYS
    }
}

pub(in crate::ranking) fn hints(
    ranking: &Ranking<'_>,
    links: &LinkOptions,
    answer: &[&Scored],
) -> Result<Vec<Note>> {
    let hops = (links.hops == 1).then(|| hops(ranking)).transpose()?.flatten();
    let names = (!links.match_names).then(|| names(ranking, answer)).flatten();
    Ok([hops, names, links.near.is_none().then(|| near(ranking)).flatten()].into_iter().flatten().collect())
}

fn hops(ranking: &Ranking<'_>) -> Result<Option<Note>> {
    let outcomes = &ranking.gathered.outcomes;
    let joined: HashSet<&String> = outcomes.iter().filter(|it| it.joins).map(|it| &it.record.name).collect();
    let lent = outcomes
        .iter()
        .filter(|it| it.joins)
        .flat_map(|it| it.key_samples.iter().filter(|key| key.is_lendable).map(move |key| (it, key)));
    for (bridge, key) in lent.take(MOST_LENT) {
        let mut others = outcomes.iter().filter(|it| !it.joins);
        let mut far = others
            .find(|it| it.key_samples.iter().any(|own| key.meets(&own.name, &own.hashes)))
            .map(|it| it.record.name.clone());
        for table in ranking
            .lake
            .index()
            .map(|index| index.select(&key.hashes, |_, _| false))
            .transpose()?
            .iter()
            .flatten()
            .take(MOST_LENT)
        {
            let table = table.open()?;
            for &cut in table.cuts.iter().filter(|_| !joined.contains(&table.record.name)) {
                if far.is_none() && key.meets(&table.record.cuts[cut].key[0], table.keys(cut)?.key_hashes()) {
                    far = Some(table.record.name.clone());
                }
            }
        }
        if let Some(far) = far.filter(|far| ranking.gathered.own_file.as_ref() != Some(far)) {
            let hint = message!(
                "its column {} leads on to {}; `--hops 2` searches there too",
                format!("{:?}", key.name),
                format!("{far:?}")
            );
            return Ok(Some(NoticeKind::Link.note(hint).of(&bridge.record.name).on(&key.name)));
        }
    }
    Ok(None)
}

/// Names that miss, where a table of the answer has keys left over too, or where no table joins.
fn names(ranking: &Ranking<'_>, answer: &[&Scored]) -> Option<Note> {
    let outcomes = &ranking.gathered.outcomes;
    let has_leftovers =
        |scored: &&Scored| ranking.gathered.outcome(&scored.hit.table).is_some_and(|it| it.has_leftovers);
    (answer.iter().any(has_leftovers) || outcomes.iter().all(|it| !it.joins)).then_some(())?;
    let holds_names = |column: &&QueryColumn| {
        let is_name = |text: &&String| {
            (text.contains(' ') && !text.contains(|c: char| c.is_ascii_digit())) || is_place(text)
        };
        column.stored == Stored::Text
            && 2 * column.examples.iter().take(32).filter(is_name).count() > column.examples.len().min(32)
    };
    let name = &ranking.probe.ways.iter().flatten().find(holds_names)?.name;
    let hint = message!(
        "some names in {} join nothing; `--match names` also joins their other spellings",
        format!("{name:?}")
    );
    Some(NoticeKind::Link.note(hint).on(name))
}

fn near(ranking: &Ranking<'_>) -> Option<Note> {
    let is_point = |way: &&Vec<QueryColumn>| {
        way.len() > 1 && (0..2).all(|axis| Name::new(&way[axis].name).coordinates()[axis])
    };
    let name = &ranking.probe.ways.iter().find(is_point)?[0].name;
    Some(
        NoticeKind::Link
            .note(message!("points were joined only to equal ones; `--near 50km` joins the nearest"))
            .on(name),
    )
}
