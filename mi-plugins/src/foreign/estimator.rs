//! An [`Estimator`] over C function pointers.

use std::borrow::Cow;
use std::ptr;

use mi_core::{Column, ConditionalSample, Error, Estimate, Estimator, NoEstimate, Result, Sample};

use super::{Instance, reason};
use crate::abi::{
    self, MISKETCH_NO_ESTIMATE, MISKETCH_OK, misketch_estimator_def, misketch_reply, misketch_sample,
    misketch_status, misketch_values,
};

impl Instance<misketch_estimator_def> {
    /// Lends `function` a checked sample, if the estimator accepts its kinds and those of `given`.
    #[inline]
    fn ask(
        &self,
        sample: &Sample<'_>,
        given: &[Column<'_>],
        function: impl FnOnce(&misketch_sample, &mut misketch_reply) -> misketch_status,
    ) -> Result<Estimate> {
        let foreign = &*self.foreign;
        // Foreign code reads through the pointers that its kinds promise, so this cannot be left to
        // `mutual_info`, which a caller may go around.
        let (x, y) = (sample.x().kind(), sample.y().kind());
        let refused = given.iter().map(Column::kind).find(|kind| !foreign.info.kinds.contains(kind));
        if let Some(y) = if foreign.info.accepts_pair(x, y) { refused } else { Some(y) } {
            return Err(Error::UnsupportedPair { name: foreign.info.name.to_owned(), x, y });
        }
        let (rows, numbers) = (sample.len(), (row_major(sample.x()), row_major(sample.y())));
        let (x, y) = (values(sample.x(), &numbers.0), values(sample.y(), &numbers.1));
        let sample = misketch_sample { struct_size: size_of::<misketch_sample>(), rows, x: &x, y: &y };
        let mut reply = misketch_reply::new(rows);
        match foreign.call(|| function(&sample, &mut reply)) {
            MISKETCH_OK if reply.rows > rows => {
                Err(foreign.failed(format!("it claims to have used {} of {rows} rows", reply.rows)))
            }
            MISKETCH_OK => Estimate::new(self, reply.mi_raw, reply.rows),
            status @ MISKETCH_NO_ESTIMATE => Err(NoEstimate::Other(reason(status, &reply)).into()),
            status => Err(foreign.failure(status, &reply)),
        }
    }
}

impl Estimator for Instance<misketch_estimator_def> {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        // Foreign code indexes by the codes, and safe code can call a sample clean that is not.
        if !sample.is_checked() {
            return self.estimate(&Sample::new(sample.x(), sample.y())?);
        }
        let estimate = self.definition().estimate.expect("it was checked on loading");
        // SAFETY: the sample is clean, of accepted kinds, and outlives the call.
        self.ask(sample, &[], |sample, reply| unsafe { estimate(self.state, sample, reply) })
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        let Some(conditional) = self.definition().conditional else {
            return Err(self
                .foreign
                .failed("it does not offer conditional mutual information; \"auto\" does"));
        };
        let numbers: Vec<_> = sample.given().iter().map(row_major).collect();
        let given: Vec<_> =
            sample.given().iter().zip(&numbers).map(|(column, numbers)| values(column, numbers)).collect();
        // SAFETY: all the columns are clean, of accepted kinds, and outlive the call.
        self.ask(sample.pair(), sample.given(), |sample, reply| unsafe {
            conditional(self.state, sample, given.as_ptr(), given.len(), reply)
        })
    }
}

/// The numbers of a column. Only a matrix in another layout is copied.
#[inline(always)]
fn row_major<'a>(column: &'a Column<'_>) -> Cow<'a, [f64]> {
    match column {
        Column::Labels(_) => Cow::Borrowed(&[]),
        Column::Numbers(numbers) => Cow::Borrowed(numbers),
        Column::Vectors(matrix) => {
            matrix.as_slice().map_or_else(|| matrix.iter().copied().collect(), Cow::Borrowed)
        }
    }
}

#[inline(always)]
fn values(column: &Column<'_>, numbers: &[f64]) -> misketch_values {
    let (width, numbers, codes, code_count) = match column {
        Column::Labels(labels) => (0, ptr::null(), labels.codes().as_ptr(), labels.code_count()),
        Column::Numbers(_) => (1, numbers.as_ptr(), ptr::null(), 0),
        Column::Vectors(matrix) => (matrix.ncols(), numbers.as_ptr(), ptr::null(), 0),
    };
    misketch_values { kind: abi::kind_code(column.kind()), width, numbers, codes, code_count }
}
