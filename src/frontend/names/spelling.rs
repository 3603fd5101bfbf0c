//! Which characters and words make a name in either language. Readers and printers must agree on it.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/// The bytes of a symbol without bars.
const SYMBOL_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = byte >= 128
            || matches!(byte as u8, b'!' | b'#'..=b'\'' | b'*'..=b':' | b'<'..=b'Z' | b'^' | b'_' | b'a'..=b'z' | b'~')
                && byte as u8 != b',';
        byte += 1;
    }
    table
};

/// Whether `word` is one of some `words` that spaces separate.
pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|own| own == word)
}

/// What the first row that has `word` among its words stands for.
pub fn look_up<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|row| is_among(word, row.0)).map(|row| row.1)
}

pub fn is_symbol_byte(byte: u8) -> bool {
    SYMBOL_BYTES[byte as usize]
}

/// Whether a word is a numeral or a decimal, such as `5`, `5.`, `0.25` or `1e-3`.
pub fn is_number(word: &str) -> bool {
    let (mantissa, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    !whole.is_empty()
        && !exponent.is_empty()
        && [whole, fraction, exponent].into_iter().all(is_digits)
}

/// The content of a string literal.
pub fn unquote(literal: &str) -> Option<String> {
    Some(literal.strip_prefix('"')?.strip_suffix('"')?.replace("\"\"", "\""))
}

/// Whether a symbol of this name must be written in bars for other readers of SMT-LIB.
pub fn is_reserved(name: &str) -> bool {
    const WORDS: &str = "! _ as let exists forall root-obj root-of-with-interval root-of-with-ordering \
        BINARY DECIMAL HEXADECIMAL NUMERAL STRING lambda match par apply assert check-sat \
        check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort define-const \
        define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info \
        get-model get-objectives get-option get-proof get-qe get-qe-disjunct get-unsat-assumptions get-unsat-core \
        get-value help maximize minimize pop push reset reset-assertions set-info set-logic set-option simplify";
    static RESERVED: LazyLock<FxHashSet<&str>> = LazyLock::new(|| WORDS.split(' ').collect());
    RESERVED.contains(name)
}

/// Whether a name of ordinary notation can hold this character without backticks.
pub fn is_name_part(character: char) -> bool {
    (character.is_alphanumeric() && !SUPERSCRIPTS.contains(character)) || "_'".contains(character)
}

/// Whether a name of ordinary notation needs backticks, since it is a word of that language.
pub fn is_infix_keyword(name: &str) -> bool {
    const WORDS: &str = "not and or xor implies iff exists forall if any unless for where eliminate simplify prove \
        find solve minimize minimise maximize maximise assume let real integer boolean push pop reset help exit quit";
    is_among(name, WORDS)
}

/// Whether a name would be taken for a word of ordinary notation if a factor followed it without a sign.
pub fn is_infix_word(name: &str, follows_factor: bool) -> bool {
    const WORDS: &str = "in given assuming provided whenever when with";
    let lower = name.to_lowercase();
    let is_logarithm =
        name.strip_prefix("log").is_some_and(|base| base.ends_with(char::is_numeric));
    let is_connective = is_infix_keyword(&lower) || is_among(&lower, WORDS);
    let is_question = is_among(&lower, "components count explain load plot");
    is_logarithm || lower == "not" || if follows_factor { is_connective } else { is_question }
}
