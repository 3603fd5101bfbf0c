//! Writes a picture in the format that the name of its file promises.

use std::path::Path;
use std::{fs, io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    #[cfg(feature = "cli")]
    Pdf,
    #[cfg(feature = "cli")]
    Png,
}

impl Format {
    /// A name without an extension, such as that of a device, promises nothing and gets SVG.
    pub fn of(path: &Path) -> io::Result<Format> {
        let Some(extension) = path.extension() else { return Ok(Format::Svg) };
        let cure = match &*extension.to_string_lossy().to_ascii_lowercase() {
            "svg" => return Ok(Format::Svg),
            #[cfg(feature = "cli")]
            "pdf" => return Ok(Format::Pdf),
            #[cfg(feature = "cli")]
            "png" => return Ok(Format::Png),
            _ if cfg!(feature = "cli") => "use .svg, .pdf or .png",
            _ => "use .svg, or build nucad with the feature 'cli' for .pdf and .png",
        };
        let message = format!("a picture cannot be written as .{}; {cure}", extension.display());
        Err(io::Error::new(io::ErrorKind::InvalidInput, message))
    }
}

/// Writes the SVG of a [`Figure`](crate::Figure) or of [`Solver::plot`](crate::Solver::plot) in the format of the
/// path's extension: SVG, or with the feature `cli` also PDF and PNG.
///
/// Any other extension is an error of the kind [`InvalidInput`](io::ErrorKind::InvalidInput), and so is a character
/// that the built-in font of PDF and PNG lacks. No file is touched then.
pub fn save_picture(svg: &str, path: impl AsRef<Path>) -> io::Result<()> {
    match Format::of(path.as_ref())? {
        Format::Svg => fs::write(path, svg),
        #[cfg(feature = "cli")]
        Format::Pdf => fs::write(path, super::render::pdf(svg)?),
        #[cfg(feature = "cli")]
        Format::Png => fs::write(path, super::render::png(svg)?),
    }
}
