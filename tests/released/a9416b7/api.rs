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
fn f10<T: std::hash::Hash + std::cmp::Eq>(a0: impl std::iter::IntoIterator<Item = T>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::categories::<T>(a0) }
fn f11<T: num_traits::ToPrimitive>(a0: mi_core::ndarray::ArrayView2<'_, T>) -> mi_core::Column<'static> { <mi_core::Column<'static>>::vectors::<T>(a0) }
fn f12<'v>(a0: mi_core::Kind, a1: impl std::iter::IntoIterator<Item = std::option::Option<mi_core::Value<'v>>>) -> mi_core::Result<mi_core::Column<'static>> { <mi_core::Column<'static>>::from_values(a0, a1) }
fn f13<'a>(a0: &mi_core::Column<'a>) -> mi_core::Kind { <mi_core::Column<'a>>::kind(a0) }
fn f14<'a>(a0: &mi_core::Column<'a>) -> usize { <mi_core::Column<'a>>::len(a0) }
fn f15<'a>(a0: &mi_core::Column<'a>) -> bool { <mi_core::Column<'a>>::is_empty(a0) }
fn f16<'a>(a0: &mi_core::Column<'a>, a1: usize) -> bool { <mi_core::Column<'a>>::is_missing(a0, a1) }
fn f17<'s, 'a>(a0: &'s mi_core::Column<'a>, a1: usize) -> std::option::Option<mi_core::Value<'s>> { <mi_core::Column<'a>>::get(a0, a1) }
fn f18<'s, 'a>(a0: &'s mi_core::Column<'a>) -> impl std::iter::ExactSizeIterator<Item = std::option::Option<mi_core::Value<'s>>> { <mi_core::Column<'a>>::iter(a0) }
fn f19<'a>(a0: &mi_core::Column<'a>, a1: impl std::iter::IntoIterator<Item = usize>) -> mi_core::Column<'static> { <mi_core::Column<'a>>::take(a0, a1) }
fn f20<'s, 'a>(a0: &'s mi_core::Column<'a>) -> mi_core::Column<'s> { <mi_core::Column<'a>>::view(a0) }
fn f21<'a>(a0: mi_core::Column<'a>) -> mi_core::Column<'static> { <mi_core::Column<'a>>::into_owned(a0) }
fn f22<'s, 'a>(a0: &'s mi_core::Column<'a>) -> mi_core::Result<&'s mi_core::Labels<'a>> { <mi_core::Column<'a>>::try_labels(a0) }
fn f23<'s, 'a>(a0: &'s mi_core::Column<'a>) -> mi_core::Result<&'s [f64]> { <mi_core::Column<'a>>::try_numbers(a0) }
fn f24<'a>(a: mi_core::Column<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + mi_core::IntoColumn<'a> + std::clone::Clone + std::fmt::Debug + std::convert::From<&'a [f64]> + std::convert::From<mi_core::ndarray::ArrayBase<mi_core::ndarray::ViewRepr<&'a f64>, mi_core::ndarray::Dim<[usize; 2]>>> + std::convert::From<mi_core::Labels<'a>> { a }
fn f25<'a>(a: &'a mi_core::Column<'_>) -> impl mi_core::IntoColumn<'a> { a }
fn f26(a: mi_core::Column<'_>) -> impl std::cmp::PartialEq + std::convert::From<std::vec::Vec<f64>> { a }
use mi_core::IntoColumn as _;
fn f27<'a>(_: &dyn mi_core::IntoColumn<'a>) {}
fn f28<'a, This: mi_core::IntoColumn<'a>>(a0: This) -> mi_core::Column<'a> { <This as mi_core::IntoColumn<'a>>::into_column(a0) }
impl<'a> mi_core::IntoColumn<'a> for Least {
    fn into_column(self: Self) -> mi_core::Column<'a> { loop {} }
}
impl<'a> mi_core::IntoColumn<'a> for Most {
    fn into_column(self: Self) -> mi_core::Column<'a> { loop {} }
}
use mi_core::Kind as _;
fn f29(a: &mi_core::Kind<>) { match a {
    mi_core::Kind::Labels {  } => { }
    mi_core::Kind::Numbers {  } => { }
    mi_core::Kind::Vectors {  } => { }
} }
fn f30(a: mi_core::Kind) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + serde::Serialize + std::fmt::Display { a }
fn f31<'de>(a: mi_core::Kind) -> impl serde::Deserialize<'de> { a }
use mi_core::Labels as _;
fn f32<'a>(a: &mi_core::Labels<'a>) { match a {
    mi_core::Labels { .. } => { }
} }
fn f33<'a>(a0: &'a [u32], a1: u32) -> mi_core::Result<mi_core::Labels<'a>> { <mi_core::Labels<'a>>::from_codes(a0, a1) }
const _: u32 = mi_core::Labels::MISSING;
fn f34<'s, 'a>(a0: &'s mi_core::Labels<'a>) -> &'s [u32] { <mi_core::Labels<'a>>::codes(a0) }
fn f35<'a>(a0: &mi_core::Labels<'a>) -> usize { <mi_core::Labels<'a>>::code_count(a0) }
fn f36<'s, 'a>(a0: &'s mi_core::Labels<'a>, a1: u32) -> std::option::Option<&'s str> { <mi_core::Labels<'a>>::name(a0, a1) }
fn f37<'a>(a: mi_core::Labels<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + mi_core::IntoColumn<'a> + std::clone::Clone + std::fmt::Debug { a }
fn f38<'a>(a: mi_core::Column<'a>) -> impl std::convert::From<mi_core::Labels<'a>> { a }
use mi_core::LabelsBuilder as _;
fn f39(a: &mi_core::LabelsBuilder<>) { match a {
    mi_core::LabelsBuilder { .. } => { }
} }
fn f40() -> mi_core::LabelsBuilder { <mi_core::LabelsBuilder>::new() }
fn f41(a0: &mut mi_core::LabelsBuilder, a1: std::option::Option<&str>) { <mi_core::LabelsBuilder>::push(a0, a1) }
fn f42(a0: &mut mi_core::LabelsBuilder, a1: &str) -> u32 { <mi_core::LabelsBuilder>::code(a0, a1) }
fn f43(a0: &mut mi_core::LabelsBuilder, a1: impl std::iter::IntoIterator<Item = u32>) { <mi_core::LabelsBuilder>::extend_codes(a0, a1) }
fn f44(a0: mi_core::LabelsBuilder) -> mi_core::Labels<'static> { <mi_core::LabelsBuilder>::finish(a0) }
fn f45(a: mi_core::LabelsBuilder) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_core::Value as _;
fn f46<'a>(a: &mi_core::Value<'a>) { match a {
    mi_core::Value::Label { 0: a0 } => { is::<std::borrow::Cow<'a, str>>(&raw const *a0); }
    mi_core::Value::Number { 0: a0 } => { is::<f64>(&raw const *a0); }
    mi_core::Value::Vector { 0: a0 } => { is::<std::borrow::Cow<'a, [f64]>>(&raw const *a0); }
} }
fn f47(a0: &mi_core::Value<'_>) -> mi_core::Kind { <mi_core::Value<'_>>::kind(a0) }
fn f48<'a>(a: mi_core::Value<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_core::Component as _;
fn f49<This: mi_core::Component>(a0: &mi_core::Options) -> mi_core::Result<This> { <This as mi_core::Component>::from_options(a0) }
fn f50<This: mi_core::Component>(a0: &mi_core::Options) -> mi_core::Result<This> { <This as mi_core::Component>::with_options(a0) }
fn f51<This: mi_core::Component>(a0: &This) -> mi_core::Options { <This as mi_core::Component>::to_options(a0) }
impl mi_core::Component for Least {
    const INFO: mi_core::Info = panic!();
    fn from_options(a0: &mi_core::Options) -> mi_core::Result<Self> { loop {} }
}
impl mi_core::Component for Most {
    const INFO: mi_core::Info = panic!();
    fn from_options(a0: &mi_core::Options) -> mi_core::Result<Self> { loop {} }
    fn with_options(a0: &mi_core::Options) -> mi_core::Result<Self> { loop {} }
    fn to_options(self: &Self) -> mi_core::Options { loop {} }
}
use mi_core::Described as _;
fn f52(_: &dyn mi_core::Described) {}
fn f53<'s, This: mi_core::Described>(a0: &'s This) -> &'s mi_core::Info { <This as mi_core::Described>::info(a0) }
fn f54<This: mi_core::Described>(a0: &This) -> mi_core::Options { <This as mi_core::Described>::chosen_options(a0) }
use mi_core::Info as _;
fn f55(a: &mi_core::Info<>) { match a {
    mi_core::Info { name: a0, description: a1, kinds: a2, pairs: a3, options: a4, thread_safe: a5, order_free: a6, keeps_lone_value: a7, .. } => { is::<&'static str>(&raw const *a0); is::<&'static str>(&raw const *a1); is::<&'static [mi_core::Kind]>(&raw const *a2); is::<&'static [(mi_core::Kind,mi_core::Kind,)]>(&raw const *a3); is::<&'static [mi_core::OptionInfo]>(&raw const *a4); is::<bool>(&raw const *a5); is::<bool>(&raw const *a6); is::<bool>(&raw const *a7); }
} }
const fn f56(a0: &'static str, a1: &'static str) -> mi_core::Info { <mi_core::Info>::new(a0, a1) }
const fn f57(a0: mi_core::Info, a1: &'static [mi_core::Kind]) -> mi_core::Info { <mi_core::Info>::kinds(a0, a1) }
const fn f58(a0: mi_core::Info, a1: &'static [(mi_core::Kind,mi_core::Kind,)]) -> mi_core::Info { <mi_core::Info>::pairs(a0, a1) }
const fn f59(a0: mi_core::Info, a1: &'static [mi_core::OptionInfo]) -> mi_core::Info { <mi_core::Info>::options(a0, a1) }
const fn f60(a0: mi_core::Info, a1: bool) -> mi_core::Info { <mi_core::Info>::thread_safe(a0, a1) }
const fn f61(a0: mi_core::Info, a1: bool) -> mi_core::Info { <mi_core::Info>::order_free(a0, a1) }
const fn f62(a0: mi_core::Info, a1: bool) -> mi_core::Info { <mi_core::Info>::keeps_lone_value(a0, a1) }
fn f63(a0: &mi_core::Info, a1: mi_core::Kind, a2: mi_core::Kind) -> bool { <mi_core::Info>::accepts_pair(a0, a1, a2) }
fn f64(a: mi_core::Info) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_core::OptionInfo as _;
fn f65(a: &mi_core::OptionInfo<>) { match a {
    mi_core::OptionInfo { name: a0, default: a1, description: a2, .. } => { is::<&'static str>(&raw const *a0); is::<&'static str>(&raw const *a1); is::<&'static str>(&raw const *a2); }
} }
const fn f66(a0: &'static str, a1: &'static str, a2: &'static str) -> mi_core::OptionInfo { <mi_core::OptionInfo>::new(a0, a1, a2) }
fn f67(a: mi_core::OptionInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_core::Error as _;
fn f68(a: &mi_core::Error<>) { match a {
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
fn f69(a: mi_core::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<mi_core::NoEstimate> { a }
use mi_core::NoEstimate as _;
fn f70(a: &mi_core::NoEstimate<>) { match a {
    mi_core::NoEstimate::TooFewRows { found: a0, needed: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::NoEstimate::TooFewKeys { found: a0, needed: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::NoEstimate::LabelsSeenOnce { usable: a0, rows: a1 } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_core::NoEstimate::Infinite {  } => { }
    mi_core::NoEstimate::Other { 0: a0 } => { is::<std::string::String>(&raw const *a0); }
    _ => {} } }
fn f71(a: mi_core::NoEstimate) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display { a }
fn f72(a: mi_core::Error) -> impl std::convert::From<mi_core::NoEstimate> { a }
use mi_core::Result as _;
use mi_core::ConditionalSample as _;
fn f73<'a>(a: &mi_core::ConditionalSample<'a>) { match a {
    mi_core::ConditionalSample { .. } => { }
} }
fn f74<'a>(a0: &'a mi_core::Column<'_>, a1: &'a mi_core::Column<'_>, a2: &'a [mi_core::Column<'_>]) -> mi_core::Result<mi_core::ConditionalSample<'a>> { <mi_core::ConditionalSample<'a>>::new(a0, a1, a2) }
fn f75<'s, 'a>(a0: &'s mi_core::ConditionalSample<'a>) -> &'s mi_core::Sample<'a> { <mi_core::ConditionalSample<'a>>::pair(a0) }
fn f76<'s, 'a>(a0: &'s mi_core::ConditionalSample<'a>) -> &'s [mi_core::Column<'a>] { <mi_core::ConditionalSample<'a>>::given(a0) }
fn f77<'a>(a: mi_core::ConditionalSample<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
use mi_core::Estimate as _;
fn f78(a: &mi_core::Estimate<>) { match a {
    mi_core::Estimate { .. } => { }
} }
fn f79(a0: &(impl mi_core::Described + ?std::marker::Sized), a1: f64, a2: usize) -> mi_core::Result<mi_core::Estimate> { <mi_core::Estimate>::new(a0, a1, a2) }
fn f80(a0: &mi_core::Estimate) -> f64 { <mi_core::Estimate>::mi(a0) }
fn f81(a0: &mi_core::Estimate) -> f64 { <mi_core::Estimate>::mi_raw(a0) }
fn f82(a0: &mi_core::Estimate) -> usize { <mi_core::Estimate>::rows(a0) }
fn f83<'s, >(a0: &'s mi_core::Estimate) -> &'static str { <mi_core::Estimate>::estimator(a0) }
fn f84(a: mi_core::Estimate) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_core::Estimator as _;
fn f85(_: &dyn mi_core::Estimator) {}
fn f86<This: mi_core::Estimator>(a0: &This, a1: &mi_core::Sample<'_>) -> mi_core::Result<mi_core::Estimate> { <This as mi_core::Estimator>::estimate(a0, a1) }
fn f87<This: mi_core::Estimator>(a0: &This, a1: &mi_core::ConditionalSample<'_>) -> mi_core::Result<mi_core::Estimate> { <This as mi_core::Estimator>::estimate_conditional(a0, a1) }
fn f88<This: mi_core::Estimator>(a0: &This, a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>) -> mi_core::Result<mi_core::Estimate> { <This as mi_core::Estimator>::mutual_info(a0, a1, a2) }
fn f89<'x, 'y, This: mi_core::Estimator>(a0: &This, a1: impl mi_core::IntoColumn<'x>, a2: impl mi_core::IntoColumn<'y>) -> mi_core::Result<mi_core::Estimate> where This: std::marker::Sized { <This as mi_core::Estimator>::mutual_info_of(a0, a1, a2) }
fn f90<This: mi_core::Estimator>(a0: &This, a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>, a3: &[mi_core::Column<'_>]) -> mi_core::Result<mi_core::Estimate> { <This as mi_core::Estimator>::conditional_mutual_info(a0, a1, a2, a3) }
impl mi_core::Estimator for Least {
    fn estimate(self: &Self, a1: &mi_core::Sample<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
}
impl mi_core::Estimator for Most {
    fn estimate(self: &Self, a1: &mi_core::Sample<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
    fn estimate_conditional(self: &Self, a1: &mi_core::ConditionalSample<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
    fn mutual_info(self: &Self, a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>) -> mi_core::Result<mi_core::Estimate> { loop {} }
    fn mutual_info_of<'x, 'y>(self: &Self, a1: impl mi_core::IntoColumn<'x>, a2: impl mi_core::IntoColumn<'y>) -> mi_core::Result<mi_core::Estimate> where Self: std::marker::Sized { loop {} }
    fn conditional_mutual_info(self: &Self, a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>, a3: &[mi_core::Column<'_>]) -> mi_core::Result<mi_core::Estimate> { loop {} }
}
use mi_core::Sample as _;
fn f91<'a>(a: &mi_core::Sample<'a>) { match a {
    mi_core::Sample { .. } => { }
} }
fn f92<'a>(a0: &'a mi_core::Column<'_>, a1: &'a mi_core::Column<'_>) -> mi_core::Result<mi_core::Sample<'a>> { <mi_core::Sample<'a>>::new(a0, a1) }
fn f93<'s, 'a>(a0: &'s mi_core::Sample<'a>) -> &'s mi_core::Column<'a> { <mi_core::Sample<'a>>::x(a0) }
fn f94<'s, 'a>(a0: &'s mi_core::Sample<'a>) -> &'s mi_core::Column<'a> { <mi_core::Sample<'a>>::y(a0) }
fn f95<'a>(a0: &mi_core::Sample<'a>) -> usize { <mi_core::Sample<'a>>::len(a0) }
fn f96<'a>(a0: &mi_core::Sample<'a>, a1: usize) -> mi_core::Result<()> { <mi_core::Sample<'a>>::require_rows(a0, a1) }
fn f97<'a>(a: mi_core::Sample<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
use mi_core::AnyAggregator as _;
fn f98(a: &mi_core::AnyAggregator<>) { match a {
    mi_core::AnyAggregator { .. } => { }
} }
fn f99<'s, >(a0: &'s mi_core::AnyAggregator) -> &'s mi_core::Info { <mi_core::AnyAggregator>::info(a0) }
fn f100(a: mi_core::AnyAggregator) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
fn f101<A: mi_core::Aggregator>(a: mi_core::AnyAggregator) -> impl std::convert::From<A> { a }
use mi_core::Hasher as _;
fn f102(_: &dyn mi_core::Hasher) {}
fn f103<This: mi_core::Hasher>(a0: &This, a1: &[u8], a2: u64) -> u64 { <This as mi_core::Hasher>::hash(a0, a1, a2) }
fn f104<This: mi_core::Hasher>(a0: &This, a1: &mi_core::KeyColumn, a2: usize, a3: u64, a4: &mut [u64]) { <This as mi_core::Hasher>::hash_keys(a0, a1, a2, a3, a4) }
fn f105<This: mi_core::Hasher>(a0: &This, a1: &mut [u64], a2: &[u64], a3: u64) { <This as mi_core::Hasher>::append_part(a0, a1, a2, a3) }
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
const fn f106(a0: u64, a1: u64) -> u64 { mi_core::mix(a0, a1) }
use mi_core::CompositeKey as _;
fn f107<const N: usize>(_: &dyn mi_core::CompositeKey<N>) {}
fn f108<This: mi_core::CompositeKey<N>, const N: usize>(a0: &This, a1: &mut [mi_core::KeyColumn; N]) { <This as mi_core::CompositeKey<N>>::push_to_each(a0, a1) }
impl<const N: usize> mi_core::CompositeKey<N> for Least {
    fn push_to_each(self: &Self, a1: &mut [mi_core::KeyColumn; N]) { loop {} }
}
impl<const N: usize> mi_core::CompositeKey<N> for Most {
    fn push_to_each(self: &Self, a1: &mut [mi_core::KeyColumn; N]) { loop {} }
}
use mi_core::KeyColumn as _;
fn f109(a: &mi_core::KeyColumn<>) { match a {
    mi_core::KeyColumn { .. } => { }
} }
fn f110<O: num_traits::AsPrimitive<usize>>(a0: &mut mi_core::KeyColumn, a1: &str, a2: &[O]) -> mi_core::Result<()> { <mi_core::KeyColumn>::push_packed::<O>(a0, a1, a2) }
fn f111<K: mi_core::KeyPart>(a0: mi_core::KeyRules, a1: impl std::iter::IntoIterator<Item = K>) -> mi_core::KeyColumn { <mi_core::KeyColumn>::from_keys::<K>(a0, a1) }
fn f112<K: mi_core::CompositeKey<N>, const N: usize>(a0: mi_core::KeyRules, a1: impl std::iter::IntoIterator<Item = K>) -> [mi_core::KeyColumn; N] { <mi_core::KeyColumn>::from_tuples::<K, N>(a0, a1) }
fn f113(a0: mi_core::KeyRules) -> mi_core::KeyColumn { <mi_core::KeyColumn>::new(a0) }
fn f114<S: std::convert::AsRef<str>>(a0: mi_core::KeyRules, a1: impl std::iter::IntoIterator<Item = S>) -> mi_core::KeyColumn { <mi_core::KeyColumn>::from_text::<S>(a0, a1) }
fn f115<T: std::convert::Into<i128>>(a0: mi_core::KeyRules, a1: impl std::iter::IntoIterator<Item = T>) -> mi_core::KeyColumn { <mi_core::KeyColumn>::from_integers::<T>(a0, a1) }
fn f116(a0: &mut mi_core::KeyColumn, a1: &str) { <mi_core::KeyColumn>::push_text(a0, a1) }
fn f117(a0: &mut mi_core::KeyColumn, a1: impl std::convert::Into<i128>) { <mi_core::KeyColumn>::push_integer(a0, a1) }
fn f118(a0: &mut mi_core::KeyColumn, a1: f64) { <mi_core::KeyColumn>::push_number(a0, a1) }
fn f119(a0: &mut mi_core::KeyColumn, a1: i32) { <mi_core::KeyColumn>::push_date(a0, a1) }
fn f120(a0: &mut mi_core::KeyColumn, a1: i128) { <mi_core::KeyColumn>::push_instant(a0, a1) }
fn f121(a0: &mut mi_core::KeyColumn) { <mi_core::KeyColumn>::push_missing(a0) }
fn f122(a0: &mut mi_core::KeyColumn) { <mi_core::KeyColumn>::clear(a0) }
fn f123(a0: &mi_core::KeyColumn) -> mi_core::KeyRules { <mi_core::KeyColumn>::rules(a0) }
fn f124(a0: &mi_core::KeyColumn) -> usize { <mi_core::KeyColumn>::len(a0) }
fn f125(a0: &mi_core::KeyColumn) -> bool { <mi_core::KeyColumn>::is_empty(a0) }
fn f126<'s, >(a0: &'s mi_core::KeyColumn, a1: usize) -> std::option::Option<&'s str> { <mi_core::KeyColumn>::get(a0, a1) }
fn f127(a: mi_core::KeyColumn) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_core::KeyPart as _;
fn f128(_: &dyn mi_core::KeyPart) {}
fn f129<This: mi_core::KeyPart>(a0: &This, a1: &mut mi_core::KeyColumn) { <This as mi_core::KeyPart>::push_to(a0, a1) }
impl mi_core::KeyPart for Least {
    fn push_to(self: &Self, a1: &mut mi_core::KeyColumn) { loop {} }
}
impl mi_core::KeyPart for Most {
    fn push_to(self: &Self, a1: &mut mi_core::KeyColumn) { loop {} }
}
use mi_core::KeyRules as _;
fn f130(a: &mi_core::KeyRules<>) { match a {
    mi_core::KeyRules::Loose {  } => { }
    mi_core::KeyRules::Exact {  } => { }
    _ => {} } }
fn f131(a: mi_core::KeyRules) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize + std::fmt::Display + std::str::FromStr { a }
fn f132<'de>(a: mi_core::KeyRules) -> impl serde::Deserialize<'de> { a }
use mi_core::ndarray as _;
use mi_core::Options as _;
fn f133(a: &mi_core::Options<>) { match a {
    mi_core::Options { .. } => { }
} }
const fn f134() -> mi_core::Options { <mi_core::Options>::new() }
fn f135(a0: mi_core::Options, a1: impl std::convert::Into<std::string::String>, a2: impl std::fmt::Display) -> mi_core::Options { <mi_core::Options>::with(a0, a1, a2) }
fn f136<'s, >(a0: &'s mi_core::Options, a1: &str) -> std::option::Option<&'s str> { <mi_core::Options>::get(a0, a1) }
fn f137(a0: &mi_core::Options) -> bool { <mi_core::Options>::is_empty(a0) }
fn f138<'s, >(a0: &'s mi_core::Options) -> impl std::iter::Iterator<Item = (&'s str,&'s str,)> { <mi_core::Options>::iter(a0) }
fn f139(a0: &mi_core::Options, a1: &str, a2: impl std::ops::RangeBounds<f64>) -> mi_core::Result<f64> { <mi_core::Options>::number(a0, a1, a2) }
fn f140(a0: &mi_core::Options, a1: &str, a2: impl std::ops::RangeBounds<usize>) -> mi_core::Result<usize> { <mi_core::Options>::integer(a0, a1, a2) }
fn f141<T: std::marker::Copy>(a0: &mi_core::Options, a1: &str, a2: &[(&str,T,)]) -> mi_core::Result<T> { <mi_core::Options>::choice::<T>(a0, a1, a2) }
fn f142(a: mi_core::Options) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + serde::Serialize { a }
fn f143<'de>(a: mi_core::Options) -> impl serde::Deserialize<'de> { a }
fn f144<N: std::convert::Into<std::string::String>, V: std::fmt::Display>(a: mi_core::Options) -> impl std::iter::FromIterator<(N,V,)> { a }
use mi_core::Entry as _;
fn f145(a: &mi_core::Entry<>) { match a {
    mi_core::Entry { .. } => { }
} }
fn f146<T: mi_core::Aggregator + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::aggregator::<T>() }
fn f147(a0: mi_core::Info, a1: impl std::ops::Fn(&mi_core::Options) -> mi_core::Result<mi_core::AnyAggregator> + std::marker::Send + std::marker::Sync + 'static) -> mi_core::Entry { <mi_core::Entry>::aggregator_from_fn(a0, a1) }
fn f148<T: mi_core::Estimator + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::estimator::<T>() }
fn f149(a0: mi_core::Info, a1: impl std::ops::Fn(&mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Estimator>> + std::marker::Send + std::marker::Sync + 'static) -> mi_core::Entry { <mi_core::Entry>::estimator_from_fn(a0, a1) }
fn f150<T: mi_core::Hasher + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::hasher::<T>() }
fn f151(a0: mi_core::Info, a1: impl std::ops::Fn(&mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Hasher>> + std::marker::Send + std::marker::Sync + 'static) -> mi_core::Entry { <mi_core::Entry>::hasher_from_fn(a0, a1) }
fn f152<T: mi_core::Sampler + mi_core::Component>() -> mi_core::Entry { <mi_core::Entry>::sampler::<T>() }
fn f153(a0: mi_core::Info, a1: impl std::ops::Fn(&mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Sampler>> + std::marker::Send + std::marker::Sync + 'static) -> mi_core::Entry { <mi_core::Entry>::sampler_from_fn(a0, a1) }
fn f154<'s, >(a0: &'s mi_core::Entry) -> &'s mi_core::Info { <mi_core::Entry>::info(a0) }
fn f155(a0: &mi_core::Entry) -> mi_core::Role { <mi_core::Entry>::role(a0) }
fn f156(a: mi_core::Entry) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + serde::Serialize + std::fmt::Debug { a }
use mi_core::Registry as _;
fn f157(a: &mi_core::Registry<>) { match a {
    mi_core::Registry { .. } => { }
} }
fn f158() -> mi_core::Result<mi_core::Registry> { <mi_core::Registry>::linked() }
fn f159(a0: &mut mi_core::Registry, a1: impl std::iter::IntoIterator<Item = mi_core::Entry>) -> mi_core::Result<()> { <mi_core::Registry>::add(a0, a1) }
fn f160<'s, >(a0: &'s mi_core::Registry) -> impl std::iter::Iterator<Item = &'s mi_core::Entry> { <mi_core::Registry>::entries(a0) }
fn f161(a0: &mi_core::Registry, a1: &str, a2: &mi_core::Options) -> mi_core::Result<mi_core::AnyAggregator> { <mi_core::Registry>::aggregator(a0, a1, a2) }
fn f162(a0: &mi_core::Registry, a1: &str, a2: &mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Estimator>> { <mi_core::Registry>::estimator(a0, a1, a2) }
fn f163(a0: &mi_core::Registry, a1: &str) -> mi_core::Result<std::sync::Arc<dyn mi_core::Hasher>> { <mi_core::Registry>::hasher(a0, a1) }
fn f164(a0: &mi_core::Registry, a1: &str, a2: &mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Hasher>> { <mi_core::Registry>::hasher_with(a0, a1, a2) }
fn f165(a0: &mi_core::Registry, a1: &str) -> mi_core::Result<std::sync::Arc<dyn mi_core::Sampler>> { <mi_core::Registry>::sampler(a0, a1) }
fn f166(a0: &mi_core::Registry, a1: &str, a2: &mi_core::Options) -> mi_core::Result<std::sync::Arc<dyn mi_core::Sampler>> { <mi_core::Registry>::sampler_with(a0, a1, a2) }
fn f167(a: mi_core::Registry) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_core::Role as _;
fn f168(a: &mi_core::Role<>) { match a {
    mi_core::Role::Aggregator {  } => { }
    mi_core::Role::Estimator {  } => { }
    mi_core::Role::Hasher {  } => { }
    mi_core::Role::Sampler {  } => { }
    _ => {} } }
fn f169(a: mi_core::Role) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + std::fmt::Display { a }
use mi_core::RowPicker as _;
fn f170(_: &dyn mi_core::RowPicker) {}
fn f171<This: mi_core::RowPicker>(a0: &mut This, a1: &[u64], a2: u64, a3: &mut std::vec::Vec<u64>) { <This as mi_core::RowPicker>::offer(a0, a1, a2, a3) }
fn f172<This: mi_core::RowPicker>(a0: &This) -> std::vec::Vec<u64> { <This as mi_core::RowPicker>::held(a0) }
fn f173<This: mi_core::RowPicker>(a0: std::boxed::Box<This>) -> std::vec::Vec<u64> { <This as mi_core::RowPicker>::finish(a0) }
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
fn f174(_: &dyn mi_core::Sampler) {}
fn f175<This: mi_core::Sampler>(a0: &This, a1: usize, a2: u64) -> std::boxed::Box<dyn mi_core::RowPicker> { <This as mi_core::Sampler>::pick_rows(a0, a1, a2) }
fn f176<This: mi_core::Sampler>(a0: &This, a1: &mut [u64], a2: u64) { <This as mi_core::Sampler>::rank_keys(a0, a1, a2) }
fn f177<This: mi_core::Sampler>(a0: &This) -> bool { <This as mi_core::Sampler>::aggregates(a0) }
impl mi_core::Sampler for Least {
    fn pick_rows(self: &Self, a1: usize, a2: u64) -> std::boxed::Box<dyn mi_core::RowPicker> { loop {} }
}
impl mi_core::Sampler for Most {
    fn pick_rows(self: &Self, a1: usize, a2: u64) -> std::boxed::Box<dyn mi_core::RowPicker> { loop {} }
    fn rank_keys(self: &Self, a1: &mut [u64], a2: u64) { loop {} }
    fn aggregates(self: &Self) -> bool { loop {} }
}
use mi_core::lowest_ranked as _;
fn f178(a0: usize, a1: impl std::ops::FnMut(u64, u64) -> std::option::Option<u64> + std::marker::Send + 'static) -> std::boxed::Box<dyn mi_core::RowPicker> { mi_core::lowest_ranked(a0, a1) }
use mi_core::by_reference as _;
use mi_core::register as _;

use mi_sketch::AutoAggregator as _;
fn f179(a: &mi_sketch::AutoAggregator<>) { match a {
    mi_sketch::AutoAggregator {  } => { }
} }
fn f180(a: mi_sketch::AutoAggregator) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f181(a: &mi_sketch::AutoAggregator) -> impl mi_core::Described { a }
use mi_sketch::Avg as _;
fn f182(a: &mi_sketch::Avg<>) { match a {
    mi_sketch::Avg {  } => { }
} }
fn f183(a: mi_sketch::Avg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f184(a: &mi_sketch::Avg) -> impl mi_core::Described { a }
use mi_sketch::Count as _;
fn f185(a: &mi_sketch::Count<>) { match a {
    mi_sketch::Count {  } => { }
} }
fn f186(a: mi_sketch::Count) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f187(a: &mi_sketch::Count) -> impl mi_core::Described { a }
use mi_sketch::Distinct as _;
fn f188(a: &mi_sketch::Distinct<>) { match a {
    mi_sketch::Distinct {  } => { }
} }
fn f189(a: mi_sketch::Distinct) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f190(a: &mi_sketch::Distinct) -> impl mi_core::Described { a }
use mi_sketch::First as _;
fn f191(a: &mi_sketch::First<>) { match a {
    mi_sketch::First {  } => { }
} }
fn f192(a: mi_sketch::First) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f193(a: &mi_sketch::First) -> impl mi_core::Described { a }
use mi_sketch::Last as _;
fn f194(a: &mi_sketch::Last<>) { match a {
    mi_sketch::Last {  } => { }
} }
fn f195(a: mi_sketch::Last) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f196(a: &mi_sketch::Last) -> impl mi_core::Described { a }
use mi_sketch::Max as _;
fn f197(a: &mi_sketch::Max<>) { match a {
    mi_sketch::Max {  } => { }
} }
fn f198(a: mi_sketch::Max) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f199(a: &mi_sketch::Max) -> impl mi_core::Described { a }
use mi_sketch::Median as _;
fn f200(a: &mi_sketch::Median<>) { match a {
    mi_sketch::Median {  } => { }
} }
fn f201(a: mi_sketch::Median) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f202(a: &mi_sketch::Median) -> impl mi_core::Described { a }
use mi_sketch::Min as _;
fn f203(a: &mi_sketch::Min<>) { match a {
    mi_sketch::Min {  } => { }
} }
fn f204(a: mi_sketch::Min) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f205(a: &mi_sketch::Min) -> impl mi_core::Described { a }
use mi_sketch::Mode as _;
fn f206(a: &mi_sketch::Mode<>) { match a {
    mi_sketch::Mode { .. } => { }
} }
fn f207(a0: usize) -> mi_core::Result<mi_sketch::Mode> { <mi_sketch::Mode>::new(a0) }
const fn f208(a0: usize) -> mi_sketch::Mode { <mi_sketch::Mode>::limited(a0) }
fn f209(a: mi_sketch::Mode) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f210(a: &mi_sketch::Mode) -> impl mi_core::Described { a }
use mi_sketch::Std as _;
fn f211(a: &mi_sketch::Std<>) { match a {
    mi_sketch::Std { .. } => { }
} }
fn f212(a0: usize) -> mi_core::Result<mi_sketch::Std> { <mi_sketch::Std>::new(a0) }
fn f213(a: mi_sketch::Std) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f214(a: &mi_sketch::Std) -> impl mi_core::Described { a }
use mi_sketch::Sum as _;
fn f215(a: &mi_sketch::Sum<>) { match a {
    mi_sketch::Sum {  } => { }
} }
fn f216(a: mi_sketch::Sum) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Aggregator { a }
fn f217(a: &mi_sketch::Sum) -> impl mi_core::Described { a }
use mi_sketch::CandidateBuilder as _;
fn f218(a: &mi_sketch::CandidateBuilder<>) { match a {
    mi_sketch::CandidateBuilder { .. } => { }
} }
fn f219(a0: mi_sketch::CandidateBuilder, a1: impl std::convert::Into<std::string::String>, a2: mi_core::Kind, a3: impl std::convert::Into<mi_core::AnyAggregator>) -> mi_sketch::Result<mi_sketch::CandidateBuilder> { <mi_sketch::CandidateBuilder>::feature(a0, a1, a2, a3) }
fn f220(a0: mi_sketch::CandidateBuilder, a1: impl std::convert::Into<mi_core::AnyAggregator>) -> mi_sketch::Result<mi_sketch::CandidateBuilder> { <mi_sketch::CandidateBuilder>::also(a0, a1) }
fn f221(a0: &mut mi_sketch::CandidateBuilder, a1: &[&mi_core::KeyColumn], a2: &[mi_core::Column<'_>]) -> mi_sketch::Result<()> { <mi_sketch::CandidateBuilder>::push(a0, a1, a2) }
fn f222(a0: &mut mi_sketch::CandidateBuilder, a1: &[u64], a2: &[mi_core::Column<'_>]) -> mi_sketch::Result<()> { <mi_sketch::CandidateBuilder>::push_hashed(a0, a1, a2) }
fn f223(a0: mi_sketch::CandidateBuilder) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateBuilder>::finish(a0) }
fn f224(a0: mi_sketch::CandidateBuilder) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateBuilder>::finish_without_states(a0) }
fn f225(a: mi_sketch::CandidateBuilder) -> impl std::marker::Send + std::marker::Unpin + std::fmt::Debug { a }
use mi_sketch::CandidateSketch as _;
fn f226(a: &mi_sketch::CandidateSketch<>) { match a {
    mi_sketch::CandidateSketch { .. } => { }
} }
fn f227(a0: &mi_sketch::CandidateSketch) -> std::vec::Vec<u8> { <mi_sketch::CandidateSketch>::to_bytes(a0) }
fn f228(a0: &[u8]) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateSketch>::from_bytes(a0) }
fn f229(a0: &mi_sketch::CandidateSketch, a1: &mi_sketch::CandidateSketch, a2: &mi_core::Registry) -> mi_sketch::Result<mi_sketch::CandidateSketch> { <mi_sketch::CandidateSketch>::merge(a0, a1, a2) }
fn f230<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s mi_sketch::Scheme { <mi_sketch::CandidateSketch>::scheme(a0) }
fn f231(a0: &mi_sketch::CandidateSketch) -> usize { <mi_sketch::CandidateSketch>::size(a0) }
fn f232(a0: &mi_sketch::CandidateSketch) -> std::option::Option<usize> { <mi_sketch::CandidateSketch>::key_parts(a0) }
fn f233<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s [u64] { <mi_sketch::CandidateSketch>::key_hashes(a0) }
fn f234<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s [u64] { <mi_sketch::CandidateSketch>::key_rows(a0) }
fn f235<'s, >(a0: &'s mi_sketch::CandidateSketch) -> &'s [mi_sketch::Feature] { <mi_sketch::CandidateSketch>::features(a0) }
fn f236<'s, >(a0: &'s mi_sketch::CandidateSketch, a1: &str) -> mi_sketch::Result<&'s mi_sketch::Feature> { <mi_sketch::CandidateSketch>::feature(a0, a1) }
fn f237(a0: &mi_sketch::CandidateSketch) -> u64 { <mi_sketch::CandidateSketch>::rows(a0) }
fn f238(a0: &mi_sketch::CandidateSketch) -> u64 { <mi_sketch::CandidateSketch>::missing_keys(a0) }
fn f239(a0: &mi_sketch::CandidateSketch) -> bool { <mi_sketch::CandidateSketch>::is_complete(a0) }
fn f240(a0: &mi_sketch::CandidateSketch) -> u64 { <mi_sketch::CandidateSketch>::threshold(a0) }
fn f241(a0: &mi_sketch::CandidateSketch) -> f64 { <mi_sketch::CandidateSketch>::distinct_keys(a0) }
fn f242(a0: &mi_sketch::CandidateSketch, a1: &mi_sketch::CandidateSketch) -> mi_sketch::Result<std::option::Option<f64>> { <mi_sketch::CandidateSketch>::containment(a0, a1) }
fn f243(a0: mi_sketch::CandidateSketch) -> mi_sketch::CandidateSketch { <mi_sketch::CandidateSketch>::without_states(a0) }
fn f244(a: mi_sketch::CandidateSketch) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + serde::Serialize + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
fn f245<'de>(a: mi_sketch::CandidateSketch) -> impl serde::Deserialize<'de> { a }
use mi_sketch::Feature as _;
fn f246(a: &mi_sketch::Feature<>) { match a {
    mi_sketch::Feature { .. } => { }
} }
fn f247<'s, >(a0: &'s mi_sketch::Feature) -> &'s str { <mi_sketch::Feature>::name(a0) }
fn f248<'s, >(a0: &'s mi_sketch::Feature) -> &'s str { <mi_sketch::Feature>::agg(a0) }
fn f249<'s, >(a0: &'s mi_sketch::Feature) -> &'s mi_core::Options { <mi_sketch::Feature>::agg_options(a0) }
fn f250<'s, >(a0: &'s mi_sketch::Feature) -> &'s mi_core::Column<'static> { <mi_sketch::Feature>::values(a0) }
fn f251(a: mi_sketch::Feature) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_sketch::Error as _;
fn f252(a: &mi_sketch::Error<>) { match a {
    mi_sketch::Error::Core { 0: a0 } => { is::<mi_core::Error>(&raw const *a0); }
    mi_sketch::Error::InvalidSize { found: a0, .. } => { is::<usize>(&raw const *a0); }
    mi_sketch::Error::NoKey {  } => { }
    mi_sketch::Error::KeyParts { expected: a0, found: a1, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_sketch::Error::KeyRulesMismatch { expected: a0, found: a1, .. } => { is::<mi_core::KeyRules>(&raw const *a0); is::<mi_core::KeyRules>(&raw const *a1); }
    mi_sketch::Error::ColumnCount { expected: a0, found: a1, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); }
    mi_sketch::Error::BatchTooLarge { found: a0, .. } => { is::<usize>(&raw const *a0); }
    mi_sketch::Error::TooManyKeys {  } => { }
    mi_sketch::Error::DuplicateFeature { name: a0, .. } => { is::<std::string::String>(&raw const *a0); }
    mi_sketch::Error::NoFeature {  } => { }
    mi_sketch::Error::LateFeature { name: a0, .. } => { is::<std::string::String>(&raw const *a0); }
    mi_sketch::Error::UnknownFeature { name: a0, known: a1, .. } => { is::<std::string::String>(&raw const *a0); is::<std::vec::Vec<std::string::String>>(&raw const *a1); }
    mi_sketch::Error::Incompatible { what: a0, left: a1, right: a2, .. } => { is::<&'static str>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
    mi_sketch::Error::NoStates {  } => { }
    mi_sketch::Error::UnsupportedVersion { expected: a0, found: a1, .. } => { is::<u16>(&raw const *a0); is::<u16>(&raw const *a1); }
    mi_sketch::Error::WrongSide { expected: a0, found: a1, .. } => { is::<&'static str>(&raw const *a0); is::<&'static str>(&raw const *a1); }
    mi_sketch::Error::Corrupt { reason: a0, .. } => { is::<&'static str>(&raw const *a0); }
    _ => {} } }
fn f253(a: mi_sketch::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::error::Error + std::fmt::Display + std::convert::From<mi_core::Error> { a }
use mi_sketch::Result as _;
use mi_sketch::Murmur3 as _;
fn f254(a: &mi_sketch::Murmur3<>) { match a {
    mi_sketch::Murmur3 {  } => { }
} }
fn f255(a: mi_sketch::Murmur3) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Hasher { a }
fn f256(a: &mi_sketch::Murmur3) -> impl mi_core::Described { a }
use mi_sketch::Xxh3 as _;
fn f257(a: &mi_sketch::Xxh3<>) { match a {
    mi_sketch::Xxh3 {  } => { }
} }
fn f258(a: mi_sketch::Xxh3) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Hasher { a }
fn f259(a: &mi_sketch::Xxh3) -> impl mi_core::Described { a }
use mi_sketch::mi_core as _;
use mi_sketch::Csk as _;
fn f260(a: &mi_sketch::Csk<>) { match a {
    mi_sketch::Csk {  } => { }
} }
fn f261(a: mi_sketch::Csk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
fn f262(a: &mi_sketch::Csk) -> impl mi_core::Described { a }
use mi_sketch::Indsk as _;
fn f263(a: &mi_sketch::Indsk<>) { match a {
    mi_sketch::Indsk {  } => { }
} }
fn f264(a: mi_sketch::Indsk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
fn f265(a: &mi_sketch::Indsk) -> impl mi_core::Described { a }
use mi_sketch::Lv2sk as _;
fn f266(a: &mi_sketch::Lv2sk<>) { match a {
    mi_sketch::Lv2sk {  } => { }
} }
fn f267(a: mi_sketch::Lv2sk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
fn f268(a: &mi_sketch::Lv2sk) -> impl mi_core::Described { a }
use mi_sketch::Prisk as _;
fn f269(a: &mi_sketch::Prisk<>) { match a {
    mi_sketch::Prisk {  } => { }
} }
fn f270(a: mi_sketch::Prisk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
fn f271(a: &mi_sketch::Prisk) -> impl mi_core::Described { a }
use mi_sketch::Tupsk as _;
fn f272(a: &mi_sketch::Tupsk<>) { match a {
    mi_sketch::Tupsk {  } => { }
} }
fn f273(a: mi_sketch::Tupsk) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Sampler { a }
fn f274(a: &mi_sketch::Tupsk) -> impl mi_core::Described { a }
use mi_sketch::Scheme as _;
fn f275(a: &mi_sketch::Scheme<>) { match a {
    mi_sketch::Scheme { hasher: a0, seed: a1, sampler: a2, key_rules: a3, hasher_options: a4, sampler_options: a5, .. } => { is::<std::string::String>(&raw const *a0); is::<u64>(&raw const *a1); is::<std::string::String>(&raw const *a2); is::<mi_core::KeyRules>(&raw const *a3); is::<mi_core::Options>(&raw const *a4); is::<mi_core::Options>(&raw const *a5); }
} }
fn f276(a0: &mi_sketch::Scheme, a1: &mi_sketch::Scheme) -> mi_sketch::Result<()> { <mi_sketch::Scheme>::check(a0, a1) }
fn f277(a: mi_sketch::Scheme) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize { a }
fn f278<'de>(a: mi_sketch::Scheme) -> impl serde::Deserialize<'de> { a }
use mi_sketch::DEFAULT_SIZE as _;
const _: usize = mi_sketch::DEFAULT_SIZE;
use mi_sketch::MAX_SIZE as _;
const _: usize = mi_sketch::MAX_SIZE;
use mi_sketch::Sketcher as _;
fn f279<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a: &mi_sketch::Sketcher<H, S>) { match a {
    mi_sketch::Sketcher { .. } => { }
} }
fn f280<H: mi_core::Hasher + 'static, S: mi_core::Sampler + 'static>(a0: H, a1: S) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::new(a0, a1) }
fn f281(a0: &mi_core::Registry, a1: &str, a2: &str) -> mi_sketch::Result<mi_sketch::Sketcher> { <mi_sketch::Sketcher>::from_registry(a0, a1, a2) }
fn f282(a0: &mi_core::Registry, a1: (&str,&mi_core::Options,), a2: (&str,&mi_core::Options,)) -> mi_sketch::Result<mi_sketch::Sketcher> { <mi_sketch::Sketcher>::from_registry_with(a0, a1, a2) }
fn f283(a0: &mi_core::Registry, a1: &mi_sketch::Scheme) -> mi_sketch::Result<mi_sketch::Sketcher> { <mi_sketch::Sketcher>::from_scheme(a0, a1) }
fn f284<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>) -> mi_sketch::Sketcher { <mi_sketch::Sketcher<H, S>>::to_dyn(a0) }
fn f285<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>, a1: usize) -> mi_sketch::Result<mi_sketch::Sketcher<H, S>> { <mi_sketch::Sketcher<H, S>>::size(a0, a1) }
fn f286<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::unbounded(a0) }
fn f287<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>, a1: u64) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::seed(a0, a1) }
fn f288<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: mi_sketch::Sketcher<H, S>, a1: mi_core::KeyRules) -> mi_sketch::Sketcher<H, S> { <mi_sketch::Sketcher<H, S>>::key_rules(a0, a1) }
fn f289<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>) -> mi_sketch::Scheme { <mi_sketch::Sketcher<H, S>>::scheme(a0) }
fn f290<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: &[&mi_core::KeyColumn]) -> mi_sketch::Result<std::vec::Vec<u64>> { <mi_sketch::Sketcher<H, S>>::hash_keys(a0, a1) }
fn f291<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: &[&[u64]]) -> mi_sketch::Result<std::vec::Vec<u64>> { <mi_sketch::Sketcher<H, S>>::compose(a0, a1) }
fn f292<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: &mut [u64]) { <mi_sketch::Sketcher<H, S>>::rank_keys(a0, a1) }
fn f293<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>, a1: mi_core::Kind) -> mi_sketch::TargetBuilder { <mi_sketch::Sketcher<H, S>>::target(a0, a1) }
fn f294<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a0: &mi_sketch::Sketcher<H, S>) -> mi_sketch::CandidateBuilder { <mi_sketch::Sketcher<H, S>>::candidate(a0) }
fn f295<H: mi_core::Hasher + ?std::marker::Sized, S: mi_core::Sampler + ?std::marker::Sized>(a: mi_sketch::Sketcher<H, S>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
fn f296(a: mi_sketch::Sketcher) -> impl std::default::Default { a }
use mi_sketch::Joined as _;
fn f297(a: &mi_sketch::Joined<>) { match a {
    mi_sketch::Joined { .. } => { }
} }
fn f298<'s, >(a0: &'s mi_sketch::Joined) -> &'s [u64] { <mi_sketch::Joined>::key_hashes(a0) }
fn f299<'s, >(a0: &'s mi_sketch::Joined) -> &'s mi_core::Column<'static> { <mi_sketch::Joined>::feature(a0) }
fn f300<'s, >(a0: &'s mi_sketch::Joined) -> &'s mi_core::Column<'static> { <mi_sketch::Joined>::target(a0) }
fn f301(a0: &mi_sketch::Joined) -> usize { <mi_sketch::Joined>::len(a0) }
fn f302(a0: &mi_sketch::Joined) -> bool { <mi_sketch::Joined>::is_empty(a0) }
fn f303(a0: &mi_sketch::Joined) -> usize { <mi_sketch::Joined>::keys(a0) }
fn f304(a0: &mi_sketch::Joined) -> usize { <mi_sketch::Joined>::rows_missing(a0) }
fn f305(a: mi_sketch::Joined) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_sketch::TargetBuilder as _;
fn f306(a: &mi_sketch::TargetBuilder<>) { match a {
    mi_sketch::TargetBuilder { .. } => { }
} }
fn f307(a0: &mut mi_sketch::TargetBuilder, a1: &[&mi_core::KeyColumn], a2: &mi_core::Column<'_>) -> mi_sketch::Result<()> { <mi_sketch::TargetBuilder>::push(a0, a1, a2) }
fn f308(a0: &mut mi_sketch::TargetBuilder, a1: &[u64], a2: &mi_core::Column<'_>) -> mi_sketch::Result<()> { <mi_sketch::TargetBuilder>::push_hashed(a0, a1, a2) }
fn f309(a0: mi_sketch::TargetBuilder) -> mi_sketch::Result<mi_sketch::TargetSketch> { <mi_sketch::TargetBuilder>::finish(a0) }
fn f310(a: mi_sketch::TargetBuilder) -> impl std::marker::Send + std::marker::Unpin + std::fmt::Debug { a }
use mi_sketch::TargetSketch as _;
fn f311(a: &mi_sketch::TargetSketch<>) { match a {
    mi_sketch::TargetSketch { .. } => { }
} }
fn f312(a0: &mi_sketch::TargetSketch, a1: &mi_sketch::CandidateSketch, a2: &str) -> mi_sketch::Result<mi_sketch::Joined> { <mi_sketch::TargetSketch>::join(a0, a1, a2) }
fn f313(a0: &mi_sketch::TargetSketch, a1: &mi_sketch::CandidateSketch, a2: &str, a3: &str) -> mi_sketch::Result<mi_sketch::Joined> { <mi_sketch::TargetSketch>::join_by(a0, a1, a2, a3) }
fn f314<'s, >(a0: &'s mi_sketch::TargetSketch) -> &'s mi_sketch::Scheme { <mi_sketch::TargetSketch>::scheme(a0) }
fn f315(a0: &mi_sketch::TargetSketch) -> usize { <mi_sketch::TargetSketch>::size(a0) }
fn f316(a0: &mi_sketch::TargetSketch) -> std::option::Option<usize> { <mi_sketch::TargetSketch>::key_parts(a0) }
fn f317(a0: &mi_sketch::TargetSketch) -> usize { <mi_sketch::TargetSketch>::len(a0) }
fn f318(a0: &mi_sketch::TargetSketch) -> bool { <mi_sketch::TargetSketch>::is_empty(a0) }
fn f319(a0: &mi_sketch::TargetSketch) -> u64 { <mi_sketch::TargetSketch>::rows(a0) }
fn f320(a0: &mi_sketch::TargetSketch) -> u64 { <mi_sketch::TargetSketch>::missing_keys(a0) }
fn f321(a0: &mi_sketch::TargetSketch) -> u64 { <mi_sketch::TargetSketch>::missing_targets(a0) }
fn f322<'s, >(a0: &'s mi_sketch::TargetSketch) -> &'s [u64] { <mi_sketch::TargetSketch>::key_hashes(a0) }
fn f323<'s, >(a0: &'s mi_sketch::TargetSketch) -> &'s mi_core::Column<'static> { <mi_sketch::TargetSketch>::target(a0) }
fn f324(a0: &mi_sketch::TargetSketch) -> std::vec::Vec<u8> { <mi_sketch::TargetSketch>::to_bytes(a0) }
fn f325(a0: &[u8]) -> mi_sketch::Result<mi_sketch::TargetSketch> { <mi_sketch::TargetSketch>::from_bytes(a0) }
fn f326(a: mi_sketch::TargetSketch) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
fn f327<'de>(a: mi_sketch::TargetSketch) -> impl serde::Deserialize<'de> { a }

use mi_estimators::AutoEstimator as _;
fn f328(a: &mi_estimators::AutoEstimator<>) { match a {
    mi_estimators::AutoEstimator { .. } => { }
} }
fn f329(a0: usize) -> mi_core::Result<mi_estimators::AutoEstimator> { <mi_estimators::AutoEstimator>::new(a0) }
fn f330(a0: mi_estimators::AutoEstimator, a1: mi_estimators::Scale) -> mi_estimators::AutoEstimator { <mi_estimators::AutoEstimator>::with_scale(a0, a1) }
fn f331(a0: mi_estimators::AutoEstimator, a1: mi_estimators::Ties) -> mi_estimators::AutoEstimator { <mi_estimators::AutoEstimator>::with_ties(a0, a1) }
fn f332(a0: mi_estimators::AutoEstimator, a1: mi_estimators::Singletons) -> mi_estimators::AutoEstimator { <mi_estimators::AutoEstimator>::with_singletons(a0, a1) }
fn f333(a: mi_estimators::AutoEstimator) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
fn f334(a: &mi_estimators::AutoEstimator) -> impl mi_core::Described { a }
use mi_estimators::DcKsg as _;
fn f335(a: &mi_estimators::DcKsg<>) { match a {
    mi_estimators::DcKsg { .. } => { }
} }
fn f336(a0: usize) -> mi_core::Result<mi_estimators::DcKsg> { <mi_estimators::DcKsg>::new(a0) }
fn f337(a0: mi_estimators::DcKsg, a1: mi_estimators::Scale) -> mi_estimators::DcKsg { <mi_estimators::DcKsg>::with_scale(a0, a1) }
fn f338(a0: mi_estimators::DcKsg, a1: mi_estimators::Ties) -> mi_estimators::DcKsg { <mi_estimators::DcKsg>::with_ties(a0, a1) }
fn f339(a0: mi_estimators::DcKsg, a1: mi_estimators::Singletons) -> mi_estimators::DcKsg { <mi_estimators::DcKsg>::with_singletons(a0, a1) }
fn f340(a: mi_estimators::DcKsg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
fn f341(a: &mi_estimators::DcKsg) -> impl mi_core::Described { a }
use mi_estimators::Singletons as _;
fn f342(a: &mi_estimators::Singletons<>) { match a {
    mi_estimators::Singletons::Drop {  } => { }
    mi_estimators::Singletons::Ross {  } => { }
    _ => {} } }
fn f343(a: mi_estimators::Singletons) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_estimators::entropy as _;
fn f344(a0: &mi_core::Column<'_>) -> mi_core::Result<f64> { mi_estimators::entropy(a0) }
use mi_estimators::normalized_mi as _;
fn f345(a0: &(impl mi_core::Estimator + ?std::marker::Sized), a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>) -> mi_core::Result<f64> { mi_estimators::normalized_mi(a0, a1, a2) }
use mi_estimators::Ksg as _;
fn f346(a: &mi_estimators::Ksg<>) { match a {
    mi_estimators::Ksg { .. } => { }
} }
fn f347(a0: usize) -> mi_core::Result<mi_estimators::Ksg> { <mi_estimators::Ksg>::new(a0) }
fn f348(a0: mi_estimators::Ksg, a1: mi_estimators::Scale) -> mi_estimators::Ksg { <mi_estimators::Ksg>::with_scale(a0, a1) }
fn f349(a: mi_estimators::Ksg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
fn f350(a: &mi_estimators::Ksg) -> impl mi_core::Described { a }
use mi_estimators::mi_core as _;
use mi_estimators::MillerMadow as _;
fn f351(a: &mi_estimators::MillerMadow<>) { match a {
    mi_estimators::MillerMadow {  } => { }
} }
fn f352(a: mi_estimators::MillerMadow) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
fn f353(a: &mi_estimators::MillerMadow) -> impl mi_core::Described { a }
use mi_estimators::MixedKsg as _;
fn f354(a: &mi_estimators::MixedKsg<>) { match a {
    mi_estimators::MixedKsg { .. } => { }
} }
fn f355(a0: usize) -> mi_core::Result<mi_estimators::MixedKsg> { <mi_estimators::MixedKsg>::new(a0) }
fn f356(a0: mi_estimators::MixedKsg, a1: mi_estimators::Scale) -> mi_estimators::MixedKsg { <mi_estimators::MixedKsg>::with_scale(a0, a1) }
fn f357(a0: mi_estimators::MixedKsg, a1: mi_estimators::Ties) -> mi_estimators::MixedKsg { <mi_estimators::MixedKsg>::with_ties(a0, a1) }
fn f358(a: mi_estimators::MixedKsg) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
fn f359(a: &mi_estimators::MixedKsg) -> impl mi_core::Described { a }
use mi_estimators::Mle as _;
fn f360(a: &mi_estimators::Mle<>) { match a {
    mi_estimators::Mle {  } => { }
} }
fn f361(a: mi_estimators::Mle) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + mi_core::Component + mi_core::Estimator { a }
fn f362(a: &mi_estimators::Mle) -> impl mi_core::Described { a }
use mi_estimators::Scale as _;
fn f363(a: &mi_estimators::Scale<>) { match a {
    mi_estimators::Scale::Std {  } => { }
    mi_estimators::Scale::Rank {  } => { }
    mi_estimators::Scale::None {  } => { }
    _ => {} } }
fn f364(a: mi_estimators::Scale) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_estimators::Ties as _;
fn f365(a: &mi_estimators::Ties<>) { match a {
    mi_estimators::Ties::Open {  } => { }
    mi_estimators::Ties::Published {  } => { }
    _ => {} } }
fn f366(a: mi_estimators::Ties) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_estimators::KeyAdjusted as _;
fn f367(a: &mi_estimators::KeyAdjusted<>) { match a {
    mi_estimators::KeyAdjusted { adjusted_mi: a0, steady_mi: a1, p_value: a2, p_unordered: a3, rows: a4, keys: a5, .. } => { is::<f64>(&raw const *a0); is::<f64>(&raw const *a1); is::<f64>(&raw const *a2); is::<f64>(&raw const *a3); is::<u64>(&raw const *a4); is::<usize>(&raw const *a5); }
} }
fn f368(a: mi_estimators::KeyAdjusted) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq { a }
use mi_estimators::KeyOrder as _;
fn f369<'a>(a: &mi_estimators::KeyOrder<'a>) { match a {
    mi_estimators::KeyOrder::None {  } => { }
    mi_estimators::KeyOrder::Whole { 0: a0 } => { is::<&'a [f64]>(&raw const *a0); }
    mi_estimators::KeyOrder::Time { 0: a0 } => { is::<&'a [f64]>(&raw const *a0); }
    _ => {} } }
fn f370<'a>(a: mi_estimators::KeyOrder<'a>) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug { a }
use mi_estimators::KeyedTarget as _;
fn f371(a: &mi_estimators::KeyedTarget<>) { match a {
    mi_estimators::KeyedTarget { .. } => { }
} }
fn f372(a0: &[u32], a1: &mi_core::Column<'_>) -> mi_core::Result<mi_estimators::KeyedTarget> { <mi_estimators::KeyedTarget>::new(a0, a1) }
fn f373(a0: mi_estimators::KeyedTarget, a1: &[impl std::convert::AsRef<[u64]>]) -> mi_core::Result<mi_estimators::KeyedTarget> { <mi_estimators::KeyedTarget>::with_parts(a0, a1) }
fn f374(a0: mi_estimators::KeyedTarget, a1: usize, a2: &[f64]) -> mi_core::Result<mi_estimators::KeyedTarget> { <mi_estimators::KeyedTarget>::with_order(a0, a1, a2) }
fn f375(a0: mi_estimators::KeyedTarget, a1: usize, a2: &[f64]) -> mi_core::Result<mi_estimators::KeyedTarget> { <mi_estimators::KeyedTarget>::with_times(a0, a1, a2) }
fn f376(a0: &mi_estimators::KeyedTarget, a1: &[u32], a2: &mi_core::Column<'_>, a3: u64) -> mi_core::Result<mi_estimators::KeyAdjusted> { <mi_estimators::KeyedTarget>::score(a0, a1, a2, a3) }
fn f377(a: mi_estimators::KeyedTarget) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
use mi_estimators::MIN_KEYS as _;
const _: usize = mi_estimators::MIN_KEYS;
use mi_estimators::key_adjusted as _;
fn f378(a0: &[&[u64]], a1: &mi_core::Column<'_>, a2: &mi_core::Column<'_>, a3: u64) -> mi_core::Result<mi_estimators::KeyAdjusted> { mi_estimators::key_adjusted(a0, a1, a2, a3) }
use mi_estimators::key_adjusted_in_order as _;
fn f379(a0: &[&[u64]], a1: &[mi_estimators::KeyOrder<'_>], a2: &mi_core::Column<'_>, a3: &mi_core::Column<'_>, a4: u64) -> mi_core::Result<mi_estimators::KeyAdjusted> { mi_estimators::key_adjusted_in_order(a0, a1, a2, a3, a4) }
use mi_estimators::q_values as _;
fn f380(a0: &[f64]) -> std::vec::Vec<f64> { mi_estimators::q_values(a0) }

use mi_plugins::Check as _;
fn f381(a: &mi_plugins::Check<>) { match a {
    mi_plugins::Check { name: a0, outcome: a1, detail: a2, .. } => { is::<&'static str>(&raw const *a0); is::<mi_plugins::Outcome>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
} }
fn f382(a: mi_plugins::Check) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_plugins::Outcome as _;
fn f383(a: &mi_plugins::Outcome<>) { match a {
    mi_plugins::Outcome::Passed {  } => { }
    mi_plugins::Outcome::Failed {  } => { }
    mi_plugins::Outcome::Skipped {  } => { }
    _ => {} } }
fn f384(a: mi_plugins::Outcome) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display { a }
use mi_plugins::check as _;
fn f385(a0: &dyn mi_core::Estimator) -> std::vec::Vec<mi_plugins::Check> { mi_plugins::check(a0) }
use mi_plugins::check_aggregator as _;
fn f386(a0: &mi_core::AnyAggregator) -> std::vec::Vec<mi_plugins::Check> { mi_plugins::check_aggregator(a0) }
use mi_plugins::check_entry as _;
fn f387(a0: &mi_core::Registry, a1: mi_core::Role, a2: &str, a3: &mi_core::Options) -> mi_core::Result<std::vec::Vec<mi_plugins::Check>> { mi_plugins::check_entry(a0, a1, a2, a3) }
use mi_plugins::check_hasher as _;
fn f388(a0: &dyn mi_core::Hasher) -> std::vec::Vec<mi_plugins::Check> { mi_plugins::check_hasher(a0) }
use mi_plugins::check_sampler as _;
fn f389(a0: &dyn mi_core::Sampler) -> std::vec::Vec<mi_plugins::Check> { mi_plugins::check_sampler(a0) }
use mi_plugins::Error as _;
fn f390(a: &mi_plugins::Error<>) { match a {
    mi_plugins::Error::Unreadable { path: a0, cause: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::io::Error>(&raw const *a1); }
    mi_plugins::Error::NotALibrary { path: a0, reason: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    mi_plugins::Error::NoEntryPoint { path: a0, .. } => { is::<std::path::PathBuf>(&raw const *a0); }
    mi_plugins::Error::AbiVersion { path: a0, found: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<u32>(&raw const *a1); }
    mi_plugins::Error::Refused { path: a0, reason: a1, .. } => { is::<std::path::PathBuf>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
    _ => {} } }
fn f391(a: mi_plugins::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display { a }
use mi_plugins::load as _;
fn f392(a0: &mut mi_core::Registry, a1: impl std::convert::AsRef<std::path::Path>) -> std::result::Result<std::vec::Vec<&'static str>, mi_plugins::Error> { mi_plugins::load(a0, a1) }
use mi_plugins::mi_core as _;
use mi_plugins::export as _;
use mi_plugins::export_estimators as _;

use mi_tables::Batch as _;
fn f393(a: &mi_tables::Batch<>) { match a {
    mi_tables::Batch { .. } => { }
} }
fn f394(a0: &mi_tables::Batch, a1: usize, a2: mi_core::KeyRules) -> std::result::Result<mi_core::KeyColumn, mi_tables::TableError> { <mi_tables::Batch>::keys(a0, a1, a2) }
fn f395(a0: &mi_tables::Batch) -> usize { <mi_tables::Batch>::len(a0) }
fn f396(a0: &mi_tables::Batch, a1: usize) -> std::result::Result<mi_core::Column<'static>, mi_tables::TableError> { <mi_tables::Batch>::values(a0, a1) }
fn f397(a: mi_tables::Batch) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug { a }
use mi_tables::ColumnInfo as _;
fn f398(a: &mi_tables::ColumnInfo<>) { match a {
    mi_tables::ColumnInfo { name: a0, kind: a1, stored: a2, .. } => { is::<std::string::String>(&raw const *a0); is::<std::option::Option<mi_core::Kind>>(&raw const *a1); is::<mi_tables::Stored>(&raw const *a2); }
} }
fn f399(a: mi_tables::ColumnInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
fn f400<'de>(a: mi_tables::ColumnInfo) -> impl serde::Deserialize<'de> { a }
use mi_tables::Dialect as _;
fn f401(a: &mi_tables::Dialect<>) { match a {
    mi_tables::Dialect { format: a0, compression: a1, parts: a2, encoding: a3, byte_order_mark: a4, delimiter: a5, decimal: a6, skip_rows: a7, header: a8, .. } => { is::<&'static str>(&raw const *a0); is::<std::option::Option<&'static str>>(&raw const *a1); is::<std::option::Option<usize>>(&raw const *a2); is::<std::option::Option<&'static str>>(&raw const *a3); is::<std::option::Option<bool>>(&raw const *a4); is::<std::option::Option<char>>(&raw const *a5); is::<std::option::Option<mi_tables::DecimalMark>>(&raw const *a6); is::<std::option::Option<u64>>(&raw const *a7); is::<std::option::Option<bool>>(&raw const *a8); }
} }
fn f402(a: mi_tables::Dialect) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize + std::fmt::Display { a }
use mi_tables::Stored as _;
fn f403(a: &mi_tables::Stored<>) { match a {
    mi_tables::Stored::Text {  } => { }
    mi_tables::Stored::Integer {  } => { }
    mi_tables::Stored::Decimal {  } => { }
    mi_tables::Stored::Boolean {  } => { }
    mi_tables::Stored::Date {  } => { }
    mi_tables::Stored::Instant {  } => { }
    mi_tables::Stored::Vector {  } => { }
    mi_tables::Stored::Other {  } => { }
    _ => {} } }
fn f404(a: mi_tables::Stored) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::hash::Hash + serde::Serialize + std::fmt::Display { a }
fn f405<'de>(a: mi_tables::Stored) -> impl serde::Deserialize<'de> { a }
use mi_tables::Found as _;
fn f406(a: &mi_tables::Found<>) { match a {
    mi_tables::Found { source: a0, path: a1, name: a2, .. } => { is::<mi_tables::Source>(&raw const *a0); is::<std::path::PathBuf>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
} }
fn f407(a: mi_tables::Found) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_tables::discover as _;
fn f408(a0: &std::path::Path) -> std::vec::Vec<std::result::Result<mi_tables::Found, mi_tables::TableError>> { mi_tables::discover(a0) }
use mi_tables::TableError as _;
fn f409(a: &mi_tables::TableError<>) { match a {
    mi_tables::TableError { .. } => { }
} }
fn f410<'s, >(a0: &'s mi_tables::TableError) -> &'s str { <mi_tables::TableError>::table(a0) }
fn f411(a0: &mi_tables::TableError) -> mi_tables::TableErrorKind { <mi_tables::TableError>::kind(a0) }
fn f412(a0: &mi_tables::TableError) -> std::string::String { <mi_tables::TableError>::reason(a0) }
fn f413(a: mi_tables::TableError) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<std::io::Error> { a }
use mi_tables::TableErrorKind as _;
fn f414(a: &mi_tables::TableErrorKind<>) { match a {
    mi_tables::TableErrorKind::Io { 0: a0 } => { is::<std::io::ErrorKind>(&raw const *a0); }
    mi_tables::TableErrorKind::Malformed {  } => { }
    mi_tables::TableErrorKind::Limit {  } => { }
    mi_tables::TableErrorKind::NoColumn {  } => { }
    mi_tables::TableErrorKind::Unsupported {  } => { }
    mi_tables::TableErrorKind::Option {  } => { }
    _ => {} } }
fn f415(a: mi_tables::TableErrorKind) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_tables::DateOrder as _;
fn f416(a: &mi_tables::DateOrder<>) { match a {
    mi_tables::DateOrder::Dmy {  } => { }
    mi_tables::DateOrder::Mdy {  } => { }
    mi_tables::DateOrder::Ymd {  } => { }
    _ => {} } }
fn f417(a: mi_tables::DateOrder) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
fn f418<'de>(a: mi_tables::DateOrder) -> impl serde::Deserialize<'de> { a }
use mi_tables::DecimalMark as _;
fn f419(a: &mi_tables::DecimalMark<>) { match a {
    mi_tables::DecimalMark::Point {  } => { }
    mi_tables::DecimalMark::Comma {  } => { }
} }
fn f420(a: mi_tables::DecimalMark) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
fn f421<'de>(a: mi_tables::DecimalMark) -> impl serde::Deserialize<'de> { a }
use mi_tables::ReadOptions as _;
fn f422(a: &mi_tables::ReadOptions<>) { match a {
    mi_tables::ReadOptions { delimiter: a0, encoding: a1, decimal: a2, skip_rows: a3, no_header: a4, no_quotes: a5, date_order: a6, first_year: a7, missing: a8, keep_placeholders: a9, no_marks: a10, labels: a11, numbers: a12, dates: a13, max_unpacked: a14, .. } => { is::<std::option::Option<char>>(&raw const *a0); is::<std::option::Option<std::string::String>>(&raw const *a1); is::<std::option::Option<mi_tables::DecimalMark>>(&raw const *a2); is::<std::option::Option<usize>>(&raw const *a3); is::<bool>(&raw const *a4); is::<bool>(&raw const *a5); is::<std::option::Option<mi_tables::DateOrder>>(&raw const *a6); is::<std::option::Option<u16>>(&raw const *a7); is::<std::vec::Vec<std::string::String>>(&raw const *a8); is::<bool>(&raw const *a9); is::<bool>(&raw const *a10); is::<std::vec::Vec<std::string::String>>(&raw const *a11); is::<std::vec::Vec<std::string::String>>(&raw const *a12); is::<std::vec::Vec<std::string::String>>(&raw const *a13); is::<std::option::Option<u64>>(&raw const *a14); }
} }
fn f423(a0: &mut mi_tables::ReadOptions, a1: &str, a2: &str) -> std::result::Result<(), mi_tables::TableError> { <mi_tables::ReadOptions>::set(a0, a1, a2) }
fn f424(a: mi_tables::ReadOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + serde::Serialize { a }
fn f425<'de>(a: mi_tables::ReadOptions) -> impl serde::Deserialize<'de> where mi_tables::ReadOptions: std::default::Default { a }
use mi_tables::Table as _;
fn f426(a: &mi_tables::Table<>) { match a {
    mi_tables::Table { .. } => { }
} }
fn f427<'s, >(a0: &'s mi_tables::Table) -> &'s [mi_tables::ColumnInfo] { <mi_tables::Table>::columns(a0) }
fn f428<'s, >(a0: &'s mi_tables::Table) -> &'s mi_tables::Dialect { <mi_tables::Table>::dialect(a0) }
fn f429(a0: &mi_tables::Table, a1: &str) -> std::result::Result<usize, mi_tables::TableError> { <mi_tables::Table>::find(a0, a1) }
fn f430(a0: &mut mi_tables::Table, a1: &[usize]) { <mi_tables::Table>::select(a0, a1) }
fn f431(a0: &mut mi_tables::Table) -> std::result::Result<std::option::Option<mi_tables::Batch>, mi_tables::TableError> { <mi_tables::Table>::next_batch(a0) }
fn f432(a: mi_tables::Table) -> impl std::marker::Send + std::marker::Unpin { a }
use mi_tables::Shape as _;
fn f433(a: &mi_tables::Shape<>) { match a {
    mi_tables::Shape::Stored {  } => { }
    mi_tables::Shape::Long {  } => { }
    _ => {} } }
fn f434(a: mi_tables::Shape) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + serde::Serialize + std::fmt::Display + std::str::FromStr { a }
fn f435<'de>(a: mi_tables::Shape) -> impl serde::Deserialize<'de> { a }
use mi_tables::Source as _;
fn f436(a: &mi_tables::Source<>) { match a {
    mi_tables::Source { .. } => { }
} }
fn f437(a0: impl std::convert::Into<std::path::PathBuf>) -> mi_tables::Source { <mi_tables::Source>::path(a0) }
fn f438() -> mi_tables::Source { <mi_tables::Source>::stdin() }
fn f439(a0: impl std::convert::Into<std::string::String>, a1: std::boxed::Box<dyn mi_search::arrow_array::RecordBatchReader + std::marker::Send>) -> mi_tables::Source { <mi_tables::Source>::arrow(a0, a1) }
fn f440(a0: mi_tables::Source, a1: impl std::convert::Into<std::string::String>) -> mi_tables::Source { <mi_tables::Source>::named(a0, a1) }
fn f441(a0: mi_tables::Source, a1: mi_tables::Shape) -> mi_tables::Source { <mi_tables::Source>::shaped(a0, a1) }
fn f442<'s, >(a0: &'s mi_tables::Source) -> &'s str { <mi_tables::Source>::name(a0) }
fn f443<T, E: std::convert::From<mi_tables::TableError>>(a0: &mi_tables::Source, a1: &mi_tables::ReadOptions, a2: impl std::ops::FnMut(&mut mi_tables::Table) -> std::result::Result<T, E>) -> std::result::Result<(T,std::vec::Vec<std::string::String>,), E> { <mi_tables::Source>::scan::<T, E>(a0, a1, a2) }
fn f444(a: mi_tables::Source) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_tables::Grain as _;
fn f445(a: &mi_tables::Grain<>) { match a {
    mi_tables::Grain::Exact {  } => { }
    mi_tables::Grain::Hour {  } => { }
    mi_tables::Grain::Day {  } => { }
    mi_tables::Grain::Month {  } => { }
    mi_tables::Grain::Quarter {  } => { }
    mi_tables::Grain::Year {  } => { }
    _ => {} } }
fn f446(a: mi_tables::Grain) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + std::hash::Hash + serde::Serialize + std::fmt::Display + std::str::FromStr { a }
fn f447<'de>(a: mi_tables::Grain) -> impl serde::Deserialize<'de> { a }

use mi_search::arrow_array as _;
use mi_search::arrow_schema as _;
use mi_search::mi_core as _;
use mi_search::mi_sketch as _;
use mi_search::Added as _;
fn f448(a: &mi_search::Added<>) { match a {
    mi_search::Added { name: a0, table: a1, query_key: a2, key: a3, column: a4, agg: a5, score: a6, filled: a7, grain: a8, filter: a9, gain: a10, explained: a11, doubtful: a12, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); is::<std::vec::Vec<std::string::String>>(&raw const *a3); is::<std::string::String>(&raw const *a4); is::<std::string::String>(&raw const *a5); is::<f64>(&raw const *a6); is::<u64>(&raw const *a7); is::<std::option::Option<mi_tables::Grain>>(&raw const *a8); is::<std::vec::Vec<(std::string::String,std::string::String,)>>(&raw const *a9); is::<std::option::Option<f64>>(&raw const *a10); is::<std::option::Option<f64>>(&raw const *a11); is::<bool>(&raw const *a12); }
} }
fn f449(a: mi_search::Added) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::AugmentReport as _;
fn f450(a: &mi_search::AugmentReport<>) { match a {
    mi_search::AugmentReport { rows: a0, added: a1, passed_over: a2, skipped: a3, reason: a4, warnings: a5, .. } => { is::<u64>(&raw const *a0); is::<std::vec::Vec<mi_search::Added>>(&raw const *a1); is::<std::vec::Vec<mi_search::PassedOver>>(&raw const *a2); is::<std::vec::Vec<mi_search::Skipped>>(&raw const *a3); is::<std::option::Option<std::string::String>>(&raw const *a4); is::<std::vec::Vec<std::string::String>>(&raw const *a5); }
} }
fn f451(a: mi_search::AugmentReport) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::PassedOver as _;
fn f452(a: &mi_search::PassedOver<>) { match a {
    mi_search::PassedOver { table: a0, column: a1, repeats: a2, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); is::<std::string::String>(&raw const *a2); }
} }
fn f453(a: mi_search::PassedOver) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_search::Engine as _;
fn f454(a: &mi_search::Engine<>) { match a {
    mi_search::Engine { .. } => { }
} }
fn f455() -> mi_search::Result<mi_search::Engine> { <mi_search::Engine>::new() }
fn f456(a0: mi_core::Registry) -> mi_search::Engine { <mi_search::Engine>::with_registry(a0) }
fn f457(a0: mi_search::Engine, a1: usize) -> mi_search::Result<mi_search::Engine> { <mi_search::Engine>::threads(a0, a1) }
fn f458(a0: mi_search::Engine, a1: impl std::ops::Fn(mi_search::Progress) -> std::ops::ControlFlow<()> + std::marker::Send + std::marker::Sync + 'static) -> mi_search::Engine { <mi_search::Engine>::on_progress(a0, a1) }
fn f459<'s, >(a0: &'s mi_search::Engine) -> &'s mi_core::Registry { <mi_search::Engine>::registry(a0) }
fn f460(a0: &mi_search::Engine, a1: &[mi_search::Lake], a2: impl std::convert::AsRef<std::path::Path>, a3: &mi_search::IndexOptions) -> mi_search::Result<mi_search::IndexReport> { <mi_search::Engine>::index(a0, a1, a2, a3) }
fn f461(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Lake, a3: &mi_search::SearchOptions) -> mi_search::Result<mi_search::SearchResult> { <mi_search::Engine>::search(a0, a1, a2, a3) }
fn f462(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Lake, a3: impl std::convert::AsRef<std::path::Path>, a4: &mi_search::AugmentOptions) -> mi_search::Result<mi_search::AugmentReport> { <mi_search::Engine>::augment(a0, a1, a2, a3, a4) }
fn f463(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_search::Lake, a3: &mi_search::AugmentOptions) -> mi_search::Result<(mi_search::AugmentReport,mi_search::arrow_schema::SchemaRef,std::vec::Vec<mi_search::arrow_array::RecordBatch>,)> { <mi_search::Engine>::augment_to_arrow(a0, a1, a2, a3) }
fn f464(a0: &mi_search::Engine, a1: &mi_search::Query, a2: &mi_tables::Source, a3: &str, a4: &mi_search::EstimateOptions) -> mi_search::Result<mi_search::EstimateResult> { <mi_search::Engine>::estimate(a0, a1, a2, a3, a4) }
fn f465(a0: &mi_search::Engine, a1: &mi_tables::Source, a2: &mi_search::LakeOptions) -> mi_search::Result<mi_search::TableInfo> { <mi_search::Engine>::info(a0, a1, a2) }
fn f466(a: mi_search::Engine) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_search::Progress as _;
fn f467(a: &mi_search::Progress<>) { match a {
    mi_search::Progress { tables_done: a0, tables: a1, rows: a2, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); is::<u64>(&raw const *a2); }
} }
fn f468(a: mi_search::Progress) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_search::Error as _;
fn f469(a: &mi_search::Error<>) { match a {
    mi_search::Error::Core { 0: a0 } => { is::<mi_core::Error>(&raw const *a0); }
    mi_search::Error::Sketch { 0: a0 } => { is::<mi_sketch::Error>(&raw const *a0); }
    mi_search::Error::Table { 0: a0 } => { is::<mi_tables::TableError>(&raw const *a0); }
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
fn f470(a: mi_search::Error) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::fmt::Debug + std::error::Error + std::fmt::Display + std::convert::From<mi_core::Error> + std::convert::From<mi_tables::TableError> + std::convert::From<mi_sketch::Error> { a }
use mi_search::Result as _;
use mi_search::EstimateResult as _;
fn f471(a: &mi_search::EstimateResult<>) { match a {
    mi_search::EstimateResult { mi: a0, reason: a1, mi_raw: a2, estimator: a3, rows: a4, rows_used: a5, rows_missing: a6, keys: a7, adjusted_mi: a8, p_value: a9, adjusted_reason: a10, grain: a11, warnings: a12, .. } => { is::<std::option::Option<f64>>(&raw const *a0); is::<std::option::Option<std::string::String>>(&raw const *a1); is::<std::option::Option<f64>>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<usize>(&raw const *a4); is::<usize>(&raw const *a5); is::<usize>(&raw const *a6); is::<usize>(&raw const *a7); is::<std::option::Option<f64>>(&raw const *a8); is::<std::option::Option<f64>>(&raw const *a9); is::<std::option::Option<std::string::String>>(&raw const *a10); is::<std::option::Option<mi_tables::Grain>>(&raw const *a11); is::<std::vec::Vec<std::string::String>>(&raw const *a12); }
} }
fn f472(a: mi_search::EstimateResult) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::Index as _;
fn f473(a: &mi_search::Index<>) { match a {
    mi_search::Index { .. } => { }
} }
fn f474(a0: impl std::convert::AsRef<std::path::Path>) -> bool { <mi_search::Index>::exists(a0) }
fn f475(a0: impl std::convert::AsRef<std::path::Path>) -> mi_search::Result<mi_search::Index> { <mi_search::Index>::open(a0) }
fn f476(a0: &mi_search::Index) -> mi_search::Result<mi_search::IndexInfo> { <mi_search::Index>::info(a0) }
fn f477(a0: &mi_search::Index) -> mi_search::Result<()> { <mi_search::Index>::verify(a0) }
fn f478(a: mi_search::Index) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug { a }
fn f479(a: mi_search::Lake) -> impl std::convert::From<mi_search::Index> { a }
use mi_search::IndexInfo as _;
fn f480(a: &mi_search::IndexInfo<>) { match a {
    mi_search::IndexInfo { format_version: a0, size: a1, seed: a2, hasher: a3, key_rules: a4, aggs: a5, bytes: a6, contents: a7, .. } => { is::<u32>(&raw const *a0); is::<usize>(&raw const *a1); is::<u64>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<mi_core::KeyRules>(&raw const *a4); is::<std::vec::Vec<std::string::String>>(&raw const *a5); is::<u64>(&raw const *a6); is::<std::vec::Vec<mi_search::IndexedTable>>(&raw const *a7); }
} }
fn f481(a: mi_search::IndexInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::IndexedTable as _;
fn f482(a: &mi_search::IndexedTable<>) { match a {
    mi_search::IndexedTable { table: a0, path: a1, rows: a2, features: a3, join_keys: a4, grains: a5, reason: a6, warnings: a7, .. } => { is::<std::string::String>(&raw const *a0); is::<std::option::Option<std::string::String>>(&raw const *a1); is::<u64>(&raw const *a2); is::<usize>(&raw const *a3); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a4); is::<std::collections::BTreeMap<std::string::String, mi_tables::Grain>>(&raw const *a5); is::<std::option::Option<std::string::String>>(&raw const *a6); is::<std::vec::Vec<std::string::String>>(&raw const *a7); }
} }
fn f483(a: mi_search::IndexedTable) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::IndexReport as _;
fn f484(a: &mi_search::IndexReport<>) { match a {
    mi_search::IndexReport { tables: a0, tables_added: a1, tables_updated: a2, tables_unchanged: a3, tables_removed: a4, bytes: a5, skipped: a6, warnings: a7, .. } => { is::<usize>(&raw const *a0); is::<usize>(&raw const *a1); is::<usize>(&raw const *a2); is::<usize>(&raw const *a3); is::<usize>(&raw const *a4); is::<u64>(&raw const *a5); is::<std::vec::Vec<mi_search::Skipped>>(&raw const *a6); is::<std::vec::Vec<std::string::String>>(&raw const *a7); }
} }
fn f485(a: mi_search::IndexReport) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq + std::cmp::Eq + serde::Serialize { a }
use mi_search::TableInfo as _;
fn f486(a: &mi_search::TableInfo<>) { match a {
    mi_search::TableInfo { table: a0, dialect: a1, rows: a2, columns: a3, join_keys: a4, grains: a5, warnings: a6, .. } => { is::<std::string::String>(&raw const *a0); is::<mi_tables::Dialect>(&raw const *a1); is::<u64>(&raw const *a2); is::<std::vec::Vec<mi_tables::ColumnInfo>>(&raw const *a3); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a4); is::<std::collections::BTreeMap<std::string::String, mi_tables::Grain>>(&raw const *a5); is::<std::vec::Vec<std::string::String>>(&raw const *a6); }
} }
fn f487(a: mi_search::TableInfo) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + serde::Serialize { a }
use mi_search::Lake as _;
fn f488(a: &mi_search::Lake<>) { match a {
    mi_search::Lake { .. } => { }
} }
fn f489(a0: impl std::convert::AsRef<std::path::Path>) -> mi_search::Result<mi_search::Lake> { <mi_search::Lake>::open(a0) }
fn f490(a0: impl std::iter::IntoIterator<Item = mi_tables::Source>) -> mi_search::Result<mi_search::Lake> { <mi_search::Lake>::from_tables(a0) }
fn f491(a: mi_search::Lake) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug + std::convert::From<mi_search::Index> { a }
use mi_search::ColumnInfo as _;
use mi_search::DateOrder as _;
use mi_search::DecimalMark as _;
use mi_search::Dialect as _;
use mi_search::Grain as _;
use mi_search::ReadOptions as _;
use mi_search::Shape as _;
use mi_search::Source as _;
use mi_search::Stored as _;
use mi_search::TableError as _;
use mi_search::TableErrorKind as _;
use mi_search::AugmentOptions as _;
fn f492(a: &mi_search::AugmentOptions<>) { match a {
    mi_search::AugmentOptions { lake: a0, join: a1, top: a2, columns: a3, exact: a4, escape_formulas: a5, select: a6, all: a7, sort: a8, estimator: a9, estimator_options: a10, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<mi_search::JoinOptions>(&raw const *a1); is::<usize>(&raw const *a2); is::<std::vec::Vec<std::string::String>>(&raw const *a3); is::<bool>(&raw const *a4); is::<bool>(&raw const *a5); is::<bool>(&raw const *a6); is::<bool>(&raw const *a7); is::<mi_search::Sort>(&raw const *a8); is::<std::string::String>(&raw const *a9); is::<mi_core::Options>(&raw const *a10); }
} }
fn f493(a0: &mut mi_search::AugmentOptions, a1: &str, a2: &str) -> mi_search::Result<()> { <mi_search::AugmentOptions>::set(a0, a1, a2) }
fn f494(a: mi_search::AugmentOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::EstimateOptions as _;
fn f495(a: &mi_search::EstimateOptions<>) { match a {
    mi_search::EstimateOptions { lake: a0, join: a1, agg: a2, agg_options: a3, sampler: a4, estimator: a5, estimator_options: a6, exact: a7, sampler_options: a8, right_filter: a9, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<mi_search::JoinOptions>(&raw const *a1); is::<std::string::String>(&raw const *a2); is::<mi_core::Options>(&raw const *a3); is::<std::string::String>(&raw const *a4); is::<std::string::String>(&raw const *a5); is::<mi_core::Options>(&raw const *a6); is::<bool>(&raw const *a7); is::<mi_core::Options>(&raw const *a8); is::<std::vec::Vec<(std::string::String,std::string::String,)>>(&raw const *a9); }
} }
fn f496(a0: &mut mi_search::EstimateOptions, a1: &str, a2: &str) -> mi_search::Result<()> { <mi_search::EstimateOptions>::set(a0, a1, a2) }
fn f497(a: mi_search::EstimateOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::IndexOptions as _;
fn f498(a: &mi_search::IndexOptions<>) { match a {
    mi_search::IndexOptions { lake: a0, prune: a1, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<bool>(&raw const *a1); }
} }
fn f499(a0: &mut mi_search::IndexOptions, a1: &str, a2: &str) -> mi_search::Result<()> { <mi_search::IndexOptions>::set(a0, a1, a2) }
fn f500(a: mi_search::IndexOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::JoinOptions as _;
fn f501(a: &mi_search::JoinOptions<>) { match a {
    mi_search::JoinOptions { grain: a0, lag: a1, filter: a2, given: a3, ignore_order: a4, all_keys: a5, .. } => { is::<std::option::Option<mi_tables::Grain>>(&raw const *a0); is::<u32>(&raw const *a1); is::<std::vec::Vec<(std::string::String,std::string::String,)>>(&raw const *a2); is::<std::vec::Vec<std::string::String>>(&raw const *a3); is::<bool>(&raw const *a4); is::<bool>(&raw const *a5); }
} }
fn f502(a: mi_search::JoinOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq { a }
use mi_search::LakeOptions as _;
fn f503(a: &mi_search::LakeOptions<>) { match a {
    mi_search::LakeOptions { size: a0, seed: a1, hasher: a2, key_rules: a3, keys: a4, read: a5, hasher_options: a6, aggs: a7, agg_options: a8, shape: a9, indicators: a10, .. } => { is::<std::option::Option<usize>>(&raw const *a0); is::<std::option::Option<u64>>(&raw const *a1); is::<std::option::Option<std::string::String>>(&raw const *a2); is::<std::option::Option<mi_core::KeyRules>>(&raw const *a3); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a4); is::<mi_tables::ReadOptions>(&raw const *a5); is::<mi_core::Options>(&raw const *a6); is::<std::vec::Vec<std::string::String>>(&raw const *a7); is::<mi_core::Options>(&raw const *a8); is::<std::option::Option<mi_tables::Shape>>(&raw const *a9); is::<std::option::Option<std::vec::Vec<std::string::String>>>(&raw const *a10); }
} }
fn f504(a0: &mut mi_search::LakeOptions, a1: &str, a2: &str) -> mi_search::Result<()> { <mi_search::LakeOptions>::set(a0, a1, a2) }
fn f505(a: mi_search::LakeOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default + std::cmp::PartialEq { a }
use mi_search::SearchOptions as _;
fn f506(a: &mi_search::SearchOptions<>) { match a {
    mi_search::SearchOptions { lake: a0, join: a1, top: a2, all: a3, limit: a4, select: a5, exact: a6, sort: a7, estimator: a8, estimator_options: a9, .. } => { is::<mi_search::LakeOptions>(&raw const *a0); is::<mi_search::JoinOptions>(&raw const *a1); is::<usize>(&raw const *a2); is::<bool>(&raw const *a3); is::<std::option::Option<usize>>(&raw const *a4); is::<bool>(&raw const *a5); is::<bool>(&raw const *a6); is::<mi_search::Sort>(&raw const *a7); is::<std::string::String>(&raw const *a8); is::<mi_core::Options>(&raw const *a9); }
} }
fn f507(a0: &mut mi_search::SearchOptions, a1: &str, a2: &str) -> mi_search::Result<()> { <mi_search::SearchOptions>::set(a0, a1, a2) }
fn f508(a: mi_search::SearchOptions) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::default::Default { a }
use mi_search::Sort as _;
fn f509(a: &mi_search::Sort<>) { match a {
    mi_search::Sort::Score {  } => { }
    mi_search::Sort::Mi {  } => { }
    _ => {} } }
fn f510(a: mi_search::Sort) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::marker::Copy + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq { a }
use mi_search::Query as _;
fn f511(a: &mi_search::Query<>) { match a {
    mi_search::Query { table: a0, keys: a1, target: a2, read: a3, .. } => { is::<mi_tables::Source>(&raw const *a0); is::<std::vec::Vec<std::vec::Vec<std::string::String>>>(&raw const *a1); is::<std::string::String>(&raw const *a2); is::<mi_tables::ReadOptions>(&raw const *a3); }
} }
fn f512<S: std::convert::Into<std::string::String>>(a0: mi_tables::Source, a1: impl std::iter::IntoIterator<Item = S>, a2: impl std::convert::Into<std::string::String>) -> mi_search::Query { <mi_search::Query>::new::<S>(a0, a1, a2) }
fn f513(a: mi_search::Query) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::clone::Clone + std::fmt::Debug { a }
use mi_search::Hit as _;
fn f514(a: &mi_search::Hit<>) { match a {
    mi_search::Hit { table: a0, query_key: a1, key: a2, column: a3, agg: a4, score: a5, adjusted_mi: a6, coverage: a7, p_value: a8, q_value: a9, mi: a10, reason: a11, estimator: a12, rows: a13, keys: a14, grain: a15, shape: a16, filter: a17, doubtful: a18, gain: a19, explained: a20, stand_ins: a21, path: a22, .. } => { is::<std::string::String>(&raw const *a0); is::<std::vec::Vec<std::string::String>>(&raw const *a1); is::<std::vec::Vec<std::string::String>>(&raw const *a2); is::<std::string::String>(&raw const *a3); is::<std::string::String>(&raw const *a4); is::<f64>(&raw const *a5); is::<f64>(&raw const *a6); is::<f64>(&raw const *a7); is::<f64>(&raw const *a8); is::<f64>(&raw const *a9); is::<std::option::Option<f64>>(&raw const *a10); is::<std::option::Option<std::string::String>>(&raw const *a11); is::<std::string::String>(&raw const *a12); is::<u64>(&raw const *a13); is::<usize>(&raw const *a14); is::<std::option::Option<mi_tables::Grain>>(&raw const *a15); is::<mi_tables::Shape>(&raw const *a16); is::<std::vec::Vec<(std::string::String,std::string::String,)>>(&raw const *a17); is::<bool>(&raw const *a18); is::<std::option::Option<f64>>(&raw const *a19); is::<std::option::Option<f64>>(&raw const *a20); is::<std::vec::Vec<std::string::String>>(&raw const *a21); is::<std::option::Option<std::path::PathBuf>>(&raw const *a22); }
} }
fn f515(a0: &mi_search::Hit) -> std::string::String { <mi_search::Hit>::feature(a0) }
fn f516(a0: &mi_search::Hit) -> bool { <mi_search::Hit>::counts_rows(a0) }
fn f517(a: mi_search::Hit) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::SearchResult as _;
fn f518(a: &mi_search::SearchResult<>) { match a {
    mi_search::SearchResult { hits: a0, doubtful: a1, skipped: a2, reason: a3, tables: a4, scored: a5, warnings: a6, advice: a7, .. } => { is::<std::vec::Vec<mi_search::Hit>>(&raw const *a0); is::<std::vec::Vec<mi_search::Hit>>(&raw const *a1); is::<std::vec::Vec<mi_search::Skipped>>(&raw const *a2); is::<std::option::Option<std::string::String>>(&raw const *a3); is::<usize>(&raw const *a4); is::<usize>(&raw const *a5); is::<std::vec::Vec<std::string::String>>(&raw const *a6); is::<std::option::Option<std::string::String>>(&raw const *a7); }
} }
fn f519(a: mi_search::SearchResult) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + serde::Serialize { a }
use mi_search::Skipped as _;
fn f520(a: &mi_search::Skipped<>) { match a {
    mi_search::Skipped { table: a0, reason: a1, .. } => { is::<std::string::String>(&raw const *a0); is::<std::string::String>(&raw const *a1); }
} }
fn f521(a: mi_search::Skipped) -> impl std::marker::Send + std::marker::Sync + std::marker::Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe + std::clone::Clone + std::fmt::Debug + std::cmp::PartialEq + std::cmp::Eq + std::cmp::PartialOrd + std::cmp::Ord + serde::Serialize { a }

use misketch::prelude as _;
use misketch::prelude::Aggregator as _;
use misketch::prelude::Column as _;
use misketch::prelude::Component as _;
use misketch::prelude::ConditionalSample as _;
use misketch::prelude::Described as _;
use misketch::prelude::Estimate as _;
use misketch::prelude::Estimator as _;
use misketch::prelude::Hasher as _;
use misketch::prelude::Info as _;
use misketch::prelude::IntoColumn as _;
use misketch::prelude::KeyColumn as _;
use misketch::prelude::KeyRules as _;
use misketch::prelude::Kind as _;
use misketch::prelude::NoEstimate as _;
use misketch::prelude::OptionInfo as _;
use misketch::prelude::Options as _;
use misketch::prelude::Registry as _;
use misketch::prelude::RowPicker as _;
use misketch::prelude::Sample as _;
use misketch::prelude::Sampler as _;
use misketch::prelude::Value as _;
use misketch::prelude::AutoEstimator as _;
use misketch::prelude::DcKsg as _;
use misketch::prelude::Ksg as _;
use misketch::prelude::MillerMadow as _;
use misketch::prelude::MixedKsg as _;
use misketch::prelude::Mle as _;
use misketch::prelude::Engine as _;
use misketch::prelude::Lake as _;
use misketch::prelude::Query as _;
use misketch::prelude::SearchOptions as _;
use misketch::prelude::Source as _;
use misketch::prelude::Avg as _;
use misketch::prelude::CandidateSketch as _;
use misketch::prelude::Mode as _;
use misketch::prelude::Sketcher as _;
use misketch::prelude::TargetSketch as _;
use misketch::prelude::Tupsk as _;
use misketch::prelude::Xxh3 as _;
use misketch::Aggregator as _;
use misketch::AnyAggregator as _;
use misketch::Column as _;
use misketch::Component as _;
use misketch::CompositeKey as _;
use misketch::ConditionalSample as _;
use misketch::Described as _;
use misketch::Entry as _;
use misketch::Error as _;
use misketch::Estimate as _;
use misketch::Estimator as _;
use misketch::Hasher as _;
use misketch::Info as _;
use misketch::IntoColumn as _;
use misketch::KeyColumn as _;
use misketch::KeyPart as _;
use misketch::KeyRules as _;
use misketch::Kind as _;
use misketch::Labels as _;
use misketch::LabelsBuilder as _;
use misketch::MISSING_KEY as _;
use misketch::NoEstimate as _;
use misketch::OptionInfo as _;
use misketch::Options as _;
use misketch::Registry as _;
use misketch::Result as _;
use misketch::Role as _;
use misketch::RowPicker as _;
use misketch::Sample as _;
use misketch::Sampler as _;
use misketch::Value as _;
use misketch::by_reference as _;
use misketch::lowest_ranked as _;
use misketch::mix as _;
use misketch::ndarray as _;
use misketch::register as _;
use misketch::tables as _;
use misketch::tables::arrow_array as _;
use misketch::tables::arrow_schema as _;
use misketch::tables::mi_core as _;
use misketch::tables::mi_sketch as _;
use misketch::tables::Added as _;
use misketch::tables::AugmentReport as _;
use misketch::tables::PassedOver as _;
use misketch::tables::Engine as _;
use misketch::tables::Progress as _;
use misketch::tables::Error as _;
use misketch::tables::Result as _;
use misketch::tables::EstimateResult as _;
use misketch::tables::Index as _;
use misketch::tables::IndexInfo as _;
use misketch::tables::IndexedTable as _;
use misketch::tables::IndexReport as _;
use misketch::tables::TableInfo as _;
use misketch::tables::Lake as _;
use misketch::tables::ColumnInfo as _;
use misketch::tables::DateOrder as _;
use misketch::tables::DecimalMark as _;
use misketch::tables::Dialect as _;
use misketch::tables::Grain as _;
use misketch::tables::ReadOptions as _;
use misketch::tables::Shape as _;
use misketch::tables::Source as _;
use misketch::tables::Stored as _;
use misketch::tables::TableError as _;
use misketch::tables::TableErrorKind as _;
use misketch::tables::AugmentOptions as _;
use misketch::tables::EstimateOptions as _;
use misketch::tables::IndexOptions as _;
use misketch::tables::JoinOptions as _;
use misketch::tables::LakeOptions as _;
use misketch::tables::SearchOptions as _;
use misketch::tables::Sort as _;
use misketch::tables::Query as _;
use misketch::tables::Hit as _;
use misketch::tables::SearchResult as _;
use misketch::tables::Skipped as _;
use misketch::estimators as _;
use misketch::estimators::AutoEstimator as _;
use misketch::estimators::DcKsg as _;
use misketch::estimators::Singletons as _;
use misketch::estimators::entropy as _;
use misketch::estimators::normalized_mi as _;
use misketch::estimators::Ksg as _;
use misketch::estimators::mi_core as _;
use misketch::estimators::MillerMadow as _;
use misketch::estimators::MixedKsg as _;
use misketch::estimators::Mle as _;
use misketch::estimators::Scale as _;
use misketch::estimators::Ties as _;
use misketch::estimators::KeyAdjusted as _;
use misketch::estimators::KeyOrder as _;
use misketch::estimators::KeyedTarget as _;
use misketch::estimators::MIN_KEYS as _;
use misketch::estimators::key_adjusted as _;
use misketch::estimators::key_adjusted_in_order as _;
use misketch::estimators::q_values as _;
use misketch::plugins as _;
use misketch::plugins::Check as _;
use misketch::plugins::Outcome as _;
use misketch::plugins::check as _;
use misketch::plugins::check_aggregator as _;
use misketch::plugins::check_entry as _;
use misketch::plugins::check_hasher as _;
use misketch::plugins::check_sampler as _;
use misketch::plugins::Error as _;
use misketch::plugins::load as _;
use misketch::plugins::mi_core as _;
use misketch::plugins::export as _;
use misketch::plugins::export_estimators as _;
use misketch::sketch as _;
use misketch::sketch::AutoAggregator as _;
use misketch::sketch::Avg as _;
use misketch::sketch::Count as _;
use misketch::sketch::Distinct as _;
use misketch::sketch::First as _;
use misketch::sketch::Last as _;
use misketch::sketch::Max as _;
use misketch::sketch::Median as _;
use misketch::sketch::Min as _;
use misketch::sketch::Mode as _;
use misketch::sketch::Std as _;
use misketch::sketch::Sum as _;
use misketch::sketch::CandidateBuilder as _;
use misketch::sketch::CandidateSketch as _;
use misketch::sketch::Feature as _;
use misketch::sketch::Error as _;
use misketch::sketch::Result as _;
use misketch::sketch::Murmur3 as _;
use misketch::sketch::Xxh3 as _;
use misketch::sketch::mi_core as _;
use misketch::sketch::Csk as _;
use misketch::sketch::Indsk as _;
use misketch::sketch::Lv2sk as _;
use misketch::sketch::Prisk as _;
use misketch::sketch::Tupsk as _;
use misketch::sketch::Scheme as _;
use misketch::sketch::DEFAULT_SIZE as _;
use misketch::sketch::MAX_SIZE as _;
use misketch::sketch::Sketcher as _;
use misketch::sketch::Joined as _;
use misketch::sketch::TargetBuilder as _;
use misketch::sketch::TargetSketch as _;
