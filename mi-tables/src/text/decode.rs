//! Turns the bytes of a text file into UTF-8, whatever they were saved as.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::options::encoding;
use crate::{Message, ReadOptions, Result, TableError, Warning};

enum Mode {
    /// Nothing is known, and all has been UTF-8 so far.
    Undecided {
        only_ascii: bool,
    },
    /// UTF-8 with bytes of Windows-1252 in it, as when a file was edited on two systems.
    Mixed,
    Known(encoding_rs::Decoder),
    /// Bytes that turn out not to be in it are read as Windows-1252.
    Guessed(encoding_rs::Decoder),
}

pub(super) struct Decoder {
    input: Box<dyn Read + Send>,
    /// Bytes that are read and not yet decoded.
    bytes: Vec<u8>,
    mode: Mode,
    pub(super) has_mark: bool,
    pub(super) finished: bool,
    pub(super) warning: Option<Warning>,
}

impl Decoder {
    pub(super) fn new(mut input: Box<dyn Read + Send>, options: &ReadOptions) -> Result<Self> {
        let mut bytes = Vec::with_capacity(512);
        input.by_ref().take(512).read_to_end(&mut bytes)?;
        if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
            return Err(TableError::unsupported("the text is UTF-32; save it as UTF-8"));
        }
        let marked = Encoding::for_bom(&bytes);
        let declared = options.encoding.as_deref().map(encoding).transpose()?;
        let mode = match marked.map(|(encoding, _)| encoding).or(declared).or_else(|| unmarked_utf16(&bytes))
        {
            Some(encoding) if encoding == UTF_8 && declared != Some(UTF_8) => {
                Mode::Undecided { only_ascii: false }
            }
            Some(encoding) => Mode::Known(encoding.new_decoder_without_bom_handling()),
            None => Mode::Undecided { only_ascii: true },
        };
        bytes.drain(..marked.map_or(0, |(_, length)| length));
        Ok(Self { input, bytes, mode, has_mark: marked.is_some(), finished: false, warning: None })
    }

    pub(super) fn name(&self) -> &'static str {
        match &self.mode {
            Mode::Known(decoder) | Mode::Guessed(decoder) => decoder.encoding().name(),
            _ => UTF_8.name(),
        }
    }

    /// Appends about `count` more bytes of text. Returns false at bytes that are not text in the
    /// file's encoding, with `out` ending just before them.
    pub(super) fn read(&mut self, count: usize, out: &mut String) -> Result<bool> {
        self.bytes.reserve(count);
        self.finished = self.input.by_ref().take(count as u64).read_to_end(&mut self.bytes)? < count;
        let whole = if self.finished { self.bytes.len() } else { before_last_character(&self.bytes) };
        if let Mode::Undecided { only_ascii } = &mut self.mode {
            if let Ok(text) = str::from_utf8(&self.bytes[..whole]) {
                *only_ascii = *only_ascii && text.is_ascii();
                out.push_str(text);
                self.bytes.drain(..whole);
                return Ok(true);
            }
            // ASCII is the same in every code page, so what has been read so far stands.
            let (mode, warning) = guess(&self.bytes[..whole], *only_ascii);
            (self.mode, self.warning) = (mode, Some(warning.into()));
        }
        let mut valid = true;
        if let Mode::Known(decoder) = &mut self.mode {
            out.reserve(decoder.max_utf8_buffer_length_without_replacement(whole).unwrap_or(0));
            let (result, _) =
                decoder.decode_to_string_without_replacement(&self.bytes[..whole], out, self.finished);
            valid = result == DecoderResult::InputEmpty;
        } else if let Mode::Guessed(decoder) = &mut self.mode {
            if !decode_guessed(decoder, &self.bytes[..whole], out, self.finished) {
                self.warning = Some(message!(
                    "the text is not UTF-8 and was read as {}, but for some bytes that were read as windows-1252; \
                     letters may be wrong, so give `--encoding`",
                    decoder.encoding().name()
                ).into());
            }
        } else {
            for chunk in self.bytes[..whole].utf8_chunks() {
                out.push_str(chunk.valid());
                out.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
        }
        self.bytes.drain(..whole);
        Ok(valid)
    }
}

/// Appends all of `bytes`, and says whether they were all in the decoder's encoding.
fn decode_guessed(decoder: &mut encoding_rs::Decoder, bytes: &[u8], out: &mut String, last: bool) -> bool {
    let (mut at, mut is_valid) = (0, true);
    loop {
        out.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len() - at).unwrap_or(0));
        let (result, read) = decoder.decode_to_string_without_replacement(&bytes[at..], out, last);
        at += read;
        let DecoderResult::Malformed(bad, after) = result else { return is_valid };
        // The bad bytes may have begun in an earlier call, and something must stand for them.
        let end = at.saturating_sub(after.into());
        let bad = Some(&bytes[end.saturating_sub(bad.into())..end]).filter(|bad| !bad.is_empty());
        out.push_str(&WINDOWS_1252.decode_without_bom_handling(bad.unwrap_or(b"?")).0);
        is_valid = false;
    }
}

/// A place near the end that is not inside a UTF-8 character.
fn before_last_character(bytes: &[u8]) -> usize {
    let last = bytes.iter().rev().take(4).position(|byte| byte & 0xc0 != 0x80);
    bytes.len() - last.map_or(0, |back| back + 1)
}

/// In UTF-16, digits and delimiters put a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |these: usize, others: usize| these > bytes.len() / 8 && these > 8 * others;
    let (even, odd) = (zeros(0), zeros(1));
    mostly(odd, even).then_some(UTF_16LE).or(mostly(even, odd).then_some(UTF_16BE))
}

/// How to read bytes that are not UTF-8, and what to tell the user.
fn guess(bytes: &[u8], only_ascii: bool) -> (Mode, Message) {
    let good: usize = bytes.utf8_chunks().map(|c| c.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let bad = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    if !only_ascii || good >= bad {
        let warning = message!(
            "some bytes of this UTF-8 text are not UTF-8 and were read as windows-1252; \
                       if letters are wrong, save the file again or give `--encoding`"
        );
        return (Mode::Mixed, warning);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii());
    detector.feed(&lines.flatten().copied().take(16 << 10).collect::<Vec<u8>>(), false);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let name = encoding.name();
    let warning =
        message!("the text is not UTF-8 and was read as {}; if letters are wrong, give `--encoding`", name);
    (Mode::Guessed(encoding.new_decoder_without_bom_handling()), warning)
}
