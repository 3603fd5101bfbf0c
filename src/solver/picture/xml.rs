//! Text inside XML.

/// Text for an element or an attribute. Most control characters cannot be written in XML at all.
pub fn escape(text: &str) -> String {
    let escape_one = |character: char| match character {
        '&' | '<' | '>' | '"' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(character)),
        '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.into(),
        _ => character.into(),
    };
    text.chars().map(escape_one).collect()
}
