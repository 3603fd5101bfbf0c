//! Turns a stream of bytes in any common encoding into text with `\n` line ends.

use std::char::REPLACEMENT_CHARACTER;

#[derive(Clone, Copy, Debug)]
enum Encoding {
    /// Bytes that are not UTF-8 are taken as Latin-1.
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

/// Decodes chunks that may end anywhere.
#[derive(Debug, Default)]
pub struct Decoder {
    encoding: Option<Encoding>,
    /// The start of a character that the next chunk completes.
    partial: Vec<u8>,
    after_return: bool,
    has_started: bool,
}

/// The text of a whole file.
pub fn decode_all(bytes: &[u8]) -> String {
    let (mut decoder, mut text) = (Decoder::default(), String::new());
    [bytes, &[]].iter().for_each(|chunk| decoder.decode(chunk, &mut text));
    text
}

impl Decoder {
    /// Appends the text of `chunk` to `text`. An empty chunk ends the stream.
    pub fn decode(&mut self, chunk: &[u8], text: &mut String) {
        let is_last = chunk.is_empty();
        let mut bytes = std::mem::take(&mut self.partial);
        bytes.extend_from_slice(chunk);
        if self.encoding.is_none() && (bytes.len() >= 2 || is_last) {
            // A script starts with ASCII, so UTF-16 shows even without a byte order mark.
            self.encoding = Some(match bytes[..] {
                [0xFF, 0xFE, ..] | [1..=127, 0, ..] => Encoding::Utf16(u16::from_le_bytes),
                [0xFE, 0xFF, ..] | [0, 1..=127, ..] => Encoding::Utf16(u16::from_be_bytes),
                _ => Encoding::Utf8,
            });
        }
        let (decoded, used) = match self.encoding {
            None => (String::new(), 0),
            Some(Encoding::Utf8) => decode_utf8(&bytes, is_last),
            Some(Encoding::Utf16(unit)) => decode_utf16(&bytes, unit),
        };
        self.partial = bytes.split_off(used);
        if !decoded.is_empty() {
            self.append(&decoded, text);
        }
    }

    fn append(&mut self, decoded: &str, text: &mut String) {
        let mut rest = decoded;
        if !self.has_started {
            rest = rest.trim_start_matches('\u{FEFF}');
        }
        if self.after_return {
            rest = rest.strip_prefix('\n').unwrap_or(rest);
        }
        while let Some((line, tail)) = rest.split_once('\r') {
            text.extend([line, "\n"]);
            rest = tail.strip_prefix('\n').unwrap_or(tail);
        }
        text.push_str(rest);
        self.has_started = true;
        self.after_return = decoded.ends_with('\r');
    }
}

/// The text, and the number of bytes that it took.
fn decode_utf8(bytes: &[u8], is_last: bool) -> (String, usize) {
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.to_owned(), bytes.len());
    }
    let (mut text, mut used) = (String::with_capacity(bytes.len()), 0);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        used += chunk.valid().len();
        if is_last || used + chunk.invalid().len() < bytes.len() {
            text.extend(chunk.invalid().iter().copied().map(char::from));
            used += chunk.invalid().len();
        }
    }
    (text, used)
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, usize) {
    let mut units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    units.pop_if(|last| (0xD800..0xDC00).contains(last));
    let characters = char::decode_utf16(units.iter().copied());
    (characters.map(|decoded| decoded.unwrap_or(REPLACEMENT_CHARACTER)).collect(), 2 * units.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode_in_chunks(bytes: &[u8], size: usize) -> String {
        let (mut decoder, mut text) = (Decoder::default(), String::new());
        bytes.chunks(size).chain([&[][..]]).for_each(|chunk| decoder.decode(chunk, &mut text));
        text
    }

    #[test]
    fn every_encoding_gives_the_same_text_in_chunks_of_any_size() {
        let clean = "; é 𝑥\n\n(exit)\n";
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{FEFF}"] {
                let text = format!("{mark}{}", clean.replace('\n', line_end));
                let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for (bytes, size) in itertools::iproduct!([text.into_bytes(), little, big], 1..8) {
                    assert_eq!(decode_in_chunks(&bytes, size), clean, "{bytes:?} by {size}");
                }
            }
        }
    }

    #[test]
    fn other_bytes_are_latin_1() {
        for size in 1..4 {
            assert_eq!(decode_in_chunks(b"; \xE9t\xE9\n\xE9", size), "; été\né");
        }
    }
}
