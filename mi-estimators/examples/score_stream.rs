//! Scores the columns that `bench/calibration.py` sends, and answers with their scores.
//!
//! Both streams are arrays of little-endian doubles, each after its length. A request is
//!
//! 1. the number of parts and of features, and whether the target and the features are labels;
//! 2. each row's key number, and each row's target;
//! 3. for each part its kind (0 for names, 1 for whole numbers, 2 for times), and its value in each key;
//! 4. for each feature its key numbers, and its values.
//!
//! The answer has `p_value`, `p_unordered`, `adjusted_mi`, `steady_mi` and the seconds taken for each feature.

use std::error::Error;
use std::io::{self, BufRead, Read, Write};
use std::time::Instant;

use mi_core::Column;
use mi_estimators::KeyedTarget;

fn array(input: &mut impl Read) -> io::Result<Vec<f64>> {
    let mut len = [0; 8];
    input.read_exact(&mut len)?;
    let mut bytes = vec![0; 8 * f64::from_le_bytes(len) as usize];
    input.read_exact(&mut bytes)?;
    Ok(bytes.as_chunks().0.iter().map(|&number| f64::from_le_bytes(number)).collect())
}

fn keyed_column(input: &mut impl Read, labels: f64) -> io::Result<(Vec<u32>, Column<'static>)> {
    let (keys, values) = (array(input)?.into_iter().map(|key| key as u32).collect(), array(input)?);
    Ok((keys, if labels > 0.0 { Column::labels(values.iter().map(f64::to_string)) } else { values.into() }))
}

fn answer(input: &mut impl Read) -> Result<Vec<f64>, Box<dyn Error>> {
    let [parts, features, target_labels, feature_labels] = array(input)?[..] else {
        return Err("a request begins with four numbers".into());
    };
    let (rows, target) = keyed_column(input, target_labels)?;
    let parts = (0..parts as usize).map(|_| Ok((array(input)?, array(input)?)));
    let parts: Vec<(Vec<f64>, Vec<f64>)> = parts.collect::<io::Result<_>>()?;
    let hashes: Vec<Vec<u64>> =
        parts.iter().map(|(_, values)| values.iter().map(|value| value.to_bits()).collect()).collect();
    let mut target = KeyedTarget::new(&rows, &target)?.with_parts(&hashes)?;
    for (part, (kind, values)) in parts.iter().enumerate() {
        target = match kind[..] {
            [1.0] => target.with_order(part, values)?,
            [2.0] => target.with_times(part, values)?,
            _ => target,
        };
    }
    let mut answer = vec![5.0 * features];
    for seed in 0..features as u64 {
        let (keys, feature) = keyed_column(input, feature_labels)?;
        let start = Instant::now();
        let score = target.score(&keys, &feature, seed)?;
        let seconds = start.elapsed().as_secs_f64();
        answer.extend([score.p_value, score.p_unordered, score.adjusted_mi, score.steady_mi, seconds]);
    }
    Ok(answer)
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    while !input.fill_buf()?.is_empty() {
        output.write_all(&answer(&mut input)?.into_iter().flat_map(f64::to_le_bytes).collect::<Vec<u8>>())?;
        output.flush()?;
    }
    Ok(())
}
