//! Turns keys into those of a table that stand for the same: other spellings of names, and the nearest points.

use std::collections::BTreeMap;

use foldhash::HashMap;
use mi_core::Column;

use super::types::{KeyPair, Matching};
use crate::points::{self, Point};
use crate::reading::{Combinations, Frame, KeyCells};
use crate::{Error, Result, names};

/// One column of names, or the two of a point.
pub(crate) struct Translator<'a> {
    pairs: Vec<&'a KeyPair>,
    frame: &'a Frame,
    distinct: Combinations,
}

/// What each distinct name or point stands for in one table.
#[derive(Clone)]
pub(crate) struct Translation {
    /// The hashes of the table's cells. A name has only the first.
    pub(crate) hashes: Vec<Option<[u64; 2]>>,
    /// The names that were not equal, each with the table's.
    pub(crate) matched: BTreeMap<String, String>,
    kilometres: Vec<f64>,
}

impl<'a> Translator<'a> {
    /// One for each name among these pairs, and one for their point.
    pub(crate) fn all(frame: &'a Frame, on: &'a [KeyPair]) -> Vec<Self> {
        let names = on.iter().filter(|pair| pair.matching == Matching::Name).map(|pair| vec![pair]);
        let point =
            Vec::from_iter(on.iter().filter(|pair| matches!(pair.matching, Matching::Nearest { .. })));
        let new = |pairs: Vec<&'a KeyPair>| {
            let columns = Vec::from_iter(pairs.iter().map(|pair| frame.column(&pair.left)));
            Self { distinct: Combinations::of(frame.rows, &columns), pairs, frame }
        };
        names.chain((point.len() == 2).then_some(point)).map(new).collect()
    }

    pub(super) fn right_columns(&self) -> impl Iterator<Item = &'a String> {
        self.pairs.iter().map(|pair| &pair.right)
    }

    fn left(&self, part: usize) -> &KeyCells {
        self.frame.column(&self.pairs[part].left)
    }

    /// Fails for a point that is not on the Earth.
    pub(crate) fn check(&self) -> Result<()> {
        let [latitude, longitude] = &self.pairs[..] else { return Ok(()) };
        let columns = [self.left(0), self.left(1)];
        let is_wrong = |point: &(usize, Point)| !points::is_valid(point.1);
        let Some((at, _)) = coordinates(&self.distinct, columns).into_iter().enumerate().find(is_wrong)
        else {
            return Ok(());
        };
        let [north, east] = columns.map(|it| it.text_of_row(self.distinct.first_rows[at] as usize));
        Err(Error::Usage(format!(
            "the columns {:?} and {:?} hold {north:?} and {east:?}, which is no latitude from -90 to 90 and longitude; \
             if they are swapped, name the latitude first, and if that stands for no point, declare it missing",
            latitude.left, longitude.left
        )))
    }

    /// Whether a search should try these columns of a table.
    pub(crate) fn may_match(&self, right: &[&KeyCells]) -> bool {
        let [right] = right else { return true };
        names::may_match(&Vec::from_iter(self.left(0).values.texts()), &Vec::from_iter(right.values.texts()))
    }

    /// `right` has the table's columns, in the order of the pairs.
    pub(crate) fn translate(&self, right: &[&KeyCells]) -> Translation {
        let (Matching::Nearest { metres }, &[latitude, longitude]) = (self.pairs[0].matching, right) else {
            return self.names(right[0]);
        };
        let theirs = Combinations::of(latitude.codes.len(), right);
        let hashes = [latitude, longitude].map(|column| theirs.pick(column, &column.values.hashes));
        let own = coordinates(&self.distinct, [self.left(0), self.left(1)]);
        let found = points::nearest(&own, &coordinates(&theirs, [latitude, longitude]), metres.into());
        Translation {
            hashes: found.iter().map(|found| found.map(|(at, _)| [hashes[0][at], hashes[1][at]])).collect(),
            matched: BTreeMap::new(),
            kilometres: found
                .iter()
                .map(|found| found.map_or(f64::NAN, |(_, metres)| metres / 1000.0))
                .collect(),
        }
    }

    /// What the plan says of a name goes first, then an equal key, and then the rules for names.
    fn names(&self, right: &KeyCells) -> Translation {
        let (left, theirs) = (self.left(0), Vec::from_iter(right.values.texts()));
        let texts =
            Vec::from_iter(self.distinct.first_rows.iter().map(|&row| left.text_of_row(row as usize)));
        let hashes = self.distinct.pick(left, &left.values.hashes);
        let by_hash: HashMap<u64, usize> = right.values.hashes.iter().copied().zip(0..).collect();
        let told = &self.pairs[0].matched;
        let by_text: HashMap<&str, usize> =
            theirs.iter().copied().zip(0..).filter(|_| !told.is_empty()).collect();
        let known = |at: usize| match told.get(texts[at]) {
            Some(name) => Some(by_text.get(&**name).copied()),
            None => by_hash.get(&hashes[at]).map(|&place| Some(place)),
        };
        let mut places = Vec::from_iter((0..texts.len()).map(|at| known(at).flatten()));
        let open = Vec::from_iter((0..texts.len()).filter(|&at| known(at).is_none()));
        if !open.is_empty() {
            let found = names::find(&Vec::from_iter(open.iter().map(|&at| texts[at])), &theirs);
            open.into_iter().zip(found).for_each(|(at, place)| places[at] = place);
        }
        let unequal = |(at, place): (usize, &Option<usize>)| {
            place
                .filter(|&it| right.values.hashes[it] != hashes[at])
                .map(|it| (texts[at].to_owned(), theirs[it].to_owned()))
        };
        Translation {
            matched: places.iter().enumerate().filter_map(unequal).collect(),
            hashes: places.into_iter().map(|place| Some([right.values.hashes[place?], 0])).collect(),
            kilometres: Vec::new(),
        }
    }

    /// Puts the table's keys in place of those of a frame that has the same rows as this one's.
    pub(crate) fn apply(&self, translation: &Translation, frame: &mut Frame) {
        for (part, pair) in self.pairs.iter().enumerate() {
            let hashes = translation.hashes.iter().map(|hashes| hashes.map(|both| both[part]));
            frame.set(&pair.left, KeyCells::from_hashes(hashes, &self.distinct.of_row));
        }
    }

    /// For a point, the kilometres from each distinct one to its nearest, and the place of each row's.
    pub(super) fn distances(self, translation: Translation) -> Option<(Column<'static>, Vec<u32>)> {
        (self.pairs.len() == 2).then(|| (translation.kilometres.into(), self.distinct.of_row))
    }
}

impl Translation {
    /// Takes in what another table gives, unless the two disagree on some name or point. Says whether it did.
    pub(crate) fn absorb(&mut self, other: &Self) -> bool {
        let agree = self.hashes.iter().zip(&other.hashes).all(|(a, b)| a.zip(*b).is_none_or(|(a, b)| a == b));
        if agree {
            self.hashes.iter_mut().zip(&other.hashes).for_each(|(own, other)| *own = own.or(*other));
        }
        agree
    }
}

/// The numbers of each distinct pair of cells, with NaN for text.
pub(crate) fn coordinates(distinct: &Combinations, columns: [&KeyCells; 2]) -> Vec<Point> {
    let [north, east] = columns.map(|column| {
        distinct.pick(
            column,
            &Vec::from_iter(column.values.texts().map(|text| text.trim().parse().unwrap_or(f64::NAN))),
        )
    });
    north.into_iter().zip(east).map(Point::from).collect()
}
