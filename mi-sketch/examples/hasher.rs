//! A hasher from outside the library, used by type and by name.

use mi_core::{Component, Hasher, Info, KeyColumn, KeyRules, Options, Registry, mix};
use mi_sketch::{Sketcher, Tupsk};

/// FNV-1a. Its high bits are poor for short keys, so the result is scrambled.
struct Fnv;

impl Component for Fnv {
    const INFO: Info = Info::new("fnv", "FNV-1a, scrambled");

    fn from_options(_: &Options) -> mi_core::Result<Self> {
        Ok(Fnv)
    }
}

impl Hasher for Fnv {
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        mix(bytes.iter().fold(0xcbf2_9ce4_8422_2325, step), seed)
    }
}

mi_core::register!(Hasher: Fnv);

fn main() -> mi_sketch::Result<()> {
    let keys = KeyColumn::from_integers(KeyRules::Loose, (0..60_000).map(|row| row % 20_000));

    let mut by_type = Sketcher::new(Fnv, Tupsk).candidate();
    let mut by_name = Sketcher::from_registry(&Registry::linked()?, "fnv", "tupsk")?.candidate();
    by_type.push(&[&keys], &[])?;
    by_name.push(&[&keys], &[])?;
    let sketch = by_type.finish()?;
    assert_eq!(sketch, by_name.finish()?);

    // The estimate is right only if the hashes are spread evenly.
    let estimate = sketch.distinct_keys();
    assert!((18_000.0..22_000.0).contains(&estimate));
    println!("{} finds about {estimate:.0} of 20000 keys", sketch.scheme().hasher);
    Ok(())
}
