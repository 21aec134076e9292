//! Columns whose type the Arrow crates lack. They are read in another type, so that they do not cost
//! the table, and are marked, so that they are not written in it.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Decimal256Type;
use arrow_array::{ArrayRef, ArrowPrimitiveType, Decimal256Array};
use arrow_schema::{DataType, Field, FieldRef};

const MARK: &str = "misketch:stands_in_for";
/// Holds every signed and unsigned integer of 128 bits.
const DIGITS: DataType = DataType::Decimal256(39, 0);

/// What a column holds, if its type is not the one that its file gives it.
pub(crate) fn stands_in_for(field: &Field) -> Option<&str> {
    field.metadata().get(MARK).map(String::as_str)
}

pub(super) fn marked(mut field: Field, holds: &str) -> Field {
    field.metadata_mut().insert(MARK, holds);
    field
}

/// A column with the 128-bit integers of Polars in it.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    pub(super) column: usize,
    is_signed: bool,
}

/// Edits a serialised schema so that its 128-bit integers are bytes of that width. `find` locates the
/// schema in the bytes.
pub(super) fn disguise(
    bytes: &mut [u8],
    find: impl for<'a> FnOnce(&'a [u8]) -> Option<arrow_ipc::Schema<'a>>,
) -> Vec<Wide> {
    let (mut edits, mut wide) = (Vec::new(), Vec::new());
    for (column, field) in find(bytes).and_then(|schema| schema.fields()).into_iter().flatten().enumerate() {
        wide.extend(find_edits(field, &mut edits).map(|is_signed| Wide { column, is_signed }));
    }
    edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
    wide
}

/// Both types keep their width in the first slot, the one in bits and the other in bytes.
fn find_edits(field: arrow_ipc::Field<'_>, edits: &mut Vec<(usize, u8)>) -> Option<bool> {
    let slot = |table: flatbuffers::Table<'_>, slot| table.loc() + usize::from(table.vtable().get(slot));
    if let Some(integer) = field.type_as_int().filter(|integer| integer.bitWidth() == 128) {
        edits.push((slot(field._tab, arrow_ipc::Field::VT_TYPE_TYPE), arrow_ipc::Type::FixedSizeBinary.0));
        edits.push((slot(integer._tab, arrow_ipc::Int::VT_BITWIDTH), 16));
        return Some(integer.is_signed());
    }
    field.children()?.iter().fold(None, |found, child| find_edits(child, edits).or(found))
}

impl Wide {
    /// The field as it is read. Integers inside a list or a struct stay bytes.
    pub(super) fn field(self, disguised: &Field) -> FieldRef {
        let mut field = marked(disguised.clone(), "128-bit integers");
        if *field.data_type() == DataType::FixedSizeBinary(16) {
            field.set_data_type(DIGITS);
        }
        Arc::new(field)
    }

    /// Polars puts the lowest byte first, in Parquet too.
    pub(super) fn array(self, disguised: &ArrayRef) -> ArrayRef {
        type Digits = <Decimal256Type as ArrowPrimitiveType>::Native;
        let Some(cells) = disguised.as_fixed_size_binary_opt() else { return Arc::clone(disguised) };
        let number = |cell: Option<&[u8]>| {
            let bits = u128::from_le_bytes(cell?.try_into().ok()?);
            Some(if self.is_signed { Digits::from_i128(bits as i128) } else { Digits::from_parts(bits, 0) })
        };
        Arc::new(cells.iter().map(number).collect::<Decimal256Array>().with_data_type(DIGITS))
    }
}
