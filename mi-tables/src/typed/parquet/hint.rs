//! The Arrow schema that a writer may keep in a Parquet footer, as a hint at the types that it meant.

use arrow_ipc::{MessageArgs, MessageHeader, MetadataVersion, SchemaArgs};
use arrow_schema::Schema;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use flatbuffers::{FlatBufferBuilder, WIPOffset};
use parquet::arrow::{ARROW_SCHEMA_META_KEY, encode_arrow_schema};
use parquet::file::metadata::FileMetaData;

use crate::typed::stand_in::{self, Wide};

const MARKER: [u8; 4] = [0xff; 4];

/// A serialised message that holds a schema.
#[derive(Clone)]
pub(crate) struct Hint(Vec<u8>);

fn schema(bytes: &[u8]) -> Option<arrow_ipc::Schema<'_>> {
    arrow_ipc::root_as_message(bytes).ok()?.header_as_schema()
}

impl Hint {
    fn decode(text: &str) -> Option<Self> {
        let bytes = BASE64_STANDARD.decode(text).ok()?;
        Some(Self(if bytes.starts_with(&MARKER) { bytes.get(8..)?.to_vec() } else { bytes }))
    }

    /// `None` unless the file has a hint with a field for each of its columns.
    pub(super) fn of(file: &FileMetaData) -> Option<Self> {
        let note = file.key_value_metadata()?.iter().find(|note| note.key == ARROW_SCHEMA_META_KEY)?;
        let hint = Self::decode(note.value.as_ref()?)?;
        let fits = schema(&hint.0)?.fields()?.len() == file.schema().get_fields().len();
        fits.then_some(hint)
    }

    /// The schema, with its 128-bit integers as bytes.
    pub(super) fn read(&self) -> Option<(Schema, Vec<Wide>)> {
        let mut bytes = self.0.clone();
        let wide = stand_in::disguise(&mut bytes, schema);
        Some((arrow_ipc::convert::try_fb_to_schema(schema(&bytes)?).ok()?, wide))
    }

    /// The hint for `new`, in which the columns that are `kept` have the very bytes that they have here,
    /// since the Arrow crates cannot write every type. Both messages become padding of a third that
    /// points into them.
    pub(crate) fn extended(&self, new: &Schema, kept: impl Fn(usize) -> bool) -> Option<String> {
        let (new, mut builder) = (Self::decode(&encode_arrow_schema(new))?, FlatBufferBuilder::new());
        // A builder counts positions from the end, and the vector's length takes four bytes before it.
        let [old_start, new_start] = [self, &new].map(|hint| {
            let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            builder.create_vector(&hint.0.chunks(8).map(word).collect::<Vec<_>>()).value() - 4
        });
        let (old, new) = (schema(&self.0)?.fields()?, schema(&new.0)?);
        let field = |(at, field): (usize, arrow_ipc::Field<'_>)| match at < old.len() && kept(at) {
            true => WIPOffset::new(old_start - old.get(at)._tab.loc() as u32),
            false => WIPOffset::new(new_start - field._tab.loc() as u32),
        };
        let note = |note: arrow_ipc::KeyValue<'_>| WIPOffset::new(new_start - note._tab.loc() as u32);
        let fields: Vec<WIPOffset<arrow_ipc::Field>> = new.fields()?.iter().enumerate().map(field).collect();
        let notes: Vec<WIPOffset<arrow_ipc::KeyValue>> =
            new.custom_metadata().into_iter().flatten().map(note).collect();
        let arguments = SchemaArgs {
            fields: Some(builder.create_vector(&fields)),
            custom_metadata: Some(builder.create_vector(&notes)),
            ..SchemaArgs::default()
        };
        let arguments = MessageArgs {
            version: MetadataVersion::V5,
            header_type: MessageHeader::Schema,
            header: Some(arrow_ipc::Schema::create(&mut builder, &arguments).as_union_value()),
            ..MessageArgs::default()
        };
        let message = arrow_ipc::Message::create(&mut builder, &arguments);
        builder.finish(message, None);
        let bytes = builder.finished_data();
        Some(BASE64_STANDARD.encode([&MARKER, &(bytes.len() as u32).to_le_bytes(), bytes].concat()))
    }
}
