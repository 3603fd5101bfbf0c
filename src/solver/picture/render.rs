//! Turns SVG into PDF and PNG. Text is drawn with a built-in font, so it is the same on every machine.

use std::fmt::Display;
use std::io;
use std::sync::Arc;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::Source;
use resvg::usvg::{Group, Node, Options, Tree, WriteOptions};
use svg2pdf::{ConversionOptions, PageOptions};

use super::tuning::PNG_SCALE;

/// That of CSS, so that the page is as large as the SVG.
const PIXELS_PER_INCH: f32 = 96.0;

pub fn pdf(svg: &str) -> io::Result<Vec<u8>> {
    // Written out again, the text is paths. So the PDF needs no font, and the build no crate that embeds one.
    let paths = parse(svg)?.to_string(&WriteOptions::default());
    let page = PageOptions { dpi: PIXELS_PER_INCH };
    svg2pdf::to_pdf(&parse(&paths)?, ConversionOptions::default(), page).map_err(refusal)
}

pub fn png(svg: &str) -> io::Result<Vec<u8>> {
    let tree = parse(svg)?;
    let size = tree.size().to_int_size().scale_by(PNG_SCALE);
    let pixels = size.and_then(|size| Pixmap::new(size.width(), size.height()));
    let mut pixels = pixels.ok_or_else(|| refusal("the picture is too large"))?;
    resvg::render(&tree, Transform::from_scale(PNG_SCALE, PNG_SCALE), &mut pixels.as_mut());
    pixels.encode_png().map_err(refusal)
}

fn parse(svg: &str) -> io::Result<Tree> {
    let mut options = Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_source(Source::Binary(Arc::new(dejavu::sans::regular())));
    fonts.set_sans_serif_family("DejaVu Sans");
    let tree = Tree::from_str(svg, &options).map_err(refusal)?;
    match missing_character(tree.root()) {
        None => Ok(tree),
        Some(character) => Err(refusal(format!(
            "the font of PDF and PNG has no '{character}'; change that label, or write SVG"
        ))),
    }
}

fn missing_character(group: &Group) -> Option<&str> {
    group.children().iter().find_map(|node| match node {
        Node::Group(inner) => missing_character(inner),
        Node::Text(text) => {
            let mut glyphs = text.layouted().iter().flat_map(|span| &span.positioned_glyphs);
            // The first glyph of a font stands for all that it lacks.
            glyphs.find(|glyph| glyph.id.0 == 0).map(|glyph| glyph.text.as_str())
        }
        Node::Path(_) | Node::Image(_) => None,
    })
}

fn refusal(cause: impl Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause.to_string())
}
