//! One of each plug point, each with an option or a kind of its own.

use misketch::prelude::*;

register!(Hasher: Fnv);
register!(Sampler: WholeKeys);
register!(Aggregator: Above);
register!(Estimator: Agreement);
misketch::by_reference!(Agreement);

pub struct Fnv {
    pub salt: usize,
}

impl Component for Fnv {
    const INFO: Info =
        Info::new("fnv", "FNV-1a, scrambled").options(&[OptionInfo::new("salt", "0", "Any number")]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { salt: options.integer("salt", ..)? })
    }

    fn to_options(&self) -> Options {
        Options::new().with("salt", self.salt)
    }
}

impl Hasher for Fnv {
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        misketch::mix(bytes.iter().fold(0xcbf2_9ce4_8422_2325 ^ self.salt as u64, step), seed)
    }
}

pub struct WholeKeys;

impl Component for WholeKeys {
    const INFO: Info = Info::new("whole-keys", "All rows of the lowest keys");

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Sampler for WholeKeys {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        misketch::lowest_ranked(size, |key, _| Some(key))
    }
}

pub struct Above {
    pub level: f64,
}

impl Component for Above {
    const INFO: Info = Info::new("above", "The number of values above a level")
        .kinds(&[Kind::Numbers])
        .options(&[OptionInfo::new("level", "0", "The level")])
        .order_free(true);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { level: options.number("level", ..)? })
    }

    fn to_options(&self) -> Options {
        Options::new().with("level", self.level)
    }
}

impl Aggregator for Above {
    type State = u32;

    fn start(&self) -> u32 {
        0
    }

    fn fold(&self, count: &mut u32, value: Value<'_>) {
        *count += u32::from(matches!(value, Value::Number(number) if number > self.level));
    }

    fn combine(&self, count: &mut u32, later: u32) {
        *count += later;
    }

    fn finish<'s>(&self, count: &'s u32) -> Option<Value<'s>> {
        Some(Value::Number(f64::from(*count)))
    }
}

/// The information between the two columns' being above their means.
pub struct Agreement;

impl Component for Agreement {
    const INFO: Info = Info::new("agreement", "Of being above the mean").kinds(&[Kind::Numbers]);

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Estimator for Agreement {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        let halves = |numbers: &[f64]| {
            let mean = numbers.iter().sum::<f64>() / numbers.len() as f64;
            Column::categories(numbers.iter().map(|&number| number > mean))
        };
        let (x, y) = (halves(sample.x().try_numbers()?), halves(sample.y().try_numbers()?));
        Estimate::new(self, Mle.mutual_info(&x, &y)?.mi_raw(), sample.len())
    }
}
