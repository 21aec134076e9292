// Written by write_api.py from the released commit. It is compiled and never run. Do not edit.
#![allow(warnings)]
struct Least;
struct Most;
fn is<T: ?Sized>(_: *const T) {}

use mi_core::Aggregator as _;
fn f0<This: mi_core::Aggregator>(a0: &This, a1: mi_core::Kind) -> mi_core::Kind { <This as mi_core::Aggregator>::output(a0, a1) }
fn f1<This: mi_core::Aggregator>(a0: &This) -> This::State { <This as mi_core::Aggregator>::start(a0) }
fn f2<This: mi_core::Aggregator>(a0: &This, a1: &mut This::State, a2: mi_core::Value<'_>) { <This as mi_core::Aggregator>::fold(a0, a1, a2) }
fn f3<This: mi_core::Aggregator>(a0: &This, a1: &mut This::State, a2: This::State) { <This as mi_core::Aggregator>::combine(a0, a1, a2) }
fn f4<'s, This: mi_core::Aggregator>(a0: &This, a1: &'s This::State) -> std::option::Option<mi_core::Value<'s>> { <This as mi_core::Aggregator>::finish(a0, a1) }
impl mi_core::Aggregator for Least {
    type State = ();
    fn start(self: &Self) -> Self::State { loop {} }
    fn fold(self: &Self, a1: &mut Self::State, a2: mi_core::Value<'_>) { loop {} }
    fn combine(self: &Self, a1: &mut Self::State, a2: Self::State) { loop {} }
    fn finish<'s>(self: &Self, a1: &'s Self::State) -> std::option::Option<mi_core::Value<'s>> { loop {} }
}
impl mi_core::Aggregator for Most {
    type State = ();
    fn output(self: &Self, a1: mi_core::Kind) -> mi_core::Kind { loop {} }
    fn start(self: &Self) -> Self::State { loop {} }
    fn fold(self: &Self, a1: &mut Self::State, a2: mi_core::Value<'_>) { loop {} }
    fn combine(self: &Self, a1: &mut Self::State, a2: Self::State) { loop {} }
    fn finish<'s>(self: &Self, a1: &'s Self::State) -> std::option::Option<mi_core::Value<'s>> { loop {} }
}
use mi_core::Column as _;
fn f5<'a>(a: &mi_core::Column<'a>) { match a {
    mi_core::Column::Labels { 0: a0 } => { is::<mi_core::Labels<'a>>(&raw const *a0); }
    mi_core::Column::Numbers { 0: a0 } => { is::<std::borrow::Cow<'a, [f64]>>(&raw const *a0); }
    mi_core::Column::Vectors { 0: a0 } => { is::<mi_core::ndarray::ArrayBase<mi_core::ndarray::CowRepr<'a, f64>, mi_core::ndarray::Ix2, f64>>(&raw const *a0); }
} }
fn f6<T: num_traits::ToPrimitive>(a0: impl std::iter::IntoIterator<Item = T>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::numbers::<T>(a0) }
fn f7<T: num_traits::ToPrimitive>(a0: impl std::iter::IntoIterator<Item = std::option::Option<T>>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::optional_numbers::<T>(a0) }
fn f8<S: std::convert::AsRef<str>>(a0: impl std::iter::IntoIterator<Item = S>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::labels::<S>(a0) }
fn f9<S: std::convert::AsRef<str>>(a0: impl std::iter::IntoIterator<Item = std::option::Option<S>>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::optional_labels::<S>(a0) }
fn f10<T: num_traits::ToPrimitive>(a0: mi_core::ndarray::ArrayView2<'_, T>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::vectors::<T>(a0) }
fn f11<'v>(a0: mi_core::Kind, a1: impl std::iter::IntoIterator<Item = std::option::Option<mi_core::Value<'v>>>) -> mi_core::Result<mi_core::Column<'static>> { <mi_core::Column<'static>>::from_values(a0, a1) }
fn f12<'a>(a0: &mi_core::Column<'a>) -> mi_core::Kind { <mi_core::Column<'a>>::kind(a0) }
fn f13<'a>(a0: &mi_core::Column<'a>) -> usize { <mi_core::Column<'a>>::len(a0) }
fn f14<'a>(a0: &mi_core::Column<'a>) -> bool { <mi_core::Column<'a>>::is_empty(a0) }
fn f15<'a>(a0: &mi_core::Column<'a>, a1: usize) -> bool { <mi_core::Column<'a>>::is_missing(a0, a1) }
fn f16<'s, 'a>(a0: &'s mi_core::Column<'a>, a1: usize) -> std::option::Option<mi_core::Value<'s>> { <mi_core::Column<'a>>::get(a0, a1) }
fn f17<'s, 'a>(a0: &'s mi_core::Column<'a>) -> impl std::iter::ExactSizeIterator<Item = std::option::Option<mi_core::Value<'s>>> { <mi_core::Column<'a>>::iter(a0) }
fn f18<'a>(a0: &mi_core::Column<'a>, a1: impl std::iter::IntoIterator<Item = usize>) -> mi_core::Column<'static> { <mi_core::Column<'a>>::take(a0, a1) }
fn f19<'s, 'a>(a0: &'s mi_core::Column<'a>) -> mi_core::Column<'s> { <mi_core::Column<'a>>::view(a0) }
fn f20<'a>(a0: mi_core::Column<'a>) -> mi_core::Column<'static> { <mi_core::Column<'a>>::into_owned(a0) }
fn f21<'s, 'a>(a0: &'s mi_core::Column<'a>) -> mi_core::Result<&'s mi_core::Labels<'a>> { <mi_core::Column<'a>>::try_labels(a0) }
fn f22<'s, 'a>(a0: &'s mi_core::Column<'a>) -> mi_core::Result<&'s [f64]> { <mi_core::Column<'a>>::try_numbers(a0) }
fn f23<'a>(a: mi_core::Column<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::convert::From<&'a [f64]> + std::convert::From<mi_core::ndarray::ArrayBase<mi_core::ndarray::ViewRepr<&'a f64>, mi_core::ndarray::Dim<[usize; 2]>>> + std::convert::From<mi_core::Labels<'a>> { a }
fn f24(a: mi_core::Column<'_>) -> impl std::cmp::PartialEq + std::convert::From<std::vec::Vec<f64>> { a }
use mi_core::Kind as _;
fn f25(a: &mi_core::Kind<>) { match a {
    mi_core::Kind::Labels {  } => { }
    mi_core::Kind::Numbers {  } => { }
    mi_core::Kind::Vectors {  } => { }
} }
fn f26(a: mi_core::Kind) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + serde::Serialize + std::fmt::Display { a }
fn f27<'de>(a: mi_core::Kind) -> impl serde::Deserialize<'de> { a }
use mi_core::Labels as _;
fn f28<'a>(a: &mi_core::Labels<'a>) { match a {
    mi_core::Labels { .. } => { }
} }
const _: u32 = mi_core::Labels::MISSING;
fn f29<'s, 'a>(a0: &'s mi_core::Labels<'a>) -> &'s [u32] { <mi_core::Labels<'a>>::codes(a0) }
fn f30<'a>(a0: &mi_core::Labels<'a>) -> usize { <mi_core::Labels<'a>>::code_count(a0) }
fn f31<'s, 'a>(a0: &'s mi_core::Labels<'a>, a1: u32) -> std::option::Option<&'s str> { <mi_core::Labels<'a>>::name(a0, a1) }
fn f32<'a>(a: mi_core::Labels<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
fn f33<'a>(a: mi_core::Column<'a>) -> impl std::convert::From<mi_core::Labels<'a>> { a }
use mi_core::LabelsBuilder as _;
fn f34(a: &mi_core::LabelsBuilder<>) { match a {
    mi_core::LabelsBuilder { .. } => { }
} }
fn f35() -> mi_core::LabelsBuilder { <mi_core::LabelsBuilder>::new() }
fn f36(a0: &mut mi_core::LabelsBuilder, a1: std::option::Option<&str>) { <mi_core::LabelsBuilder>::push(a0, a1) }
fn f37(a0: &mut mi_core::LabelsBuilder, a1: &str) -> u32 { <mi_core::LabelsBuilder>::code(a0, a1) }
fn f38(a0: &mut mi_core::LabelsBuilder, a1: impl std::iter::IntoIterator<Item = u32>) { <mi_core::LabelsBuilder>::extend_codes(a0, a1) }
fn f39(a0: mi_core::LabelsBuilder) -> mi_core::Labels<'static> { <mi_core::LabelsBuilder>::finish(a0) }
fn f40(a: mi_core::LabelsBuilder) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_core::Value as _;
fn f41<'a>(a: &mi_core::Value<'a>) { match a {
    mi_core::Value::Label { 0: a0 } => { is::<std::borrow::Cow<'a, str>>(&raw const *a0); }
    mi_core::Value::Number { 0: a0 } => { is::<f64>(&raw const *a0); }
    mi_core::Value::Vector { 0: a0 } => { is::<std::borrow::Cow<'a, [f64]>>(&raw const *a0); }
} }
fn f42(a0: &mi_core::Value<'_>) -> mi_core::Kind { <mi_core::Value<'_>>::kind(a0) }
fn f43<'a>(a: mi_core::Value<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_core::Component as _;
fn f44<This: mi_core::Component>(a0: &mi_core::Options) -> mi_core::Result<This> { <This as mi_core::Component>::from_options(a0) }
fn f45<This: mi_core::Component>(a0: &mi_core::Options) -> mi_core::Result<This> { <This as mi_core::Component>::with_options(a0) }
impl mi_core::Component for Least {
    const INFO: mi_core::Info = panic!();
    fn from_options(a0: &mi_core::Options) -> mi_core::Result<Self> { loop {} }
}
impl mi_core::Component for Most {
    const INFO: mi_core::Info = panic!();
    fn from_options(a0: &mi_core::Options) -> mi_core::Result<Self> { loop {} }
    fn with_options(a0: &mi_core::Options) -> mi_core::Result<Self> { loop {} }
}
use mi_core::Described as _;
fn f46(_: &dyn mi_core::Described) {}
fn f47<'s, This: mi_core::Described>(a0: &'s This) -> &'s mi_core::Info { <This as mi_core::Described>::info(a0) }
use mi_core::Info as _;
fn f48(a: &mi_core::Info<>) { match a {
    mi_core::Info { name: a0, description: a1, kinds: a2, pairs: a3, options: a4, thread_safe: a5, .. } => { is::<&'static str>(&raw const *a0); is::<&'static str>(&raw const *a1); is::<&'static [mi_core::Kind]>(&raw const *a2); is::<&'static [(mi_core::Kind,mi_core::Kind,)]>(&raw const *a3); is::<&'static [mi_core::OptionInfo]>(&raw const *a4); is::<bool>(&raw const *a5); }
} }
const fn f49(a0: &'static str, a1: &'static str) -> mi_core::Info { <mi_core::Info>::new(a0, a1) }
const fn f50(a0: mi_core::Info, a1: &'static [mi_core::Kind]) -> mi_core::Info { <mi_core::Info>::kinds(a0, a1) }
const fn f51(a0: mi_core::Info, a1: &'static [(mi_core::Kind,mi_core::Kind,)]) -> mi_core::Info { <mi_core::Info>::pairs(a0, a1) }
const fn f52(a0: mi_core::Info, a1: &'static [mi_core::OptionInfo]) -> mi_core::Info { <mi_core::Info>::options(a0, a1) }
const fn f53(a0: mi_core::Info, a1: bool) -> mi_core::Info { <mi_core::Info>::thread_safe(a0, a1) }
fn f54(a0: &mi_core::Info, a1: mi_core::Kind, a2: mi_core::Kind) -> bool { <mi_core::Info>::accepts_pair(a0, a1, a2) }
fn f55(a: mi_core::Info) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_core::OptionInfo as _;
fn f56(a: &mi_core::OptionInfo<>) { match a {
    mi_core::OptionInfo { name: a0, default: a1, description: a2, .. } => { is::<&'static str>(&raw const *a0); is::<&'static str>(&raw const *a1); is::<&'static str>(&raw const *a2); }
} }
const fn f57(a0: &'static str, a1: &'static str, a2: &'static str) -> mi_core::OptionInfo { <mi_core::OptionInfo>::new(a0, a1, a2) }
fn f58(a: mi_core::OptionInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_core::Error as _;
fn f59(a: &mi_core::Error<>) { match a {
    mi_core::Error::NoEstimate { 0: a0 } => { is::<mi_core::NoEstimate>(&raw const *a0); }
    mi_core::Error::LengthMismatch { expected: a0, found: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::Error::WidthMismatch { expected: a0, found: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::Error::InvalidOffsets { row: a0 } => { is::<usize>(&raw const *a0); }
    mi_core::Error::KindMismatch { expected: a0, found: a1 } => { is::<mi_core::Kind>(&raw const *a0); is::<mi_core::Kind>(&raw const *a1); }
    mi_core::Error::FeatureMismatch { first: a0, second: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::Error::UnsupportedPair { name: a0, x: a1, y: a2 } => { is::<std::string::String>(&raw const *a0); is::<mi_core::Kind>(&raw const *a1); is::<mi_core::Kind>(&raw const *a2); }
    mi_core::Error::UnsupportedKind { name: a0, kind: a1 } => { is::<std::string::String>(&raw const *a0); is::<mi_core::Kind>(&raw const *a1); }
    mi_core::Error::UnknownName { role: a0, name: a1, known: a2 } => { is::<mi_core::Role>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); }
    mi_core::Error::DuplicateName { role: a0, name: a1 } => { is::<mi_core::Role>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    mi_core::Error::InvalidName { name: a0 } => { is::<std::string::String>(&raw const *a0); }
    mi_core::Error::UnknownOption { owner: a0, name: a1, known: a2 } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); }
    mi_core::Error::InvalidOption { name: a0, expected: a1, found: a2 } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
    mi_core::Error::Failed { name: a0, message: a1 } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    _ => {} } }
fn f60(a: mi_core::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<mi_core::NoEstimate> { a }
use mi_core::NoEstimate as _;
fn f61(a: &mi_core::NoEstimate<>) { match a {
    mi_core::NoEstimate::TooFewRows { found: a0, needed: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::NoEstimate::TooFewKeys { found: a0, needed: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::NoEstimate::LabelsSeenOnce { usable: a0, rows: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::NoEstimate::Infinite {  } => { }
    mi_core::NoEstimate::Other { 0: a0 } => { is::<std::string::String>(&raw const *a0); }
    _ => {} } }
fn f62(a: mi_core::NoEstimate) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display { a }
fn f63(a: mi_core::Error) -> impl std::convert::From<mi_core::NoEstimate> { a }
use mi_core::Result as _;
use mi_core::Estimate as _;
fn f64(a: &mi_core::Estimate<>) { match a {
    mi_core::Estimate { .. } => { }
} }
fn f65(a0: &(impl mi_core::Described + ?std::marker::Sized), a1: f64, a2: usize) -> mi_core::Result<mi_core::Estimate> { <mi_core::Estimate>::new(a0, a1, a2) }
fn f66(a0: &mi_core::Estimate) -> f64 { <mi_core::Estimate>::mi(a0) }
fn f67(a0: &mi_core::Estimate) -> f64 { <mi_core::Estimate>::mi_raw(a0) }
fn f68(a0: &mi_core::Estimate) -> usize { <mi_core::Estimate>::rows(a0) }
fn f69<'s, >(a0: &'s mi_core::Estimate) -> &'static str { <mi_core::Estimate>::estimator(a0) }
fn f70(a: mi_core::Estimate) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_core::Estimator as _;
fn f71(_: &dyn mi_core::Estimator) {}
fn f72<This: mi_core::Estimator>(a0: &This, a1: &mi_core::Sample<'_>) -> mi_core::Result<mi_core::Estimate> { <This as mi_core::Estimator>::estimate(a0, a1) }
fn f73<This: mi_core::Estimator>(a0: &This, a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>) -> mi_core::Result<mi_core::Estimate> { <This as mi_core::Estimator>::mutual_info(a0, a1, a2) }
impl mi_core::Estimator for Least {
    fn estimate(self: &Self, a1: &mi_core::Sample<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
}
impl mi_core::Estimator for Most {
    fn estimate(self: &Self, a1: &mi_core::Sample<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
    fn mutual_info(self: &Self, a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
}
use mi_core::Sample as _;
fn f74<'a>(a: &mi_core::Sample<'a>) { match a {
    mi_core::Sample { .. } => { }
} }
fn f75<'a>(a0: &'a mi_core::Column<'_>, a1: &'a mi_core::Column<'_>) -> mi_core::Result<mi_core::Sample<'a>> { <mi_core::Sample<'a>>::new(a0, a1) }
fn f76<'s, 'a>(a0: &'s mi_core::Sample<'a>) -> &'s mi_core::Column<'a> { <mi_core::Sample<'a>>::x(a0) }
fn f77<'s, 'a>(a0: &'s mi_core::Sample<'a>) -> &'s mi_core::Column<'a> { <mi_core::Sample<'a>>::y(a0) }
fn f78<'a>(a0: &mi_core::Sample<'a>) -> usize { <mi_core::Sample<'a>>::len(a0) }
fn f79<'a>(a0: &mi_core::Sample<'a>, a1: usize) -> mi_core::Result<()> { <mi_core::Sample<'a>>::require_rows(a0, a1) }
fn f80<'a>(a: mi_core::Sample<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
use mi_core::AnyAggregator as _;
fn f81(a: &mi_core::AnyAggregator<>) { match a {
    mi_core::AnyAggregator { .. } => { }
} }
fn f82<'s, >(a0: &'s mi_core::AnyAggregator) -> &'s mi_core::Info { <mi_core::AnyAggregator>::info(a0) }
fn f83(a: mi_core::AnyAggregator) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
fn f84<A: mi_core::Aggregator>(a: mi_core::AnyAggregator) -> impl std::convert::From<A> { a }
use mi_core::Hasher as _;
fn f85(_: &dyn mi_core::Hasher) {}
fn f86<This: mi_core::Hasher>(a0: &This, a1: &[u8], a2: u64) -> u64 { <This as mi_core::Hasher>::hash(a0, a1, a2) }
fn f87<This: mi_core::Hasher>(a0: &This, a1: &mi_core::KeyColumn, a2: usize, a3: u64, a4: &mut [u64]) { <This as mi_core::Hasher>::hash_keys(a0, a1, a2, a3, a4) }
fn f88<This: mi_core::Hasher>(a0: &This, a1: &mut [u64], a2: &[u64], a3: u64) { <This as mi_core::Hasher>::append_part(a0, a1, a2, a3) }
impl mi_core::Hasher for Least {
    fn hash(self: &Self, a1: &[u8], a2: u64) -> u64 { loop {} }
}
impl mi_core::Hasher for Most {
    fn hash(self: &Self, a1: &[u8], a2: u64) -> u64 { loop {} }
    fn hash_keys(self: &Self, a1: &mi_core::KeyColumn, a2: usize, a3: u64, a4: &mut [u64]) { loop {} }
    fn append_part(self: &Self, a1: &mut [u64], a2: &[u64], a3: u64) { loop {} }
}
use mi_core::MISSING_KEY as _;
const _: u64 = mi_core::MISSING_KEY;
use mi_core::mix as _;
const fn f89(a0: u64, a1: u64) -> u64 { mi_core::mix(a0, a1) }
use mi_core::KeyColumn as _;
fn f90(a: &mi_core::KeyColumn<>) { match a {
    mi_core::KeyColumn { .. } => { }
} }
fn f91<O: num_traits::AsPrimitive<usize>>(a0: &mut mi_core::KeyColumn, a1: &str, a2: &[O]) -> mi_core::Result<()> { <mi_core::KeyColumn>::push_packed::<O>(a0, a1, a2) }
fn f92(a0: mi_core::KeyRules) -> mi_core::KeyColumn { <mi_core::KeyColumn>::new(a0) }
fn f93<S: std::convert::AsRef<str>>(a0: mi_core::KeyRules, a1: impl std::iter::IntoIterator<Item = S>) -> mi_core::KeyColumn { <mi_core::KeyColumn>::from_text::<S>(a0, a1) }
fn f94<T: std::convert::Into<i128>>(a0: mi_core::KeyRules, a1: impl std::iter::IntoIterator<Item = T>) -> mi_core::KeyColumn { <mi_core::KeyColumn>::from_integers::<T>(a0, a1) }
fn f95(a0: &mut mi_core::KeyColumn, a1: &str) { <mi_core::KeyColumn>::push_text(a0, a1) }
fn f96(a0: &mut mi_core::KeyColumn, a1: impl std::convert::Into<i128>) { <mi_core::KeyColumn>::push_integer(a0, a1) }
fn f97(a0: &mut mi_core::KeyColumn, a1: f64) { <mi_core::KeyColumn>::push_number(a0, a1) }
fn f98(a0: &mut mi_core::KeyColumn, a1: i32) { <mi_core::KeyColumn>::push_date(a0, a1) }
fn f99(a0: &mut mi_core::KeyColumn, a1: i128) { <mi_core::KeyColumn>::push_instant(a0, a1) }
fn f100(a0: &mut mi_core::KeyColumn) { <mi_core::KeyColumn>::push_missing(a0) }
fn f101(a0: &mut mi_core::KeyColumn) { <mi_core::KeyColumn>::clear(a0) }
fn f102(a0: &mi_core::KeyColumn) -> mi_core::KeyRules { <mi_core::KeyColumn>::rules(a0) }
fn f103(a0: &mi_core::KeyColumn) -> usize { <mi_core::KeyColumn>::len(a0) }
fn f104(a0: &mi_core::KeyColumn) -> bool { <mi_core::KeyColumn>::is_empty(a0) }
fn f105<'s, >(a0: &'s mi_core::KeyColumn, a1: usize) -> std::option::Option<&'s str> { <mi_core::KeyColumn>::get(a0, a1) }
fn f106(a: mi_core::KeyColumn) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_core::KeyRules as _;
fn f107(a: &mi_core::KeyRules<>) { match a {
    mi_core::KeyRules::Loose {  } => { }
    mi_core::KeyRules::Exact {  } => { }
    _ => {} } }
fn f108(a: mi_core::KeyRules) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize + std::fmt::Display + std::str::FromStr { a }
fn f109<'de>(a: mi_core::KeyRules) -> impl serde::Deserialize<'de> { a }
use mi_core::ndarray as _;
use mi_core::Options as _;
fn f110(a: &mi_core::Options<>) { match a {
    mi_core::Options { .. } => { }
} }
const fn f111() -> mi_core::Options { <mi_core::Options>::new() }
fn f112(a0: mi_core::Options, a1: impl std::convert::Into<std::string::String>, a2: impl std::fmt::Display) -> mi_core::Options { <mi_core::Options>::with(a0, a1, a2) }
fn f113<'s, >(a0: &'s mi_core::Options, a1: &str) -> std::option::Option<&'s str> { <mi_core::Options>::get(a0, a1) }
fn f114<'s, >(a0: &'s mi_core::Options) -> impl std::iter::Iterator<Item = (&'s str,&'s str,)> { <mi_core::Options>::iter(a0) }
fn f115(a0: &mi_core::Options, a1: &str, a2: impl std::ops::RangeBounds<f64>) -> mi_core::Result<f64> { <mi_core::Options>::number(a0, a1, a2) }
fn f116(a0: &mi_core::Options, a1: &str, a2: impl std::ops::RangeBounds<usize>) -> mi_core::Result<usize> { <mi_core::Options>::integer(a0, a1, a2) }
fn f117<T: std::marker::Copy>(a0: &mi_core::Options, a1: &str, a2: &[(&str,T,)]) -> mi_core::Result<T> { <mi_core::Options>::choice::<T>(a0, a1, a2) }
fn f118(a: mi_core::Options) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq { a }
fn f119<N: std::convert::Into<std::string::String>, V: std::fmt::Display>(a: mi_core::Options) -> impl std::iter::FromIterator<(N,V,)> { a }
use mi_core::Entry as _;
fn f120(a: &mi_core::Entry<>) { match a {
    mi_core::Entry { .. } => { }
} }
fn f121<T: mi_core::Aggregator + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::aggregator::<T>() }
fn f122<T: mi_core::Estimator + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::estimator::<T>() }
fn f123(a0: mi_core::Info, a1: impl std::ops::Fn(&mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Estimator>> + std::marker::Send + std::marker::Sync + 'static) -> mi_core::Entry { <mi_core::Entry>::estimator_from_fn(a0, a1) }
fn f124<T: mi_core::Hasher + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::hasher::<T>() }
fn f125<T: mi_core::Sampler + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::sampler::<T>() }
fn f126<'s, >(a0: &'s mi_core::Entry) -> &'s mi_core::Info { <mi_core::Entry>::info(a0) }
fn f127(a0: &mi_core::Entry) -> mi_core::Role { <mi_core::Entry>::role(a0) }
fn f128(a: mi_core::Entry) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + serde::Serialize + std::fmt::Debug { a }
use mi_core::Registry as _;
fn f129(a: &mi_core::Registry<>) { match a {
    mi_core::Registry { .. } => { }
} }
fn f130() -> mi_core::Result<mi_core::Registry> { <mi_core::Registry>::linked() }
fn f131(a0: &mut mi_core::Registry, a1: impl std::iter::IntoIterator<Item = mi_core::Entry>) -> mi_core::Result<()> { <mi_core::Registry>::add(a0, a1) }
fn f132<'s, >(a0: &'s mi_core::Registry) -> impl std::iter::Iterator<Item = &'s mi_core::Entry> { <mi_core::Registry>::entries(a0) }
fn f133(a0: &mi_core::Registry, a1: &str, a2: &mi_core::Options) -> mi_core::Result<mi_core::AnyAggregator> { <mi_core::Registry>::aggregator(a0, a1, a2) }
fn f134(a0: &mi_core::Registry, a1: &str, a2: &mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Estimator>> { <mi_core::Registry>::estimator(a0, a1, a2) }
fn f135(a0: &mi_core::Registry, a1: &str) -> mi_core::Result<std::sync::Arc<dyn mi_core::Hasher>> { <mi_core::Registry>::hasher(a0, a1) }
fn f136(a0: &mi_core::Registry, a1: &str) -> mi_core::Result<std::sync::Arc<dyn mi_core::Sampler>> { <mi_core::Registry>::sampler(a0, a1) }
fn f137(a: mi_core::Registry) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_core::Role as _;
fn f138(a: &mi_core::Role<>) { match a {
    mi_core::Role::Aggregator {  } => { }
    mi_core::Role::Estimator {  } => { }
    mi_core::Role::Hasher {  } => { }
    mi_core::Role::Sampler {  } => { }
    _ => {} } }
fn f139(a: mi_core::Role) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + std::fmt::Display { a }
use mi_core::RowPicker as _;
fn f140(_: &dyn mi_core::RowPicker) {}
fn f141<This: mi_core::RowPicker>(a0: &mut This, a1: &[u64], a2: u64, a3: &mut std::vec::Vec<u64>) { <This as mi_core::RowPicker>::offer(a0, a1, a2, a3) }
fn f142<This: mi_core::RowPicker>(a0: &This) -> std::vec::Vec<u64> { <This as mi_core::RowPicker>::held(a0) }
fn f143<This: mi_core::RowPicker>(a0: std::boxed::Box<This>) -> std::vec::Vec<u64> { <This as mi_core::RowPicker>::finish(a0) }
impl mi_core::RowPicker for Least {
    fn offer(self: &mut Self, a1: &[u64], a2: u64, a3: &mut std::vec::Vec<u64>) { loop {} }
    fn held(self: &Self) -> std::vec::Vec<u64> { loop {} }
}
impl mi_core::RowPicker for Most {
    fn offer(self: &mut Self, a1: &[u64], a2: u64, a3: &mut std::vec::Vec<u64>) { loop {} }
    fn held(self: &Self) -> std::vec::Vec<u64> { loop {} }
    fn finish(self: std::boxed::Box<Self>) -> std::vec::Vec<u64> { loop {} }
}
use mi_core::Sampler as _;
fn f144(_: &dyn mi_core::Sampler) {}
fn f145<This: mi_core::Sampler>(a0: &This, a1: usize, a2: u64) -> std::boxed::Box<dyn mi_core::RowPicker> { <This as mi_core::Sampler>::pick_rows(a0, a1, a2) }
fn f146<This: mi_core::Sampler>(a0: &This, a1: &mut [u64], a2: u64) { <This as mi_core::Sampler>::rank_keys(a0, a1, a2) }
fn f147<This: mi_core::Sampler>(a0: &This) -> bool { <This as mi_core::Sampler>::aggregates(a0) }
impl mi_core::Sampler for Least {
    fn pick_rows(self: &Self, a1: usize, a2: u64) -> std::boxed::Box<dyn mi_core::RowPicker> { loop {} }
}
impl mi_core::Sampler for Most {
    fn pick_rows(self: &Self, a1: usize, a2: u64) -> std::boxed::Box<dyn mi_core::RowPicker> { loop {} }
    fn rank_keys(self: &Self, a1: &mut [u64], a2: u64) { loop {} }
    fn aggregates(self: &Self) -> bool { loop {} }
}
use mi_core::lowest_ranked as _;
fn f148(a0: usize, a1: impl std::ops::FnMut(u64, u64) -> std::option::Option<u64> + std::marker::Send + 'static) -> std::boxed::Box<dyn mi_core::RowPicker> { mi_core::lowest_ranked(a0, a1) }
use mi_core::register as _;

use mi_sketch::AutoAggregator as _;
fn f149(a: &mi_sketch::AutoAggregator<>) { match a {
    mi_sketch::AutoAggregator {  } => { }
} }
fn f150(a: mi_sketch::AutoAggregator) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Avg as _;
fn f151(a: &mi_sketch::Avg<>) { match a {
    mi_sketch::Avg {  } => { }
} }
fn f152(a: mi_sketch::Avg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Count as _;
fn f153(a: &mi_sketch::Count<>) { match a {
    mi_sketch::Count {  } => { }
} }
fn f154(a: mi_sketch::Count) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Distinct as _;
fn f155(a: &mi_sketch::Distinct<>) { match a {
    mi_sketch::Distinct {  } => { }
} }
fn f156(a: mi_sketch::Distinct) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::First as _;
fn f157(a: &mi_sketch::First<>) { match a {
    mi_sketch::First {  } => { }
} }
fn f158(a: mi_sketch::First) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Max as _;
fn f159(a: &mi_sketch::Max<>) { match a {
    mi_sketch::Max {  } => { }
} }
fn f160(a: mi_sketch::Max) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Median as _;
fn f161(a: &mi_sketch::Median<>) { match a {
    mi_sketch::Median {  } => { }
} }
fn f162(a: mi_sketch::Median) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Min as _;
fn f163(a: &mi_sketch::Min<>) { match a {
    mi_sketch::Min {  } => { }
} }
fn f164(a: mi_sketch::Min) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Mode as _;
fn f165(a: &mi_sketch::Mode<>) { match a {
    mi_sketch::Mode { .. } => { }
} }
const fn f166(a0: usize) -> mi_sketch::Mode { <mi_sketch::Mode>::limited(a0) }
fn f167(a: mi_sketch::Mode) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::Sum as _;
fn f168(a: &mi_sketch::Sum<>) { match a {
    mi_sketch::Sum {  } => { }
} }
fn f169(a: mi_sketch::Sum) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
use mi_sketch::CandidateBuilder as _;
fn f170(a: &mi_sketch::CandidateBuilder<>) { match a {
    mi_sketch::CandidateBuilder { .. } => { }
} }
fn f171(a0: mi_sketch::CandidateBuilder, a1: impl std::convert::Into<std::string::String>, a2: mi_core::Kind, a3: impl std::convert::Into<mi_core::AnyAggregator>) -> mi_sketch::Result<mi_sketch::CandidateBuilder> { <mi_sketch::CandidateBuilder>::feature(a0, a1, a2, a3) }
fn f172(a0: &mut mi_sketch::CandidateBuilder, a1: &[&mi_core::KeyColumn], a2: &[mi_core::Column<'_>]) -> mi_sketch::Result<()> { <mi_sketch::CandidateBuilder>::push(a0, a1, a2) }
fn f173(a0: &mut mi_sketch::CandidateBuilder, a1: &[u64], a2: &[mi_core::Column<'_>]) -> mi_sketch::Result<()> { <mi_sketch::CandidateBuilder>::push_hashed(a0, a1, a2) }
fn f174(a0: mi_sketch::CandidateBuilder) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateBuilder>::finish(a0) }
fn f175(a0: mi_sketch::CandidateBuilder) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateBuilder>::finish_without_states(a0) }
fn f176(a: mi_sketch::CandidateBuilder) -> impl std::marker::Send + std::marker::Unpin + std::fmt::Debug { a }
use mi_sketch::CandidateSketch as _;
fn f177(a: &mi_sketch::CandidateSketch<>) { match a {
    mi_sketch::CandidateSketch { .. } => { }
} }
fn f178(a0: &mi_sketch::CandidateSketch) -> std::vec::Vec<u8> { <mi_sketch::CandidateSketch>::to_bytes(a0) }
fn f179(a0: &[u8]) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateSketch>::from_bytes(a0) }
fn f180(a0: &mi_sketch::CandidateSketch, a1: &mi_sketch::CandidateSketch, a2: &mi_core::Registry) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateSketch>::merge(a0, a1, a2) }
fn f181<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s mi_sketch::Scheme { <mi_sketch::CandidateSketch>::scheme(a0) }
fn f182(a0: &mi_sketch::CandidateSketch) -> usize { <mi_sketch::CandidateSketch>::size(a0) }
fn f183<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s [u64] { <mi_sketch::CandidateSketch>::key_hashes(a0) }
fn f184<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s [u64] { <mi_sketch::CandidateSketch>::key_rows(a0) }
fn f185<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s [mi_sketch::Feature] { <mi_sketch::CandidateSketch>::features(a0) }
fn f186<'s, >(a0: &'s mi_sketch::CandidateSketch, a1: &str) -> mi_sketch::Result<&'s mi_sketch::Feature> { <mi_sketch::CandidateSketch>::feature(a0, a1) }
fn f187(a0: &mi_sketch::CandidateSketch) -> u64 { <mi_sketch::CandidateSketch>::rows(a0) }
fn f188(a0: &mi_sketch::CandidateSketch) -> u64 { <mi_sketch::CandidateSketch>::missing_keys(a0) }
fn f189(a0: &mi_sketch::CandidateSketch) -> bool { <mi_sketch::CandidateSketch>::is_complete(a0) }
fn f190(a0: &mi_sketch::CandidateSketch) -> u64 { <mi_sketch::CandidateSketch>::threshold(a0) }
fn f191(a0: &mi_sketch::CandidateSketch) -> f64 { <mi_sketch::CandidateSketch>::distinct_keys(a0) }
fn f192(a0: &mi_sketch::CandidateSketch, a1: &mi_sketch::CandidateSketch) -> mi_sketch::Result<std::option::Option<f64>> { <mi_sketch::CandidateSketch>::containment(a0, a1) }
fn f193(a0: mi_sketch::CandidateSketch) -> mi_sketch::CandidateSketch { <mi_sketch::CandidateSketch>::without_states(a0) }
fn f194(a: mi_sketch::CandidateSketch) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
fn f195<'de>(a: mi_sketch::CandidateSketch) -> impl serde::Deserialize<'de> { a }
use mi_sketch::Feature as _;
fn f196(a: &mi_sketch::Feature<>) { match a {
    mi_sketch::Feature { .. } => { }
} }
fn f197<'s, >(a0: &'s mi_sketch::Feature) -> &'s str { <mi_sketch::Feature>::name(a0) }
fn f198<'s, >(a0: &'s mi_sketch::Feature) -> &'s str { <mi_sketch::Feature>::agg(a0) }
fn f199<'s, >(a0: &'s mi_sketch::Feature) -> &'s mi_core::Column<'static> { <mi_sketch::Feature>::values(a0) }
fn f200(a: mi_sketch::Feature) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_sketch::Error as _;
fn f201(a: &mi_sketch::Error<>) { match a {
    mi_sketch::Error::Core { 0: a0 } => { is::<mi_core::Error>(&raw const *a0); }
    mi_sketch::Error::InvalidSize { found: a0, .. } => { is::<usize>(&raw const *a0); }
    mi_sketch::Error::NoKey {  } => { }
    mi_sketch::Error::KeyRulesMismatch { expected: a0, found: a1, .. } => { is::<mi_core::KeyRules>(&raw const *a0); is::<mi_core::KeyRules>(&raw const *a1); }
    mi_sketch::Error::ColumnCount { expected: a0, found: a1, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_sketch::Error::BatchTooLarge { found: a0, .. } => { is::<usize>(&raw const *a0); }
    mi_sketch::Error::TooManyKeys {  } => { }
    mi_sketch::Error::DuplicateFeature { name: a0, .. } => { is::<std::string::String>(&raw const *a0); }
    mi_sketch::Error::LateFeature { name: a0, .. } => { is::<std::string::String>(&raw const *a0); }
    mi_sketch::Error::UnknownFeature { name: a0, known: a1, .. } => { is::<std::string::String>(&raw const *a0); is::<std::vec::Vec<std::string::String>>(&raw const *a1); }
    mi_sketch::Error::Incompatible { what: a0, left: a1, right: a2, .. } => { is::<&'static str>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
    mi_sketch::Error::NoStates {  } => { }
    mi_sketch::Error::UnsupportedVersion { expected: a0, found: a1, .. } => { is::<u16>(&raw const *a0); is::<u16>(&raw const *a1); }
    mi_sketch::Error::WrongSide { expected: a0, found: a1, .. } => { is::<&'static str>(&raw const *a0); is::<&'static str>(&raw const *a1); }
    mi_sketch::Error::Corrupt { reason: a0, .. } => { is::<&'static str>(&raw const *a0); }
    _ => {} } }
fn f202(a: mi_sketch::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<mi_core::Error> { a }
use mi_sketch::Result as _;
use mi_sketch::Murmur3 as _;
fn f203(a: &mi_sketch::Murmur3<>) { match a {
    mi_sketch::Murmur3 {  } => { }
} }
fn f204(a: mi_sketch::Murmur3) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Hasher { a }
use mi_sketch::Xxh3 as _;
fn f205(a: &mi_sketch::Xxh3<>) { match a {
    mi_sketch::Xxh3 {  } => { }
} }
fn f206(a: mi_sketch::Xxh3) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Hasher { a }
use mi_sketch::mi_core as _;
use mi_sketch::Csk as _;
fn f207(a: &mi_sketch::Csk<>) { match a {
    mi_sketch::Csk {  } => { }
} }
fn f208(a: mi_sketch::Csk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
use mi_sketch::Indsk as _;
fn f209(a: &mi_sketch::Indsk<>) { match a {
    mi_sketch::Indsk {  } => { }
} }
fn f210(a: mi_sketch::Indsk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
use mi_sketch::Lv2sk as _;
fn f211(a: &mi_sketch::Lv2sk<>) { match a {
    mi_sketch::Lv2sk {  } => { }
} }
fn f212(a: mi_sketch::Lv2sk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
use mi_sketch::Prisk as _;
fn f213(a: &mi_sketch::Prisk<>) { match a {
    mi_sketch::Prisk {  } => { }
} }
fn f214(a: mi_sketch::Prisk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
use mi_sketch::Tupsk as _;
fn f215(a: &mi_sketch::Tupsk<>) { match a {
    mi_sketch::Tupsk {  } => { }
} }
fn f216(a: mi_sketch::Tupsk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
use mi_sketch::Scheme as _;
fn f217(a: &mi_sketch::Scheme<>) { match a {
    mi_sketch::Scheme { hasher: a0, seed: a1, sampler: a2, key_rules: a3, .. } => { is::<std::string::String>(&raw const *a0); is::<u64>(&raw const *a1); is::<std::string::String>(&raw const *a2); is::<mi_core::KeyRules>(&raw const *a3); }
} }
fn f218(a0: &mi_sketch::Scheme, a1: &mi_sketch::Scheme) -> mi_sketch::Result<()> { <mi_sketch::Scheme>::check(a0, a1) }
fn f219(a: mi_sketch::Scheme) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize { a }
fn f220<'de>(a: mi_sketch::Scheme) -> impl serde::Deserialize<'de> { a }
use mi_sketch::DEFAULT_SIZE as _;
const _: usize = mi_sketch::DEFAULT_SIZE;
use mi_sketch::MAX_SIZE as _;
const _: usize = mi_sketch::MAX_SIZE;
use mi_sketch::Sketcher as _;
fn f221<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a: &mi_sketch::Sketcher<H, S>) { match a {
    mi_sketch::Sketcher { .. } => { }
} }
fn f222<H: mi_core::Hasher + 'static, S: mi_core::Sampler + 'static>(a0: H, a1: S) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::new(a0, a1) }
fn f223(a0: &mi_core::Registry, a1: &str, a2: &str) -> mi_sketch::Result<mi_sketch::Sketcher> { <mi_sketch::Sketcher>::from_registry(a0, a1, a2) }
fn f224<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>) -> mi_sketch::Sketcher { <mi_sketch::Sketcher<H, S>>::to_dyn(a0) }
fn f225<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>, a1: usize) -> mi_sketch::Result<mi_sketch::Sketcher<H, S>> { <mi_sketch::Sketcher<H, S>>::size(a0, a1) }
fn f226<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::unbounded(a0) }
fn f227<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>, a1: u64) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::seed(a0, a1) }
fn f228<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>, a1: mi_core::KeyRules) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::key_rules(a0, a1) }
fn f229<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>) -> mi_sketch::Scheme { <mi_sketch::Sketcher<H, S>>::scheme(a0) }
fn f230<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: &[&mi_core::KeyColumn]) -> mi_sketch::Result<std::vec::Vec<u64>> { <mi_sketch::Sketcher<H, S>>::hash_keys(a0, a1) }
fn f231<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: &[&[u64]]) -> mi_sketch::Result<std::vec::Vec<u64>> { <mi_sketch::Sketcher<H, S>>::compose(a0, a1) }
fn f232<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: &mut [u64]) { <mi_sketch::Sketcher<H, S>>::rank_keys(a0, a1) }
fn f233<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: mi_core::Kind) -> mi_sketch::TargetBuilder { <mi_sketch::Sketcher<H, S>>::target(a0, a1) }
fn f234<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>) -> mi_sketch::CandidateBuilder { <mi_sketch::Sketcher<H, S>>::candidate(a0) }
fn f235<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a: mi_sketch::Sketcher<H, S>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
fn f236(a: mi_sketch::Sketcher) -> impl std::default::Default { a }
use mi_sketch::Joined as _;
fn f237(a: &mi_sketch::Joined<>) { match a {
    mi_sketch::Joined { .. } => { }
} }
fn f238<'s, >(a0: &'s mi_sketch::Joined) -> &'s [u64] { <mi_sketch::Joined>::key_hashes(a0) }
fn f239<'s, >(a0: &'s mi_sketch::Joined) -> &'s mi_core::Column<'static> { <mi_sketch::Joined>::feature(a0) }
fn f240<'s, >(a0: &'s mi_sketch::Joined) -> &'s mi_core::Column<'static> { <mi_sketch::Joined>::target(a0) }
fn f241(a0: &mi_sketch::Joined) -> usize { <mi_sketch::Joined>::len(a0) }
fn f242(a0: &mi_sketch::Joined) -> bool { <mi_sketch::Joined>::is_empty(a0) }
fn f243(a0: &mi_sketch::Joined) -> usize { <mi_sketch::Joined>::keys(a0) }
fn f244(a0: &mi_sketch::Joined) -> usize { <mi_sketch::Joined>::rows_missing(a0) }
fn f245(a: mi_sketch::Joined) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_sketch::TargetBuilder as _;
fn f246(a: &mi_sketch::TargetBuilder<>) { match a {
    mi_sketch::TargetBuilder { .. } => { }
} }
fn f247(a0: &mut mi_sketch::TargetBuilder, a1: &[&mi_core::KeyColumn], a2: &mi_core::Column<'_>) -> mi_sketch::Result<()> { <mi_sketch::TargetBuilder>::push(a0, a1, a2) }
fn f248(a0: &mut mi_sketch::TargetBuilder, a1: &[u64], a2: &mi_core::Column<'_>) -> mi_sketch::Result<()> { <mi_sketch::TargetBuilder>::push_hashed(a0, a1, a2) }
fn f249(a0: mi_sketch::TargetBuilder) -> mi_sketch::Result<mi_sketch::TargetSketch> { <mi_sketch::TargetBuilder>::finish(a0) }
fn f250(a: mi_sketch::TargetBuilder) -> impl std::marker::Send + std::marker::Unpin + std::fmt::Debug { a }
use mi_sketch::TargetSketch as _;
fn f251(a: &mi_sketch::TargetSketch<>) { match a {
    mi_sketch::TargetSketch { .. } => { }
} }
fn f252(a0: &mi_sketch::TargetSketch, a1: &mi_sketch::CandidateSketch, a2: &str) -> mi_sketch::Result<mi_sketch::Joined> { <mi_sketch::TargetSketch>::join(a0, a1, a2) }
fn f253<'s, >(a0: &'s mi_sketch::TargetSketch) -> &'s mi_sketch::Scheme { <mi_sketch::TargetSketch>::scheme(a0) }
fn f254(a0: &mi_sketch::TargetSketch) -> usize { <mi_sketch::TargetSketch>::size(a0) }
fn f255(a0: &mi_sketch::TargetSketch) -> usize { <mi_sketch::TargetSketch>::len(a0) }
fn f256(a0: &mi_sketch::TargetSketch) -> bool { <mi_sketch::TargetSketch>::is_empty(a0) }
fn f257(a0: &mi_sketch::TargetSketch) -> u64 { <mi_sketch::TargetSketch>::rows(a0) }
fn f258(a0: &mi_sketch::TargetSketch) -> u64 { <mi_sketch::TargetSketch>::missing_keys(a0) }
fn f259(a0: &mi_sketch::TargetSketch) -> u64 { <mi_sketch::TargetSketch>::missing_targets(a0) }
fn f260<'s, >(a0: &'s mi_sketch::TargetSketch) -> &'s [u64] { <mi_sketch::TargetSketch>::key_hashes(a0) }
fn f261<'s, >(a0: &'s mi_sketch::TargetSketch) -> &'s mi_core::Column<'static> { <mi_sketch::TargetSketch>::target(a0) }
fn f262(a0: &mi_sketch::TargetSketch) -> std::vec::Vec<u8> { <mi_sketch::TargetSketch>::to_bytes(a0) }
fn f263(a0: &[u8]) -> mi_sketch::Result<mi_sketch::TargetSketch> { <mi_sketch::TargetSketch>::from_bytes(a0) }
fn f264(a: mi_sketch::TargetSketch) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
fn f265<'de>(a: mi_sketch::TargetSketch) -> impl serde::Deserialize<'de> { a }

