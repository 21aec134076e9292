//! Forward selection among plain columns.

use mi_core::Column;
use mi_search::{Engine, ForwardOptions, Result};

use crate::uniform;

fn chosen(columns: &[Column<'_>], target: &Column<'_>) -> Result<Vec<usize>> {
    let result = Engine::new()?.forward_select(columns, target, &ForwardOptions::default())?;
    Ok(result.steps.iter().map(|step| step.column).collect())
}

#[test]
fn a_column_that_counts_the_rows_can_be_chosen() {
    let target = Column::numbers((0..400).map(|row| row as f64 / 100.0 + uniform(row, 1)));
    let columns = [Column::numbers((0..400).map(|row| uniform(row, 2))), Column::numbers(0..400)];
    assert_eq!(chosen(&columns, &target).unwrap(), [1]);
}

#[test]
fn labels_that_look_missing_or_equal_are_told_apart() {
    let class = |row| (4.0 * uniform(row, 1)) as usize;
    let labels = |names: [&'static str; 4]| Column::labels((0..400).map(|row| names[class(row)]));
    let (column, target) = (labels(["NA", "", "1", "1.0"]), labels(["null", "N/A", "a", "A "]));
    let result = Engine::new().unwrap().forward_select(&[column], &target, &ForwardOptions::default());
    // Four equally likely classes have an entropy of ln 4, all of which the column explains.
    approx::assert_abs_diff_eq!(result.unwrap().steps[0].gain, 4_f64.ln(), epsilon = 0.1);
}

#[test]
fn a_target_without_values_is_an_error_and_a_few_rows_choose_nothing() {
    let few = Column::numbers(0..5);
    assert_eq!(chosen(&[few.view()], &few).unwrap(), [0; 0]);
    for target in [Column::numbers([f64::NAN; 50]), Column::numbers([0.0; 0])] {
        let error = chosen(&[Column::numbers(0..target.len())], &target).unwrap_err();
        assert!(matches!(error, mi_search::Error::Column { .. }), "{error}");
    }
}
