//! The test of ranks, among few keys.

use super::*;

type Shape = fn(&[f64]) -> Column<'static>;

/// Numbers, a rare flag, five labels, and numbers that are mostly 0.
const SHAPES: [Shape; 4] = [
    |all| Column::numbers(all.iter().map(|value| value.exp())),
    |all| Column::numbers(all.iter().map(|&value| u8::from(value > 1.2))),
    |all| Column::categories(all.iter().map(|value| (value.clamp(-1.0, 1.0) * 2.0 + 2.5) as u32)),
    |all| Column::numbers(all.iter().map(|value| value.max(0.3))),
];

/// The score of a feature whose correlation with the level of each key is `r`.
fn trial(seed: u64, rows: &[u32], r: f64, [feature, target]: [Shape; 2]) -> KeyAdjusted {
    let (mut rng, keys) = (random(seed), rows[rows.len() - 1] as usize + 1);
    let (x, noise, within) =
        (normals(&mut rng, keys), normals(&mut rng, keys), normals(&mut rng, rows.len()));
    let level = |key: usize| r * x[key] + (1.0 - r * r).sqrt() * noise[key];
    let y = Vec::from_iter(rows.iter().zip(within).map(|(&key, own)| level(key as usize) + own / 10.0));
    score(rows, &target(&y), &feature(&x))
}

#[test]
fn noise_of_any_shape_passes_no_more_often_than_its_p_values_say() {
    let mut all = Vec::new();
    for rows in [skewed(12, 1), skewed(51, 1), skewed(51, 60)] {
        for shapes in SHAPES.into_iter().flat_map(|feature| SHAPES.map(|target| [feature, target])) {
            let first = all.len() as u64;
            all.extend((first..first + 200).map(|seed| trial(seed, &rows, 0.0, shapes).p_value));
        }
    }
    for (level, slack) in [(0.05, 1.1), (0.005, 1.3), (0.0005, 2.0)] {
        let passed = all.iter().filter(|&&p_value| p_value < level).count();
        assert!(passed as f64 <= slack * level * all.len() as f64, "{passed} below {level}");
    }
}

#[test]
fn a_plain_relation_among_51_keys_stands_out_from_300_others() {
    let [numbers, _, labels, _] = SHAPES;
    for (shapes, r) in [([numbers, numbers], 0.7), ([labels, numbers], 0.8), ([numbers, labels], 0.8)] {
        for rows in [skewed(51, 1), skewed(51, 60)] {
            let found = (0..40).map(|seed| trial(seed, &rows, r, shapes));
            let found = found.filter(|it| it.p_value < 0.05 / 300.0 && it.adjusted_mi > 0.05).count();
            assert!(found >= 32, "{found} at {r} in {} rows", rows.len());
        }
    }
}
