//! Flags that reach the library as a name and a value, so that a new one is declared only once.

/// Flags that were given, as the `set` of the library's options takes them.
pub(crate) type Pairs = Vec<(&'static str, String)>;

/// The values of a flag: none if it was not given, and several if it was repeated.
pub(crate) trait Given {
    fn values(&self) -> Vec<String>;
}

impl Given for bool {
    fn values(&self) -> Vec<String> {
        Vec::from_iter(self.then(String::new))
    }
}

impl<T: ToString> Given for Option<T> {
    fn values(&self) -> Vec<String> {
        self.iter().map(T::to_string).collect()
    }
}

impl Given for Vec<String> {
    fn values(&self) -> Vec<String> {
        self.clone()
    }
}

/// Declares flags whose fields are named as the library's options are, and `pairs` for those given.
macro_rules! passed_on {
    ($(#[$outer:meta])* $name:ident { $($(#[$inner:meta])* $field:ident: $kind:ident $(<$item:ident>)?,)* }) => {
        #[derive(clap::Args)]
        $(#[$outer])*
        pub(crate) struct $name {
            $($(#[$inner])* pub(crate) $field: $kind $(<$item>)?,)*
        }

        impl $name {
            pub(crate) fn pairs(&self) -> $crate::passed_on::Pairs {
                let given = [$((stringify!($field), $crate::passed_on::Given::values(&self.$field))),*];
                let named = |(name, values): (&'static str, Vec<String>)| {
                    values.into_iter().map(move |value| (name.trim_start_matches("r#"), value))
                };
                given.into_iter().flat_map(named).collect()
            }
        }
    };
}
pub(crate) use passed_on;