use mi_estimators::AutoEstimator as _;
fn f266(a: &mi_estimators::AutoEstimator<>) { match a {
    mi_estimators::AutoEstimator { .. } => { }
} }
fn f267(a: mi_estimators::AutoEstimator) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
use mi_estimators::DcKsg as _;
fn f268(a: &mi_estimators::DcKsg<>) { match a {
    mi_estimators::DcKsg { .. } => { }
} }
fn f269(a: mi_estimators::DcKsg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
use mi_estimators::entropy as _;
fn f270(a0: &mi_core::Column<'_>) -> mi_core::Result<f64> { mi_estimators::entropy(a0) }
use mi_estimators::normalized_mi as _;
fn f271(a0: &(impl mi_core::Estimator + ?std::marker::Sized), a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>) -> mi_core::Result<f64> { mi_estimators::normalized_mi(a0, a1, a2) }
use mi_estimators::Ksg as _;
fn f272(a: &mi_estimators::Ksg<>) { match a {
    mi_estimators::Ksg { .. } => { }
} }
fn f273(a: mi_estimators::Ksg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
use mi_estimators::mi_core as _;
use mi_estimators::MillerMadow as _;
fn f274(a: &mi_estimators::MillerMadow<>) { match a {
    mi_estimators::MillerMadow {  } => { }
} }
fn f275(a: mi_estimators::MillerMadow) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
use mi_estimators::MixedKsg as _;
fn f276(a: &mi_estimators::MixedKsg<>) { match a {
    mi_estimators::MixedKsg { .. } => { }
} }
fn f277(a: mi_estimators::MixedKsg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
use mi_estimators::Mle as _;
fn f278(a: &mi_estimators::Mle<>) { match a {
    mi_estimators::Mle {  } => { }
} }
fn f279(a: mi_estimators::Mle) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
use mi_estimators::KeyAdjusted as _;
fn f280(a: &mi_estimators::KeyAdjusted<>) { match a {
    mi_estimators::KeyAdjusted { adjusted_mi: a0, p_value: a1, rows: a2, keys: a3, .. } => { is::<f64>(&raw const *a0); is::<f64>(&raw const *a1); is::<u64>(&raw const *a2); is::<usize>(&raw const *a3); }
} }
fn f281(a: mi_estimators::KeyAdjusted) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_estimators::KeyedTarget as _;
fn f282(a: &mi_estimators::KeyedTarget<>) { match a {
    mi_estimators::KeyedTarget { .. } => { }
} }
fn f283(a0: &[u32], a1: &mi_core::Column<'_>) -> mi_core::Result<mi_estimators::KeyedTarget> { <mi_estimators::KeyedTarget>::new(a0, a1) }
fn f284(a0: mi_estimators::KeyedTarget, a1: &[impl std::convert::AsRef<[u64]>]) -> mi_core::Result<mi_estimators::KeyedTarget> { <mi_estimators::KeyedTarget>::with_parts(a0, a1) }
fn f285(a0: &mi_estimators::KeyedTarget, a1: &[u32], a2: &mi_core::Column<'_>, a3: u64) -> mi_core::Result<mi_estimators::KeyAdjusted> { <mi_estimators::KeyedTarget>::score(a0, a1, a2, a3) }
fn f286(a: mi_estimators::KeyedTarget) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
use mi_estimators::MIN_KEYS as _;
const _: usize = mi_estimators::MIN_KEYS;
use mi_estimators::key_adjusted as _;
fn f287(a0: &[&[u64]], a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>, a3: u64) -> mi_core::Result<mi_estimators::KeyAdjusted> { mi_estimators::key_adjusted(a0, a1, a2, a3) }
use mi_estimators::q_values as _;
fn f288(a0: &[f64]) -> std::vec::Vec<f64> { mi_estimators::q_values(a0) }

use mi_plugins::Check as _;
fn f289(a: &mi_plugins::Check<>) { match a {
    mi_plugins::Check { name: a0, outcome: a1, detail: a2, .. } => { is::<&'static str>(&raw const *a0); is::<mi_plugins::Outcome>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
} }
fn f290(a: mi_plugins::Check) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_plugins::Outcome as _;
fn f291(a: &mi_plugins::Outcome<>) { match a {
    mi_plugins::Outcome::Passed {  } => { }
    mi_plugins::Outcome::Failed {  } => { }
    mi_plugins::Outcome::Skipped {  } => { }
    _ => {} } }
fn f292(a: mi_plugins::Outcome) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display { a }
use mi_plugins::check as _;
fn f293(a0: &dyn mi_core::Estimator) -> std::vec::Vec<mi_plugins::Check> { mi_plugins::check(a0) }
use mi_plugins::Error as _;
fn f294(a: &mi_plugins::Error<>) { match a {
    mi_plugins::Error::Unreadable { path: a0, cause: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::io::Error>(&raw const *a1); }
    mi_plugins::Error::NotALibrary { path: a0, reason: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    mi_plugins::Error::NoEntryPoint { path: a0, .. } => { is::<std::path::PathBuf>(&raw const *a0); }
    mi_plugins::Error::AbiVersion { path: a0, found: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<u32>(&raw const *a1); }
    mi_plugins::Error::Refused { path: a0, reason: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    _ => {} } }
fn f295(a: mi_plugins::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display { a }
use mi_plugins::load as _;
fn f296(a0: &mut mi_core::Registry, a1: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<std::vec::Vec<&'static str>, mi_plugins::Error> { mi_plugins::load(a0, a1) }
use mi_plugins::mi_core as _;
use mi_plugins::export_estimators as _;

use mi_search::arrow_array as _;
use mi_search::arrow_schema as _;
use mi_search::mi_core as _;
use mi_search::mi_sketch as _;
use mi_search::Added as _;
fn f297(a: &mi_search::Added<>) { match a {
    mi_search::Added { name: a0, table: a1, query_key: a2, key: a3, column: a4, agg: a5, score: a6, filled: a7, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); is::<std::vec::Vec<std::string::String>>(&raw const *a3); is::<std::string::String>(&raw const *a4); is::<std::string::String>(&raw const *a5); is::<f64>(&raw const *a6); is::<u64>(&raw const *a7); }
} }
fn f298(a: mi_search::Added) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::AugmentOptions as _;
fn f299(a: &mi_search::AugmentOptions<>) { match a {
    mi_search::AugmentOptions { lake: a0, top: a1, columns: a2, exact: a3, escape_formulas: a4, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<usize>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); is::<bool>(&raw const *a3); is::<bool>(&raw const *a4); }
} }
fn f300(a: mi_search::AugmentOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::AugmentReport as _;
fn f301(a: &mi_search::AugmentReport<>) { match a {
    mi_search::AugmentReport { rows: a0, added: a1, passed_over: a2, skipped: a3, reason: a4, warnings: a5, .. } => { is::<u64>(&raw const *a0); is::<std::vec::Vec<mi_search::Added>>(&raw const *a1); is::<std::vec::Vec<mi_search::PassedOver>>(&raw const *a2); is::<std::vec::Vec<mi_search::Skipped>>(&raw const *a3); is::<std::option::Option<std::string::String>>(&raw const *a4); is::<std::vec::Vec<std::string::String>>(&raw const *a5); }
} }
fn f302(a: mi_search::AugmentReport) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::PassedOver as _;
fn f303(a: &mi_search::PassedOver<>) { match a {
    mi_search::PassedOver { table: a0, column: a1, repeats: a2, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
} }
fn f304(a: mi_search::PassedOver) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_search::Engine as _;
fn f305(a: &mi_search::Engine<>) { match a {
    mi_search::Engine { .. } => { }
} }
fn f306(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Lake, a3: impl std::convert::AsRef<std::path::Path>, a4: &mi_search::AugmentOptions) -> mi_search::Result<mi_search::AugmentReport> { <mi_search::Engine>::augment(a0, a1, a2, a3, a4) }
fn f307(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Lake, a3: &mi_search::AugmentOptions) -> mi_search::Result<(mi_search::AugmentReport,mi_search::arrow_schema::SchemaRef,std::vec::Vec<mi_search::arrow_array::RecordBatch>,)> { <mi_search::Engine>::augment_to_arrow(a0, a1, a2, a3) }
fn f308() -> mi_search::Result<mi_search::Engine> { <mi_search::Engine>::new() }
fn f309(a0: mi_core::Registry) -> mi_search::Engine { <mi_search::Engine>::with_registry(a0) }
fn f310(a0: mi_search::Engine, a1: usize) -> mi_search::Result<mi_search::Engine> { <mi_search::Engine>::threads(a0, a1) }
fn f311(a0: mi_search::Engine, a1: impl std::ops::Fn(mi_search::Progress) -> std::ops::ControlFlow<()> + std::marker::Send + std::marker::Sync + 'static) -> mi_search::Engine { <mi_search::Engine>::on_progress(a0, a1) }
fn f312<'s, >(a0: &'s mi_search::Engine) -> &'s mi_core::Registry { <mi_search::Engine>::registry(a0) }
fn f313(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Source, a3: &str, a4: &mi_search::EstimateOptions) -> mi_search::Result<mi_search::EstimateResult> { <mi_search::Engine>::estimate(a0, a1, a2, a3, a4) }
fn f314(a0: &mi_search::Engine, a1: &[mi_search::Lake], a2: impl std::convert::AsRef<std::path::Path>, a3: &mi_search::IndexOptions) -> mi_search::Result<mi_search::IndexReport> { <mi_search::Engine>::index(a0, a1, a2, a3) }
fn f315(a0: &mi_search::Engine, a1: &mi_search::Source, a2: &mi_search::LakeOptions) -> mi_search::Result<mi_search::TableInfo> { <mi_search::Engine>::info(a0, a1, a2) }
fn f316(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Lake, a3: &mi_search::SearchOptions) -> mi_search::Result<mi_search::SearchResult> { <mi_search::Engine>::search(a0, a1, a2, a3) }
fn f317(a: mi_search::Engine) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_search::Progress as _;
fn f318(a: &mi_search::Progress<>) { match a {
    mi_search::Progress { tables_done: a0, tables: a1, rows: a2, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); is::<u64>(&raw const *a2); }
} }
fn f319(a: mi_search::Progress) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_search::Error as _;
fn f320(a: &mi_search::Error<>) { match a {
    mi_search::Error::Core { 0: a0 } => { is::<mi_core::Error>(&raw const *a0); }
    mi_search::Error::Sketch { 0: a0 } => { is::<mi_sketch::Error>(&raw const *a0); }
    mi_search::Error::Table { 0: a0 } => { is::<mi_search::TableError>(&raw const *a0); }
    mi_search::Error::Io { action: a0, path: a1, source: a2, .. } => { is::<&'static str>(&raw const *a0); is::<std::path::PathBuf>(&raw const *a1); is::<std::io::Error>(&raw const *a2); }
    mi_search::Error::Usage { 0: a0 } => { is::<std::string::String>(&raw const *a0); }
    mi_search::Error::Column { table: a0, column: a1, problem: a2, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
    mi_search::Error::NoSuchHit { name: a0, problem: a1, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    mi_search::Error::Stale { table: a0, problem: a1, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    mi_search::Error::OutputIsInput { path: a0, .. } => { is::<std::path::PathBuf>(&raw const *a0); }
    mi_search::Error::NotAnIndex { path: a0, advice: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<&'static str>(&raw const *a1); }
    mi_search::Error::Damaged { path: a0, detail: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    mi_search::Error::NewerFormat { path: a0, found: a1, supported: a2, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<u32>(&raw const *a1); is::<u32>(&raw const *a2); }
    mi_search::Error::Locked { path: a0, .. } => { is::<std::path::PathBuf>(&raw const *a0); }
    mi_search::Error::SettingsDiffer { what: a0, setting: a1, built: a2, asked: a3, .. } => { is::<std::string::String>(&raw const *a0); is::<&'static str>(&raw const *a1); is::<std::string::String>(&raw const *a2); is::<std::string::String>(&raw const *a3); }
    mi_search::Error::Interrupted {  } => { }
    _ => {} } }
fn f321(a: mi_search::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<mi_core::Error> + std::convert::From<mi_search::TableError> + std::convert::From<mi_sketch::Error> { a }
use mi_search::Result as _;
use mi_search::EstimateOptions as _;
fn f322(a: &mi_search::EstimateOptions<>) { match a {
    mi_search::EstimateOptions { lake: a0, agg: a1, agg_options: a2, sampler: a3, estimator: a4, estimator_options: a5, exact: a6, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<mi_core::Options>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<std::string::String>(&raw const *a4); is::<mi_core::Options>(&raw const *a5); is::<bool>(&raw const *a6); }
} }
fn f323(a: mi_search::EstimateOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::EstimateResult as _;
fn f324(a: &mi_search::EstimateResult<>) { match a {
    mi_search::EstimateResult { mi: a0, reason: a1, mi_raw: a2, estimator: a3, rows: a4, rows_used: a5, rows_missing: a6, keys: a7, adjusted_mi: a8, p_value: a9, adjusted_reason: a10, warnings: a11, .. } => { is::<std::option::Option<f64>>(&raw const *a0); is::<std::option::Option<std::string::String>>(&raw const *a1); is::<std::option::Option<f64>>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<usize>(&raw const *a4); is::<usize>(&raw const *a5); is::<usize>(&raw const *a6); is::<usize>(&raw const *a7); is::<std::option::Option<f64>>(&raw const *a8); is::<std::option::Option<f64>>(&raw const *a9); is::<std::option::Option<std::string::String>>(&raw const *a10); is::<std::vec::Vec<std::string::String>>(&raw const *a11); }
} }
fn f325(a: mi_search::EstimateResult) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::Index as _;
fn f326(a: &mi_search::Index<>) { match a {
    mi_search::Index { .. } => { }
} }
fn f327(a0: impl std::convert::AsRef<std::path::Path>) -> bool { <mi_search::Index>::exists(a0) }
fn f328(a0: impl std::convert::AsRef<std::path::Path>) -> mi_search::Result<mi_search::Index> { <mi_search::Index>::open(a0) }
fn f329(a0: &mi_search::Index) -> mi_search::Result<mi_search::IndexInfo> { <mi_search::Index>::info(a0) }
fn f330(a0: &mi_search::Index) -> mi_search::Result<()> { <mi_search::Index>::verify(a0) }
fn f331(a: mi_search::Index) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
fn f332(a: mi_search::Lake) -> impl std::convert::From<mi_search::Index> { a }
use mi_search::IndexInfo as _;
fn f333(a: &mi_search::IndexInfo<>) { match a {
    mi_search::IndexInfo { format_version: a0, size: a1, seed: a2, hasher: a3, key_rules: a4, bytes: a5, contents: a6, .. } => { is::<u32>(&raw const *a0); is::<usize>(&raw const *a1); is::<u64>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<mi_core::KeyRules>(&raw const *a4); is::<u64>(&raw const *a5); is::<std::vec::Vec<mi_search::IndexedTable>>(&raw const *a6); }
} }
fn f334(a: mi_search::IndexInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::IndexOptions as _;
fn f335(a: &mi_search::IndexOptions<>) { match a {
    mi_search::IndexOptions { lake: a0, prune: a1, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<bool>(&raw const *a1); }
} }
fn f336(a: mi_search::IndexOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::IndexReport as _;
fn f337(a: &mi_search::IndexReport<>) { match a {
    mi_search::IndexReport { tables: a0, tables_added: a1, tables_updated: a2, tables_unchanged: a3, tables_removed: a4, bytes: a5, skipped: a6, warnings: a7, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); is::<usize>(&raw const *a2); is::<usize>(&raw const *a3); is::<usize>(&raw const *a4); is::<u64>(&raw const *a5); is::<std::vec::Vec<mi_search::Skipped>>(&raw const *a6); is::<std::vec::Vec<std::string::String>>(&raw const *a7); }
} }
fn f338(a: mi_search::IndexReport) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_search::IndexedTable as _;
fn f339(a: &mi_search::IndexedTable<>) { match a {
    mi_search::IndexedTable { table: a0, path: a1, rows: a2, features: a3, join_keys: a4, reason: a5, warnings: a6, .. } => { is::<std::string::String>(&raw const *a0); is::<std::option::Option<std::string::String>>(&raw const *a1); is::<u64>(&raw const *a2); is::<usize>(&raw const *a3); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a4); is::<std::option::Option<std::string::String>>(&raw const *a5); is::<std::vec::Vec<std::string::String>>(&raw const *a6); }
} }
fn f340(a: mi_search::IndexedTable) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::TableInfo as _;
fn f341(a: &mi_search::TableInfo<>) { match a {
    mi_search::TableInfo { table: a0, dialect: a1, rows: a2, columns: a3, join_keys: a4, warnings: a5, .. } => { is::<std::string::String>(&raw const *a0); is::<mi_search::Dialect>(&raw const *a1); is::<u64>(&raw const *a2); is::<std::vec::Vec<mi_search::ColumnInfo>>(&raw const *a3); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a4); is::<std::vec::Vec<std::string::String>>(&raw const *a5); }
} }
fn f342(a: mi_search::TableInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + serde::Serialize { a }
use mi_search::Lake as _;
fn f343(a: &mi_search::Lake<>) { match a {
    mi_search::Lake { .. } => { }
} }
fn f344(a0: impl std::convert::AsRef<std::path::Path>) -> mi_search::Result<mi_search::Lake> { <mi_search::Lake>::open(a0) }
fn f345(a0: impl std::iter::IntoIterator<Item = mi_search::Source>) -> mi_search::Result<mi_search::Lake> { <mi_search::Lake>::from_tables(a0) }
fn f346(a: mi_search::Lake) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug + std::convert::From<mi_search::Index> { a }
use mi_search::LakeOptions as _;
fn f347(a: &mi_search::LakeOptions<>) { match a {
    mi_search::LakeOptions { size: a0, seed: a1, hasher: a2, key_rules: a3, keys: a4, read: a5, .. } => { is::<std::option::Option<usize>>(&raw const *a0); is::<std::option::Option<u64>>(&raw const *a1); is::<std::option::Option<std::string::String>>(&raw const *a2); is::<std::option::Option<mi_core::KeyRules>>(&raw const *a3); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a4); is::<mi_search::ReadOptions>(&raw const *a5); }
} }
fn f348(a: mi_search::LakeOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq { a }
use mi_search::Query as _;
fn f349(a: &mi_search::Query<>) { match a {
    mi_search::Query { table: a0, keys: a1, target: a2, read: a3, .. } => { is::<mi_search::Source>(&raw const *a0); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a1); is::<std::string::String>(&raw const *a2); is::<mi_search::ReadOptions>(&raw const *a3); }
} }
fn f350<S: std::convert::Into<std::string::String>>(a0: mi_search::Source, a1: impl std::iter::IntoIterator<Item = S>, a2: impl std::convert::Into<std::string::String>) -> mi_search::Query { <mi_search::Query>::new::<S>(a0, a1, a2) }
fn f351(a: mi_search::Query) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_search::Hit as _;
fn f352(a: &mi_search::Hit<>) { match a {
    mi_search::Hit { table: a0, query_key: a1, key: a2, column: a3, agg: a4, score: a5, adjusted_mi: a6, coverage: a7, p_value: a8, q_value: a9, mi: a10, reason: a11, estimator: a12, rows: a13, keys: a14, path: a15, .. } => { is::<std::string::String>(&raw const *a0); is::<std::vec::Vec<std::string::String>>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<std::string::String>(&raw const *a4); is::<f64>(&raw const *a5); is::<f64>(&raw const *a6); is::<f64>(&raw const *a7); is::<f64>(&raw const *a8); is::<f64>(&raw const *a9); is::<std::option::Option<f64>>(&raw const *a10); is::<std::option::Option<std::string::String>>(&raw const *a11); is::<std::string::String>(&raw const *a12); is::<u64>(&raw const *a13); is::<usize>(&raw const *a14); is::<std::option::Option<std::path::PathBuf>>(&raw const *a15); }
} }
fn f353(a0: &mi_search::Hit) -> bool { <mi_search::Hit>::counts_rows(a0) }
fn f354(a: mi_search::Hit) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::SearchOptions as _;
fn f355(a: &mi_search::SearchOptions<>) { match a {
    mi_search::SearchOptions { lake: a0, top: a1, all: a2, exact: a3, sort: a4, estimator: a5, estimator_options: a6, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<usize>(&raw const *a1); is::<bool>(&raw const *a2); is::<bool>(&raw const *a3); is::<mi_search::Sort>(&raw const *a4); is::<std::string::String>(&raw const *a5); is::<mi_core::Options>(&raw const *a6); }
} }
fn f356(a: mi_search::SearchOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::SearchResult as _;
fn f357(a: &mi_search::SearchResult<>) { match a {
    mi_search::SearchResult { hits: a0, skipped: a1, reason: a2, tables: a3, scored: a4, warnings: a5, .. } => { is::<std::vec::Vec<mi_search::Hit>>(&raw const *a0); is::<std::vec::Vec<mi_search::Skipped>>(&raw const *a1); is::<std::option::Option<std::string::String>>(&raw const *a2); is::<usize>(&raw const *a3); is::<usize>(&raw const *a4); is::<std::vec::Vec<std::string::String>>(&raw const *a5); }
} }
fn f358(a: mi_search::SearchResult) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::Skipped as _;
fn f359(a: &mi_search::Skipped<>) { match a {
    mi_search::Skipped { table: a0, reason: a1, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
} }
fn f360(a: mi_search::Skipped) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + serde::Serialize { a }
use mi_search::Sort as _;
fn f361(a: &mi_search::Sort<>) { match a {
    mi_search::Sort::Score {  } => { }
    mi_search::Sort::Mi {  } => { }
    _ => {} } }
fn f362(a: mi_search::Sort) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_search::ColumnInfo as _;
fn f363(a: &mi_search::ColumnInfo<>) { match a {
    mi_search::ColumnInfo { name: a0, kind: a1, stored: a2, .. } => { is::<std::string::String>(&raw const *a0); is::<std::option::Option<mi_core::Kind>>(&raw const *a1); is::<mi_search::Stored>(&raw const *a2); }
} }
fn f364(a: mi_search::ColumnInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
fn f365<'de>(a: mi_search::ColumnInfo) -> impl serde::Deserialize<'de> { a }
use mi_search::DateOrder as _;
fn f366(a: &mi_search::DateOrder<>) { match a {
    mi_search::DateOrder::Dmy {  } => { }
    mi_search::DateOrder::Mdy {  } => { }
    mi_search::DateOrder::Ymd {  } => { }
    _ => {} } }
fn f367(a: mi_search::DateOrder) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
fn f368<'de>(a: mi_search::DateOrder) -> impl serde::Deserialize<'de> { a }
use mi_search::DecimalMark as _;
fn f369(a: &mi_search::DecimalMark<>) { match a {
    mi_search::DecimalMark::Point {  } => { }
    mi_search::DecimalMark::Comma {  } => { }
} }
fn f370(a: mi_search::DecimalMark) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
fn f371<'de>(a: mi_search::DecimalMark) -> impl serde::Deserialize<'de> { a }
use mi_search::Dialect as _;
fn f372(a: &mi_search::Dialect<>) { match a {
    mi_search::Dialect { format: a0, compression: a1, parts: a2, encoding: a3, byte_order_mark: a4, delimiter: a5, decimal: a6, skip_rows: a7, header: a8, .. } => { is::<&'static str>(&raw const *a0); is::<std::option::Option<&'static str>>(&raw const *a1); is::<std::option::Option<usize>>(&raw const *a2); is::<std::option::Option<&'static str>>(&raw const *a3); is::<std::option::Option<bool>>(&raw const *a4); is::<std::option::Option<char>>(&raw const *a5); is::<std::option::Option<mi_search::DecimalMark>>(&raw const *a6); is::<std::option::Option<u64>>(&raw const *a7); is::<std::option::Option<bool>>(&raw const *a8); }
} }
fn f373(a: mi_search::Dialect) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display { a }
use mi_search::ReadOptions as _;
fn f374(a: &mi_search::ReadOptions<>) { match a {
    mi_search::ReadOptions { delimiter: a0, encoding: a1, decimal: a2, skip_rows: a3, no_header: a4, no_quotes: a5, date_order: a6, missing: a7, labels: a8, numbers: a9, dates: a10, max_unpacked: a11, .. } => { is::<std::option::Option<char>>(&raw const *a0); is::<std::option::Option<std::string::String>>(&raw const *a1); is::<std::option::Option<mi_search::DecimalMark>>(&raw const *a2); is::<std::option::Option<usize>>(&raw const *a3); is::<bool>(&raw const *a4); is::<bool>(&raw const *a5); is::<std::option::Option<mi_search::DateOrder>>(&raw const *a6); is::<std::vec::Vec<std::string::String>>(&raw const *a7); is::<std::vec::Vec<std::string::String>>(&raw const *a8); is::<std::vec::Vec<std::string::String>>(&raw const *a9); is::<std::vec::Vec<std::string::String>>(&raw const *a10); is::<std::option::Option<u64>>(&raw const *a11); }
} }
fn f375(a0: &mut mi_search::ReadOptions, a1: &str, a2: &str) -> std::result::Result<(), mi_search::TableError> { <mi_search::ReadOptions>::set(a0, a1, a2) }
fn f376(a: mi_search::ReadOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize { a }
fn f377<'de>(a: mi_search::ReadOptions) -> impl serde::Deserialize<'de> where mi_search::ReadOptions: std::default::Default { a }
use mi_search::Source as _;
fn f378(a: &mi_search::Source<>) { match a {
    mi_search::Source { .. } => { }
} }
fn f379(a0: impl std::convert::Into<std::path::PathBuf>) -> mi_search::Source { <mi_search::Source>::path(a0) }
fn f380() -> mi_search::Source { <mi_search::Source>::stdin() }
fn f381(a0: impl std::convert::Into<std::string::String>, a1: std::boxed::Box<dyn mi_search::arrow_array::RecordBatchReader + std::marker::Send>) -> mi_search::Source { <mi_search::Source>::arrow(a0, a1) }
fn f382(a0: mi_search::Source, a1: impl std::convert::Into<std::string::String>) -> mi_search::Source { <mi_search::Source>::named(a0, a1) }
fn f383<'s, >(a0: &'s mi_search::Source) -> &'s str { <mi_search::Source>::name(a0) }
fn f384(a: mi_search::Source) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_search::Stored as _;
fn f385(a: &mi_search::Stored<>) { match a {
    mi_search::Stored::Text {  } => { }
    mi_search::Stored::Integer {  } => { }
    mi_search::Stored::Decimal {  } => { }
    mi_search::Stored::Boolean {  } => { }
    mi_search::Stored::Date {  } => { }
    mi_search::Stored::Instant {  } => { }
    mi_search::Stored::Vector {  } => { }
    mi_search::Stored::Other {  } => { }
    _ => {} } }
fn f386(a: mi_search::Stored) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize + std::fmt::Display { a }
fn f387<'de>(a: mi_search::Stored) -> impl serde::Deserialize<'de> { a }
use mi_search::TableError as _;
fn f388(a: &mi_search::TableError<>) { match a {
    mi_search::TableError { .. } => { }
} }
fn f389<'s, >(a0: &'s mi_search::TableError) -> &'s str { <mi_search::TableError>::table(a0) }
fn f390(a0: &mi_search::TableError) -> mi_search::TableErrorKind { <mi_search::TableError>::kind(a0) }
fn f391(a0: &mi_search::TableError) -> std::string::String { <mi_search::TableError>::reason(a0) }
fn f392(a: mi_search::TableError) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<std::io::Error> { a }
fn f393(a: mi_search::Error) -> impl std::convert::From<mi_search::TableError> { a }
use mi_search::TableErrorKind as _;
fn f394(a: &mi_search::TableErrorKind<>) { match a {
    mi_search::TableErrorKind::Io { 0: a0 } => { is::<std::io::ErrorKind>(&raw const *a0); }
    mi_search::TableErrorKind::Malformed {  } => { }
    mi_search::TableErrorKind::Limit {  } => { }
    mi_search::TableErrorKind::NoColumn {  } => { }
    mi_search::TableErrorKind::Unsupported {  } => { }
    mi_search::TableErrorKind::Option {  } => { }
    _ => {} } }
fn f395(a: mi_search::TableErrorKind) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
