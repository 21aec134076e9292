//! Reading the byte format. Nothing is allocated for a count until the bytes left could hold it.

use mi_core::ndarray::Array2;
use mi_core::{Column, Kind, Labels, LabelsBuilder, Options};
use xxhash_rust::xxh3::xxh3_64;

use super::{KINDS, MAGIC, Side, VERSION, require};
use crate::limits::UNBOUNDED;
use crate::parts::KeyParts;
use crate::{Error, MAX_SIZE, Result, Scheme};

const TOO_SHORT: Error = Error::Corrupt { reason: "it ends too soon" };

pub(crate) struct Reader<'a> {
    /// The bytes that are left to read.
    rest: &'a [u8],
    version: u16,
}

impl<'a> Reader<'a> {
    /// Checks the checksum and reads the header, which gives the scheme, the size and the key's parts.
    pub(crate) fn open(bytes: &'a [u8], side: Side) -> Result<(Self, Scheme, usize, KeyParts)> {
        require(bytes.starts_with(MAGIC), "it does not begin with \"MISKETCH\"")?;
        let (checked, checksum) = bytes.split_last_chunk().ok_or(TOO_SHORT)?;
        let mut input = Self { rest: checked, version: 0 };
        input.take(MAGIC.len())?;
        // The version comes first, because another format may have another checksum.
        let version = u16::from_le_bytes([input.byte()?, input.byte()?]);
        input.version = version;
        if !(1..=VERSION).contains(&version) {
            return Err(Error::UnsupportedVersion { expected: VERSION, found: version });
        }
        // A fuzzer cannot guess checksums, and is there to test what lies behind them.
        let intact = xxh3_64(checked) == u64::from_le_bytes(*checksum) || cfg!(fuzzing);
        require(intact, "the checksum does not match, so it was cut short or changed")?;
        let tag = input.byte()?;
        let found = [Side::Candidate, Side::Target].into_iter().find(|&side| side as u8 == tag);
        let found = found.ok_or(Error::Corrupt { reason: "it is of neither side of a join" })?;
        if found != side {
            return Err(Error::WrongSide { expected: side.name(), found: found.name() });
        }
        let (hasher, seed, sampler) = (input.name()?, input.word()?, input.name()?);
        let key_rules =
            input.text()?.parse().or(Err(Error::Corrupt { reason: "its key rules are unknown" }))?;
        let size = input.varint()?;
        require(size <= MAX_SIZE as u64, "its size is out of range")?;
        let size = if size == 0 { UNBOUNDED } else { size as usize };
        let (hasher_options, sampler_options) = (input.options()?, input.options()?);
        let parts = if version > 1 { input.varint()? } else { 0 };
        let parts = usize::try_from(parts).or(Err(Error::Corrupt { reason: "a number is out of range" }))?;
        let scheme = Scheme { hasher, seed, sampler, key_rules, hasher_options, sampler_options };
        Ok((input, scheme, size, KeyParts(parts)))
    }

    /// None in format 1.
    pub(crate) fn options(&mut self) -> Result<Options> {
        let count = if self.version > 1 { self.count()? } else { 0 };
        let pairs = (0..count).map(|_| Ok((self.name()?, self.text()?))).collect::<Result<Vec<_>>>()?;
        require(pairs.is_sorted_by(|a, b| a.0 < b.0), "its options are out of order")?;
        Ok(pairs.into_iter().collect())
    }

    pub(crate) fn finish(self) -> Result<()> {
        require(self.rest.is_empty(), "bytes are left over")
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or(TOO_SHORT)
    }

    #[inline]
    fn byte(&mut self) -> Result<u8> {
        self.rest.split_off_first().copied().ok_or(TOO_SHORT)
    }

    pub(crate) fn flag(&mut self) -> Result<bool> {
        let byte = self.byte()?;
        require(byte <= 1, "a flag is neither 0 nor 1")?;
        Ok(byte == 1)
    }

    #[inline]
    pub(crate) fn varint(&mut self) -> Result<u64> {
        let (mut number, mut shift) = (0, 0);
        while let Some(&byte) = self.rest.split_off_first() {
            if shift == 63 && byte > 1 {
                return Err(Error::Corrupt { reason: "a number is out of range" });
            }
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
            shift += 7;
        }
        Err(TOO_SHORT)
    }

    pub(crate) fn varints(&mut self, count: usize) -> Result<Vec<u64>> {
        // Small numbers are the rule, and a run of them is copied at vector speed.
        if self.rest.get(..count).ok_or(TOO_SHORT)?.is_ascii() {
            return Ok(self.take(count)?.iter().map(|&byte| byte.into()).collect());
        }
        let mut numbers = Vec::with_capacity(count);
        for _ in 0..count {
            numbers.push(self.varint()?);
        }
        Ok(numbers)
    }

    /// The number of things that follow, each of at least one byte.
    pub(crate) fn count(&mut self) -> Result<usize> {
        usize::try_from(self.varint()?).ok().filter(|&count| count <= self.rest.len()).ok_or(TOO_SHORT)
    }

    pub(crate) fn word(&mut self) -> Result<u64> {
        self.words(1)?.next().ok_or(TOO_SHORT)
    }

    pub(crate) fn words(&mut self, count: usize) -> Result<impl Iterator<Item = u64> + use<'a>> {
        Ok(self.take(count.saturating_mul(8))?.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)))
    }

    pub(crate) fn blob(&mut self) -> Result<&'a [u8]> {
        let length = self.count()?;
        self.take(length)
    }

    pub(crate) fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.blob()?).or(Err(Error::Corrupt { reason: "its text is not UTF-8" }))
    }

    /// The name of an implementation, which front ends print as it is.
    pub(crate) fn name(&mut self) -> Result<String> {
        let name = self.text()?;
        require(!name.contains(char::is_control), "a name holds a control character")?;
        Ok(name.to_owned())
    }

    pub(crate) fn kind(&mut self) -> Result<Kind> {
        KINDS.get(usize::from(self.byte()?)).copied().ok_or(Error::Corrupt { reason: "a kind is unknown" })
    }

    pub(crate) fn column(&mut self, rows: usize) -> Result<Column<'static>> {
        Ok(match self.kind()? {
            Kind::Labels => self.labels(rows)?.into(),
            Kind::Numbers => Column::Numbers(self.words(rows)?.map(f64::from_bits).collect()),
            Kind::Vectors => {
                let width = self.count()?;
                let parts = self.words(rows.saturating_mul(width))?.map(f64::from_bits).collect();
                Column::Vectors(Array2::from_shape_vec((rows, width), parts).or(Err(TOO_SHORT))?.into())
            }
        })
    }

    fn labels(&mut self, rows: usize) -> Result<Labels<'static>> {
        let (mut labels, names) = (LabelsBuilder::new(), self.count()?);
        for code in 0..names {
            require(labels.code(self.text()?) as usize == code, "a label is listed twice")?;
        }
        let codes = self.varints(rows)?;
        require(codes.iter().all(|&code| code <= names as u64), "a label is not in its dictionary")?;
        labels.extend_codes(
            codes.into_iter().map(|code| (code as u32).checked_sub(1).unwrap_or(Labels::MISSING)),
        );
        Ok(labels.finish())
    }
}
