//! What an estimate costs through the C ABI and through a plugin, as a ratio to the direct call.
//!
//! `cargo bench -p mi-ffi --no-default-features`
#![allow(unsafe_code)]

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::CString;
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ptr;
use std::time::Instant;

use mi_core::{Column, Options, Registry, mix};
use misketch::{
    misketch_codes, misketch_column, misketch_estimator_new, misketch_mutual_info, misketch_numbers,
};

const ROWS: usize = 1024;
const ROUNDS: usize = 1001;

fn main() {
    let mut registry = Registry::linked().unwrap();
    let plugin =
        std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}mi_test_plugin{DLL_SUFFIX}"));
    mi_plugins::load(&mut registry, plugin).unwrap();

    let draws = |seed| (0..ROWS as u64).map(move |row| mix(seed, row));
    let codes = [1, 2].map(|seed| draws(seed).map(|draw| (draw % 16) as u32).collect::<Vec<_>>());
    let numbers = [1, 2].map(|seed| draws(seed).map(|draw| draw as f64).collect::<Vec<_>>());
    println!("estimator  direct (us)  C ABI  plugin");
    compare(
        &registry,
        ("mle", 200),
        codes.each_ref().map(|codes| Column::labels(codes.iter().map(u32::to_string))),
        codes.each_ref().map(|codes| misketch_codes(codes.as_ptr(), ROWS)),
    );
    compare(
        &registry,
        ("ksg", 10),
        numbers.each_ref().map(|numbers| numbers.as_slice().into()),
        numbers.each_ref().map(|numbers| misketch_numbers(numbers.as_ptr(), ROWS)),
    );
}

fn compare(
    registry: &Registry,
    (name, calls): (&str, u32),
    [x, y]: [Column<'_>; 2],
    views: [misketch_column; 2],
) {
    let [linked, loaded] =
        [name, &format!("plugin-{name}")].map(|name| registry.estimator(name, &Options::new()).unwrap());
    let (text, mut handle) = (CString::new(name).unwrap(), MaybeUninit::uninit());
    // SAFETY: the name is terminated, and the handle is read only after a success.
    let handle = unsafe {
        assert_eq!(misketch_estimator_new(None, text.as_ptr(), ptr::null(), 0, Some(&mut handle), None), 0);
        Box::from_raw(handle.assume_init())
    };
    let through_c = || {
        let mut out = MaybeUninit::<misketch::misketch_mi>::uninit();
        // SAFETY: the views describe live arrays, and `out` is read only after a success.
        unsafe {
            let estimate = black_box(misketch_mutual_info as unsafe extern "C" fn(_, _, _, _, _) -> _);
            assert_eq!(estimate(Some(&*handle), Some(&views[0]), Some(&views[1]), Some(&mut out), None), 0);
            out.assume_init().mi_raw
        }
    };
    let ways: [&dyn Fn() -> f64; 3] = [&|| linked.mutual_info(&x, &y).unwrap().mi_raw(), &through_c, &|| {
        loaded.mutual_info(&x, &y).unwrap().mi_raw()
    }];
    assert!(ways.iter().all(|way| (way() - ways[0]()).abs() < 1e-12));

    // The three take turns, so that a change in the machine's speed touches them alike.
    let time = |way: &dyn Fn() -> f64| {
        let start = Instant::now();
        (0..calls).for_each(|_| _ = black_box(way()));
        start.elapsed().as_secs_f64() / f64::from(calls)
    };
    let rounds: Vec<[f64; 3]> = (0..ROUNDS).map(|_| ways.map(time)).collect();
    let median = |figure: fn(&[f64; 3]) -> f64| {
        let mut figures: Vec<f64> = rounds.iter().map(figure).collect();
        *figures.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1
    };
    let (direct, c, plugin) = (median(|t| t[0] * 1e6), median(|t| t[1] / t[0]), median(|t| t[2] / t[0]));
    println!("{name:<9}  {direct:>11.2}  {c:>5.3}  {plugin:>6.3}");
}
