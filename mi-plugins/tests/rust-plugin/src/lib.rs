//! A Rust plugin that the tests load: two built-ins under other names, and one that misbehaves.
#![forbid(unsafe_code)]

use mi_core::{Component, Error, Estimate, Estimator, Info, OptionInfo, Options, Result, Sample};
use mi_estimators::{Ksg, Mle};

mi_plugins::export_estimators!(Faulty, PluginKsg, PluginMle);

macro_rules! renamed {
    ($type:ident, $inner:ty, $name:literal) => {
        struct $type($inner);

        impl Component for $type {
            const INFO: Info = Info::new($name, "A built-in, in a plugin")
                .pairs(<$inner>::INFO.pairs)
                .options(<$inner>::INFO.options);

            fn from_options(options: &Options) -> Result<Self> {
                <$inner>::from_options(options).map(Self)
            }
        }

        impl Estimator for $type {
            fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
                self.0.estimate(sample)
            }
        }
    };
}

renamed!(PluginKsg, Ksg, "plugin-ksg");
renamed!(PluginMle, Mle, "plugin-mle");

struct Faulty(String);

impl Component for Faulty {
    const INFO: Info = Info::new("faulty", "Misbehaves on request")
        .options(&[OptionInfo::new("mode", "panic", "What goes wrong")])
        .thread_safe(false);

    fn from_options(options: &Options) -> Result<Self> {
        let mode = options.get("mode").unwrap_or_default();
        assert!(mode != "panic-in-create", "bad start");
        Ok(Self(mode.to_owned()))
    }
}

impl Estimator for Faulty {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        let fail = |message| Err(Error::Failed { name: "faulty".to_owned(), message });
        match self.0.as_str() {
            "panic" => panic!("lost at row {}", sample.len()),
            "fail" => fail("disk full".to_owned()),
            "long" => fail("é".repeat(400)),
            "nan" => Estimate::new(self, f64::NAN, sample.len()),
            _ => Estimate::new(self, 0.0, sample.len()),
        }
    }
}

impl Drop for Faulty {
    fn drop(&mut self) {
        assert!(self.0 != "panic-in-drop", "bad end");
    }
}
